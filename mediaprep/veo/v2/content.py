"""Hash and examine the bytes of a Version 2 VEO as they go by, holding none of them."""

import hashlib
import re
from itertools import islice
from typing import Any
from xml.parsers import expat

from mediaprep.veo import signing

BASE64 = re.compile("[A-Za-z0-9+/=]")
GROUP = 4  # of those characters, without which there is no byte
_SPACE = b" \t\r\n"
_NOT_PLAIN = bytes(byte for byte in range(32) if byte not in _SPACE) + b"&]"
_AS_TEXT = bytes.maketrans(b"<&]", b"xxx")
_ALGORITHM = re.compile(rb"SignatureAlgorithmIdentifier\s*>\s*([-.\w]{1,40})\s*<")
_DEEPEST = 64  # each open layer hashes every byte again


def without_space(data: bytes) -> bytes:
    """What a signature covers."""
    # On Base64, four passes of memchr are four times as fast as translate(). Indented text has
    # too many hits for that.
    if data.count(b" ", -512) + data.count(b"\t", -512) > 24:
        return data.translate(None, _SPACE)
    return data.replace(b"\n", b"").replace(b"\r", b"").replace(b" ", b"").replace(b"\t", b"")


class Digests:
    """The digests of each vers:SignedObject, by the algorithms that the XML before it names.

    That is only a forecast: whoever wants a digest that isn't here must read the object again.
    """

    def __init__(self, every_layer: bool) -> None:
        self.states: list[dict[str, Any]] = []  # for each object, in document order
        self._open: list[dict[str, Any]] = []
        self._deepest = _DEEPEST if every_layer else 1

    def begin(self, before: bytes | bytearray) -> None:
        blocks = before.partition(b"LockSignatureBlock")[0]
        named = _ALGORITHM.findall(blocks) if len(self._open) < self._deepest else []
        used = filter(None, (signing.algorithm(name.decode()) for name in named))
        self.states.append({each.hash: hashlib.new(each.hash) for each in used})
        self._open.append(self.states[-1])

    def update(self, data: bytes) -> None:
        if self._open and data:
            data = without_space(data)
            for states in self._open[: self._deepest]:
                for state in states.values():
                    state.update(data)

    def end(self) -> None:
        self._open.pop()


class Content:
    """Finds whether the runs that lxml never sees are well-formed, and what each amounts to.

    A run is text, a CDATA section, a comment or a processing instruction. Expat is eight times as
    slow as hashing, so it is given a run only from the first piece that isn't plain ASCII text.
    """

    def __init__(self) -> None:
        self.declaration = b""  # names the encoding
        self.fault: str | None = None
        self.begin(b"")

    def begin(self, opener: bytes) -> None:
        self._opener = opener
        self._parser: expat.XMLParserType | None = None
        self._sample = ""
        self._last = b""

    def update(self, piece: bytes) -> None:
        if not piece or self.fault:
            return
        if self._opener == b"<!--":  # expat would hold a comment whole, so it gets it as text
            if b"--" in self._last + piece:
                self.fault = "a comment has '--' inside it"
            self._last, piece = piece[-1:], piece.translate(_AS_TEXT)
        if self._parser is None and self._opener != b"<?" and _is_plain(piece):
            self._saw(piece[:100].decode())
            if len(self._sample) < GROUP:
                self._saw(piece[100:].decode())
        else:
            self._parse(piece)

    def end(self, closer: bytes) -> bytes:
        """What stands for the run: its first Base64 characters, or else one sign or one space."""
        if self._opener == b"<!--":
            self.update(b"-" if self._last == b"-" else b"")
            closer = b""
        if self._parser is not None or self._opener == b"<?":
            self._parse(closer + b"</a>", final=True)
        if self.fault:
            return b"x" * GROUP
        return b"" if self._opener in (b"<!--", b"<?") else self._sample.encode()

    def _parse(self, data: bytes, final: bool = False) -> None:
        if self._parser is None:
            self._parser = expat.ParserCreate()
            self._parser.CharacterDataHandler = self._saw
            opener = b"" if self._opener == b"<!--" else self._opener
            data = self.declaration + b"<a>" + opener + data
        if len(self._sample) >= GROUP:
            self._parser.CharacterDataHandler = None
        place = "a comment" if self._opener == b"<!--" else "the content of a vers:DocumentData"
        try:
            self._parser.Parse(data, final)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code).replace("not well-formed (invalid token)", "")
            self.fault = (
                self.fault or f"{place} has {cause or 'a character that XML forbids there'}"
            )
        except (ValueError, LookupError):
            self.fault = f"{place} is in an encoding that cannot be read"

    def _saw(self, text: str) -> None:
        if text and len(self._sample) < GROUP:
            both = self._sample + text
            found = "".join(match[0] for match in islice(BASE64.finditer(both), GROUP))
            self._sample = found or ("?" if both.strip(_SPACE.decode()) else " ")


def _is_plain(piece: bytes) -> bool:
    # Thirty-one passes of memchr take half the time of one translate(), and a sixth of a regex's.
    return piece.isascii() and not any(map(piece.__contains__, _NOT_PLAIN))
