# The application writes text files to a shared volume. logstitch follows them as a native sidecar
# (Kubernetes 1.29 or later) and prints the events as its own container's log.
#
# For a Filebeat in the same pod, add these arguments and mount the volume there too:
#     --output /logs/shop.jsonl --rotate-size 50MiB --rotate-keep 3
apiVersion: apps/v1
kind: Deployment
metadata:
  name: shop
spec:
  selector:
    matchLabels: {app: shop}
  template:
    metadata:
      labels: {app: shop}
    spec:
      securityContext:
        fsGroup: 65532
      initContainers:
        - name: logstitch
          image: logstitch:0.1.0
          # It starts before the application and is stopped after it, so it sees the last lines.
          restartPolicy: Always
          args: ["--follow", "--state", "/state/state.json", "--schema", "ecs", "--metrics", ":9464", "/logs/*.log"]
          ports:
            - {name: metrics, containerPort: 9464}
          # After two minutes with work and no progress it is restarted, and resumes from its state file.
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 30
            failureThreshold: 4
          volumeMounts:
            - {name: logs, mountPath: /logs}
            - {name: state, mountPath: /state}
          securityContext:
            runAsNonRoot: true
            runAsUser: 65532
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: ["ALL"]}
            seccompProfile: {type: RuntimeDefault}
          resources:
            requests: {cpu: 10m, memory: 16Mi}
            limits: {cpu: 500m, memory: 96Mi}
      containers:
        - name: shop
          image: shop:1.0.0
          volumeMounts:
            - {name: logs, mountPath: /var/log/shop}
      volumes:
        - {name: logs, emptyDir: {}}
        - {name: state, emptyDir: {}}
