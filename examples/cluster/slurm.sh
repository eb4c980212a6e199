#!/bin/bash
# A campaign on a Ray cluster that lasts as long as this job.
#
#     sbatch examples/cluster/slurm.sh moaco out=results/moaco
#
# Submit it with tsalbp's environment active, from a folder that every node can reach. If the job ends before the
# campaign does, submit it again. Several such jobs may share a node.
#SBATCH --job-name=tsalbp
#SBATCH --nodes=3
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --mem-per-cpu=2G
#SBATCH --time=24:00:00
#SBATCH --signal=B:TERM@60
#SBATCH --no-kill
set -euo pipefail

RAY_AUTH_TOKEN=$(python3 -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0 RAY_GRACEFUL_SHUTDOWN_DRAIN_TIMEOUT_S=0
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 NUMBA_NUM_THREADS=1

# Ray's folder, which has the same path on every node. $TMPDIR is often too long a path for Ray's sockets.
folder=$(mktemp -d /tmp/tsalbp-XXXXXX)
clean_up() {
    kill $(jobs -p) 2>/dev/null || true
    wait
    rm -rf "$folder"
    timeout 20 srun --overlap rm -rf "$folder" || true
}
trap clean_up EXIT

# The system picks every port (0), so no other job can have it. Ray would size its object store by the machine's
# memory, not the job's.
node=(ray start --block --temp-dir="$folder" --object-store-memory=$((256 * 2 ** 20)))
node+=(--min-worker-port=0 --max-worker-port=0 --dashboard-agent-listen-port=0)
# Where grpc is installed, the head also serves Ray Client. That cannot be switched off, and does not take port 0.
client=$(python3 -c 'import grpc, socket
print("--ray-client-server-port=%d" % socket.create_server(("", 0)).getsockname()[1])' 2>/dev/null || true)

# This script runs on the first node. The head keeps one core there for itself and the driver, unless that is the
# job's only core.
cpus=$((SLURM_CPUS_PER_TASK * SLURM_JOB_NUM_NODES > 1 ? SLURM_CPUS_PER_TASK - 1 : 1))
"${node[@]}" --head --port=0 ${client:+"$client"} --include-dashboard=false --num-cpus="$cpus" &
head=$!
until [ -s "$folder/ray_current_cluster" ]; do
    kill -0 "$head" 2>/dev/null || { echo "Ray's head did not start: see above." >&2 && exit 2; }
    sleep 0.2
done
address=$(<"$folder/ray_current_cluster")

# One step per node, so that a node that fails takes no other with it. Each may join at any time.
for host in $(scontrol show hostnames "$SLURM_JOB_NODELIST" | tail -n +2); do
    srun --nodes=1 --ntasks=1 --nodelist="$host" --cpus-per-task="$SLURM_CPUS_PER_TASK" \
        "${node[@]}" --address="$address" --num-cpus="$SLURM_CPUS_PER_TASK" &
done

# Slurm's warning signal goes on to the driver, which saves and exits.
tsalbp run "$@" cluster.address="$address" &
driver=$!
trap 'kill "$driver"; wait "$driver"; exit' TERM
wait "$driver"
