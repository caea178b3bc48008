# Settings go in docker/.env; see docs/reference/deployment.md. tests/system/stack.py runs these commands.
name: oras

x-portal: &portal
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    ORAS_BASE_URL: ${ORAS_BASE_URL:?Set the public address in docker/.env}
    ORAS_DATABASE_URL: postgresql://oras:${POSTGRES_PASSWORD:?Generate one in docker/.env}@postgres/oras
    ORAS_REDIS_URL: redis://redis:6379/0
    ORAS_OTHER_HOSTS: web
  volumes:
    - data:/data # The generated keys, which every process must share, and the metrics.
  healthcheck:
    disable: true
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  migrate:
    <<: *portal
    command: [migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *portal
    command: [run, web, --host, 0.0.0.0, --port, "8000", --processes, "2"]
    healthcheck:
      interval: 15s # The check itself is the image's.
    ports:
      - 127.0.0.1:8000:8000 # For a reverse proxy on this machine.

  worker:
    <<: *portal
    command: [run, worker]
    deploy:
      replicas: 2

  beat:
    <<: *portal
    command: [run, beat]

  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: oras
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Generate one in docker/.env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, oras]
      interval: 5s
      retries: 24

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""] # Its messages only wake workers, so nothing is saved.

volumes:
  data:
  postgres:
