"""A Version 3 VEO, opened and parsed once for its description and for either check."""

from collections.abc import Iterator

from mediaprep.base.findings import Finding, has_errors
from mediaprep.base.streams import Stream
from mediaprep.veo import wellformed
from mediaprep.veo.containment import contained
from mediaprep.veo.model import Description
from mediaprep.veo.v3 import cataloguing, describe, layout, rules, signatures
from mediaprep.veo.v3.parsed import Parsed, XmlFile
from mediaprep.veo.v3.zip import CONTENT, Container


class Document:
    """Each check reads the small XML members, then the rest once, forwards."""

    def __init__(self, stream: Stream, size: int) -> None:
        self._container = Container(stream, size)
        signed = self._container.whole(CONTENT, "veo-unreadable")
        self._content = wellformed.parse(signed)
        self.parsed = Parsed(self._container, [XmlFile(CONTENT, signed, self._content)])
        self.held = len(signed)  # the size of the XML that it keeps

    @contained()
    def describe(self) -> Description:
        return describe.describe_content(self._content)

    @contained()
    def check_unchanged(self, vouched: bool = False) -> list[Finding]:
        """Whether the bytes are those that were signed. `vouched`: a checksum has matched."""
        findings = signatures.check_signed(self.parsed, with_rules=False)
        return findings + signatures.check_content(
            self._container, self._content, vouched, with_rules=False
        )

    def steps(self, name: str | None) -> Iterator[list[Finding]]:
        """Whether PROV would take the VEO, as a file called `name` if that is known, in parts."""
        yield list(layout.check(self._container, self._content, name))
        yield rules.check_file(self._content, "VEOContent", CONTENT)
        objects = rules.check_objects(self._content)
        yield objects if has_errors(objects) else objects + cataloguing.check(self._content)
        signed = signatures.check_signed(self.parsed, with_rules=True)  # it keeps what it parses
        yield signed + signatures.check_content(
            self._container, self._content, vouched=True, with_rules=True
        )
