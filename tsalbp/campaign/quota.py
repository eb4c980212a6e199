"""The CPU quota that Linux's control groups set for this process, as containers have one."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def cpu_quota(proc: Path = Path("/proc/self")) -> float | None:
    """In CPUs: the tightest quota of this process's group and of those above it. None if there is none."""
    quotas = []
    with suppress(OSError, ValueError):
        for folder in _groups(proc):
            with suppress(OSError, ValueError, ZeroDivisionError):  # no such file, or the quota "max"
                quotas.append(_quota_of(folder))
    return min((quota for quota in quotas if quota > 0), default=None)


def _quota_of(folder: Path) -> float:
    if (folder / "cpu.max").exists():
        quota, period = (folder / "cpu.max").read_text().split()
    else:
        quota, period = ((folder / f"cpu.cfs_{name}_us").read_text() for name in ("quota", "period"))
    return int(quota) / int(period)


def _groups(proc: Path) -> Iterator[Path]:
    """The folders of our groups and their parents. The two files are described in cgroups(7) and proc(5)."""
    ours = {}
    for row in (proc / "cgroup").read_text(errors="surrogateescape").splitlines():
        _, controllers, group = row.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            ours["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    for row in (proc / "mountinfo").read_text(errors="surrogateescape").splitlines():
        mount, _, system = (part.split(" ") for part in row.partition(" - "))
        if system[0] not in ours or (system[0] == "cgroup" and "cpu" not in system[-1].split(",")):
            continue
        # A container sees only a subtree, whose root is often its own group.
        root, place = (re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path) for path in mount[3:5])
        if ours[system[0]].is_relative_to(root) and ".." not in (below := ours[system[0]].relative_to(root)).parts:
            yield from (Path(place, each) for each in (below, *below.parents))
