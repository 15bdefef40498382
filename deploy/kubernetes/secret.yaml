# Fill in the token before you apply this. With none, the daemons refuse to start.
apiVersion: v1
kind: Secret
metadata:
  name: balflow
type: Opaque
stringData:
  token: ""
