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
      # PostgreSQL's default of 100 connections is enough for five.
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

volumes:
  data:
