"""Read the archive on a tape, labelled or not, as a volume."""

import errno
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import suppress

from mediaprep.base import textfile
from mediaprep.base.findings import Finding, failure
from mediaprep.base.streams import Cursor, read_at
from mediaprep.devices import tape_labels
from mediaprep.devices.drives import Tape
from mediaprep.transfer import Label
from mediaprep.volumes import tar_read
from mediaprep.volumes.contents import Contents, Entry

_CACHE_BYTES = 32_000_000
_MOST_LABELS = 100


def label_blocks(tape: Tape) -> list[bytes]:
    """The blocks up to the next tape mark, if they are few enough to be labels."""
    blocks: list[bytes] = []
    with suppress(OSError):
        while len(blocks) < _MOST_LABELS and (block := tape.read_block()):
            blocks.append(block[: tape_labels.LENGTH + 1])
    return blocks


class TapeFile(Cursor):
    """The data blocks as a seekable stream: a Version 3 VEO is read from its end.

    Recent blocks are kept, so the tape goes back only for a VEO larger than the cache.
    """

    def __init__(self, tape: Tape) -> None:
        super().__init__(0)
        self._tape = tape
        self._cache: OrderedDict[int, bytes] = OrderedDict()
        self._unreadable: dict[int, OSError] = {}
        self._next: int | None = 0  # the block at the head, if that is known
        self.blocks: int | None = None  # once the end has been seen
        self.headers: list[bytes] = []
        self.trailers: list[bytes] = []
        self.is_uneven = False
        tape.rewind()
        first = tape.read_block()
        if len(first) == tape_labels.LENGTH:
            self.headers = [first, *label_blocks(tape)]
            first = tape.read_block()
        self.block_size = len(first)
        self._keep(0, first)

    def read(self, size: int = -1, /) -> bytes:
        parts = []
        while size:
            index, skip = divmod(self.position, self.block_size)
            part = self._block(index)[skip : None if size < 0 else skip + size]
            if not part:
                break
            parts.append(part)
            self.position, size = self.position + len(part), size - len(part)
        return b"".join(parts)

    def _block(self, index: int) -> bytes:
        while index not in self._cache and (self.blocks is None or index < self.blocks):
            if index in self._unreadable:
                raise self._unreadable[index]
            at = self._wind(index)
            if at is not None:
                try:
                    self._keep(at, self._tape.read_block())
                except OSError as error:
                    self._unreadable[at], self._next = error, None
        return self._cache.get(index, b"")

    def _wind(self, index: int) -> int | None:
        """Get to this block or before it. Blocks not yet seen are read, never skipped."""
        furthest = max(-(-self.size // self.block_size), max(self._unreadable, default=-1) + 1)
        goal = min(index, furthest)
        try:
            if self._next is None:
                self._tape.rewind()
                if self.headers:
                    self._tape.skip_file()
            self._tape.skip_blocks(goal - (self._next or 0))
        except OSError:
            self._next = None
            if goal < furthest:
                raise OSError(errno.EIO, "the tape cannot be wound to it") from None
            self.blocks = goal  # nothing can be reached beyond the fault
            return None
        return goal

    def _keep(self, index: int, block: bytes) -> None:
        if not block:
            self.blocks, self._next = index, None
            self.trailers = label_blocks(self._tape) if self.headers else []
            return
        follows_short = self.size % self.block_size and index * self.block_size > self.size
        self.is_uneven |= bool(follows_short) or len(block) > self.block_size
        self.size = max(self.size, index * self.block_size + len(block))
        self._cache[index], self._next = block, index + 1
        if len(self._cache) * self.block_size > _CACHE_BYTES:
            self._cache.popitem(last=False)

    @property
    def faults(self) -> list[str]:
        found = [f"block {n + 1} cannot be read: {e.strerror}" for n, e in self._unreadable.items()]
        return found + ["its blocks are not all of one size"] * self.is_uneven


def read_tape(tape: Tape, path: str) -> Contents:
    stream = TapeFile(tape)
    if not stream.block_size:
        raise failure("volume-unrecognised", "the tape holds no archive", path)
    contents = Contents(path, "archive", one_reader=True, tape=stream)
    contents.entries = _entries(stream, contents)
    return contents


def _entries(stream: TapeFile, contents: Contents) -> Iterator[Entry]:
    label = None
    for entry in tar_read.entries(stream, contents):
        if entry.is_label and entry.extents:
            with suppress(OSError, ValueError):
                text = read_at(stream, entry.extents[0][0], min(entry.size, 1000))
                label = Label.parse(textfile.decode(text))
        yield entry
    contents.size = stream.size
    for fault in stream.faults:
        contents.damage(fault)
    if stream.headers:
        faults = tape_labels.faults(
            stream.headers, stream.trailers, stream.block_size, stream.blocks or 0, label
        )
        contents.findings += [Finding("tape-label-invalid", f, contents.path) for f in faults]
