# logstitch runs the application, and the pod's log holds JSON events.
# The application's image has the binary; see ../Dockerfile.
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
      containers:
        - name: shop
          image: shop:1.0.0
          # To undo, take away the first two words.
          command: ["logstitch", "--", "/app/bin/shop", "start"]
          env:
            - {name: LOGSTITCH_SCHEMA, value: ecs}
            - {name: LOGSTITCH_ADD, value: service=shop}
            - {name: LOGSTITCH_METRICS, value: ":9464"}
          ports:
            - {name: metrics, containerPort: 9464}
          # A stalled log stalls the application too. If it has a probe of its own, keep that one instead.
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 30
            failureThreshold: 10
