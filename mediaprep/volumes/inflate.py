"""Deflated data as a seekable stream, in bounded memory and with no temporary file.

The decompressor's state is saved at each block, and the saved states are thinned with distance
from the reader. So going back costs about as much as the distance gone back, not a fresh start.
"""

import functools
import os
import zlib
from typing import Any, NamedTuple

from mediaprep.base import limits
from mediaprep.base.streams import CHUNK, Cursor, Stream

GZIP_MARK = b"\x1f\x8b\x08"
_GZIP, _BARE = 16 + zlib.MAX_WBITS, -zlib.MAX_WBITS
_INPUT = 32 * 1024
_CACHED_BLOCKS = 32
_MOST_JOINS = CHUNK // 400  # in a block: more than one for each of tar's own
_MOST_STATES = 400  # of about 70 kB each


class _State(NamedTuple):
    offset: int  # of the next input
    inflater: Any


class Inflated(Cursor):
    """It ends where its data is damaged. `size` and `fault` hold once the end has been sought."""

    def __init__(self, packed: Stream, most: int, is_gzip: bool) -> None:
        super().__init__(0)
        self.fault: str | None = None
        self._packed, self.most, self._is_gzip = packed, most, is_gzip
        self._states = {0: _State(0, zlib.decompressobj(_GZIP if is_gzip else _BARE))}
        self._last: int | None = None  # the last block, once it is known
        self._block = functools.lru_cache(_CACHED_BLOCKS)(self._reach)

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        while whence == os.SEEK_END and self._last is None:
            self._block(self.size // CHUNK)
        return super().seek(offset, whence)

    def read(self, size: int = -1, /) -> bytes:
        parts = []
        while size:
            index, skip = divmod(self.position, CHUNK)
            part = self._block(index)[skip : None if size < 0 else skip + size]
            if not part:
                break
            parts.append(part)
            self.position, size = self.position + len(part), size - len(part)
        return b"".join(parts)

    def close(self) -> None:
        self._block.cache_clear()
        self._states.clear()

    def _reach(self, index: int) -> bytes:
        at = index if index in self._states else max(n for n in self._states if n < index)
        while self._last is None or index <= self._last:
            try:
                data = self._inflate(at, _INPUT)
            except zlib.error:
                data = self._inflate(at, 1)  # a call that fails loses all of its output
            self.size = max(self.size, at * CHUNK + len(data))
            if self.size > self.most:
                raise limits.exceeded("what it expands to", self.most, "bytes")
            if len(data) < CHUNK:
                self._last = at
            if at == index:
                return data
            at += 1
        return b""

    def _inflate(self, index: int, step: int) -> bytes:
        offset, inflater = self._states[index].offset, self._states[index].inflater.copy()
        block, joins = bytearray(), 0
        while len(block) < CHUNK:
            if inflater.eof:
                if not self._has_member_at(offset):
                    return bytes(block)
                if (joins := joins + 1) > _MOST_JOINS:
                    raise limits.exceeded("it", _MOST_JOINS, "nearly empty gzip parts in a row")
                inflater = zlib.decompressobj(_GZIP)
            self._packed.seek(offset)
            data = self._packed.read(step)
            try:
                more = inflater.decompress(data, CHUNK - len(block))
            except zlib.error as error:
                if step > 1:
                    raise
                self.fault = "has a wrong CRC-32" if "check" in str(error) else "is damaged"
                return bytes(block)
            if not data and not more and not inflater.eof:
                self.fault = "is cut off"
                return bytes(block)
            block += more
            left = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
            offset += len(data) - len(left)
        self._keep(index + 1, _State(offset, inflater))
        return bytes(block)

    def _has_member_at(self, offset: int) -> bool:
        """A gzip file may be several joined, and may be padded with zeros."""
        if not self._is_gzip:
            return False
        self._packed.seek(offset)
        data = self._packed.read(len(GZIP_MARK))
        if data == GZIP_MARK:
            return True
        while data and data == bytes(len(data)):
            data = self._packed.read(CHUNK)
        if data:
            self.fault = "is followed by something else"
        return False

    def _keep(self, index: int, state: _State) -> None:
        self._states[index] = state
        if len(self._states) > _MOST_STATES:
            self._states = {
                n: kept
                for n, kept in self._states.items()
                if n % (1 << max(0, abs(n - index).bit_length() - 3)) == 0
            }
