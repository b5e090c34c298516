"""A volume's folder that was zipped: its members, laid end to end as one stream."""

import bisect
import errno
import itertools
import lzma
import os
import stat
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress

from mediaprep.base import limits, names
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.streams import CHUNK, Cursor, Stream, Window, chunks, read_at
from mediaprep.veo.v3.zip import CONTENT, METHODS, spelling
from mediaprep.volumes import unsupported
from mediaprep.volumes.contents import Entry
from mediaprep.volumes.inflate import Inflated

_MARK = b"PK\x03\x04"
_LOCAL_HEADER = struct.Struct("<4s22xHH")  # its mark, and the lengths of name and extra field
_ENCRYPTED = 0x41
_UTF8_NAME = 0x800
_TEMPORARY = "the temporary folder"
_LZMA_MEMORY = 300_000_000


class _Directory(Window):
    """For zipfile, which reads the directory in one piece."""

    def read(self, size: int = -1, /) -> bytes:
        if size > limits.METADATA_BYTES:
            raise limits.exceeded("its ZIP directory", limits.METADATA_BYTES, "bytes")
        return super().read(size)


class _Spool(Cursor):
    """A member in a temporary file. An error there is ours, and never passes for damage."""

    def __init__(self) -> None:
        super().__init__(0)
        with os_errors("write-failed", _TEMPORARY):
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115

    def add(self, data: bytes) -> None:
        self.size += len(data)
        with os_errors("write-failed", _TEMPORARY):
            while data:
                data = data[self._file.write(data) :]

    def read(self, size: int = -1, /) -> bytes:
        left = max(0, self.size - self.position)
        with os_errors("read-failed", _TEMPORARY):
            data = read_at(self._file, self.position, left if size < 0 else min(size, left))
        self.position += len(data)
        return data

    def close(self) -> None:
        with suppress(OSError):  # nothing in it is wanted any more
            self._file.close()


class Members(Cursor):
    """No byte of a member is given until its CRC has been found right."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        packed = stream.seek(0, os.SEEK_END)
        try:
            infos = zipfile.ZipFile(_Directory(stream, [(0, packed)])).infolist()
        except (zipfile.BadZipFile, struct.error, ValueError, OverflowError, RuntimeError):
            infos = []
        # In a ZIP that is cut off, zipfile may find the directory of a VEO stored inside it.
        if not any(info.header_offset == 0 for info in infos):
            raise failure("volume-damaged", "its ZIP directory is cut off or damaged")
        files = (info for info in infos if not spelling(info).endswith("/"))
        self._infos = sorted(files, key=lambda info: info.header_offset)
        self._starts = [0, *itertools.accumulate(info.file_size for info in self._infos)]
        super().__init__(self._starts[-1])
        if self.size > (most := limits.expanded(packed)):
            raise limits.exceeded("what it expands to", most, "bytes")
        self.entries = list(map(_entry, self._infos, self._starts))
        self._open: tuple[int, Stream | OSError] | None = None
        self._held = ExitStack()

    @property
    def is_veo(self) -> bool:
        return any(entry.name == CONTENT for entry in self.entries)

    @property
    def only_file(self) -> Entry | None:
        files = [entry for entry in self.entries if not entry.is_litter]
        is_alone = len(files) == 1 and files[0].is_file and not names.is_veo(files[0].name)
        return files[0] if is_alone else None

    def require_readable(self) -> None:
        for info in self._infos:
            if info.flag_bits & _ENCRYPTED:
                raise unsupported.refusal("a ZIP with a password", unsupported.UNPACK)
            if info.compress_type not in (*METHODS, zipfile.ZIP_LZMA):
                what = f"a ZIP compressed by method {info.compress_type}"
                raise unsupported.refusal(what, unsupported.UNPACK)

    def read(self, size: int = -1, /) -> bytes:
        if self.position >= self.size:
            return b""
        index = bisect.bisect_right(self._starts, self.position) - 1
        if not self._open or self._open[0] != index:
            self.close()
            try:
                self._open = index, self._checked(self._infos[index])
            except OSError as error:
                self._open = index, error
        if isinstance(member := self._open[1], OSError):
            raise member.with_traceback(None)
        member.seek(self.position - self._starts[index])
        data = member.read(size)
        self.position += len(data)
        return data

    def close(self) -> None:
        self._open = None
        self._held.close()

    def _checked(self, info: zipfile.ZipInfo) -> Stream:
        if not 0 <= info.header_offset < 2**62:
            raise OSError(errno.EIO, "its place in the ZIP is damaged")
        head = read_at(self._stream, info.header_offset, _LOCAL_HEADER.size)
        mark, named, extra = _LOCAL_HEADER.unpack(head)
        if mark != _MARK:
            raise OSError(errno.EIO, "its header in the ZIP is damaged")
        start = info.header_offset + len(head) + named + extra
        member = self._unpacked(info, Window(self._stream, [(start, info.compress_size)]))
        crc = 0
        for chunk in chunks(member):
            crc = zlib.crc32(chunk, crc)
        if (crc, member.tell()) != (info.CRC, info.file_size):
            raise OSError(errno.EIO, "it does not match its CRC-32 in the ZIP")
        return member

    def _unpacked(self, info: zipfile.ZipInfo, packed: Stream) -> Stream:
        if info.compress_type == zipfile.ZIP_STORED:
            return packed
        if info.compress_type == zipfile.ZIP_DEFLATED:
            inflated = Inflated(packed, info.file_size + CHUNK, is_gzip=False)
            self._held.callback(inflated.close)
            return inflated
        # The rest can't be wound back, so one member at a time goes into a temporary file.
        spool = _Spool()
        self._held.callback(spool.close)
        try:
            for chunk in METHODS.get(info.compress_type, _from_lzma)(chunks(packed)):
                spool.add(chunk[: info.file_size - spool.size])
                if spool.size == info.file_size:
                    break
        except (lzma.LZMAError, ValueError) as error:
            raise OSError(errno.EIO, f"it cannot be unpacked: {error}") from None
        return spool


def _from_lzma(packed: Iterable[bytes]) -> Iterator[bytes]:
    state = lzma.LZMADecompressor(lzma.FORMAT_ALONE, _LZMA_MEMORY)
    for number, data in enumerate(packed):
        if not number:
            data = data[4:9] + b"\xff" * 8 + data[9:]  # its properties, and no stated size
        while not state.eof and (data or not state.needs_input):
            yield state.decompress(data, CHUNK)
            data = b""


def _entry(info: zipfile.ZipInfo, start: int) -> Entry:
    path = "/".join(part for part in spelling(info).split("/") if part not in ("", "."))
    is_file = not stat.S_ISLNK(info.external_attr >> 16)
    stored = None if info.flag_bits & _UTF8_NAME else info.orig_filename.encode("cp437")
    return Entry(path, info.file_size, ((start, info.file_size),), is_file, stored)
