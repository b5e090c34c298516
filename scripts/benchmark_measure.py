"""Measure what a shell command takes, with all of its processes. Its output goes in `out`."""

import os
import re
import resource
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

_TRACED = "openat,read,pread64,readv,preadv,preadv2"
_OPENED = re.compile(r"openat\(.*\) += \d+<(?P<path>.*)>")
_READ = re.compile(r"p?read\w*\(\d+<(?P<path>[^>]*)>.*\) += (?P<bytes>\d+)")


class Usage(NamedTuple):
    seconds: float
    processor: float  # seconds, user and system
    megabytes: float


@dataclass
class Reads:
    opens: int = 0
    calls: int = 0
    size: int = 0


def measure(command: str, clean: bool = False, watch_memory: bool = False) -> Usage:
    """Times and, if watched, the most memory that the command's processes held together."""
    if clean:
        shutil.rmtree("out", ignore_errors=True)
        os.mkdir("out")
    os.sync()
    with tempfile.TemporaryFile() as said:
        start, used, peak = time.perf_counter(), _processor_time(), 0
        with subprocess.Popen(command, shell=True, stdout=said, stderr=said) as process:
            while watch_memory and process.poll() is None:
                peak = max(peak, _resident(process.pid))
                time.sleep(0.02)
        usage = Usage(time.perf_counter() - start, _processor_time() - used, peak / 1e6)
        if process.returncode:
            said.seek(0)
            sys.exit(f"failed: {command}\n{said.read()[-2000:].decode(errors='replace')}")
    return usage


def typical(usages: Iterable[Usage]) -> Usage:
    """The median times, and the most memory."""
    seconds, processor, megabytes = zip(*usages, strict=True)
    return Usage(statistics.median(seconds), statistics.median(processor), max(megabytes))


def in_turns(commands: Sequence[str], runs: int, clean: bool) -> list[Usage]:
    """The commands take turns, so that a slow minute costs them all alike."""
    rounds = [[measure(command, clean) for command in commands] for _ in range(runs)]
    return [typical(usages) for usages in zip(*rounds, strict=True)]


def count_reads(command: str, folders: Sequence[str], clean: bool) -> list[Reads]:
    """What the command opens and reads within each folder, as strace sees it."""
    counts = {os.path.realpath(folder) + "/": Reads() for folder in folders}
    with tempfile.TemporaryDirectory() as logs:
        strace = f"strace -f -ff --seccomp-bpf -qq -y -s0 -e trace={_TRACED} -o {logs}/log"
        measure(f"{strace} sh -c {shlex.quote(command)}", clean)
        for log in Path(logs).iterdir():
            for line in log.read_text("latin-1").splitlines():
                if match := _READ.fullmatch(line) or _OPENED.fullmatch(line):
                    for folder, reads in counts.items():
                        if match["path"].startswith(folder) and match.re is _OPENED:
                            reads.opens += 1
                        elif match["path"].startswith(folder):
                            reads.calls += 1
                            reads.size += int(match["bytes"])
    return list(counts.values())


def _processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _resident(pid: int) -> int:
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0
    return pages * resource.getpagesize() + sum(_resident(int(child)) for child in children)
