apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: oad-coordinator
spec:
  template:
    spec:
      containers:
        - name: coordinator
          env:
            - {name: OAD_MAX_QUEUE_MIB, value: "256"}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 1Gi}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: oad-worker
spec:
  template:
    spec:
      containers:
        - name: worker
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {cpu: "1", memory: 2Gi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: oad-worker
spec:
  maxReplicas: 2
