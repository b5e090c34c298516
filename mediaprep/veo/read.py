"""Describe VEOs of either version, told apart by content."""

import functools
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, parallel, textfile
from mediaprep.base.findings import Finding, MediaprepError, failure, located, reason
from mediaprep.base.progress import Advance, Progress, meter
from mediaprep.base.streams import CHUNK, Stream
from mediaprep.veo.find import Paths, find_set
from mediaprep.veo.model import Description, Source, Veo
from mediaprep.veo.v2 import describe as v2

CHECK_NONE, CHECK_ALL = -1, float("inf")
_CHECK_EFFORT = 400_000  # what a VEO's signatures and rules cost, in bytes to hash


class VeoSet(NamedTuple):
    veos: list[Veo]  # those that could be described
    sources: list[Source]  # all that were found
    findings: list[Finding]  # of finding and describing them
    faults: Sequence[Finding] = ()  # of the full check, for those that had it


class Reading(NamedTuple):
    described: Description | Sequence[Finding]
    faults: Sequence[Finding] = ()


def read_set(
    paths: Paths,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
    out: Path | None = None,
    check_up_to: float = CHECK_NONE,
) -> VeoSet:
    """Describe a Set. VEOs of up to `check_up_to` bytes get the full check from the same parse."""
    sources, findings = find_set(paths, extensions, out)
    found = describe_all(sources, progress, check_up_to)
    return found._replace(findings=findings + found.findings)


def describe_all(
    sources: list[Source], progress: Progress | None, check_up_to: float = CHECK_NONE
) -> VeoSet:
    if check_up_to == CHECK_ALL:
        advance = meter(progress, "Checking VEOs", sum(source.size for source in sources))
    else:
        advance = meter(progress, "Reading the Set", len(sources), "VEOs")
    readings = parallel.run(
        functools.partial(_read_files, check_up_to),
        [source[:3] for source in sources],
        advance,
        lambda job: _CHECK_EFFORT + 3 * job[2] if job[2] <= check_up_to else 0,
    )
    veos, findings, all_faults = [], [], []
    for source, (described, faults) in zip(sources, readings, strict=True):
        if isinstance(described, Description):
            veos.append(Veo(source, described))
        else:
            findings += located(described, source.name)
        if faults:
            all_faults += located(faults, source.name)
    return VeoSet(veos, sources, findings, all_faults)


def _read_files(
    check_up_to: float, jobs: Sequence[tuple[str, str, int]], advance: Advance
) -> list[Reading]:
    readings: dict[int, Reading] = {}
    small: dict[int, tuple[bytes, str]] = {}
    if any(size <= check_up_to for _, _, size in jobs):
        from mediaprep.veo import integrity  # slow to load
    for number, (name, path, size) in enumerate(jobs):
        try:
            with fs.open(path, "rb", buffering=0) as file:
                if size > check_up_to:
                    readings[number] = Reading(describe(file, size))
                elif size < CHUNK and len(data := file.read(size + 1)) == size:
                    small[number] = data, name  # in one read, which counts on a network share
                else:
                    readings[number] = integrity.inspect(file, size, name)
        except MediaprepError as error:
            readings[number] = Reading(error.findings)
        except OSError as error:
            readings[number] = Reading([Finding("set-unreadable", reason(error))])
    if small:
        readings.update(zip(small, integrity.inspect_together([*small.values()]), strict=True))
    advance(sum(job[2] for job in jobs) if check_up_to == CHECK_ALL else len(jobs))
    return [readings[number] for number in range(len(jobs))]


def version(stream: Stream) -> int:
    stream.seek(0)
    head = stream.read(4)
    if not head:
        raise failure("veo-truncated", "the file is empty")
    if (encoding := textfile.marked_encoding(head)) and encoding != "utf-8-sig":
        message = f"it was saved as {encoding.upper()}; a VEO is signed as UTF-8"
        raise failure("veo-unreadable", message)
    return 3 if head.startswith(b"PK") else 2


def describe(stream: Stream, size: int) -> Description:
    if version(stream) == 2:
        return v2.describe(stream, size)
    from mediaprep.veo.v3 import describe as v3  # each helper process pays for imports

    return v3.describe(stream, size)
