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
            - name: SPANQUOTE_READ_TOKEN_FILE
              value: /etc/spanquote/tokens/read
            - name: SPANQUOTE_WRITE_TOKEN_FILE
              value: /etc/spanquote/tokens/write
          # The whole Secret, since a subPath mount never sees a rotation.
          volumeMounts:
            - name: tokens
              mountPath: /etc/spanquote/tokens
              readOnly: true
      volumes:
        - name: tokens
          secret:
            secretName: spanquote-tokens
