# Out: DNS, HTTPS for the bucket and for a workload identity's token exchange, and the node's own
# agent for EKS Pod Identity.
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
    - to:
        - ipBlock:
            cidr: 169.254.170.23/32
        - ipBlock:
            cidr: fd00:ec2::23/128
      ports:
        - port: 80
          protocol: TCP
