"""Starts a Ray node for each row of its input, the head first, and prints the address and its raylet's process id.

`ray start --address` refuses to run in the mode that keeps Ray on loopback. This is Ray's own way to test a cluster.
"""

import json
import os
import sys

from ray.cluster_utils import Cluster

cluster = Cluster()
for name, cpus, environment in map(json.loads, sys.stdin):
    before = dict(os.environ)
    os.environ.update(environment)
    folder = environment["RAY_TMPDIR"] + "/ray"
    node = cluster.add_node(node_name=name, num_cpus=cpus, temp_dir=folder, include_dashboard=False)
    os.environ.clear()
    os.environ.update(before)
    print("started", name, cluster.address, node.all_processes["raylet"][0].process.pid, flush=True)
