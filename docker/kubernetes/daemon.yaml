# One replica: an instance lives in one daemon's memory, so requests cannot be spread over several. For many nodes
# see ray-job.yaml.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: famid
spec:
  replicas: 1
  serviceName: famid
  selector:
    matchLabels:
      app.kubernetes.io/name: famid
  template:
    metadata:
      labels:
        app.kubernetes.io/name: famid
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "6502"
    spec:
      automountServiceAccountToken: false
      # Requests in flight get 25 seconds, and then the consoles are saved.
      terminationGracePeriodSeconds: 90
      securityContext:
        runAsNonRoot: true
        runAsUser: 6502
        runAsGroup: 6502
        fsGroup: 6502
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: famid
          image: famid
          args: [serve, --keep-consoles, --token-file, /etc/famid/token, --idle-timeout, "3600"]
          ports:
            - name: http
              containerPort: 6502
          # The daemon takes its number of threads and --max-memory from these limits.
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          # The start reads the whole store to check it.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 300
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: token, mountPath: /etc/famid, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: token
          secret: {secretName: famid, defaultMode: 288} # 0440
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
