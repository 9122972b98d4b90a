# The defaults give one pod, with its store on a volume and only the gRPC port open.
# No value holds a secret: you create each Secret, and give its name here.

# The objects' name. By default it is the release's name, with "-spanquote" added if it lacks that.
fullnameOverride: ""

image:
  repository: spanquote
  # By default, the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

store:
  # s3://BUCKET/PREFIX or az://CONTAINER/PREFIX gives several pods on one bucket.
  # Empty gives one pod on a volume.
  url: ""
  # A Secret whose keys become variables, such as AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.
  credentialsSecret: ""
  # Ask the node's metadata service for credentials, where pods have no identity of their own.
  instanceCredentials: false
  # Used only without a url. `helm uninstall` leaves the claim, and so the instances, in place.
  volume:
    size: 10Gi
    storageClass: ""
    existingClaim: ""

# These three apply only on a bucket. `replicas` counts when the autoscaler is off.
replicas: 3
autoscaling:
  enabled: true
  minReplicas: 3
  maxReplicas: 12
  cpuUtilization: 70
disruptionBudget:
  enabled: true
  maxUnavailable: 1

# More variables: any SPANQUOTE_* option, or settings of the store such as AWS_REGION.
env: {}

tls:
  # A kubernetes.io/tls Secret, for the gRPC and HTTP ports. `helm test` needs its ca.crt, and the
  # Service's name (NAME.NAMESPACE.svc) in the certificate.
  secret: ""

tokens:
  # A Secret with the keys `read` and `write`, each holding bearer tokens, one to a line.
  secret: ""

# A Gateway's listener must admit this namespace in its allowedRoutes, and its proxies' namespace
# needs the label spanquote-client=true.
grpcRoute:
  enabled: false
  parentRefs: []
  hostnames: []

# The HTTP API and the buyers' page.
http:
  enabled: false
  route:
    enabled: false
    parentRefs: []
    hostnames: []

# A PodMonitor and alerts, for the Prometheus Operator.
prometheus:
  enabled: false
  # Where Prometheus runs.
  namespace: monitoring
  # kube-prometheus-stack ignores both objects unless `release` is the name of its own Helm release.
  labels:
    release: kube-prometheus-stack

networkPolicy:
  enabled: true
  # More egress rules, such as one for a store that is not on port 443.
  extraEgress: []

serviceAccount:
  # For a workload identity, such as eks.amazonaws.com/role-arn.
  annotations: {}

# The server sets its memory budget to 5/8 of the limit. With no CPU limit, a build may use idle cores.
resources:
  requests:
    cpu: 500m
    memory: 1Gi
  limits:
    memory: 1Gi

# Keep it above SPANQUOTE_SHUTDOWN_DELAY plus SPANQUOTE_SHUTDOWN_TIMEOUT, which are 5s and 25s.
terminationGracePeriodSeconds: 35

podLabels: {}
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
