apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: steadypack
spec:
  # One pod at a time, even if someone scales up. Use a block device: SQLite is not safe on NFS.
  accessModes: [ReadWriteOncePod]
  resources:
    requests: { storage: 10Gi }
