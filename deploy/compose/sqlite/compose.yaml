name: steadypack

services:
  steadypack:
    extends: { file: ../server.yaml, service: steadypack }
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["data:/data"]

volumes:
  data:
