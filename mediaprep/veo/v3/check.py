"""A Version 3 VEO, opened and parsed once for its description and for either check."""

from collections.abc import Iterator
from itertools import chain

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
        self.held = len(self._signed)  # the size of the XML that it keeps

    def describe(self) -> Description:
        return describe.describe_content(self._content)

    def check_unchanged(self, vouched: bool = False) -> list[Finding]:
        """Whether the bytes are those that were signed. `vouched`: a checksum has matched."""
        findings = signatures.check_signed(self._container, self._signed, with_rules=False)
        return findings + signatures.check_content(self._container, self._content, vouched)

    def check_sound(self, name: str | None) -> list[Finding]:
        """Whether PROV would take the VEO, as a file called `name` if that is known."""
        return list(dict.fromkeys(chain.from_iterable(self.steps(name))))

    def steps(self, name: str | None) -> Iterator[list[Finding]]:
        """`check_sound`, a part at a time."""
        yield list(layout.check(self._container, self._content, name))
        yield rules.check_file(self._content, "VEOContent", CONTENT)
        yield rules.check_objects(self._content)
        yield signatures.check_signed(self._container, self._signed, with_rules=True)
        yield signatures.check_content(self._container, self._content, vouched=True)
