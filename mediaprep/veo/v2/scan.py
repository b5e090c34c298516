"""Reduce a Version 2 VEO to its XML without the content, noting where each signed object lies.

Content can be gigabytes in one text node, and signatures cover raw bytes, whose offsets lxml
doesn't give. So this scanner finds the few tags that matter, and lxml parses what is left.
"""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from mediaprep.base import limits
from mediaprep.base.streams import CHUNK, Extent, Stream

if TYPE_CHECKING:  # describing needs none of it, and each helper process pays for its imports
    from mediaprep.veo.v2.content import Content, Digests

_FIRST_READ = 16 * 1024  # holds the metadata of most VEOs
_LONGEST_TAG = 64 * 1024
_UNPARSED = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}
_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)?<\?xml\s[^<>]*>")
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


def scan(
    stream: Stream,
    *,
    metadata_only: bool = False,
    digests: "Digests | None" = None,
    content: "Content | None" = None,
    documents: list[Extent | None] | None = None,
) -> Scan:
    """Scan forward to the end of the file, or only to the end of the VEO's own metadata.

    `digests` is shown the signed objects, and `content` all that is dropped. With `content`, the
    skeleton has a few characters in place of each run of content. `documents` gains the place of
    each vers:DocumentData's content, or None for one that never ends.
    """
    reader = _Reader(stream, _FIRST_READ if metadata_only else CHUNK, digests, content)
    signed: list[Extent] = []
    unclosed: list[int] = []
    open_documents: list[tuple[int, int]] = []  # each one's index and start
    foreign_depth = 0  # inside an earlier revision or an embedded VEO
    while match := reader.next_markup():
        start = reader.offset + match.start()
        reader.keep(match.end())
        if match[0] in _UNPARSED:
            reader.pass_unparsed(match[0])
            continue
        name, closes, empty = match[2], bool(match[1]), match[0].endswith(b"/>")
        if documents is not None and name == b"DocumentData":
            if not closes:
                open_documents.append((len(documents), start + len(match[0])))
                documents.append(None)
            if (closes or empty) and open_documents:
                index, began = open_documents.pop()
                documents[index] = (began, max(0, start - began))
        if name == b"SignedObject":
            if not closes:
                unclosed.append(len(signed))
                signed.append((start, 0))
                reader.begin_signed(match.start())
            if (closes or empty) and unclosed:
                reader.end_signed()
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

    def __init__(
        self, stream: Stream, first: int, digests: "Digests | None", content: "Content | None"
    ) -> None:
        stream.seek(0)
        self.kept = bytearray()
        self.offset = 0  # of the buffer, in the stream
        self._stream, self._digests, self._content = stream, digests, content
        self._buffer = stream.read(first)
        self._at = 0
        self._hashed = 0  # how much of the buffer `digests` has been shown
        self._blocks = 0  # where, in `kept`, the next object's signature blocks may start
        self._markups = 0
        self._comments = 0

    def keep(self, to: int) -> None:
        self.kept += self._buffer[self._at : to]
        if len(self.kept) > limits.METADATA_BYTES:
            raise limits.exceeded("its metadata", limits.METADATA_BYTES, "bytes")
        self._at = to

    def _drop(self, to: int) -> None:
        if self._content:
            self._content.update(self._buffer[self._at : to])
        self._at = to

    def _hash(self, to: int) -> None:
        if self._digests:
            self._digests.update(self._buffer[self._hashed : to])
        self._hashed = to

    def begin_signed(self, at: int) -> None:
        if self._digests:
            self._hash(at)
            self._digests.begin(self.kept[self._blocks :])
            self._blocks = len(self.kept)

    def end_signed(self) -> None:
        if self._digests:
            self._hash(self._at)
            self._digests.end()

    def _refill(self) -> bool:
        self._hash(self._at)
        more = self._stream.read(CHUNK)
        self.offset += self._at
        self._buffer = self._buffer[self._at :] + more
        self._at = self._hashed = 0
        return bool(more)

    def next_markup(self) -> re.Match[bytes] | None:
        self._markups += 1
        if self._markups > limits.METADATA_TAGS:
            raise limits.exceeded("its metadata", limits.METADATA_TAGS, "tags")
        while not (match := _MARKUP.search(self._buffer, self._at)):
            end = len(self._buffer)
            cut_tag = self._buffer.rfind(b"<", max(self._at, end - _LONGEST_TAG))
            self.keep(cut_tag if cut_tag >= 0 else end)
            if not self._refill():
                self.keep(len(self._buffer))
                break
        return match

    def _move_to(self, closer: bytes, move: Callable[[int], None]) -> bool:
        """Keep or drop everything before `closer`. False if the file ends first."""
        while (found := self._buffer.find(closer, self._at)) < 0:
            move(max(self._at, len(self._buffer) - len(closer) + 1))
            if not self._refill():
                move(len(self._buffer))
                return False
        move(found)
        return True

    def _drop_run(self, opener: bytes, closer: bytes) -> bool:
        if not self._content:
            return self._move_to(closer, self._drop)
        self._content.begin(opener)
        closed = self._move_to(closer, self._drop)
        sample = self._content.end(closer if opener else b"")
        if opener != b"<!--" and not self.kept.endswith(sample * 4):  # four of a kind say it all
            self.kept += sample
        return closed

    def pass_unparsed(self, opener: bytes) -> None:
        """A comment's text is dropped, so that it may be of any length."""
        closer = _UNPARSED[opener]
        if opener == b"<!--":
            self._comments += 1
        if self._comments > limits.METADATA_COMMENTS:
            raise limits.exceeded("its metadata", limits.METADATA_COMMENTS, "comments")
        if (
            self._drop_run(opener, closer)
            if opener == b"<!--"
            else self._move_to(closer, self.keep)
        ):
            self.keep(self._at + len(closer))
        if self._content and self._markups == 1 and (first := _DECLARATION.match(self.kept)):
            self._content.declaration = bytes(first[0])

    def skip_content(self) -> None:
        """Drop everything up to the next tag."""
        while self._drop_run(b"", b"<"):
            while len(self._buffer) - self._at < len(b"<![CDATA[") and self._refill():
                pass
            opener = next((o for o in _UNPARSED if self._buffer.startswith(o, self._at)), None)
            if opener is None:
                return
            self._at += len(opener)
            if self._drop_run(opener, _UNPARSED[opener]):
                self._at += len(_UNPARSED[opener])
            if self._content and opener == b"<!--" and b"<!---->" not in self.kept[-99:]:
                self.kept += b"<!---->"
