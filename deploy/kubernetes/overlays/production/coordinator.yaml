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
            - {name: OAD_WORKER_TLS_CA, value: /etc/oad/tls/ca.crt}
            - {name: OAD_WORKER_TLS_NAME, value: oad-workers}
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {memory: 8Gi}
          volumeMounts:
            - {name: tls, mountPath: /etc/oad/tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: oad-tls}
