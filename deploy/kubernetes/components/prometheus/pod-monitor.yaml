apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: spanquote
  namespace: spanquote
  labels:
    app.kubernetes.io/name: spanquote
    # kube-prometheus-stack ignores this object unless this is the name of its own Helm release.
    release: kube-prometheus-stack
spec:
  # Gives job="spanquote", which the alerts look for.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: spanquote
  podMetricsEndpoints:
    - port: admin
      path: /metrics
      interval: 30s
