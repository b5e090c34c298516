"""Describe all the VEOs of a Set, and check as many of them as is asked."""

import functools
import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, parallel
from mediaprep.base.findings import Finding, MediaprepError, has_errors, located, reason, unexpected
from mediaprep.base.progress import Advance, Progress, meter
from mediaprep.base.streams import Stream, Tee, read_at
from mediaprep.veo.describe import describe
from mediaprep.veo.find import Paths, find_set
from mediaprep.veo.model import Description, Reading, Source, Veo, completed, lacking

Job = tuple[str, str, int]  # name, path, size

CHECK_NONE, CHECK_ALL = -1, float("inf")
_CHECK_EFFORT = 400_000  # what a VEO's signatures and rules cost, in bytes to hash
_NO_MEMORY = unexpected(MemoryError())


class VeoSet(NamedTuple):
    veos: list[Veo]  # those that could be described
    sources: list[Source]  # all that were found
    findings: list[Finding]  # of finding and describing them
    faults: Sequence[Finding] = ()  # of the full check, for those that had it
    checked_up_to: float = CHECK_NONE  # the size of the largest that would have had it
    checksums: Mapping[str, str] = {}  # by name, of the very bytes that were read, where asked for


def read_set(
    paths: Paths,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
    out: Path | None = None,
    check_up_to: float = CHECK_NONE,
    hash_up_to: float = CHECK_NONE,
    *,
    survive_memory: bool = False,
) -> VeoSet:
    """Describe a Set. VEOs of up to `check_up_to` bytes get the full check from the same parse.

    Running out of memory raises MemoryError, lest a caller hold it against the VEO. With
    `survive_memory` it is a finding that names the VEO, and the others are still read.
    """
    sources, findings = find_set(paths, extensions, out)
    found = describe_all(sources, progress, check_up_to, hash_up_to, survive_memory=survive_memory)
    return found._replace(findings=findings + found.findings)


def describe_all(
    sources: list[Source],
    progress: Progress | None,
    check_up_to: float = CHECK_NONE,
    hash_up_to: float = CHECK_NONE,
    *,
    survive_memory: bool = False,
) -> VeoSet:
    if check_up_to == CHECK_ALL:
        advance = meter(progress, "Checking VEOs", sum(source.size for source in sources))
    else:
        advance = meter(progress, "Reading the Set", len(sources), "VEOs")
    readings = parallel.run(
        functools.partial(_read_files, check_up_to, hash_up_to),
        [source[:3] for source in sources],
        advance,
        lambda job: _CHECK_EFFORT + 3 * job[2] if job[2] <= check_up_to else 0,
    )
    veos, findings, all_faults, sums = [], [], [], {}
    for source, (described, faults, digest) in zip(sources, readings, strict=True):
        if not isinstance(described, Description):
            if _NO_MEMORY in described and not survive_memory:
                raise MemoryError
            findings += located(described, source.name)
        elif not (lacks := lacking(described)):
            veos.append(Veo(source, described))
        elif has_errors(faults):
            message = f"it has no {lacks}, which the manifest needs"
            findings.append(Finding("metadata-missing", message, source.name))
        else:
            veos.append(Veo(source, completed(described, source.name)))
            message = f"it has no {lacks} in standard metadata, so its file name stands in"
            findings.append(Finding("veo-undescribed", message, source.name))
        if faults and source.size <= check_up_to:
            all_faults += located(faults, source.name)
        if digest:
            sums[source.name] = digest
    return VeoSet(veos, sources, findings, all_faults, check_up_to, sums)


def _read_files(
    check_up_to: float, hash_up_to: float, jobs: Sequence[Job], advance: Advance
) -> list[Reading]:
    """What only waits is done for all at once. Checking is then done in turn."""
    fetched = fs.each(functools.partial(_fetch, check_up_to), jobs)
    small = {n: (data, jobs[n][0]) for n, data in enumerate(fetched) if isinstance(data, bytes)}
    readings = {n: reading for n, reading in enumerate(fetched) if isinstance(reading, Reading)}
    if len(readings) < len(jobs):
        from mediaprep.veo import integrity  # slow to load

        try:
            together = integrity.inspect_together(list(small.values()))
        except MemoryError:  # each is then tried on its own
            small, together = {}, []
        for (number, (data, _)), reading in zip(small.items(), together, strict=True):
            digest = hashlib.sha256(data).hexdigest() if len(data) <= hash_up_to else None
            readings[number] = Reading(*reading[:2], digest)
        for number, (name, path, size) in enumerate(jobs):
            if number not in readings:
                inspect = functools.partial(integrity.inspect, size=size, name=name)
                hashing = functools.partial(_hashing, inspect, size)
                readings[number] = _attempt(
                    path, hashing if size <= min(hash_up_to, check_up_to) else inspect
                )
    advance(sum(job[2] for job in jobs) if check_up_to == CHECK_ALL else len(jobs))
    return [readings[number] for number in range(len(jobs))]


def _fetch(check_up_to: float, job: Job) -> Reading | bytes | None:
    """The description of a VEO that gets no check; the whole of a small one; or else nothing.

    One that lacks a title is checked all the same, since it can be sent if PROV would take it.
    """
    _, path, size = job
    if size > check_up_to:
        reading = _attempt(path, lambda file: Reading(describe(file, size)))
        is_lacking = isinstance(reading.described, Description) and lacking(reading.described)
        return None if is_lacking else reading
    if size >= fs.SMALL:
        return None
    try:
        data, now = fs.read_small(path, size)
    except OSError as error:
        return Reading([Finding("set-unreadable", reason(error))])
    return data if len(data) == now.st_size == size else None


def _hashing(inspect: Callable[[Stream], Reading], size: int, file: Stream) -> Reading:
    digest = hashlib.sha256()
    reading = inspect(once := Tee(functools.partial(read_at, file), size, digest.update))
    once.finish()
    return reading._replace(sha256=digest.hexdigest())


def _attempt(path: str, work: Callable[[Stream], Reading]) -> Reading:
    try:
        with fs.open(path, "rb", buffering=0) as file:
            return work(file)
    except MediaprepError as error:
        return Reading(error.findings)
    except MemoryError:
        return Reading([_NO_MEMORY])
    except OSError as error:
        return Reading([Finding("set-unreadable", reason(error))])
