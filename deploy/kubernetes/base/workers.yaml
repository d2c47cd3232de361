# Headless, so that the name gives the coordinator the address of every ready worker.
apiVersion: v1
kind: Service
metadata:
  name: oad-workers
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: oad
    app.kubernetes.io/component: worker
  ports:
    - {name: grpc, port: 7401, targetPort: grpc}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: oad-worker
spec:
  # The autoscaler sets the replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: oad
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: oad
        app.kubernetes.io/component: worker
    spec:
      automountServiceAccountToken: false
      # These would be variables that begin with OAD_.
      enableServiceLinks: false
      # Longer than OAD_DRAIN_TIMEOUT.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: oad
          args: [worker]
          envFrom:
            - configMapRef: {name: oad-settings}
          env:
            - {name: OAD_LISTEN, value: "0.0.0.0:7401"}
            - name: OAD_THREADS
              valueFrom:
                resourceFieldRef: {resource: limits.cpu, divisor: "1"}
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          ports:
            - {name: grpc, containerPort: 7401}
            - {name: health, containerPort: 7402}
            - {name: metrics, containerPort: 9464}
          startupProbe:
            grpc: {port: 7402}
            periodSeconds: 2
            failureThreshold: 30
          readinessProbe:
            grpc: {port: 7402, service: oad.v1.WorkerService}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            grpc: {port: 7402}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: token, mountPath: /etc/oad/token, readOnly: true}
      volumes:
        - name: token
          secret: {secretName: oad-worker-token}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: oad-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: oad-worker}
  minReplicas: 1
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        # A worker is either idle or flat out, so a low target makes the pool double at each step.
        target: {type: Utilization, averageUtilization: 50}
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 300
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: oad-worker
spec:
  maxUnavailable: 25%
  selector:
    matchLabels:
      app.kubernetes.io/name: oad
      app.kubernetes.io/component: worker
