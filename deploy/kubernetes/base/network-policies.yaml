# Every pod is shut off, apart from DNS, metrics and traces. The policies below add the two gRPC paths.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: oad
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: oad}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports:
        - {port: 9464}
  egress:
    # To any address, since some clusters answer DNS on the node.
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    - to:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports:
        - {port: 4317}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: oad-coordinator
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: oad, app.kubernetes.io/component: coordinator}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {oad-client: "true"}
      ports:
        - {port: 7400}
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: oad, app.kubernetes.io/component: worker}
      ports:
        - {port: 7401}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: oad-worker
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: oad, app.kubernetes.io/component: worker}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: oad, app.kubernetes.io/component: coordinator}
      ports:
        - {port: 7401}
