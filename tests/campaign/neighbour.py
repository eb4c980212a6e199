"""Another user of a Ray cluster. It holds a CPU on each host for which its folder has a file `hold-HOST`.

It also keeps `seen.json` there current: the free CPUs, and the CPUs that the head would ask an autoscaler for.
"""

import json
import sys
import time
from pathlib import Path

import ray
from ray.autoscaler.v2.sdk import get_cluster_resource_state


@ray.remote(num_cpus=1)
class Holder:
    pass


folder, held = Path(sys.argv[1]), {}
ray.init(address="auto")
head = ray._private.worker.global_worker.gcs_client
while True:
    for node in ray.nodes():
        host = node["NodeManagerHostname"]
        if not (folder / f"hold-{host}").exists():
            held.pop(host, None)
        elif host not in held:
            held[host] = Holder.options(label_selector={"ray.io/node-id": node["NodeID"]}).remote()
            ray.get(held[host].__ray_ready__.remote())
    requests = get_cluster_resource_state(head).pending_resource_requests
    demand = sum(each.count * each.request.resources_bundle["CPU"] for each in requests)
    (folder / "seen.part").write_text(json.dumps({"free": ray.available_resources().get("CPU", 0), "demand": demand}))
    (folder / "seen.part").replace(folder / "seen.json")
    time.sleep(0.2)
