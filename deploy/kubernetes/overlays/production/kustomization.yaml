# TLS on every gRPC path, larger workers and alerts. Needs a Secret named oad-tls too. See docs/deploy.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: oad
resources:
  - ../../base
  # Needs the Prometheus Operator. Without it, take this line out.
  - ../../monitoring
images:
  # Where you pushed the image.
  - {name: oad, newName: registry.example.com/oad, newTag: 0.1.0}
configMapGenerator:
  - name: oad-settings
    behavior: merge
    literals:
      - OAD_TLS_CERT=/etc/oad/tls/tls.crt
      - OAD_TLS_KEY=/etc/oad/tls/tls.key
patches:
  - path: coordinator.yaml
  - path: workers.yaml
