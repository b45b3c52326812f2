"""Limits of cgroups, on mock trees."""

import math
import os
from functools import partial

import pytest

from boxwise.model import machine
from boxwise.model.budget import Budget

MB, NONE = 2**20, 9223372036854771712  # version 1 writes this for no limit
V2 = "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "24 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
    "31 30 0:27 {top} /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
    "32 30 0:28 {top} /sys/fs/cgroup/cpu,cpuacct rw shared:9 - cgroup cgroup rw,cpu,cpuacct\n"
    "33 30 0:29 {top} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
    "34 30 0:30 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"
)
# Each has /proc/self/cgroup, /proc/self/mountinfo, the files under /sys/fs/cgroup, and the MB and cores they allow.
TREES = {
    "no cgroups": ("", "", {}, math.inf, math.inf),
    "v2 container": ("0::/\n", V2, {"memory.max": 512 * MB, "cpu.max": "150000 100000"}, 512, 1.5),
    "v2 container without /proc": ("", "", {"memory.max": 512 * MB}, 512, math.inf),
    "v2 unlimited": ("0::/a\n", V2, {"a/memory.max": "max", "a/cpu.max": "max 100000"}, math.inf, math.inf),
    "v2 nested, with the tightest at any level": (
        "0::/slurm/job:7/step\n",
        V2,
        {
            "slurm/memory.max": 900 * MB,
            "slurm/job:7/memory.max": 300 * MB,
            "slurm/job:7/step/memory.max": "max",
            "slurm/cpu.max": "400000 100000",
            "slurm/job:7/step/cpu.max": "100000 50000",
            "slurm/other/memory.max": MB,
        },
        300,
        2,
    ),
    "v2 throttled": ("0::/a\n", V2, {"a/memory.max": 900 * MB, "a/memory.high": 700 * MB}, 700, math.inf),
    "v2 mounted elsewhere": (
        "0::/a\n",
        V2.replace("/sys/fs/cgroup", r"/sys/fs/cgroup/my\040groups"),
        {"my groups/a/memory.max": 64 * MB},
        64,
        math.inf,
    ),
    "v1 nested": (
        "5:memory:/job/step\n4:cpu,cpuacct:/batch/job\n3:cpuset:/other\n0::/\n",
        V1.format(top="/"),
        {
            "memory/job/step/memory.limit_in_bytes": NONE,
            "memory/job/memory.limit_in_bytes": 256 * MB,
            "cpu,cpuacct/batch/job/cpu.cfs_quota_us": -1,
            "cpu,cpuacct/batch/job/cpu.cfs_period_us": 100000,
            "cpu,cpuacct/batch/cpu.cfs_quota_us": 50000,
            "cpu,cpuacct/batch/cpu.cfs_period_us": 100000,
            "cpu,cpuacct/other/cpu.cfs_quota_us": 1000,
            "cpu,cpuacct/other/cpu.cfs_period_us": 100000,
        },
        256,
        0.5,
    ),
    "v1 inside a container": (
        "5:memory:/docker/abc/inner\n",
        V1.format(top="/docker/abc"),
        {"memory/memory.limit_in_bytes": 800 * MB, "memory/inner/memory.limit_in_bytes": 100 * MB},
        100,
        math.inf,
    ),
    "v1 limited above the container": (
        "5:memory:/task/abc\n",
        V1.format(top="/task/abc"),
        {"memory/memory.limit_in_bytes": NONE, "memory/memory.stat": f"rss 5\nhierarchical_memory_limit {200 * MB}"},
        200,
        math.inf,
    ),
    "a mount of another group": (
        "5:memory:/ours\n",
        V1.format(top="/theirs"),
        {"memory/memory.limit_in_bytes": MB},
        math.inf,
        math.inf,
    ),
    "nonsense": ("0::/a\n??\n", V2 + "??\n", {"a/memory.max": "²", "a/cpu.max": "5 0"}, math.inf, math.inf),
}


def mock_tree(root, name):
    groups, mounts, files, *_ = TREES[name]
    files = {f"sys/fs/cgroup/{path}": f"{text}\n" for path, text in files.items()}
    for path, text in (files | {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}).items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(text, "utf-8")
    return root


@pytest.mark.parametrize("name", TREES)
def test_the_tightest_limit_is_found(name, tmp_path):
    root = mock_tree(tmp_path, name)
    assert (machine._memory_limit(root) / MB, machine._cpu_limit(root)) == TREES[name][3:]


@pytest.mark.parametrize(("name", "memory", "threads"), [("v1 nested", 128, 1), ("v2 container", 256, 2)])
def test_a_budget_keeps_within_the_limits_unless_told_otherwise(name, memory, threads, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for limit in ("_memory_limit", "_cpu_limit"):
        monkeypatch.setattr(machine, limit, partial(getattr(machine, limit), mock_tree(tmp_path, name)))
    assert (Budget().memory_bytes, Budget().threads) == (memory * MB, threads)
    assert (Budget(memory_limit=999).memory_bytes, Budget(threads=5).threads) == (999 * MB, 5)
