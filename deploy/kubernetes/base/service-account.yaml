# The server never calls the Kubernetes API. This account is only for a workload identity to name.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: spanquote
automountServiceAccountToken: false
