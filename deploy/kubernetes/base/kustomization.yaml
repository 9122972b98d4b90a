# What every overlay shares. It names no store, so apply an overlay and not this.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: spanquote
resources:
  - namespace.yaml
  - service-account.yaml
  - deployment.yaml
  - services.yaml
  - network-policy.yaml
labels:
  - pairs:
      app.kubernetes.io/name: spanquote
