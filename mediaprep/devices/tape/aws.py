"""An AWS virtual tape: a file with a six-byte header before each block or tape mark."""

import errno
import os
import struct
from collections.abc import Iterator

from mediaprep.base import fs
from mediaprep.media.table import LARGEST_SCSI_BLOCK

_HEADER = struct.Struct("<HHBB")  # length, previous length, flags, zero
_STARTS, _MARK, _ENDS = 0x80, 0x40, 0x20
_LARGEST_PART = 0xFFFF  # a longer block is written in several parts


def looks_like(head: bytes) -> bool:
    if len(head) < _HEADER.size:
        return False
    length, previous, flags, zero = _HEADER.unpack_from(head)
    return previous == zero == 0 and flags in ((_STARTS, _STARTS | _ENDS) if length else (_MARK,))


def _damaged(why: str) -> OSError:
    return OSError(errno.EIO, f"the virtual tape {why}")


class AwsTape:
    def __init__(self, path: str, writable: bool) -> None:
        mode = ("r+b" if fs.exists(path) else "x+b") if writable else "rb"
        self._file = fs.open(path, mode)
        self._folder = os.path.dirname(os.path.abspath(path))
        self._previous = 0
        self._is_writing = False
        self._is_at_end = False

    def takes_blocks_of(self, size: int) -> bool:
        return True

    def is_untouched(self) -> bool:
        return os.fstat(self._file.fileno()).st_size == 0

    def is_at_end(self) -> bool:
        return self._is_at_end

    def rewind(self) -> None:
        self._file.seek(0)
        self._previous, self._is_writing = 0, False

    def _parts(self) -> Iterator[int]:
        """The lengths of the next block's parts. The caller reads or skips each."""
        total = 0
        while header := self._file.read(_HEADER.size):
            if len(header) < _HEADER.size:
                raise _damaged("is cut off")
            length, previous, flags, zero = _HEADER.unpack(header)
            is_mark = flags == _MARK and not length and not total
            is_part = length and flags & ~_ENDS == (0 if total else _STARTS)
            total += length
            if zero or previous != self._previous or not (is_mark or is_part):
                raise _damaged("has a damaged block header")
            if total > LARGEST_SCSI_BLOCK:
                raise _damaged("has a block over 16 MiB")
            self._previous = length
            if is_mark:
                return
            yield length
            if flags & _ENDS:
                return
        if total:
            raise _damaged("is cut off")

    def read_block(self) -> bytes:
        parts = []
        start, previous = self._file.tell(), self._previous
        try:
            for length in self._parts():
                parts.append(self._file.read(length))
                if len(parts[-1]) < length:
                    raise _damaged("is cut off")
        except OSError:
            self._file.seek(start)  # where the next block begins is not known
            self._previous = previous
            raise
        self._is_at_end = not parts and self._file.tell() == start
        return b"".join(parts)

    def _skip_block(self) -> bool:
        return bool([self._file.seek(length, os.SEEK_CUR) for length in self._parts()])

    def skip_blocks(self, count: int) -> None:
        for _ in range(count):
            if not self._skip_block():
                raise _damaged("has no more blocks")
        while count < 0:
            start = self._file.seek(-self._previous - _HEADER.size, os.SEEK_CUR)
            _, self._previous, flags, _ = _HEADER.unpack(self._file.read(_HEADER.size))
            self._file.seek(start)
            count += bool(flags & _STARTS)

    def skip_file(self) -> None:
        while self._skip_block():
            pass

    def _write(self, part: bytes, flags: int) -> None:
        if not self._is_writing:
            self._file.truncate()  # as on a tape, whatever lay beyond is lost
            self._is_writing = True
        self._file.write(_HEADER.pack(len(part), self._previous, flags, 0) + part)
        self._previous = len(part)

    def write_block(self, data: bytes) -> None:
        for start in range(0, len(data), _LARGEST_PART):
            end = start + _LARGEST_PART
            self._write(data[start:end], (0 if start else _STARTS) | (_ENDS * (end >= len(data))))

    def write_mark(self) -> None:
        self._write(b"", _MARK)

    def close(self) -> None:
        with self._file:
            if self._is_writing:
                self._file.flush()
                fs.flush(self._file.fileno(), self._folder)
