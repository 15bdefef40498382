# Each task runs one shard. A task that is run again does only what is missing.
apiVersion: batch/v1
kind: Job
metadata:
  name: balflow-shards
spec:
  completionMode: Indexed
  completions: 4 # the N of --shard
  parallelism: 4
  backoffLimitPerIndex: 2 # a shard with a bad file does not stop the others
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
            - --shard=$(JOB_COMPLETION_INDEX)/4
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
