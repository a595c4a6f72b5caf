# kubectl apply --kustomize infra, once the two secrets of docs/operations.md exist.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: escompte
resources:
  - kubernetes/redis.yaml
  - kubernetes/api.yaml
  - kubernetes/workers.yaml
  # - kubernetes/gpu-workers.yaml
configMapGenerator:
  - name: redis
    files: [redis.conf]
images:
  - name: escompte
    newName: registry.example/escompte
