apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: oad
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: oad}
  podMetricsEndpoints:
    - port: metrics
      interval: 15s
