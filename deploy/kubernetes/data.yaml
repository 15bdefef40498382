# The networks go in /data/cases, and every shard writes to /data/out.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: balflow-data
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 10Gi
