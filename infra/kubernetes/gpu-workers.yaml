apiVersion: apps/v1
kind: Deployment
metadata: {name: gpu-worker}
spec:
  selector:
    matchLabels: {app: gpu-worker}
  template:
    metadata:
      labels: {app: gpu-worker}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 10001, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: gpu-worker
          image: escompte:cuda
          command: [escompte, worker]
          env:
            - {name: ESCOMPTE_REDIS, value: "rediss://redis:6379?ssl_ca_certs=/etc/redis-tls/ca.crt"}
            - name: ESCOMPTE_REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: escompte, key: redis-password}
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {memory: 32Gi, nvidia.com/gpu: "1"}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          volumeMounts: [{name: tls, mountPath: /etc/redis-tls}]
      volumes:
        - name: tls
          secret: {secretName: redis-tls, items: [{key: ca.crt, path: ca.crt}]}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata: {name: gpu-worker}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: gpu-worker}
  minReplicas: 1
  maxReplicas: 4
  metrics:
    - type: External
      external:
        metric:
          name: escompte_queue_depth
          selector:
            matchLabels: {backend: cuda}
        target: {type: AverageValue, averageValue: "32"}  # steps for each GPU
