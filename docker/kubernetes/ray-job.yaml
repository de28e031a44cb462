# Steps 1,024 consoles on four workers. It needs the KubeRay operator and the Dockerfile's `ray` image: put the name
# that you pushed it under in both places, then `kubectl apply -f docker/kubernetes/ray-job.yaml`.
# Each worker starts a daemon of its own on a Unix socket, so there is no service, token or volume.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: famid-rollout
spec:
  entrypoint: python /opt/famid/examples/many_nodes.py --consoles 1024 --steps 1000
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    headGroupSpec:
      # A node with no processors gets no consoles. The script, and so the learner, runs here.
      rayStartParams: {num-cpus: "0"}
      template:
        spec:
          securityContext: &user
            runAsNonRoot: true
            seccompProfile: {type: RuntimeDefault}
          containers:
            - name: ray-head
              image: famid-ray:local
              securityContext: &no-privileges
                allowPrivilegeEscalation: false
                capabilities: {drop: [ALL]}
              resources:
                requests: {cpu: "2", memory: 4Gi}
                limits: {cpu: "2", memory: 4Gi}
    workerGroupSpecs:
      - groupName: consoles
        replicas: 4
        minReplicas: 4
        maxReplicas: 4
        rayStartParams: {}
        template:
          spec:
            securityContext: *user
            containers:
              - name: ray-worker
                image: famid-ray:local
                securityContext: *no-privileges
                resources:
                  requests: {cpu: "4", memory: 4Gi}
                  limits: {cpu: "4", memory: 4Gi}
