apiVersion: apps/v1
kind: Deployment
metadata:
  name: spanquote
spec:
  # `replicas` is left to the autoscaler: a number here would undo its work at every apply.
  minReadySeconds: 5
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  template:
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: spanquote
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: spanquote
      containers:
        - name: spanquote
          envFrom:
            - configMapRef:
                name: spanquote-store
            # AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. A workload identity needs no Secret.
            - secretRef:
                name: spanquote-s3
                optional: true
