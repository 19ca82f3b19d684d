apiVersion: apps/v1
kind: Deployment
metadata:
  name: steadypack
spec:
  replicas: 1
  # The old pod must let go of the file before the new one starts.
  strategy: { type: Recreate }
  template:
    spec:
      containers:
        - name: steadypack
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        - name: data
          persistentVolumeClaim: { claimName: steadypack }
