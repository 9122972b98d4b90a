apiVersion: apps/v1
kind: Deployment
metadata:
  name: spanquote
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: spanquote
  template:
    metadata:
      labels:
        app.kubernetes.io/name: spanquote
    spec:
      serviceAccountName: spanquote
      automountServiceAccountToken: false
      # The Service would add SPANQUOTE_PORT=tcp://... and more, among the server's own variables.
      enableServiceLinks: false
      # Above the shutdown delay plus the shutdown timeout.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: spanquote
          image: spanquote:0.1.0
          args: [serve]
          env:
            # [::] serves IPv4 and IPv6 alike, whichever of them the cluster has.
            - name: SPANQUOTE_LISTEN
              value: "[::]:50051"
            - name: SPANQUOTE_ADMIN_LISTEN
              value: "[::]:9090"
            - name: SPANQUOTE_LOG_FORMAT
              value: json
            # Calls still arrive just after SIGTERM, until every node has dropped the endpoint.
            - name: SPANQUOTE_SHUTDOWN_DELAY
              value: 5s
            - name: SPANQUOTE_SHUTDOWN_TIMEOUT
              value: 25s
          ports:
            - name: grpc
              containerPort: 50051
            - name: admin
              containerPort: 9090
          # The kubelet's gRPC probe cannot speak TLS, so all three use the plain admin port.
          # Only readiness waits for the store: a restart would not bring a bucket back.
          startupProbe:
            httpGet:
              path: /livez
              port: admin
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet:
              path: /readyz
              port: admin
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet:
              path: /livez
              port: admin
            periodSeconds: 10
            timeoutSeconds: 5
          # The server sets its memory budget to 5/8 of the limit. With no CPU limit, a build may
          # use idle cores.
          resources:
            requests:
              cpu: 500m
              memory: 1Gi
            limits:
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
