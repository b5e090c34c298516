"""Test one VEO of either version, from wherever its bytes come."""

from collections.abc import Generator, Iterator, Sequence
from io import BytesIO
from itertools import chain

from mediaprep.base.findings import Finding, MediaprepError
from mediaprep.base.streams import Stream
from mediaprep.veo import quirks
from mediaprep.veo.containment import contained
from mediaprep.veo.describe import version
from mediaprep.veo.model import Description, Reading
from mediaprep.veo.v2 import check as v2
from mediaprep.veo.v3 import check as v3

Document = v2.Document | v3.Document

_MOST_HELD = 64_000  # bytes of XML in a VEO that waits for others; a small ZIP can hold far more


@contained()
def parse(stream: Stream, size: int, bytes_only: bool = False) -> Document:
    """Parse a VEO once, for all that is asked of it. `bytes_only` rules out the full check."""
    if version(stream) == 3:
        return v3.Document(stream, size)
    return v2.Document(stream, size, bytes_only=bytes_only)


def check_unchanged(stream: Stream, size: int, vouched: bool = False) -> list[Finding]:
    """Whether its bytes are those that were signed. `vouched`: a checksum covers the rest."""
    return parse(stream, size, bytes_only=True).check_unchanged(vouched)


def check_sound(stream: Stream, size: int, name: str | None) -> Sequence[Finding]:
    """Whether PROV would take the VEO: its form, every signature, and its metadata."""
    try:
        return faults(parse(stream, size), name)
    except MediaprepError as error:
        return error.findings


@contained()
def faults(document: Document, name: str | None) -> list[Finding]:
    return list(dict.fromkeys(chain.from_iterable(_steps(document, name))))


def _steps(document: Document, name: str | None) -> Iterator[list[Finding]]:
    yield from document.steps(name)
    yield quirks.check(document.parsed)


def inspect(stream: Stream, size: int, name: str) -> Reading:
    """Describe a VEO and give it the full check."""
    return next(filter(None, _inspection(stream, size, name)))


def inspect_together(veos: Sequence[tuple[bytes, str]]) -> list[Reading]:
    """Inspect small VEOs, given with their names, taking each step for all before the next.

    That is a fifth faster than one by one: a step's code fits the processor's caches, and the
    whole check's does not.
    """
    by_version = sorted(enumerate(veos), key=lambda veo: veo[1][0].startswith(b"PK"))
    pending = [(n, _inspection(BytesIO(data), len(data), name)) for n, (data, name) in by_version]
    readings: dict[int, Reading] = {}
    while pending:
        for number, inspection in pending:
            if reading := next(inspection):
                readings[number] = reading
                inspection.close()
        pending = [each for each in pending if each[0] not in readings]
    return [readings[number] for number in range(len(veos))]


def _inspection(stream: Stream, size: int, name: str) -> Generator[Reading | None, None, None]:
    """Yields None wherever another VEO may have a turn, and last of all the result."""
    try:
        document = parse(stream, size)
    except MediaprepError as error:
        yield Reading(error.findings)
        return
    turn = [None] if document.held <= _MOST_HELD else []
    yield from turn
    described: Description | Sequence[Finding]
    try:
        described = document.describe()
    except MediaprepError as error:
        described = error.findings
    yield from turn
    every: list[Finding] = []
    try:
        with contained():
            for found in _steps(document, name):
                every += found
                yield from turn
    except MediaprepError as error:
        yield Reading(described, error.findings)
    else:
        yield Reading(described, list(dict.fromkeys(every)))
