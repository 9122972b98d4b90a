apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: spanquote-store
  labels:
    app.kubernetes.io/name: spanquote
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
