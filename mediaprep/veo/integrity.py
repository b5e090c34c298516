"""Test one VEO of either version, from wherever its bytes come."""

from collections.abc import Sequence

from mediaprep.base.findings import Finding, MediaprepError
from mediaprep.base.streams import Stream
from mediaprep.veo.model import Description
from mediaprep.veo.read import Reading, version
from mediaprep.veo.v2 import check as v2
from mediaprep.veo.v3 import check as v3

Document = v2.Document | v3.Document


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
        return parse(stream, size).check_sound(name)
    except MediaprepError as error:
        return error.findings


def inspect(stream: Stream, size: int, name: str) -> Reading:
    """Describe a VEO and give it the full check. Fails if neither can be done."""
    document = parse(stream, size)
    described: Description | Sequence[Finding]
    try:
        described = document.describe()
    except MediaprepError as error:
        described = error.findings
    try:
        return Reading(described, document.check_sound(name))
    except MediaprepError as error:
        return Reading(described, error.findings)
