# A campaign as a KubeRay job, on a cluster that grows and shrinks with the work. Not yet run on Kubernetes: see
# docs/clusters.md.
#
# It needs KubeRay 1.5.1 or later (for authOptions), an image called tsalbp:0.1.0 with bash, wget and
# `pip install . 'ray[default]'` (KubeRay submits through Ray's dashboard), and a volume claim called tsalbp-results.
#
#     kubectl apply -f examples/cluster/rayjob.yaml
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: tsalbp
spec:
  entrypoint: tsalbp run moaco cluster=auto out=/results/moaco
  backoffLimit: 3  # a new cluster resumes from the volume
  shutdownAfterJobFinishes: true
  submitterPodTemplate:
    spec:
      restartPolicy: Never
      containers:
        - name: submitter
          image: &image tsalbp:0.1.0
          env: &env
            - {name: RAY_USAGE_STATS_ENABLED, value: "0"}
            - {name: OPENBLAS_NUM_THREADS, value: "1"}
            - {name: NUMBA_NUM_THREADS, value: "1"}
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions: {mode: token}  # KubeRay makes the token, and hands it to every container
    enableInTreeAutoscaling: true
    autoscalerOptions: {version: v2, idleTimeoutSeconds: 60}
    headGroupSpec:
      rayStartParams: {num-cpus: "0"}  # the driver runs here, and only it needs the volume
      template:
        spec:
          containers:
            - name: head
              image: *image
              env: *env
              resources:
                limits: {cpu: "2", memory: 6Gi}
              volumeMounts:
                - {name: results, mountPath: /results}
          volumes:
            - name: results
              persistentVolumeClaim: {claimName: tsalbp-results}
    workerGroupSpecs:
      - groupName: workers
        replicas: 0
        minReplicas: 0
        maxReplicas: 100  # this caps the cost, as does workers=N in the entrypoint
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: *image
                env: *env
                resources:
                  limits: {cpu: "16", memory: 16Gi}
