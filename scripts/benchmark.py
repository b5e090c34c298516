"""Time mediaprep beside the tools that it replaces, and at ten times the usual size.

    python scripts/benchmark.py speed|scale|memory FOLDER

Sets are generated in FOLDER and kept for the next run. Linux only. docs/performance.md has the
method and the results.
"""

import argparse
import compileall
import itertools
import os
import random
import resource
import shutil
import statistics
import subprocess
import sys
import time
import zipfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from veo_factory import Metadata, write_v2, write_v3

import mediaprep

MEDIAPREP = f'"{sys.executable}" -m mediaprep'
DETAILS = "--job 2026/1 --agency 2876 --series 13181 --consignment P1"
# openssl's arguments are relative and few enough for one command line.
HASH = "(cd {set} && openssl sha256 * >../{hashes})"
PEERS = {
    "dvd": "xorriso -as mkisofs -quiet -J -o out/peer.iso {set} 2>/dev/null",
    "lto2": "tar -cf out/peer.tar -C {set} .",
}


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def _write_veo(folder: Path, size: int, number: int) -> None:
    """A record of about `size` bytes under a shuffled name. Every fourth is Version 3."""
    generator = random.Random(number)
    metadata = Metadata(file=f"F{number // 20}", record=f"R{number}", title=f"Record {number}")
    stem = f"{generator.getrandbits(32):08x}-{number}"
    payload = max(100, int(size * generator.uniform(0.5, 1.5)) - 8000)
    if number % 4:
        write_v2(folder / f"{stem}.veo", metadata, generator.randbytes(payload * 57 // 77))
    else:
        path, content = folder / f"{stem}.veo.zip", generator.randbytes(payload)
        write_v3(path, metadata, content, compression=zipfile.ZIP_DEFLATED)


def make_set(count: int, size: int) -> str:
    folder = Path(f"set-{count}-{size}")
    if not folder.exists():
        unfinished = Path("unfinished")
        shutil.rmtree(unfinished, ignore_errors=True)
        unfinished.mkdir()
        with ProcessPoolExecutor() as pool:
            list(pool.map(partial(_write_veo, unfinished, size), range(count), chunksize=100))
        unfinished.rename(folder)
    return folder.name


def measure(command: str, clean: bool = False, watch_memory: bool = False) -> Usage:
    """Wall time and, if watched, the most memory that the command's processes held together."""
    if clean:
        shutil.rmtree("out", ignore_errors=True)
        os.mkdir("out")
    os.sync()
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(command, shell=True, stdout=subprocess.DEVNULL) as process:
        while watch_memory and process.poll() is None:
            peak = max(peak, _resident(process.pid))
            time.sleep(0.02)
    if process.returncode:
        sys.exit(f"failed: {command}")
    return Usage(time.perf_counter() - start, peak / 1e6)


def _resident(pid: int) -> int:
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0
    return pages * resource.getpagesize() + sum(_resident(int(child)) for child in children)


def build(folder: str, media: str) -> str:
    return f"{MEDIAPREP} build {folder} --out out --media {media} {DETAILS}"


def compare(work: str, ours: str, peer: str, runs: int, clean: bool) -> str:
    """The two take turns, after one run each to warm the cache."""
    pairs = [[measure(c, clean).seconds for c in (peer, ours)] for _ in range(runs + 1)][1:]
    theirs, mine = (statistics.median(times) for times in zip(*pairs, strict=True))
    return f"| {work} | {mine:.2f} s | {theirs:.2f} s | {mine / theirs:.2f} |"


def speed(runs: int) -> Iterator[str]:
    large, small = make_set(1000, 2_000_000), make_set(20_000, 30_000)
    yield "| work | mediaprep | peer | ratio |\n|---|---|---|---|"
    for (folder, what), media in itertools.product(
        ((large, "1,000 VEOs, 2 GB"), (small, "20,000 VEOs of 30 kB")), PEERS
    ):
        peer = f"{PEERS[media]} && {HASH} && sync out/*".format(set=folder, hashes="out/sums")
        yield compare(f"build to {media}, {what}", build(folder, media), peer, runs, clean=True)
    measure(build(large, "dvd"), clean=True)
    peer = HASH.format(set=large, hashes="sums")
    yield compare("verify 2 GB by checksums", f"{MEDIAPREP} verify out", peer, runs, clean=False)
    by_signatures = f"{MEDIAPREP} verify out/volume-001.iso --manifest out/manifest.xml"
    yield compare("verify 2 GB by signatures", by_signatures, peer, runs, clean=False)
    helping = statistics.median(measure(f"{MEDIAPREP} --help").seconds for _ in range(runs))
    yield f"| `--help` | {helping:.2f} s | | |"


def scale(runs: int) -> Iterator[str]:
    folders = make_set(20_000, 10_000), make_set(200_000, 10_000)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))
    yield "| work | 20,000 VEOs | 200,000 VEOs | ratio | memory |\n|---|---|---|---|---|"
    for media in ("dvd", "lto2"):
        usages: dict[str, list[Usage]] = {"plan": [], "build": [], "verify": []}
        for folder in folders:
            for work, command in (
                ("plan", f"{MEDIAPREP} plan {folder} --media {media}"),
                ("build", build(folder, media)),
                ("verify", f"{MEDIAPREP} verify out"),
            ):
                taken = [measure(command, work == "build", watch_memory=True) for _ in range(runs)]
                seconds = statistics.median(usage.seconds for usage in taken)
                usages[work].append(Usage(seconds, max(usage.megabytes for usage in taken)))
        for work, (few, many) in usages.items():
            times = f"{few.seconds:.1f} s | {many.seconds:.1f} s | {many.seconds / few.seconds:.1f}"
            yield f"| {work}, {media} | {times} | {many.megabytes:.0f} MB |"


def memory(runs: int) -> Iterator[str]:
    folder = Path("set-huge")
    if not folder.exists():
        folder.mkdir()
        block = random.Random(0).randbytes(57 * 20_000)
        write_v2(folder / "v2.veo", Metadata(record="2"), lambda: [block] * 1300)
        write_v3(folder / "v3.veo.zip", Metadata(record="3"), lambda: [block] * 1760)
    yield "| work on a 2 GB VEO of each version | memory |\n|---|---|"
    for work, command in {
        "check": f"{MEDIAPREP} check {folder} 2>/dev/null",
        "build to dvd": build(folder.name, "dvd"),
        "verify --deep, in the image": f"{MEDIAPREP} verify out --deep",
        "extract --deep": f"{MEDIAPREP} extract out --deep --to out/extracted",
        "build to lto2": build(folder.name, "lto2") + " --no-images",
        "tape": f"{MEDIAPREP} tape out --device aws:out/tape.aws",
        "verify --deep, on the tape": f"{MEDIAPREP} verify out --deep",
    }.items():
        usage = measure(command, work.startswith("build"), watch_memory=True)
        yield f"| {work} | {usage.megabytes:.0f} MB |"


def main() -> None:
    parts = {"speed": speed, "scale": scale, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("folder", type=Path, help="an empty folder, or that of an earlier run")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    os.chdir(arguments.folder)
    if os.listdir() and not os.path.exists(".benchmark"):
        parser.error("the folder is not empty, and the benchmark deletes files in it")
    Path(".benchmark").touch()
    compileall.compile_dir(mediaprep.__path__[0], quiet=1)  # as installing it does
    for line in parts[arguments.part](arguments.runs):
        print(line, flush=True)
    shutil.rmtree("out")


if __name__ == "__main__":
    main()
