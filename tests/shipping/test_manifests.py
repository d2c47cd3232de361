"""The overlays are sound, and the checks would tell if they were not."""

import pytest

from manifests import OVERLAYS, faults, parse, render, schema_faults


@pytest.mark.parametrize("overlay", OVERLAYS)
def test_an_overlay_has_no_fault(overlay):
    resources = parse(render(overlay))
    assert [fault for resource in resources for fault in schema_faults(resource)] == []
    assert list(faults(resources)) == []


def spoiled(right: str, wrong: str):
    assert right in render("production")
    return parse(render("production").replace(right, wrong, 1))


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("kind: PodDisruptionBudget", "kind: PodDisruptonBudget"),
        ("kind: PodMonitor", "kind: PodMoniter"),
        ("apiVersion: autoscaling/v2", "apiVersion: autoscaling/v3"),
        ("readinessProbe:", "readynessProbe:"),
        ("maxReplicas: 16", "maxReplicas: many"),
    ],
)
def test_a_misspelling_fails_the_schemas(right, wrong):
    [changed] = [resource for resource in spoiled(right, wrong) if resource not in parse(render("production"))]
    assert list(schema_faults(changed))


@pytest.mark.parametrize(
    ("right", "wrong", "fault"),
    [
        ("memory: 8Gi", "memory: 8GB", "no quantity"),
        ("OAD_DRAIN_TIMEOUT: 20s", "OAD_DRAIN_TIMEOUT: 60s", "grace period"),
        ("containerPort: 7401", "containerPort: 7411", "OAD_LISTEN is not the port"),
        ("port: 7402", "port: 7401", "a probe misses"),
        ("targetPort: grpc", "targetPort: rpc", "misses the gRPC port"),
        ("clusterIP: None", "type: ClusterIP", "not headless"),
        ("oad-workers:7401", "oad-worker:7401", "no Service oad-worker"),
        ("secretName: oad-tls", "secretName: tls", "Secret"),
        ("runAsNonRoot: true", "runAsNonRoot: false", "restricted profile"),
        ("mountPath: /var/lib/oad", "mountPath: /data", "not on the volume"),
    ],
)
def test_a_slip_that_the_schemas_allow_is_found(right, wrong, fault):
    assert fault in "\n".join(faults(spoiled(right, wrong)))


def test_every_selector_and_label_matters():
    label = "app.kubernetes.io/component: "
    parts = render("production").split(label)
    assert len(parts) > 10
    for place in range(1, len(parts)):
        text = label.join(parts[:place]) + label + "x" + label.join(parts[place:])
        assert "misses" in "\n".join(faults(parse(text))), place
