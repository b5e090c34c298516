"""Test one VEO of either version, from wherever its bytes come."""

from mediaprep.findings import Finding, collecting
from mediaprep.streams import Stream
from mediaprep.veo import v2_rules, v2_signatures, v3_check
from mediaprep.veo.read import version


def check_unchanged(stream: Stream, size: int) -> list[Finding]:
    """Whether the VEO's bytes are those that were signed."""
    if version(stream) == 3:
        return v3_check.Document(stream, size).check_unchanged()
    # The outer signature covers every earlier layer. A lock that names no block is a fault in
    # how the VEO was made, and says nothing against its bytes.
    document = v2_signatures.Document(stream)
    return [
        Finding("veo-flawed", f.message) if f.code == "lock-signature-unmatched" else f
        for f in document.check_layer(document.root)
    ]


def check_sound(stream: Stream, size: int, name: str | None = None) -> list[Finding]:
    """Whether PROV would take the VEO: its form, every signature, and its metadata."""
    if version(stream) == 3:
        return v3_check.Document(stream, size).check_sound(name)
    document = v2_signatures.Document(stream)
    findings: list[Finding] = []
    with collecting(findings):
        v2_rules.require_well_formed(stream)
    for layer in document.layers():
        findings += document.check_layer(layer)
    with collecting(findings):
        findings += v2_rules.check(document.root)
    return findings
