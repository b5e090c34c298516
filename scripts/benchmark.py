"""Measure mediaprep beside the tools that it replaces, and print Markdown tables.

    python scripts/benchmark.py speed|share|reads|scale|memory FOLDER

Sets are generated in FOLDER and kept for the next run. Linux only. docs/performance.md has the
method and the results.
"""

import argparse
import compileall
import os
import resource
import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmark_measure import Usage, count_reads, in_turns, measure, typical
from benchmark_sets import make_huge_set, make_set

import mediaprep

MEDIAPREP = f"{shlex.quote(sys.executable)} -m mediaprep"
DETAILS = "--job 2026/1 --agency 2876 --series 13181 --consignment P1"
# openssl's arguments are relative and few enough for one command line.
HASH = "(cd {set} && openssl sha256 * >../{hashes})"
PEERS = {
    "dvd": "xorriso -as mkisofs -quiet -J -o out/peer.iso {set}",
    "lto2": "tar -cf out/peer.tar -C {set} .",
}
SHARE = Path(__file__).resolve().parents[2] / "shared/lab/share"  # delays each request by 2 ms
MEDIA = {"dvd": "DVD", "lto2": "LTO"}
LARGE, SMALL = "1,000 VEOs, 2 GB", "20,000 VEOs of 30 kB"


def usual_sets() -> dict[str, str]:
    return {LARGE: make_set(1000, 2_000_000), SMALL: make_set(20_000, 30_000)}


def build(folder: str, media: str, option: str = "") -> str:
    return f"{MEDIAPREP} build {folder} --out out --media {media} {DETAILS} {option}"


def peer(folder: str, media: str) -> str:
    return f"{PEERS[media]} && {HASH} && sync out/*".format(set=folder, hashes="out/sums")


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def heading(*cells: str) -> str:
    return f"{row(*cells)}\n{'|---' * len(cells)}|"


def compared(work: str, ours: Usage, theirs: Usage) -> str:
    times = (f"{seconds:.2f} s" for seconds in (ours.processor, ours.seconds, theirs.seconds))
    return row(work, *times, f"{ours.seconds / theirs.seconds:.2f}")


def speed(runs: int) -> Iterator[str]:
    sets = usual_sets()
    yield heading("work", "processor", "wall", "peer", "ratio")
    for what, folder in sets.items():
        measure(f"cat {folder}/* >/dev/null")  # warms the cache
        for media, medium in MEDIA.items():
            commands = [peer(folder, media), build(folder, media), build(folder, media, "--check")]
            theirs, plain, stopping = in_turns(commands, runs, clean=True)
            yield compared(f"`build` to {medium}, {what}", plain, theirs)
            yield compared("the same with `--check`", stopping, theirs)
    measure(build(sets[LARGE], "dvd"), clean=True)
    verifying = {
        "`verify` of the 2 GB, by checksums": f"{MEDIAPREP} verify out",
        "the same by signatures": f"{MEDIAPREP} verify out/*.iso --manifest out/manifest.xml",
        "the same by both: `--deep`": f"{MEDIAPREP} verify out --deep",
    }
    hashing = HASH.format(set=sets[LARGE], hashes="sums")
    theirs, *ours = in_turns([hashing, *verifying.values()], runs, clean=False)
    yield from (compared(work, usage, theirs) for work, usage in zip(verifying, ours, strict=True))
    (helping,) = in_turns([f"{MEDIAPREP} --help"], runs, clean=False)
    yield row("`--help`", f"{helping.processor:.2f} s", f"{helping.seconds:.2f} s", "", "")


def share(runs: int) -> Iterator[str]:
    """The Set, its build and what is written from that all lie on the share."""
    if not SHARE.exists():
        sys.exit(f"{SHARE} is absent")
    folder, built = make_set(5000, 30_000), "job/built"
    shutil.rmtree("job", ignore_errors=True)
    report = f"--manifest {built}/manifest.xml --reference 2026/1 -o job/report.xml"
    for command in (
        f"build {folder} --out {built} --media drive --capacity 1GB {DETAILS}",
        f"mark {built} sent",
        f"custody issue {folder} {report}",
        f"custody reconcile job/report.xml --transfer {built} --keep",
    ):
        measure(f"{MEDIAPREP} {command}")
    yield heading("work", "processor", "on the share", "local", "ratio")
    for work, command in {
        "`check`": f"{MEDIAPREP} check {folder}",
        "`build` to DVD": build(folder, "dvd"),
        "`status`": f"{MEDIAPREP} status {built}",
        "`custody register`": f"{MEDIAPREP} custody register {built} -o out/register.csv",
        "`verify` of a folder": f"{MEDIAPREP} verify {built}",
        "`extract`": f"{MEDIAPREP} extract {built} --to out",
        "`copy`": f"{MEDIAPREP} copy {built} --to out --volume 1",
    }.items():
        slow = f"{shlex.quote(str(SHARE))} . {command}"
        yield compared(work, *in_turns([slow, command], runs, clean=True))
    shutil.rmtree("job")


def reads(runs: int) -> Iterator[str]:
    """Counts are the same in every run, so there is one."""
    for what, folder in usual_sets().items():
        size = sum(path.stat().st_size for path in Path(folder).iterdir())
        yield heading(what, "Set: read", "opens", "reads", "output: read", "opens", "reads")
        for work, command in {
            "`check`": f"{MEDIAPREP} check {folder}",
            "`plan`": f"{MEDIAPREP} plan {folder} --media dvd",
            "`tar`, then `openssl`": peer(folder, "lto2"),
            "`build` to LTO": build(folder, "lto2"),
            "`build --check` to DVD": build(folder, "dvd", "--check"),
            "`build --no-check` to DVD": build(folder, "dvd", "--no-check"),
            "`build` to DVD": build(folder, "dvd"),
            "`verify`": f"{MEDIAPREP} verify out",
            "`verify --deep`": f"{MEDIAPREP} verify out --deep",
        }.items():
            cells = []
            for each in count_reads(command, (folder, "out"), clean="verify" not in work):
                cells += [f"{each.size / size:.2f}", f"{each.opens:,}", f"{each.calls:,}"]
            yield row(work, *cells)
        yield ""


def scale(runs: int) -> Iterator[str]:
    """The large Set is run once: minutes of work vary less than seconds do."""
    folders = make_set(20_000, 10_000), make_set(200_000, 10_000)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))
    measure(f"find {' '.join(folders)} -type f -exec cat {{}} + >/dev/null")  # warms the cache
    yield heading("work", "20,000 VEOs", "200,000 VEOs", "ratio", "memory")
    usages: dict[str, list[Usage]] = {}
    for folder, times in zip(folders, (runs, 1), strict=True):
        for work, command in {
            "`build` to LTO": build(folder, "lto2"),
            "`build` to DVD with UDF": build(folder, "dvd", "--filesystem udf"),
            "`build` to DVD": build(folder, "dvd"),
            "`verify` of that": f"{MEDIAPREP} verify out",
        }.items():
            taken = [measure(command, "build" in work, watch_memory=True) for _ in range(times)]
            usages.setdefault(work, []).append(typical(taken))
    for work, (few, many) in usages.items():
        cells = f"{few.seconds:.1f} s", f"{many.seconds:.1f} s", f"{many.seconds / few.seconds:.1f}"
        yield row(work, *cells, f"{many.megabytes:.0f} MB")


def memory(runs: int) -> Iterator[str]:
    folder = make_huge_set()
    yield heading("work", "memory")
    for work, command in {
        "`check`": f"{MEDIAPREP} check {folder}",
        "`build` to DVD": build(folder, "dvd"),
        "`verify --deep`, in the image": f"{MEDIAPREP} verify out --deep",
        "`extract --deep`": f"{MEDIAPREP} extract out --deep --to out/extracted",
        "`build --no-images` to LTO": build(folder, "lto2", "--no-images"),
        "`tape`": f"{MEDIAPREP} tape out --device aws:out/tape.aws",
        "`verify --deep`, on the virtual tape": f"{MEDIAPREP} verify out --deep",
    }.items():
        yield row(work, f"{measure(command, 'build' in work, watch_memory=True).megabytes:.0f} MB")


def main() -> None:
    parts = {"speed": speed, "share": share, "reads": reads, "scale": scale, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("folder", type=Path, help="an empty folder, or that of an earlier run")
    parser.add_argument("--runs", type=int, default=3, help="of each timed command")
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
