apiVersion: apps/v1
kind: StatefulSet
metadata: {name: redis}
spec:
  serviceName: redis
  replicas: 1
  selector:
    matchLabels: {app: redis}
  template:
    metadata:
      labels: {app: redis}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 999, fsGroup: 999, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: redis
          image: valkey/valkey:9
          command:
            - sh
            - -c
            - >-
              exec valkey-server /etc/redis/redis.conf --requirepass "$REDISCLI_AUTH" --port 0 --tls-port 6379
              --tls-cert-file /etc/redis-tls/tls.crt --tls-key-file /etc/redis-tls/tls.key --tls-auth-clients no
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: escompte, key: redis-password}
          ports: [{name: redis, containerPort: 6379}]
          readinessProbe:
            exec:
              command: [sh, -c, "valkey-cli --tls --cacert /etc/redis-tls/ca.crt ping | grep -q PONG"]
          resources:
            requests: {cpu: 500m, memory: 8Gi}
            limits: {memory: 8Gi}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: jobs, mountPath: /data}
            - {name: settings, mountPath: /etc/redis}
            - {name: tls, mountPath: /etc/redis-tls}
      volumes:
        - {name: settings, configMap: {name: redis}}
        - {name: tls, secret: {secretName: redis-tls}}
  volumeClaimTemplates:
    - metadata: {name: jobs}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 32Gi}
---
apiVersion: v1
kind: Service
metadata: {name: redis}
spec:
  selector: {app: redis}
  ports: [{name: redis, port: 6379}]
