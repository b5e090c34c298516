"""A Version 3 VEO, opened and parsed once for its description and for either check."""

from mediaprep.base.findings import Finding
from mediaprep.base.streams import Stream
from mediaprep.base.xmlfile import parse
from mediaprep.veo.model import Description
from mediaprep.veo.v3 import describe, layout, rules, signatures
from mediaprep.veo.v3.zip import CONTENT, Container


class Document:
    """Each check reads the small XML members, then the rest once, forwards."""

    def __init__(self, stream: Stream, size: int) -> None:
        self._container = Container(stream, size)
        self._signed = self._container.whole(CONTENT, "veo-unreadable")
        self._content = parse(self._signed, "veo-unreadable")

    def describe(self) -> Description:
        return describe.describe_content(self._content)

    def check_unchanged(self, vouched: bool = False) -> list[Finding]:
        """Whether the bytes are those that were signed. `vouched`: a checksum has matched."""
        findings = signatures.check_signed(self._container, self._signed, with_rules=False)
        return findings + signatures.check_content(self._container, self._content, vouched)

    def check_sound(self, name: str | None) -> list[Finding]:
        """Whether PROV would take the VEO, as a file called `name` if that is known."""
        findings = [
            *layout.check(self._container, self._content, name),
            *rules.check_file(self._content, "VEOContent", CONTENT),
            *rules.check_objects(self._content),
            *signatures.check_signed(self._container, self._signed, with_rules=True),
            *signatures.check_content(self._container, self._content, vouched=True),
        ]
        return list(dict.fromkeys(findings))
