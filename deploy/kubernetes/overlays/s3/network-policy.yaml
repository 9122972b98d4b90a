# Out: DNS, and HTTPS for the bucket and for a workload identity's token exchange.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: spanquote-to-bucket
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: spanquote
  policyTypes: [Egress]
  egress:
    - ports:
        - port: 53
          protocol: UDP
        - port: 53
          protocol: TCP
        - port: 443
          protocol: TCP
