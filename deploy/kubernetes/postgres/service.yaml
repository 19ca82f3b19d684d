apiVersion: v1
kind: Service
metadata:
  name: steadypack
spec:
  selector:
    app.kubernetes.io/name: steadypack-balancer
