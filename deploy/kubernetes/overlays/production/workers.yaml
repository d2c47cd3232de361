apiVersion: apps/v1
kind: Deployment
metadata:
  name: oad-worker
spec:
  template:
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: oad, app.kubernetes.io/component: worker}
      containers:
        - name: worker
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {cpu: "4", memory: 8Gi}
          volumeMounts:
            - {name: tls, mountPath: /etc/oad/tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: oad-tls}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: oad-worker
spec:
  minReplicas: 2
  maxReplicas: 16
