# For a laptop's cluster: small pods, text logs, tokens and no TLS.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: oad
resources:
  - ../../base
images:
  # Any tag but latest, which would be pulled even when the cluster has the image.
  - {name: oad, newTag: dev}
configMapGenerator:
  - name: oad-settings
    behavior: merge
    literals:
      - OAD_LOG_FORMAT=text
patches:
  - path: small.yaml
  - target: {kind: StatefulSet}
    patch: |
      - {op: replace, path: /spec/volumeClaimTemplates/0/spec/resources/requests/storage, value: 1Gi}
