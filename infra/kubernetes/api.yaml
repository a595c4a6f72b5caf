apiVersion: apps/v1
kind: Deployment
metadata: {name: api}
spec:
  selector:
    matchLabels: {app: api}
  template:
    metadata:
      labels: {app: api}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 10001, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: api
          image: escompte:cpu
          command: [python, -m, api, --bind, "0.0.0.0:8000"]
          env:
            - {name: ESCOMPTE_REDIS, value: "rediss://redis:6379?ssl_ca_certs=/etc/redis-tls/ca.crt"}
            - name: ESCOMPTE_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: escompte, key: redis-password}
            - name: ESCOMPTE_TOKENS
              valueFrom:
                secretKeyRef: {name: escompte, key: tokens}
            # Below the container's limit, so that a study too large is refused and the pod lives.
            - {name: ESCOMPTE_MAX_READING_BYTES, value: "30000000000"}
          ports: [{name: http, containerPort: 8000}]
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 32Gi}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: tls, mountPath: /etc/redis-tls}]
      volumes:
        - name: tls
          secret: {secretName: redis-tls, items: [{key: ca.crt, path: ca.crt}]}
---
apiVersion: v1
kind: Service
metadata: {name: api}
spec:
  selector: {app: api}
  ports: [{name: http, port: 8000}]
