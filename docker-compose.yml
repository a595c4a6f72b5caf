# docker compose up --scale worker=2, then: escompte submit STUDY --url http://127.0.0.1:8000 --wait
x-escompte: &escompte
  build: .
  restart: unless-stopped
  environment:
    ESCOMPTE_REDIS: redis://redis:6379
  depends_on:
    redis:
      condition: service_healthy

services:
  redis:
    image: valkey/valkey:9
    command: [valkey-server, /etc/redis.conf]
    restart: unless-stopped
    volumes:
      - ./infra/redis.conf:/etc/redis.conf:ro
      - jobs:/data
    healthcheck:
      test: [CMD, valkey-cli, ping]
      interval: 2s

  api:
    <<: *escompte
    command: [python, -m, api, --bind, "0.0.0.0:8000"]
    # The API asks nobody who they are, so it is published on the host's loopback only.
    ports: ["127.0.0.1:8000:8000"]

  worker:
    <<: *escompte
    command: [escompte, worker]

volumes:
  jobs:
