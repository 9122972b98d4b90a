# Three or more replicas on one bucket.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: spanquote
resources:
  - ../../base
  - autoscaler.yaml
  - disruption-budget.yaml
  - network-policy.yaml
patches:
  - path: deployment.yaml
configMapGenerator:
  # Set your own. The name gets a hash of these, so a change rolls the pods.
  - name: spanquote-store
    literals:
      - SPANQUOTE_STORE=s3://your-bucket/spanquote
      - AWS_REGION=us-east-1
labels:
  - pairs:
      app.kubernetes.io/name: spanquote
