"""Describe and check a Version 2 VEO from one forward pass over its bytes."""

from collections.abc import Iterator
from io import BytesIO

from mediaprep.base import xmlfile
from mediaprep.base.findings import Finding, MediaprepError, failure
from mediaprep.base.streams import Stream, Window, chunks
from mediaprep.base.xmlfile import Element
from mediaprep.veo import signing
from mediaprep.veo.containment import contained
from mediaprep.veo.model import Description
from mediaprep.veo.v2 import describe, encodings, rules, signatures, structure
from mediaprep.veo.v2.content import Content, Digests, without_space
from mediaprep.veo.v2.parsed import Parsed
from mediaprep.veo.v2.scan import scan


class Document:
    """A whole VEO: its XML without the content, and the digests of what is signed.

    A file that is unreadable or truncated raises what `v2.describe` would. Damage beyond the
    metadata leaves the VEO describable, and is a finding of either check. The stream is read again
    only where a signature block follows what it signs, or the XML is over a limit.

    `bytes_only` saves the work that only `steps` needs.
    """

    def __init__(self, stream: Stream, size: int, *, bytes_only: bool = False) -> None:
        self._stream = stream
        self._content = None if bytes_only else Content()
        self._damage: list[Finding] = []
        self.parsed: Parsed | None = None  # after the last step, unless it is damaged
        self.held = 0  # the size of the XML that it keeps
        digests = Digests(every_layer=not bytes_only)
        try:
            found = scan(stream, digests=digests, content=self._content)
            stream, size = BytesIO(found.skeleton), len(found.skeleton)
            self.held, self._skeleton = size, found.skeleton
            self._root = describe.parse(found)
            objects = list(self._root.iter("{*}SignedObject"))
            if len(objects) != len(found.signed):
                raise failure(
                    "veo-unreadable", "its vers:SignedObject tags cannot be told from text"
                )
        except MediaprepError as error:
            self._description = describe.describe(stream, size)
            self._damage = list(error.findings)
            return
        self._extents = dict(zip(objects, found.signed, strict=True))
        self._digests: dict[tuple[Element, str], bytes] = {
            (signed, name): state.digest()
            for signed, states in zip(objects, digests.states, strict=True)
            for name, state in states.items()
        }

    @contained()
    def describe(self) -> Description:
        return self._description if self._damage else describe.describe_root(self._root)

    @contained()
    def check_unchanged(self, vouched: bool = False) -> list[Finding]:
        """Whether the VEO's bytes are those that were signed."""
        # The outer signature covers every earlier layer. A lock that names no block is a fault in
        # how the VEO was made, and says nothing against its bytes.
        return list(self._damage) or [
            Finding("veo-flawed", f.message) if f.code == "lock-signature-unmatched" else f
            for f in signatures.check(self._root, self._digest, roots=False)
        ]

    def steps(self, name: str | None) -> Iterator[list[Finding]]:
        """Whether PROV would take the VEO, a part at a time."""
        if self._content is None:
            raise ValueError("the VEO was read with bytes_only")
        if self._damage:
            yield self._damage
            return
        if self._content.fault:
            yield list(xmlfile.malformed("veo-unreadable", self._content.fault).findings)
        layers = [self._root]
        if len(self._extents) != 1 or b"OriginalVEO" in self._skeleton:
            layers = list(self._root.iter(f"{{*}}{describe.ROOT}", "{*}OriginalVEO"))
        for layer in layers:
            yield signatures.check(layer, self._digest, roots=True)
        self.parsed = parsed = Parsed.of(self._skeleton, self._root, len(layers) > 1)
        yield structure.check(self._root) + _ending(name)
        yield rules.check(layers, parsed.commented) + list(encodings.check(parsed))

    def _digest(self, signed: Element, name: str) -> bytes:
        if (signed, name) not in self._digests:
            raw = chunks(Window(self._stream, [self._extents[signed]]))
            self._digests[signed, name] = signing.digest(name, map(without_space, raw))
        return self._digests[signed, name]


def _ending(name: str | None) -> list[Finding]:
    """PROV tells the versions apart by their names."""
    if not name or not name.lower().endswith(".zip"):
        return []
    return [Finding("veo-renamed", "it is XML, not a ZIP, so its name must end in .veo")]
