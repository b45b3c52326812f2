"""The cores and memory that this process may use, within the limits of a container or a batch job (its cgroups)."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path


def usable_cores() -> int:
    """How many threads can run at once."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(cores, _cpu_limit()))


def usable_memory() -> float:
    """In bytes; `inf` where the system does not tell."""
    fitted = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else math.inf
    return min(fitted, _memory_limit())


@cache
def _cpu_limit(root: Path = Path("/")) -> float:
    shares = [math.inf]
    for group in _groups("cpu", root):
        words = _words(group / "cpu.max") or _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        if len(numbers := _positive(words)) == 2:
            quota, period = numbers
            shares.append(quota / period)
    return min(shares)


@cache
def _memory_limit(root: Path = Path("/")) -> float:
    words = []
    for group in _groups("memory", root):
        # Past `memory.high` a process is not killed, but it is slowed to a crawl.
        words += _words(group / "memory.max") + _words(group / "memory.high")
        if own := _words(group / "memory.limit_in_bytes"):
            # Version 1 also tells of the groups above a container, which cannot be seen from inside it.
            words += own + _text(group / "memory.stat").partition("hierarchical_memory_limit")[2].split()[:1]
    return min(_positive(words), default=math.inf)


def _groups(controller: str, root: Path) -> Iterator[Path]:
    """The folders of this process's group and of all above it, in both versions of cgroups."""
    yield root / "sys/fs/cgroup"  # a container's own group, even where /proc says nothing of it
    ours = {}
    for line in _text(root / "proc/self/cgroup").splitlines():
        names, _, path = line.partition(":")[2].partition(":")
        if path and (not names or controller in names.split(",")):
            ours["cgroup" if names else "cgroup2"] = Path(path)
    for line in _text(root / "proc/self/mountinfo").splitlines():
        with suppress(ValueError):  # a mount shows the groups from `top` down, and ours may not be among them
            _, _, _, top, place, *_, system, _, options = line.split(" ")
            if system in ours and (system == "cgroup2" or controller in options.split(",")):
                below = ours[system].relative_to(_unescaped(top))
                if ".." not in below.parts:
                    yield from (root / _unescaped(place).lstrip("/") / group for group in (below, *below.parents))


def _unescaped(path: str) -> str:
    return path.replace(r"\040", " ").replace(r"\134", "\\")


def _positive(words: list[str]) -> list[int]:
    """No limit is written as `max` or -1."""
    return [int(word) for word in words if word.isdecimal() and int(word)]


def _words(file: Path) -> list[str]:
    return _text(file).split()


def _text(file: Path) -> str:
    try:
        return os.fsdecode(file.read_bytes())
    except OSError:
        return ""
