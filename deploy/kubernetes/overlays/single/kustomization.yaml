# One replica, with its store on a volume.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: spanquote
resources:
  - ../../base
  - volume-claim.yaml
patches:
  - path: deployment.yaml
