# Apply this after the shards, with the same inputs and flags. It writes the whole summary, and logs the ranking.
apiVersion: batch/v1
kind: Job
metadata:
  name: balflow-summary
spec:
  backoffLimit: 1
  template:
    metadata:
      labels:
        app.kubernetes.io/name: balflow-batch
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: batch
          image: balflow:local
          command: [balflowctl]
          args:
            - batch
            - /data/cases
            - --out=/data/out
            - --addr=dns:///balflowd:7468
            - --token-file=/etc/balflow/token
            - --insecure
            - --retry-timeout=2m
          resources:
            requests:
              cpu: 500m
              memory: 1Gi
            limits:
              memory: 1Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: credentials
              mountPath: /etc/balflow
              readOnly: true
            - name: data
              mountPath: /data
      volumes:
        - name: credentials
          secret:
            secretName: balflow
        - name: data
          persistentVolumeClaim:
            claimName: balflow-data
