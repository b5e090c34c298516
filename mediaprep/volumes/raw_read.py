"""A raw CD image, of 2,352-byte sectors, as the 2,048 bytes of data in each (ECMA-130)."""

import errno
import os
from contextlib import suppress

from mediaprep.base.streams import Cursor, Stream, read_at
from mediaprep.media.table import SECTOR

_RAW = 2352
_SYNC = b"\0" + b"\xff" * 10 + b"\0"
_MODE = 15
_HEADER, _XA_HEADER = 16, 24


def cooked(stream: Stream) -> Stream | None:
    """None if this is no raw image. Its first volume descriptor shows where the data lies."""
    with suppress(OSError):
        sector = read_at(stream, 16 * _RAW, _RAW)
        if sector.startswith(_SYNC):
            is_plain = sector[_MODE] == 2 and sector[_HEADER + 1 :].startswith((b"CD001", b"BEA01"))
            return _Cooked(stream, _HEADER if is_plain else _XA_HEADER)
    return None


class _Cooked(Cursor):
    def __init__(self, raw: Stream, mode_2_header: int) -> None:
        super().__init__(0)
        self._raw = raw
        self._headers = {0: _HEADER, 1: _HEADER, 2: mode_2_header}

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        if whence == os.SEEK_END:
            last, rest = divmod(self._raw.seek(0, os.SEEK_END), _RAW)
            self.size = last * SECTOR + len(self._data(read_at(self._raw, last * _RAW, rest)))
        return super().seek(offset, whence)

    def read(self, size: int = -1, /) -> bytes:
        first, skip = divmod(self.position, SECTOR)
        self._raw.seek(first * _RAW)
        raw = self._raw.read(-1 if size < 0 else -(-(skip + size) // SECTOR) * _RAW)
        data = b"".join(self._data(raw[at : at + _RAW]) for at in range(0, len(raw), _RAW))
        data = data[skip : None if size < 0 else skip + size]
        self.position += len(data)
        return data

    def _data(self, sector: bytes) -> bytes:
        if len(sector) <= _HEADER:
            return b""
        is_framed = sector.startswith(_SYNC) and sector[_MODE] in self._headers
        if not is_framed and any(sector):  # the gap between two sessions may be left blank
            raise OSError(errno.EIO, "a raw sector's header is damaged")
        start = self._headers[sector[_MODE]]
        return sector[start : start + SECTOR]
