# Compose and Kubernetes share this configuration. Apply ../kubernetes/postgres, not this.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: steadypack-balancer
    files: [haproxy.cfg]
