# Bearer tokens, one to a line, from the keys `read` and `write` of the Secret `spanquote-tokens`.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: deployment.yaml
