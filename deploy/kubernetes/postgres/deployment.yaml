apiVersion: apps/v1
kind: Deployment
metadata:
  name: steadypack
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  template:
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: steadypack
      containers:
        - name: steadypack
          env:
            - name: STEADYPACK_DATABASE
              valueFrom:
                secretKeyRef: { name: steadypack, key: database }
          # On SIGTERM the server stops accepting at once, so first let the balancer forget the pod.
          lifecycle:
            preStop:
              sleep: { seconds: 5 }
