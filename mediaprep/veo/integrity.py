"""Test one VEO of either version, from wherever its bytes come."""

from mediaprep.findings import Finding
from mediaprep.streams import Stream
from mediaprep.veo import v2_check, v3_check
from mediaprep.veo.read import version


def check_unchanged(stream: Stream, size: int) -> list[Finding]:
    """Whether the VEO's bytes are those that were signed."""
    if version(stream) == 3:
        return v3_check.Document(stream, size).check_unchanged()
    return v2_check.Document(stream, size, bytes_only=True).check_unchanged()


def check_sound(stream: Stream, size: int, name: str | None = None) -> list[Finding]:
    """Whether PROV would take the VEO: its form, every signature, and its metadata."""
    if version(stream) == 3:
        return v3_check.Document(stream, size).check_sound(name)
    return v2_check.Document(stream, size).check_sound(name)
