# Set ESCOMPTE_TOKENS (name:secret,...) and ESCOMPTE_REDIS_PASSWORD, in the environment or in .env. Then:
#   docker compose up --detach --scale worker=2
#   docker compose --profile gpu up --detach
x-redis: &redis
  ESCOMPTE_REDIS: redis://redis:6379
  ESCOMPTE_REDIS_PASSWORD: ${ESCOMPTE_REDIS_PASSWORD:?choose a password for Redis}

x-escompte: &escompte
  build: {context: ., target: cpu}
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment: *redis
  depends_on:
    redis:
      condition: service_healthy

services:
  redis:
    image: valkey/valkey:9
    user: valkey
    command: [sh, -c, 'exec valkey-server /etc/redis/redis.conf --requirepass "$$REDISCLI_AUTH"']
    restart: unless-stopped
    environment:
      REDISCLI_AUTH: ${ESCOMPTE_REDIS_PASSWORD:?choose a password for Redis}
    volumes:
      - ./infra/redis.conf:/etc/redis/redis.conf:ro
      - jobs:/data
    healthcheck:
      test: [CMD, sh, -c, "valkey-cli ping | grep -q PONG"]
      interval: 2s
      start_period: 5m

  api:
    <<: *escompte
    command: [python, -m, api, --bind, "0.0.0.0:8000"]
    environment:
      <<: *redis
      ESCOMPTE_TOKENS: ${ESCOMPTE_TOKENS:?name the callers and their secrets}
    # The API speaks plain HTTP. Put a proxy with TLS in front of it before you publish it more widely.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s

  worker:
    <<: *escompte
    command: [escompte, worker]

  gpu-worker:
    <<: *escompte
    build: {context: ., target: cuda}
    profiles: [gpu]
    command: [escompte, worker]
    deploy:
      resources:
        reservations:
          devices:
            - {driver: nvidia, count: all, capabilities: [gpu]}

volumes:
  jobs:
