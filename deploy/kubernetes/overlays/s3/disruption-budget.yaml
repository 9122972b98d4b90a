apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: spanquote
spec:
  maxUnavailable: 1
  # Pods that wait for a bucket must not block a node's drain.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: spanquote
