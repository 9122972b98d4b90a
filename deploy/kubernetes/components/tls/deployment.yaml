apiVersion: apps/v1
kind: Deployment
metadata:
  name: spanquote
spec:
  template:
    spec:
      containers:
        - name: spanquote
          env:
            - name: SPANQUOTE_TLS_CERT
              value: /etc/spanquote/tls/tls.crt
            - name: SPANQUOTE_TLS_KEY
              value: /etc/spanquote/tls/tls.key
          # The whole Secret, since a subPath mount never sees a renewal.
          volumeMounts:
            - name: tls
              mountPath: /etc/spanquote/tls
              readOnly: true
      volumes:
        - name: tls
          secret:
            secretName: spanquote-tls
