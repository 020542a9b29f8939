# Replicas on a PostgreSQL of your own. They need a secret "citygen" with the keys "store" (its URL)
# and "tokens": see docs/replicas.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: citygen
spec:
  replicas: 3
  selector:
    matchLabels: {app: citygen}
  template:
    metadata:
      labels: {app: citygen}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
    spec:
      automountServiceAccountToken: false
      # Otherwise the Service below would set variables whose names start with CITYGEN_.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: server
          image: citygen:1.0.0
          env:
            - name: CITYGEN_STORE
              valueFrom:
                secretKeyRef: {name: citygen, key: store}
            - {name: CITYGEN_TOKENS, value: /etc/citygen/tokens}
            - {name: CITYGEN_THREADS, value: "4"}
            - {name: CITYGEN_MEMORY_BUDGET, value: 5GB}
            - {name: CITYGEN_ALLOW_HOST, value: citygen}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: http, containerPort: 8080}
            - {name: metrics, containerPort: 9464}
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          # Not /readyz, which fails in every pod while the database is away, although cities in
          # memory can still be watched. A server listens only once it has opened its store, and
          # Kubernetes stops sending calls to a pod that it is ending.
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tokens, mountPath: /etc/citygen, readOnly: true}
      volumes:
        - name: tokens
          secret:
            secretName: citygen
            defaultMode: 0440
            items: [{key: tokens, path: tokens}]
---
apiVersion: v1
kind: Service
metadata:
  name: citygen
spec:
  selector: {app: citygen}
  # The parts of an upload must reach one replica. A gateway that hashes on the header
  # citygen-city does that too, and also keeps each city on one replica.
  sessionAffinity: ClientIP
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: kubernetes.io/h2c}
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: citygen
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: citygen}
