# CPU alone: cached tables keep memory high on an idle pod.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: spanquote
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: spanquote
  minReplicas: 3
  maxReplicas: 12
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 70
  behavior:
    # Longer than --max-connection-age, so that clients find a new pod before it is judged idle.
    scaleDown:
      stabilizationWindowSeconds: 600
