"""Campaigns and Ray nodes as a user starts them: as processes of their own, here on loopback only."""

import json
import os
import re
import secrets
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import polars as pl
import psutil

from tsalbp.campaign.cluster import PRIVATE
from tsalbp.solvers.loop import run_solver
from tsalbp.study.config import load_study
from tsalbp.study.planner import make_plan

SOLVERS = Path(__file__).with_name("faulty.py")
BIN = Path(sys.executable).parent
DEADLINE = 180


def until(condition):
    end = time.monotonic() + DEADLINE
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError("waited in vain")
        time.sleep(0.05)
    return value


def alive(process):
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


class Started(subprocess.Popen):
    """A process that keeps track of those that it starts, even once they are orphans."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("w") as file:
            streams = {"stdin": subprocess.PIPE, "text": True, "stdout": file, "stderr": file}
            super().__init__(list(map(str, command)), start_new_session=True, **streams, **options)
        self.known = [psutil.Process(self.pid)]

    @property
    def output(self):
        return self.log.read_text()

    def family(self):
        with suppress(psutil.Error):
            self.known += [each for each in self.known[0].children(recursive=True) if each not in self.known]
        return list(filter(alive, self.known))

    def kill_family(self):
        for process in self.family():
            with suppress(psutil.Error):
                process.kill()
        self.communicate()

    def until(self, condition):
        """Wait for something that should happen while this process lives."""
        with suppress(TimeoutError):
            until(lambda: self.poll() is not None or condition())
        value = condition()
        assert value, self.output
        return value

    def code(self):
        return self.wait(DEADLINE)


class Lab:
    """A study of faulty solvers, its results folder, and the processes that work on it."""

    def __init__(self, path, scratch):
        self.path, self.scratch, self.processes, self.nodes = path, scratch, [], None
        self.out, self.orders, self.file = path / "out", path / "orders", path / "study.yaml"
        self.orders.mkdir()
        (self.orders / "started").touch()
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
        inherited.setdefault("XDG_CACHE_HOME", str(Path.home() / ".cache"))  # matplotlib would index the fonts again
        self.environment = inherited | {"HOME": str(scratch), "TMPDIR": str(scratch), "RAY_TMPDIR": str(scratch)}

    def define(self, *names, **study):
        algorithm = {
            name: {"_target_": f"{SOLVERS}:Faulty", "name": name, "orders": str(self.orders)} for name in names
        }
        basics = {"algorithms": names, "instances": ["generated/n12-1"], "budget": {"iterations": 5}, "workers": 2}
        self.file.write_text(json.dumps(basics | {"algorithm": algorithm, "out": str(self.out)} | study))

    def order(self, **faults):
        for run, fault in faults.items():
            (self.orders / run.replace("_", "-")).write_text(fault)

    def mend(self):
        for order in self.orders.glob("*-*"):
            order.unlink()

    def started(self):
        """Name and seed, process id and node of each attempt so far."""
        return [line.split() for line in (self.orders / "started").read_text().splitlines()]

    def start(self, *command, **environment):
        log = self.path / f"{len(self.processes)}.log"
        self.processes.append(Started(command, log, cwd=self.path, env=self.environment | environment))
        return self.processes[-1]

    def run(self, *overrides):
        return self.start(BIN / "tsalbp", "run", self.file, *overrides)

    def resume(self, *overrides):
        """Run it to its end from Python, which can skip the report."""
        code = "import sys, tsalbp; tsalbp.run(*sys.argv[1:], report=False)"
        driver = self.start(sys.executable, "-c", code, self.file, *overrides)
        assert driver.code() == 0, driver.output
        return driver

    def node(self, name, cpus=1, **environment):
        """Start a Ray node with its own temporary and cache folders, and return the address and its raylet."""
        if not self.nodes:
            self.environment |= PRIVATE | {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": secrets.token_hex(32)}
            self.nodes = self.start(sys.executable, Path(__file__).with_name("nodes.py"))
        (home := self.scratch / name).mkdir()
        environment |= {"NODE": name} | dict.fromkeys(("HOME", "TMPDIR", "RAY_TMPDIR", "TSALBP_CACHE"), str(home))
        print(json.dumps([name, cpus, environment]), file=self.nodes.stdin, flush=True)
        address, pid = self.nodes.until(lambda: re.search(rf"started {name} (\S+) (\d+)\n", self.nodes.output)).groups()
        self.nodes.family()
        return address, psutil.Process(int(pid))

    def rows(self):
        """The stored runs, read as any user would. That must work at every moment, and give each run once."""
        if not any(self.out.glob("runs/*.parquet")):
            return []
        rows = pl.read_parquet(self.out / "runs/*.parquet")
        assert rows["run_id"].is_unique().all()
        return rows.to_dicts()

    def fronts(self):
        return {
            row["run_id"]: (row["iterations"], [line["assignment"] for line in row["front"]]) for row in self.rows()
        }

    def undisturbed(self, *overrides):
        """The fronts of the study as plain calls of its solvers give them, with no Ray and no store."""
        self.mend()
        plan, fronts = make_plan(load_study(str(self.file), overrides)), {}
        for series in plan.series:
            plan.match_iterations({run_id: ("done", done) for run_id, (done, _) in fronts.items()}, {})
            for run in series.runs():
                result = run_solver(series.recipe.solver, series.case.problem, series.budget, seed=run.seed)
                fronts[run.id] = result.iterations, [list(line.assignment) for line in result.lines]
        return fronts


@contextmanager
def open_lab(path):
    # Ray's sockets need a shorter path than pytest's.
    with tempfile.TemporaryDirectory(prefix="t", dir="/tmp", ignore_cleanup_errors=True) as scratch:
        lab = Lab(path, Path(scratch))
        try:
            yield lab
        finally:
            for process in lab.processes:
                process.kill_family()
