"""How many workers one driver feeds, measured on workers that sleep instead of solving.

python benchmarks/workers.py [WORKERS]

By default there are as many as fit into 60% of the free memory. One campaign runs without limits.memory_mb and one with
it. Starting the workers takes longer than measuring them, so each campaign goes through both lengths of run: the solver
reads from a file how long to sleep. The workers and Ray share the driver's cores, which on a cluster they would not.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import psutil

import tsalbp

WORKER_MB = 140
SHARE_OF_MEMORY = 0.6
START_SECONDS = 70  # then it measures with the workers that have started
WINDOWS = {1: 10, 30: 30}  # for how many seconds to watch runs of each length


@dataclass(frozen=True, kw_only=True)
class Sleeper(tsalbp.Solver):
    folder: str

    def start(self, problem, context):
        def note(event):
            with Path(self.folder, "log").open("a") as log:
                log.write(f"{os.getpid()} {event} {time.time()}\n")

        def advance(_):
            seconds, order = int(Path(self.folder, "seconds").read_text()), problem.instance.precedence.order
            note("began")
            time.sleep(seconds)
            note("ended")
            return tsalbp.Step(1, 1, [tsalbp.Placement([order.index(task) + 1 for task in range(len(order))])])

        return SimpleNamespace(advance=advance)


def set_seconds(folder, seconds):
    (folder / "next").write_text(str(seconds))
    (folder / "next").replace(folder / "seconds")


def spells(folder):
    """Each worker's runs so far, as [began, ended]."""
    workers = {}
    for worker, event, moment in map(str.split, (folder / "log").read_text().split("\n")[:-1]):
        if event == "began":
            workers.setdefault(worker, []).append([float(moment), float("inf")])
        else:
            workers[worker][-1][1] = float(moment)
    return workers


def window(folder, seconds, counts):
    """One row of figures."""
    psutil.cpu_percent()
    began, cpu, before = time.time(), time.process_time(), counts.copy()
    time.sleep(seconds)
    ended, cpu, new, machine = time.time(), time.process_time() - cpu, counts - before, psutil.cpu_percent()
    workers = [runs for runs in spells(folder).values() if runs[0][0] < began]
    busy = sum(max(0, min(end, ended) - max(start, began)) for runs in workers for start, end in runs)
    costs = "".join(f"{1000 * cpu / max(1, new[what]):9.1f} ms" for what in ("calls", "runs"))
    return (
        f"{len(workers):8}{busy / max(1, len(workers)) / (ended - began):8.1%}{new['calls'] / (ended - began):9.1f}"
        f"{costs}{cpu / (ended - began):8.1%}{machine / 100:9.0%}"
    )


def watch(folder, workers, counts):
    """Take the campaign through its phases, and then interrupt it."""
    try:
        began, free = time.time(), psutil.virtual_memory().available
        while len(spells(folder)) < workers and time.time() < began + START_SECONDS:
            time.sleep(1)
        started, used = len(spells(folder)), (free - psutil.virtual_memory().available) / 2**20
        print(f"  {started} of {workers} workers began within {time.time() - began:.0f} s; {used:,.0f} MB in all")
        print("    runs of workers    busy  calls/s    per call     per run  driver  machine")
        for length, seconds in WINDOWS.items():
            set_seconds(folder, length)
            time.sleep(2)
            print(f"    {length:5} s{window(folder, seconds, counts)}", flush=True)
    finally:
        os.kill(os.getpid(), signal.SIGINT)


def campaign(workers, memory_mb):
    from tsalbp.campaign.dispatch import Dispatcher
    from tsalbp.campaign.launch import run_campaign
    from tsalbp.study.config import load_study

    counts, ended = Counter(), Dispatcher._ended

    def counted(self, desk, answer):
        counts.update(calls=1, runs=len(answer.outcomes))
        return ended(self, desk, answer)

    Dispatcher._ended = counted
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "log").touch()
        set_seconds(folder, 1)
        study = {"algorithm": {"sleeper": {"_target_": f"{Path(__file__).resolve()}:Sleeper", "folder": name}}}
        study |= {"algorithms": ["sleeper"], "instances": ["generated/n12-1"], "budget": {"iterations": 1}}
        study |= {"seeds": workers * (START_SECONDS + 30), "workers": workers, "limits": {"memory_mb": memory_mb}}
        (folder / "study.yaml").write_text(json.dumps(study | {"out": f"{name}/out"}))
        threading.Thread(target=watch, args=(folder, workers, counts), daemon=True).start()
        with suppress(KeyboardInterrupt):
            run_campaign(load_study(str(folder / "study.yaml")))


def main(argument=None):
    if argument and argument.startswith("["):
        campaign(*json.loads(argument))
        return
    workers = int(argument or SHARE_OF_MEMORY * psutil.virtual_memory().available / 2**20 / WORKER_MB)
    print("busy: the workers' time in the solver. Then the driver's CPU per call, per run and as a share of one core.")
    for memory_mb in (None, 2000):
        print(f"limits.memory_mb={json.dumps(memory_mb)}", flush=True)
        done = subprocess.run([sys.executable, __file__, json.dumps([workers, memory_mb])], stderr=subprocess.PIPE)
        if done.returncode or b"Failed" in done.stderr:
            sys.exit(done.stderr.decode())
    print(f"load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")


if __name__ == "__main__":
    main(*sys.argv[1:])
