apiVersion: apps/v1
kind: Deployment
metadata:
  name: spanquote
spec:
  replicas: 1
  # A new pod on another node could not attach the volume while the old one holds it.
  strategy:
    type: Recreate
  template:
    spec:
      containers:
        - name: spanquote
          env:
            - name: SPANQUOTE_STORE
              value: /data/store
          volumeMounts:
            - name: store
              mountPath: /data
      volumes:
        - name: store
          persistentVolumeClaim:
            claimName: spanquote-store
