# Needs the Secrets oad-token and oad-worker-token, each with the key token. See docs/deploy.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: oad
resources:
  - namespace.yaml
  - coordinator.yaml
  - workers.yaml
  - network-policies.yaml
configMapGenerator:
  # What both servers take. A change here restarts the pods.
  - name: oad-settings
    literals:
      - OAD_TOKEN_FILE=/etc/oad/token/token
      # The kubelet's gRPC probes cannot speak TLS, so they have a port of their own.
      - OAD_HEALTH_LISTEN=0.0.0.0:7402
      - OAD_METRICS_LISTEN=0.0.0.0:9464
      - OAD_DRAIN_TIMEOUT=20s
      - OAD_LOG_FORMAT=json
