"""The ZIP container of a Version 3 VEO.

zipfile reads the directory. Members are unpacked here: zipfile can't bound what bzip2 expands to,
and opening a small member costs it more than checking one costs us.
"""

import bz2
import errno
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from mediaprep.base import limits, names
from mediaprep.base.findings import failure
from mediaprep.base.streams import CHUNK, Stream

CONTENT = "VEOContent.xml"
DEFLATE64 = 9
_UTF8_NAME, _UNICODE_PATH = 0x800, 0x7075
_NO_STEP = re.compile(r"/(?:\.?/)+")
_ENCRYPTED_OR_PATCHED = 0x61
_LOCAL_HEADER = struct.Struct("<4s2xH18xHH")  # mark, flags, and the lengths of name and extra field
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, OverflowError)


class _Bounded:
    """zipfile reads a ZIP's directory in one piece, whatever size it claims."""

    def __init__(self, stream: Stream) -> None:
        self._read, self.seek, self.tell = stream.read, stream.seek, stream.tell

    def seekable(self) -> bool:
        return True

    def read(self, size: int = -1, /) -> bytes:
        if size > limits.METADATA_BYTES:
            raise limits.exceeded("its ZIP directory", limits.METADATA_BYTES, "bytes")
        return self._read(size)


def _damage(error: Exception, code: str, what: str) -> Exception:
    """What to raise: a finding for damage to the VEO, the error itself for a failing disk."""
    for cause in (error, error.__context__):  # zipfile reports a read error as "not a zip file"
        # EINVAL is a damaged offset, and no number at all is bad bzip2 data.
        if isinstance(cause, OSError) and cause.errno not in (errno.EINVAL, None):
            return cause
    return failure(code, f"{what}: {getattr(error, 'strerror', None) or error}")


class Container:
    """A VEO's members, by their paths below its top folder, in the order of the file."""

    def __init__(self, stream: Stream, size: int) -> None:
        self._stream, self._size = stream, size
        try:
            directory = zipfile.ZipFile(_Bounded(stream))
        except (*_DAMAGE, RuntimeError, OSError) as error:  # RuntimeError: an unknown feature
            raise _damage(
                error, "veo-truncated", "its ZIP directory is missing or damaged"
            ) from None
        infos = directory.infolist()
        self.entries = sorted(infos, key=lambda info: info.header_offset)
        most = max(limits.EXPANDED_BYTES, limits.EXPANSION_RATIO * size)
        if sum(info.file_size for info in infos) > most:
            raise limits.exceeded("what it expands to", most, "bytes")
        starts = [info.header_offset for info in self.entries]
        self._ends = dict(zip(starts, [*starts[1:], directory.start_dir], strict=False))
        paths = ((member_key(spelling(info)), info) for info in self.entries)
        files = [(path, info) for path, info in paths if not path.endswith("/")]
        tops = [
            path.removesuffix(CONTENT)
            for path, _ in files
            if path.rpartition("/")[2] == CONTENT and path.count("/") <= 1
        ]
        if not tops:
            raise failure("veo-unreadable", f"it is a ZIP file with no {CONTENT}")
        top = min(tops, key=len)
        self.members: dict[str, zipfile.ZipInfo] = {}
        self.strays: list[str] = []  # outside the top folder
        self.twins: list[tuple[str, zipfile.ZipInfo]] = []  # later entries of a member's name
        for path, info in files:
            inner = path.removeprefix(top)
            if not path.startswith(top):
                self.strays.append(path)
            elif self.members.setdefault(inner, info) is not info:
                self.twins.append((inner, info))

    def is_shifted(self) -> bool:
        """Whether the entries lie later than the directory says, which zipfile allows for."""
        if not self.entries[0].header_offset:
            return False
        tail = self._read(start := max(0, self._size - 66_000), self._size - start)
        stated = int.from_bytes(tail[tail.rfind(b"PK\5\6") + 16 :][:4], "little")
        return stated not in (max(self._ends.values()), 0xFFFFFFFF)

    def chunks(self, path: str, code: str, twin: zipfile.ZipInfo | None = None) -> Iterator[bytes]:
        """A member's bytes. Its CRC is tested after the last."""
        info = twin or self.members[path]
        unpack = METHODS.get(info.compress_type)
        if unpack is None:
            raise failure(code, f"{path} is compressed by a method other than deflate")
        crc, left = 0, info.file_size
        try:
            for chunk in unpack(self._packed(info)):
                left -= len(chunk)
                if left < 0:
                    raise ValueError("it is longer than the ZIP directory says")
                crc = zlib.crc32(chunk, crc)
                yield chunk
            if crc != info.CRC:
                raise ValueError("its CRC-32 is wrong")
        except (*_DAMAGE, OSError) as error:
            raise _damage(error, code, f"{path} cannot be unpacked") from None

    def whole(self, path: str, code: str) -> bytes:
        """One of the XML members."""
        if self.members[path].file_size > limits.METADATA_BYTES:
            raise limits.exceeded(f"its {path}", limits.METADATA_BYTES, "bytes")
        return b"".join(self.chunks(path, code))

    def _packed(self, info: zipfile.ZipInfo) -> Iterator[bytes]:
        if info.flag_bits & _ENCRYPTED_OR_PATCHED:
            raise ValueError("it is encrypted")
        if (at := info.header_offset) < 0:
            raise ValueError("the ZIP directory places it before the start of the file")
        mark, flags, named, extra = _LOCAL_HEADER.unpack(self._read(at, _LOCAL_HEADER.size))
        if mark != b"PK\3\4":
            raise ValueError("its header is damaged")
        at += _LOCAL_HEADER.size
        name = self._read(at, named + extra)[:named]
        if name.decode("utf-8" if flags & _UTF8_NAME or name.isascii() else "cp437") != (
            info.orig_filename
        ):
            raise ValueError("its header and the ZIP directory give it different names")
        at += named + extra
        end = at + info.compress_size
        if end > self._ends[info.header_offset]:
            raise ValueError("it runs into the next member, or past the end")
        for offset in range(at, end, CHUNK):
            yield self._read(offset, min(CHUNK, end - offset))

    def _read(self, offset: int, length: int) -> bytes:
        self._stream.seek(offset)
        data = self._stream.read(length)
        while len(data) < length:
            if not (more := self._stream.read(length - len(data))):
                raise EOFError("the file ends too soon")
            data += more
        return data


def _inflated(packed: Iterable[bytes]) -> Iterator[bytes]:
    state = zlib.decompressobj(-zlib.MAX_WBITS)
    for data in packed:
        # With room for twice the input, content that hardly compresses takes one call.
        while not state.eof and (chunk := state.decompress(data, 2 * CHUNK)):
            yield chunk
            data = state.unconsumed_tail


def _bunzipped(packed: Iterable[bytes]) -> Iterator[bytes]:
    state = bz2.BZ2Decompressor()
    for data in packed:
        while not state.eof and (data or not state.needs_input):
            yield state.decompress(data, CHUNK)
            data = b""


def _inflated64(packed: Iterable[bytes]) -> Iterator[bytes]:
    import inflate64

    state = inflate64.Inflater()
    for data in packed:
        for start in range(0, len(data), 1024):  # it has no bound, and a kilobyte can give 30 MB
            if not state.eof:
                yield state.inflate(data[start : start + 1024])


METHODS: dict[int, Callable[[Iterable[bytes]], Iterator[bytes]]] = {
    zipfile.ZIP_STORED: iter,
    zipfile.ZIP_DEFLATED: _inflated,
    DEFLATE64: _inflated64,
    zipfile.ZIP_BZIP2: _bunzipped,
}


def member_key(path: str) -> str:
    return names.key(tidy(path)).removeprefix("./")


def tidy(path: str) -> str:
    """As a file system reads it."""
    path = path.replace("\\", "/")
    return _NO_STEP.sub("/", path) if "//" in path or "/./" in path else path


def spelling(info: zipfile.ZipInfo) -> str:
    """An entry's path as it is written, but for the direction of its slashes."""
    return (in_unicode(info) or info.filename).replace("\\", "/")


def in_unicode(info: zipfile.ZipInfo) -> str | None:
    """An entry's path, unless it is only given in a code page."""
    if info.flag_bits & _UTF8_NAME or (info.filename.isascii() and "?" not in info.filename):
        return info.filename
    with suppress(UnicodeError, struct.error):
        raw, extra = info.orig_filename.encode("cp437"), info.extra
        while extra:  # Info-ZIP and 7-Zip may give the name again here
            kind, size = struct.unpack("<HH", extra[:4])
            if kind == _UNICODE_PATH and extra[5:9] == zlib.crc32(raw).to_bytes(4, "little"):
                return extra[9 : 4 + size].decode()
            extra = extra[4 + size :]
        return raw.decode()  # many tools write UTF-8 without saying so
    return None
