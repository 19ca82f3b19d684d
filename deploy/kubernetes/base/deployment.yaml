apiVersion: apps/v1
kind: Deployment
metadata:
  name: steadypack
spec:
  template:
    spec:
      automountServiceAccountToken: false
      # Service links would add variables that start with STEADYPACK_, as the settings do.
      enableServiceLinks: false
      # Requests get 5 seconds, but a queued import is finished however long it takes.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: steadypack
          image: steadypack
          ports:
            - name: http
              containerPort: 8080
          env:
            - name: STEADYPACK_TOKEN
              valueFrom:
                secretKeyRef: { name: steadypack, key: token }
            - name: STEADYPACK_READ_TOKEN
              valueFrom:
                secretKeyRef: { name: steadypack, key: read-token, optional: true }
          # Nothing answers until the database is migrated and the knapsack `default` is loaded.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 300
          # Not /readyz: a restart does not bring a database back.
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          # Memory grows with the items. Size it by docs/operations.md before you set a limit.
          resources:
            requests: { cpu: 250m, memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
