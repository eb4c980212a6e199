import json
import re
import sys
from pathlib import Path

from tests.testbed.bed import open_bed

RUN = "import sys, tsalbp; tsalbp.run(*sys.argv[1:], report=False)"
QUICK_TO_MISS_A_NODE = {"RAY_health_check_period_ms": "500", "RAY_health_check_timeout_ms": "2000"}
# `on` gives each command mounts of its own, so only this node sees the false figures.
WITH_MEMINFO = 'mount --bind "$0" /proc/meminfo && exec "$@"'


def set_available_memory(meminfo, share):
    """In place and at a fixed width, since Ray may read it at any moment."""
    figures = {"MemTotal": 2**24, "MemFree": int(share * 2**24), "MemAvailable": int(share * 2**24)}
    figures |= dict.fromkeys(("Buffers", "Cached", "Shmem", "Active", "Inactive", "SwapTotal", "SwapFree"), 0)
    meminfo.touch()
    with meminfo.open("r+") as file:
        file.write("".join(f"{name}: {size:12} kB\n" for name, size in figures.items()))


def test_three_machines_with_other_users_a_cut_cable_and_too_little_memory(lab):
    def sees(**expected):
        seen = lab.path / "seen.json"
        neighbour.until(lambda: seen.exists() and json.loads(seen.read_text()) == expected)

    def runs_on(host):
        return [run for run, _, place in lab.started() if place == host]

    lab.define("one", seeds=4, workers=None, limits={"retries": 0})
    lab.order(one_1="wait", one_2="wait", one_3="wait", one_4="wait")
    set_available_memory(meminfo := lab.path / "meminfo", 0.9)
    with open_bed(lab.path, "hosts", 2) as bed:
        bed.run("ray", "get-auth-token", "--generate")
        head = ["--head", "--port=6379", "--include-dashboard=false", "--disable-usage-stats", "--num-cpus=0"]
        bed.run("ray", "start", *head, **QUICK_TO_MISS_A_NODE)
        join = ["ray", "start", "--address=ctl:6379", "--num-cpus=1"]
        bed.run("on", "n1", *join, NODE="n1")
        bed.run("on", "n2", "sh", "-c", WITH_MEMINFO, meminfo, *join, NODE="n2")
        for host in ("n1", "n2"):
            (lab.path / f"hold-{host}").touch()
        neighbour = bed.start(sys.executable, Path(__file__).with_name("neighbour.py"), lab.path)
        sees(free=0, demand=0)

        # The driver says why it waits. Its demand ends with it, even if it is killed.
        driver = bed.start("tsalbp", "run", lab.file, "cluster=auto", "workers=3")
        driver.until(lambda: "CPUs are taken by other work" in driver.output)
        assert re.search(r"Joined the Ray cluster at \S+:6379: 3 nodes, 2 CPUs, 0 free", driver.output)
        sees(free=0, demand=3)
        driver.kill_family()
        sees(free=0, demand=0)

        # Whichever node comes free is used.
        driver = bed.start(sys.executable, "-c", RUN, lab.file, "cluster.address=ctl:6379")
        sees(free=0, demand=4)
        for host, demand in (("n2", 3), ("n1", 2)):
            (lab.path / f"hold-{host}").unlink()
            driver.until(lambda host=host: runs_on(host))
            sees(free=0, demand=demand)

        # The demand shrinks with the queue, and a worker with nothing to do is given back.
        (last,) = runs_on("n1")
        for order in set(lab.orders.glob("one-*")) - {lab.orders / last}:
            order.unlink()
        sees(free=1, demand=0)

        bed.run("ip", "link", "set", "to-n1", "down")
        driver.until(lambda: last in runs_on("n2"))
        set_available_memory(meminfo, 0.001)
        driver.code()
        sees(free=1, demand=0)

    errors = [row["error"] for row in lab.rows() if row["status"] != "done"]
    assert len(lab.rows()) == 4 and len(errors) == 1 and "Ray's memory monitor killed the worker" in errors[0]
    assert "(n1) is lost" in driver.output and not re.search("raylet|state-dump", driver.output), driver.output
