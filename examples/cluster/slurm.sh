#!/bin/bash
# A campaign on a Ray cluster that lasts as long as this job. Not yet run under Slurm: see docs/clusters.md.
#
#     sbatch examples/cluster/slurm.sh moaco out=results/moaco
#
# Submit it with tsalbp's environment active, from a folder that every node can reach. If the job ends before the
# campaign does, submit it again.
#SBATCH --job-name=tsalbp
#SBATCH --nodes=3
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=24:00:00
#SBATCH --signal=B:TERM@60
#SBATCH --no-kill
set -euo pipefail

RAY_AUTH_TOKEN=$(python3 -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 NUMBA_NUM_THREADS=1

head=$(hostname --short)
port=$((20000 + SLURM_JOB_ID % 10000))

# This script runs on the first node. The head keeps one core there for itself and the driver.
ray start --head --port="$port" --include-dashboard=false --num-cpus=$((SLURM_CPUS_PER_TASK - 1)) --block &
for _ in $(seq 120); do
    (: </dev/tcp/"$head"/"$port") 2>/dev/null && break
    sleep 1
done

# One step per node, so that a node that fails takes no other with it.
for node in $(scontrol show hostnames "$SLURM_JOB_NODELIST" | tail -n +2); do
    srun --nodes=1 --ntasks=1 --nodelist="$node" --cpus-per-task="$SLURM_CPUS_PER_TASK" \
        ray start --address="$head:$port" --num-cpus="$SLURM_CPUS_PER_TASK" --block &
done
sleep 10 # for the head's own node to register; the others may join at any time

# With exec, the driver gets Slurm's warning signal, saves and exits. Slurm then ends the nodes.
exec tsalbp run "$@" cluster.address="$head:$port"
