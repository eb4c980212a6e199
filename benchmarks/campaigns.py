"""What a campaign costs besides its solvers, beside a bare multiprocessing.Pool and Hydra's joblib launcher.

python benchmarks/campaigns.py [overhead] [busy] [scale]

All three do the same runs through the same loop and checker; only tsalbp stores them. Each measurement is made in a
process of its own, so that start-up and peak memory are its own too.
"""

import json
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import tsalbp

WORKERS = 2
INSTANCES = [f"generated/n12-{seed}" for seed in range(1, 11)]
ALGORITHMS = 10


@dataclass(frozen=True, kw_only=True)
class Trivial(tsalbp.Solver):
    """Gives each task a station of its own, after spinning for `seconds`."""

    seconds: float = 0.0
    label: int = 0
    log: str = ""

    def start(self, problem, context):
        def advance(_):
            began, order = time.time(), problem.instance.precedence.order
            while time.time() < began + self.seconds:
                pass
            if self.log:
                with Path(self.log).open("a") as log:
                    log.write(f"{os.getpid()} {began} {time.time()}\n")
            return tsalbp.Step(1, 1, [tsalbp.Placement([order.index(task) + 1 for task in range(len(order))])])

        return SimpleNamespace(advance=advance)


@cache
def problem(index):
    return tsalbp.Problem(tsalbp.load(INSTANCES[index]))


def one_run(job):
    number, seconds, log = job
    solver = Trivial(seconds=seconds, log=log)
    return tsalbp.solve(problem(number % len(INSTANCES)), solver, iterations=1, seed=number).to_dict()


def study_file(folder, runs, seconds=0.0, log=""):
    names, instances = (ALGORITHMS, INSTANCES) if runs >= 100 else (1, INSTANCES[:1])
    solver = {"_target_": f"{Path(__file__).resolve()}:Trivial", "seconds": seconds, "log": log}
    algorithm = {f"trivial-{label}": solver | {"label": label} for label in range(names)}
    study = {"algorithm": algorithm, "algorithms": list(algorithm), "instances": instances, "workers": WORKERS}
    study |= {"seeds": runs // names // len(instances), "budget": {"iterations": 1}, "out": f"{folder}/out"}
    (path := Path(folder) / "study.yaml").write_text(json.dumps(study))
    return path


def with_tsalbp(folder, runs, seconds=0.0, log=""):
    from tsalbp.campaign.launch import run_campaign
    from tsalbp.study.config import load_study

    assert not run_campaign(load_study(str(study_file(folder, runs, seconds, log)))).failed


def with_singly(*arguments):
    """tsalbp with one call per run, as long runs have. This is what bounds the workers that one driver can feed."""
    from tsalbp.campaign.cluster import PRIVATE

    os.environ.update(PRIVATE)
    from tsalbp.campaign import dispatch

    dispatch.MAX_BATCH = 1
    with_tsalbp(*arguments)


def with_pool(folder, runs, seconds, log):
    with multiprocessing.Pool(WORKERS) as pool:
        pool.map(one_run, [(number, seconds, log) for number in range(runs)], chunksize=1 if seconds else None)


def with_hydra(folder, runs, seconds, log):
    import hydra
    from campaigns import one_run  # by name, or joblib would pickle this whole script with each run

    launcher = ["hydra/launcher=joblib", f"hydra.launcher.n_jobs={WORKERS}", f"hydra.sweep.dir={folder}/out"]
    sys.argv[1:] = ["--multirun", *launcher, f"+number=range({runs})"]
    hydra.main(version_base="1.3")(lambda config: one_run((config.number, seconds, log)))()


def command(folder, *arguments):
    from tsalbp.cli.main import main

    assert main(arguments) == 0


def measured(function, *arguments):
    """Seconds from launch to exit, and the peak memory in MB, of the function in a new process."""
    began = time.perf_counter()
    done = subprocess.run([sys.executable, __file__, json.dumps([function.__name__, *arguments])], capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return time.perf_counter() - began, *map(float, done.stdout.splitlines()[-1].split())


def timeline(runner, runs, seconds):
    """The whole time, the launching process's CPU seconds, and each worker's spells in its solver."""
    with tempfile.TemporaryDirectory() as folder:
        whole, _, cpu = measured(runner, folder, runs, seconds, f"{folder}/log")
        spells = {}
        for worker, began, ended in map(str.split, Path(folder, "log").read_text().splitlines()):
            spells.setdefault(worker, []).append((float(began), float(ended)))
    assert sum(map(len, spells.values())) == runs
    return whole, cpu, list(spells.values())


def overhead():
    print(f"Trivial runs on {WORKERS} workers. Per run: wall time, a worker's time, and the driver's CPU time")
    for runner, runs in ((with_tsalbp, 20_000), (with_singly, 3_000), (with_pool, 20_000), (with_hydra, 200)):
        fixed, fixed_cpu, _ = timeline(runner, WORKERS, 0.0)
        _, cpu, workers = timeline(runner, runs, 0.0)
        wall = max(spells[-1][1] for spells in workers) - min(spells[0][0] for spells in workers)
        worker = sum(spells[-1][1] - spells[0][0] for spells in workers)
        costs = "".join(f"{1000 * seconds / runs:8.2f} ms" for seconds in (wall, worker, cpu - fixed_cpu))
        print(f"  {runner.__name__[5:]:7}{runs:7,} runs{costs}; {WORKERS} runs from launch to exit {fixed:.1f} s")


def busy():
    print("Runs of 1 s: the share of a worker's time in its solver, from its first run to its last")
    for runner in (with_tsalbp, with_pool, with_hydra):
        *_, workers = timeline(runner, 10 * WORKERS, 1.0)
        solving = sum(ended - began for spells in workers for began, ended in spells)
        print(f"  {runner.__name__[5:]:7}{solving / sum(spells[-1][1] - spells[0][0] for spells in workers):7.1%}")


def scale():
    print("From launch to exit, and the driver's peak memory")
    for runs in (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as folder:
            steps = {
                "planned": (command, folder, "plan", str(study_file(folder, runs))),
                "run": (with_tsalbp, folder, runs),
                "resumed": (with_tsalbp, folder, runs),
                "reported": (command, folder, "report", f"{folder}/out"),
            }
            costs = ["{} {:.1f} s, {:.0f} MB".format(name, *measured(*step)) for name, step in steps.items()]
            print(f"  {runs:9,} runs: {'; '.join(costs)}")


def main(*parts):
    if parts and parts[0].startswith("["):
        name, *arguments = json.loads(parts[0])
        globals()[name](*arguments)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        print(f"\n{peak} {time.process_time()}")
        return
    for part in parts or ("overhead", "busy", "scale"):
        {"overhead": overhead, "busy": busy, "scale": scale}[part]()
        print(f"  load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
