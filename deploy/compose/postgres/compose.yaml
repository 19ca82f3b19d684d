name: steadypack-postgres

services:
  balancer:
    image: docker.io/library/haproxy:3.0
    ports: ["127.0.0.1:8080:8000"]
    volumes: ["../../haproxy/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro,z"]
    depends_on:
      steadypack: { condition: service_healthy }
    restart: unless-stopped
    ulimits:
      nofile: 32768
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  steadypack:
    extends: { file: ../server.yaml, service: steadypack }
    deploy:
      # Each opens up to 17 connections, so PostgreSQL's default of 100 is enough for five.
      replicas: 3
    environment:
      STEADYPACK_DATABASE: postgres://steadypack@postgres/steadypack
      # Outside the URL, a password needs no escaping.
      PGPASSWORD: &password ${POSTGRES_PASSWORD:?set it to a secret of your own}
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: docker.io/library/postgres:17
    environment:
      POSTGRES_USER: steadypack
      POSTGRES_PASSWORD: *password
    volumes: ["data:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because the server that sets up a new volume answers on the socket too early.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=steadypack]
      interval: 5s
      start_period: 60s
    restart: unless-stopped

  # Started by `--profile metrics`. It scrapes each server, where the balancer would show only one.
  prometheus:
    profiles: [metrics]
    image: docker.io/prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["../../prometheus/prometheus.yaml:/etc/prometheus/prometheus.yml:ro,z"]
    secrets: [steadypack-read-token]
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

secrets:
  steadypack-read-token: { environment: STEADYPACK_READ_TOKEN }

volumes:
  data:
