apiVersion: v1
kind: Service
metadata:
  name: oad-coordinator
spec:
  selector:
    app.kubernetes.io/name: oad
    app.kubernetes.io/component: coordinator
  ports:
    - {name: grpc, port: 7400, targetPort: grpc}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: oad-coordinator
spec:
  # Never more: a second coordinator would have jobs of its own.
  replicas: 1
  serviceName: oad-coordinator
  selector:
    matchLabels:
      app.kubernetes.io/name: oad
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: oad
        app.kubernetes.io/component: coordinator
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
        - name: coordinator
          image: oad
          args: [coordinator]
          envFrom:
            - configMapRef: {name: oad-settings}
          env:
            - {name: OAD_LISTEN, value: "0.0.0.0:7400"}
            - {name: OAD_DATA_DIR, value: /var/lib/oad}
            - {name: OAD_WORKERS, value: "oad-workers:7401"}
            # Workers have a token of their own, so that a client cannot call them.
            - {name: OAD_WORKER_TOKEN_FILE, value: /etc/oad/worker-token/token}
          # Above OAD_MAX_QUEUE_MIB, which is 2048 by default.
          resources:
            requests: {cpu: 500m, memory: 4Gi}
            limits: {memory: 4Gi}
          ports:
            - {name: grpc, containerPort: 7400}
            - {name: health, containerPort: 7402}
            - {name: metrics, containerPort: 9464}
          startupProbe:
            grpc: {port: 7402}
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            grpc: {port: 7402, service: oad.v1.JobService}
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
            - {name: jobs, mountPath: /var/lib/oad}
            - {name: token, mountPath: /etc/oad/token, readOnly: true}
            - {name: worker-token, mountPath: /etc/oad/worker-token, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: token
          secret: {secretName: oad-token}
        - name: worker-token
          secret: {secretName: oad-worker-token}
        # For SQLite's temporary files.
        - name: scratch
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: jobs
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
