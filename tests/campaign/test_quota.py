import os

import pytest

from tsalbp.campaign import cluster
from tsalbp.campaign.quota import cpu_quota

V1, V2 = "cgroup cgroup rw,cpu,cpuacct", "cgroup2 cgroup2 rw"


def v1(group, quota):
    return {f"{group}/cpu.cfs_quota_us": f"{quota}\n", f"{group}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("groups", "root", "system", "files", "expected"),
    [
        ("0::/", "/", V2, {"cpu.max": "250000 100000\n"}, 2.5),
        ("0::/", "/", V2, {"cpu.max": "max 100000\n"}, None),
        ("0::/pod/box", "/", V2, {"pod/cpu.max": "100000 50000", "pod/box/cpu.max": "max 100000"}, 2),
        ("0::/pod/box", "/", V2, {"pod/cpu.max": "800000 100000", "pod/box/cpu.max": "300000 100000"}, 3),
        ("0::/pod/box", "/", V2, {"other/cpu.max": "100000 100000"}, None),
        ("0::/../outside", "/", V2, {"cpu.max": "100000 100000"}, None),
        ("0::/", "/", V2, {"cpu.max": "nonsense"}, None),
        ("3:cpuset:/x\n2:cpu,cpuacct:/pod/box\n0::/", "/", V1, v1("pod", 400000) | v1("pod/box", -1), 4),
        ("2:cpu,cpuacct:/docker/abc", "/docker/abc", V1, v1(".", 50000), 0.5),
        ("2:cpu,cpuacct:/", "/", V1, v1(".", -1), None),
        ("2:cpu,cpuacct:/", "/", "cgroup cgroup rw,cpuset", v1(".", 100000), None),
    ],
)
def test_the_tightest_quota_of_our_group_and_its_parents_counts(tmp_path, groups, root, system, files, expected):
    for name, text in files.items():
        (path := tmp_path / "control groups" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    (tmp_path / "cgroup").write_text(groups + "\n")
    mounts = [
        "1 0 8:1 / / rw - ext4 /dev/sda rw",
        rf"2 1 0:3 {root} {tmp_path}/control\040groups rw shared:4 - {system}",
    ]
    (tmp_path / "mountinfo").write_text("\n".join(mounts))
    assert cpu_quota(tmp_path) == expected


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cpu_quota(tmp_path) is None


@pytest.mark.parametrize(("quota", "expected"), [(None, 8), (0.5, 1), (2.9, 2), (64, 8)])
def test_cores_are_the_whole_ones_that_quota_and_affinity_both_allow(monkeypatch, quota, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(cluster, "cpu_quota", lambda: quota)
    assert cluster.cores() == expected
