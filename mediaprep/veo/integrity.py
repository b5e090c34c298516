"""Test one VEO of either version, from wherever its bytes come."""

from mediaprep.findings import Finding, collecting
from mediaprep.streams import Stream
from mediaprep.veo import v2_rules, v2_signatures, v3_rules, v3_signatures
from mediaprep.veo.read import version
from mediaprep.veo.v3_zip import CONTENT, Container


def check_unchanged(stream: Stream, size: int) -> list[Finding]:
    """Whether the VEO's bytes are those that were signed."""
    if version(stream) == 3:
        container = Container(stream, size)
        return v3_signatures.check(container, container.xml(CONTENT))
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
        container = Container(stream, size)
        content = container.xml(CONTENT)
        return v3_signatures.check(container, content) + v3_rules.check(content)
    document = v2_signatures.Document(stream)
    findings: list[Finding] = []
    with collecting(findings):
        v2_rules.require_well_formed(stream)
    for layer in document.layers():
        findings += document.check_layer(layer)
    with collecting(findings):
        findings += v2_rules.check(document.root)
    return findings
