apiVersion: apps/v1
kind: Deployment
metadata: {name: worker}
spec:
  selector:
    matchLabels: {app: worker}
  template:
    metadata:
      labels: {app: worker}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 10001, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: worker
          image: escompte:cpu
          command: [escompte, worker, --processes, "4"]
          env:
            - {name: ESCOMPTE_REDIS, value: "rediss://redis:6379?ssl_ca_certs=/etc/redis-tls/ca.crt"}
            - name: ESCOMPTE_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: escompte, key: redis-password}
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {memory: 32Gi}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: tls, mountPath: /etc/redis-tls}]
      volumes:
        - name: tls
          secret: {secretName: redis-tls, items: [{key: ca.crt, path: ca.crt}]}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata: {name: worker}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: worker}
  minReplicas: 1
  maxReplicas: 25
  metrics:
    - type: External
      external:
        metric:
          name: escompte_queue_depth
          selector:
            matchLabels: {backend: cpu}
        target: {type: AverageValue, averageValue: "16"}  # four steps for each process
