# Sends each knapsack's requests to one server. Clients reach it through the Service `steadypack`.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: steadypack-balancer
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: steadypack-balancer
  template:
    metadata:
      labels:
        app.kubernetes.io/name: steadypack-balancer
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 99
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: haproxy
          image: docker.io/library/haproxy:3.0
          ports:
            - name: http
              containerPort: 8000
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef: { fieldPath: metadata.namespace }
            # HAProxy's resolver ignores search domains, so the name is given in full.
            - name: SERVERS
              value: steadypack-servers.$(NAMESPACE).svc.cluster.local
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            preStop:
              sleep: { seconds: 5 }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /usr/local/etc/haproxy, readOnly: true }
      volumes:
        - name: config
          configMap: { name: steadypack-balancer }
---
# Its name resolves to the address of each server that is ready.
apiVersion: v1
kind: Service
metadata:
  name: steadypack-servers
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: steadypack
  ports:
    - name: http
      port: 8080
