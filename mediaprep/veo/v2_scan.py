"""Reduce a Version 2 VEO to its XML without the content, noting where each signed object lies.

Content can be gigabytes in one text node, and signatures cover raw bytes, whose offsets lxml
doesn't give. So this scanner finds the few tags that matter, and lxml parses what is left.
"""

import re
from typing import NamedTuple

from mediaprep import limits
from mediaprep.streams import CHUNK, Extent, Stream

_FIRST_READ = 16 * 1024  # holds the metadata of most VEOs
_LONGEST_TAG = 64 * 1024
_UNPARSED = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}
_MARKUP = re.compile(
    rb"""<(?:!--|!\[CDATA\[|\?|(/?)(?:[-.\w\x80-\xff]++:)?+
        (SignedObject|DocumentData|OriginalVEO|RecordMetadata|FileMetadata)
        (?=[\s/>]) [^<>"']* (?:(?:"[^"<]*"|'[^'<]*')[^<>"']*)* >)""",
    re.X,
)


class Scan(NamedTuple):
    skeleton: bytes
    signed: list[Extent]  # one for each vers:SignedObject, in document order
    stopped_early: bool


def scan(stream: Stream, *, metadata_only: bool = False) -> Scan:
    """Scan to the end of the file, or only to the end of the VEO's own metadata."""
    reader = _Reader(stream)
    signed: list[Extent] = []
    unclosed: list[int] = []
    foreign_depth = 0  # inside an earlier revision or an embedded VEO
    while match := reader.next_markup():
        start = reader.offset + match.start()
        reader.move(match.end(), keep=True)
        if match[0] in _UNPARSED:
            reader.pass_through(_UNPARSED[match[0]], keep=True)
            continue
        name, closes, empty = match[2], bool(match[1]), match[0].endswith(b"/>")
        if name == b"SignedObject":
            if not closes:
                unclosed.append(len(signed))
                signed.append((start, 0))
            if (closes or empty) and unclosed:
                index = unclosed.pop()
                signed[index] = (signed[index][0], start + len(match[0]) - signed[index][0])
        elif name.endswith(b"Metadata"):
            if metadata_only and (closes or empty) and not foreign_depth:
                return Scan(bytes(reader.kept), signed, True)
        elif not empty:
            foreign_depth += -1 if closes else 1
            if name == b"DocumentData" and not closes:
                reader.skip_content()
    return Scan(bytes(reader.kept), signed, False)


class _Reader:
    """A buffer that slides over the stream, keeping or dropping what it passes."""

    def __init__(self, stream: Stream) -> None:
        stream.seek(0)
        self.kept = bytearray()
        self.offset = 0  # of the buffer, in the stream
        self._stream = stream
        self._buffer = stream.read(_FIRST_READ)
        self._at = 0
        self._markups = 0

    def move(self, to: int, keep: bool) -> None:
        if keep:
            self.kept += self._buffer[self._at : to]
            if len(self.kept) > limits.METADATA_BYTES:
                raise limits.exceeded("its metadata", limits.METADATA_BYTES, "bytes")
        self._at = to

    def _refill(self) -> bool:
        more = self._stream.read(CHUNK)
        self.offset += self._at
        self._buffer = self._buffer[self._at :] + more
        self._at = 0
        return bool(more)

    def next_markup(self) -> re.Match[bytes] | None:
        self._markups += 1
        if self._markups > limits.METADATA_TAGS:
            raise limits.exceeded("its metadata", limits.METADATA_TAGS, "tags")
        while not (match := _MARKUP.search(self._buffer, self._at)):
            end = len(self._buffer)
            cut_tag = self._buffer.rfind(b"<", max(self._at, end - _LONGEST_TAG))
            self.move(cut_tag if cut_tag >= 0 else end, keep=True)
            if not self._refill():
                self.move(len(self._buffer), keep=True)
                break
        return match

    def pass_through(self, closer: bytes, keep: bool) -> None:
        while (found := self._buffer.find(closer, self._at)) < 0:
            self.move(max(self._at, len(self._buffer) - len(closer) + 1), keep)
            if not self._refill():
                self.move(len(self._buffer), keep)
                return
        self.move(found + len(closer), keep)

    def skip_content(self) -> None:
        """Drop everything up to the next tag."""
        while True:
            while (found := self._buffer.find(b"<", self._at)) < 0:
                self._at = len(self._buffer)
                if not self._refill():
                    return
            self._at = found
            while len(self._buffer) - self._at < len(b"<![CDATA[") and self._refill():
                pass
            opener = next((o for o in _UNPARSED if self._buffer.startswith(o, self._at)), None)
            if opener is None:
                return
            self._at += len(opener)
            self.pass_through(_UNPARSED[opener], keep=False)
