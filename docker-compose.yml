# Put EQUATOR_API_KEYS and REDIS_PASSWORD in .env, then:
#   docker compose up --build --detach --scale worker=4

x-equator: &equator
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    redis:
      condition: service_healthy

x-redis-url: &redis-url
  EQUATOR_REDIS_URL: redis://:${REDIS_PASSWORD:?set it to letters and digits}@redis:6379/0

services:
  api:
    <<: *equator
    command: [serve, --workers, "0", --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *redis-url
      EQUATOR_API_KEYS: ${EQUATOR_API_KEYS:?set it to one or more keys, comma separated}
    ports:
      - "${EQUATOR_PORT:-8000}:8000"

  worker:
    <<: *equator
    command: [worker]
    environment: *redis-url
    healthcheck:
      test: [CMD, python, -m, equator_worker.probe]
      interval: 15s
      timeout: 10s
      start_period: 180s

  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --save
      - ""
      - --maxmemory
      - ${REDIS_MAXMEMORY:-2gb}
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    volumes:
      - store:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 3s
      start_period: 60s

volumes:
  store:
