# Its name resolves to every server, so that Prometheus can scrape each. While the database is away
# none is ready, and that is when their metrics matter most.
apiVersion: v1
kind: Service
metadata:
  name: steadypack-metrics
  labels:
    app.kubernetes.io/name: steadypack-metrics
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: steadypack
  ports:
    - name: http
      port: 8080
