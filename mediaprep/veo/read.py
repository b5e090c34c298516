"""Describe VEOs of either version, told apart by content."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from mediaprep import parallel, textfile
from mediaprep.findings import Finding, MediaprepError, failure, located, reason
from mediaprep.progress import Advance, Progress, meter
from mediaprep.streams import Stream
from mediaprep.veo import v2
from mediaprep.veo.find import Paths, find_set
from mediaprep.veo.model import Description, Source, Veo


class VeoSet(NamedTuple):
    veos: list[Veo]  # those that could be described
    sources: list[Source]  # all that were found
    findings: list[Finding]


def read_set(
    paths: Paths,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
    out: Path | None = None,
) -> VeoSet:
    sources, findings = find_set(paths, extensions, out)
    advance = meter(progress, "Reading the Set", len(sources), "VEOs")
    jobs = [(source.path, source.size) for source in sources]
    veos = []
    for source, answer in zip(sources, parallel.run(_describe_files, jobs, advance), strict=True):
        if isinstance(answer, Description):
            veos.append(Veo(source, answer))
        else:
            findings += located(answer, source.name)
    return VeoSet(veos, sources, findings)


def _describe_files(
    jobs: Sequence[tuple[str, int]], advance: Advance
) -> list[Description | list[Finding]]:
    answers: list[Description | list[Finding]] = []
    for path, size in jobs:
        try:
            with open(path, "rb", buffering=0) as file:
                answers.append(describe(file, size))
        except MediaprepError as error:
            answers.append(list(error.findings))
        except OSError as error:
            answers.append([Finding("set-unreadable", reason(error))])
    advance(len(jobs))
    return answers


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
    from mediaprep.veo import v3  # loaded on demand: each helper process pays for its imports

    return v3.describe(stream, size)
