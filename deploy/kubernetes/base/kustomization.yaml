# What both set-ups share. Apply ../sqlite or ../postgres, not this.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
labels:
  - pairs:
      app.kubernetes.io/name: steadypack
    includeSelectors: true
images:
  - name: steadypack
    # Where you pushed the image.
    newName: steadypack
    newTag: 0.4.0
