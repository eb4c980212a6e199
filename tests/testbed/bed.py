"""Separate hosts, or a real Slurm cluster, in namespaces of this machine with no route out.

    with open_bed(tmp_path, "slurm", MAX_ARRAY="4") as bed:
        bed.run("sinfo").stdout
        node = bed.start("on", "n1", "sleep", "100")

The scripts beside this file say what each bed holds. Files are shared with the test, as on a network file system.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.campaign.harness import BIN, DEADLINE, Started

HERE = Path(__file__).parent
PROGRAMS = {
    "hosts": ("ip", "unshare", "nsenter"),
    "slurm": ("ip", "unshare", "nsenter", "munged", "slurmctld", "slurmd", "sbatch"),
}
PROBE = "mount -t tmpfs none /run && ip netns add n1 && ip link add lan type bridge && ip link add type veth"
# The bed lasts until its input closes, so it also ends with a test process that is killed.
HOLD = 'env -0 >"$0.part" && mv "$0.part" "$0" && exec cat'


def skip_unless_possible(kind):
    if sys.platform != "linux" or os.geteuid():
        pytest.skip("the test bed needs root on Linux")
    if missing := [program for program in PROGRAMS[kind] if not shutil.which(program)]:
        pytest.skip(f"the test bed needs {', '.join(missing)}")
    spaces = ["--net", "--mount", "--uts", "--pid", "--fork", "--mount-proc"]
    probe = subprocess.run(["unshare", *spaces, "sh", "-c", PROBE], capture_output=True, text=True)
    if probe.returncode:
        pytest.skip(f"the test bed needs namespaces of its own: {probe.stderr.strip()}")


class Bed:
    """Commands run on the host "ctl", in `path` unless given a `cwd`. Other keywords add to their environment."""

    def __init__(self, path, pid, environment):
        self.path, self.pid, self.environment, self.processes = path, pid, environment, []

    def inside(self, *command, cwd=None):
        """The command line that runs a command in the bed. It needs `environment`."""
        enter = ["nsenter", "--target", self.pid, "--net", "--mount", "--uts", "--pid"]
        return list(map(str, [*enter, "env", "--chdir", cwd or self.path, *command]))

    def run(self, *command, cwd=None, check=True, **environment):
        streams = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True}
        environment = self.environment | environment
        done = subprocess.run(self.inside(*command, cwd=cwd), env=environment, timeout=DEADLINE, **streams)
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def start(self, *command, cwd=None, **environment):
        """The process returned is nsenter, which passes on no signal. The command is `family()[1]`."""
        log = self.path / f"bed-{len(self.processes)}.log"
        self.processes.append(Started(self.inside(*command, cwd=cwd), log, env=self.environment | environment))
        return self.processes[-1]


@contextmanager
def open_bed(path, kind, *arguments, **settings):
    """`open_bed(path, "hosts", 2)` or `open_bed(path, "slurm", MAX_TIME="1")`. All that ran in it ends with it."""
    skip_unless_possible(kind)
    # Sockets need a shorter path than pytest's.
    with tempfile.TemporaryDirectory(prefix="b", dir="/tmp", ignore_cleanup_errors=True) as scratch:
        foreign = ("RAY_", "SLURM_", "SBATCH_", "TESTBED")
        environment = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        environment.setdefault("XDG_CACHE_HOME", str(Path.home() / ".cache"))
        environment |= {"HOME": scratch, "TMPDIR": scratch, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
        told = Path(scratch, "environment")
        command = [HERE / kind, *arguments, "sh", "-c", HOLD, told]
        holder, bed = Started(command, path / "bed.log", env=environment | settings), None
        try:
            holder.until(told.exists)
            (unshare,) = holder.known[0].children()
            (first,) = unshare.children()
            bed = Bed(path, first.pid, dict(entry.split("=", 1) for entry in told.read_text().split("\0")[:-1]))
            yield bed
        finally:
            with suppress(subprocess.TimeoutExpired):
                holder.communicate(timeout=10)
            for process in [*(bed.processes if bed else []), holder]:
                if process.poll() is None:
                    process.kill_family()
                process.stdin.close()
