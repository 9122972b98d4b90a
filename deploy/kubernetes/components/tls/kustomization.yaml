# TLS on the gRPC and HTTP ports, from the kubernetes.io/tls Secret `spanquote-tls`.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: deployment.yaml
  - target:
      kind: Service
      name: spanquote(-headless)?
    patch: |-
      - op: replace
        path: /spec/ports/0/appProtocol
        value: https
