"""How many processes this one can keep busy. A container sees its host's cores, not its share."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from mediaprep.base import fs

_MEMBERSHIP = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")
_MEMORY_A_PROCESS = 250_000_000  # a helper needs a fifth of this; the rest is for the Set


def usable() -> int:
    """The cores that it may run on, or fewer if a quota of time or memory allows fewer."""
    return max(1, min([_affinity() or os.cpu_count() or 1, *_quotas()]))


def _affinity() -> int:
    """0 where the system doesn't say."""
    if sys.platform == "win32":
        import ctypes

        own, system = ctypes.c_size_t(), ctypes.c_size_t()
        this_process = ctypes.c_void_p(-1)
        ask = ctypes.WinDLL("kernel32").GetProcessAffinityMask
        return own.value.bit_count() if ask(this_process, *map(ctypes.byref, (own, system))) else 0
    if sys.platform == "linux":
        with suppress(OSError):
            return len(os.sched_getaffinity(0))
    return 0


def _quotas() -> Iterator[int]:
    """What each of Linux's control groups allows, in either version of them."""
    for group in _groups():
        time = _numbers(group, "cpu.max") or _numbers(
            group, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        if len(time) == 2 and min(time) > 0:
            yield math.ceil(time[0] / time[1])
        for memory in _numbers(group, "memory.max") or _numbers(group, "memory.limit_in_bytes"):
            yield memory // _MEMORY_A_PROCESS


def _groups() -> Iterator[Path]:
    """The folders of this process's groups, and of those above them, whose limits hold too."""
    try:
        lines = fs.read_bytes(_MEMBERSHIP).splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, path = os.fsdecode(line).partition(":")[2].partition(":")
        if not controllers or {"cpu", "memory"}.intersection(controllers.split(",")):
            own = PurePosixPath(path.lstrip("/"))
            yield from (_GROUPS / controllers / group for group in (own, *own.parents))


def _numbers(group: Path, *files: str) -> list[int]:
    """None if a file is absent, or says "max"."""
    try:
        return [int(word) for file in files for word in fs.read_bytes(group / file).split()]
    except (OSError, ValueError):
        return []
