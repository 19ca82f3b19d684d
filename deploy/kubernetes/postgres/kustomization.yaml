apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - ../../haproxy
  - balancer.yaml
  - disruption-budget.yaml
  - metrics.yaml
patches:
  - path: deployment.yaml
  - path: service.yaml
