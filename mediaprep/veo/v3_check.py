"""A Version 3 VEO, opened and parsed once for its description and for either check."""

from mediaprep.base.findings import Finding
from mediaprep.base.streams import Stream
from mediaprep.base.xmlfile import parse
from mediaprep.veo import v3, v3_layout, v3_rules, v3_signatures
from mediaprep.veo.model import Description
from mediaprep.veo.v3_zip import CONTENT, Container


class Document:
    """Each check reads the small XML members, then the rest once, forwards."""

    def __init__(self, stream: Stream, size: int) -> None:
        self._container = Container(stream, size)
        self._signed = self._container.whole(CONTENT, "veo-unreadable")
        self._content = parse(self._signed, "veo-unreadable")

    def describe(self) -> Description:
        return v3.describe_content(self._content)

    def check_unchanged(self, vouched: bool = False) -> list[Finding]:
        """Whether the bytes are those that were signed. `vouched`: a checksum has matched."""
        findings = v3_signatures.check_signed(self._container, self._signed, with_rules=False)
        return findings + v3_signatures.check_content(self._container, self._content, vouched)

    def check_sound(self, name: str | None) -> list[Finding]:
        """Whether PROV would take the VEO, as a file called `name` if that is known."""
        findings = [
            *v3_layout.check(self._container, self._content, name),
            *v3_rules.check_file(self._content, "VEOContent", CONTENT),
            *v3_rules.check_objects(self._content),
            *v3_signatures.check_signed(self._container, self._signed, with_rules=True),
            *v3_signatures.check_content(self._container, self._content, vouched=True),
        ]
        return list(dict.fromkeys(findings))
