"""What the driver knows of a cluster's nodes."""

import socket
from typing import Any

import ray

from tsalbp.model.errors import InputError, count

Node = dict[str, Any]
_HEADLESS = "Ray's head node is gone. Finished runs are saved, and the same command resumes."


def live_nodes() -> dict[str, Node]:
    if nodes := {node["NodeID"]: node for node in ray.nodes() if node["Alive"]}:
        return nodes
    raise InputError(_HEADLESS)


def head_answers() -> bool:
    """Ray's own calls wait a minute for a head that is gone, deaf to Ctrl-C, and then end the process."""
    host, _, port = ray.get_runtime_context().gcs_address.rpartition(":")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=1).close()
    except ConnectionRefusedError:
        raise InputError(_HEADLESS) from None
    except OSError:  # the network may come back
        return False
    return True


def cpus_of(node: Node) -> int:
    return int(node["Resources"].get("CPU", 0))


def free_cpus() -> int:
    return int(ray.available_resources().get("CPU", 0))


def describe(nodes: dict[str, Node]) -> str:
    cpus = sum(map(cpus_of, nodes.values()))
    address = ray.get_runtime_context().gcs_address
    return f"the Ray cluster at {address}: {count(len(nodes), 'node')}, {count(cpus, 'CPU')}, {free_cpus():,} free"
