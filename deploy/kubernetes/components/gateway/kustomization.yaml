# A route from a Gateway of yours. Label its proxies' namespace spanquote-client=true.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - route.yaml
