# Eight pods convert an archive, each its own share of the files. A retried pod skips what is done.
apiVersion: batch/v1
kind: Job
metadata:
  name: convert-logs
spec:
  completionMode: Indexed
  # The number after the slash in --shard must be the same.
  completions: 8
  parallelism: 8
  backoffLimitPerIndex: 2
  template:
    spec:
      restartPolicy: Never
      securityContext:
        fsGroup: 65532
      containers:
        - name: logstitch
          image: logstitch:0.1.0
          args:
            - --shard=$(INDEX)/8
            # Only root may read the one that a volume comes with.
            - --exclude=lost+found
            - --timezone=UTC
            - --stats
            - --metrics=:9464
            - --out-dir=/events
            - /archive
          ports:
            - {name: metrics, containerPort: 9464}
          # A pod whose volume has hung for five minutes is tried again.
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 30
            failureThreshold: 10
          env:
            - name: INDEX
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
          volumeMounts:
            - {name: archive, mountPath: /archive, readOnly: true}
            - {name: events, mountPath: /events}
          securityContext:
            runAsNonRoot: true
            runAsUser: 65532
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: ["ALL"]}
            seccompProfile: {type: RuntimeDefault}
          resources:
            requests: {cpu: "2", memory: 64Mi}
            limits: {cpu: "2", memory: 256Mi}
      volumes:
        - {name: archive, persistentVolumeClaim: {claimName: log-archive, readOnly: true}}
        - {name: events, persistentVolumeClaim: {claimName: log-events}}
