"""The ZIP container of a Version 3 VEO."""

import errno
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from mediaprep import limits, names, xmlfile
from mediaprep.findings import failure
from mediaprep.streams import CHUNK, Stream
from mediaprep.xmlfile import Element

CONTENT = "VEOContent.xml"
_UTF8_NAME = 0x800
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


@contextmanager
def _damage(code: str, what: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, RuntimeError) as error:  # RuntimeError: encrypted, or an unknown feature
        hidden = error.__context__
        if isinstance(hidden, OSError) and hidden.errno != errno.EINVAL:
            raise hidden from None  # zipfile reports a read error as "not a zip file"
        raise failure(code, f"{what}: {error}") from None
    except OSError as error:
        if error.errno != errno.EINVAL:  # EINVAL: a damaged offset, not a damaged disk
            raise
        raise failure(code, f"{what}: {error.strerror}") from None


class Container:
    """A VEO's members, by their paths below its top folder."""

    def __init__(self, stream: Stream, size: int) -> None:
        with _damage("veo-truncated", "its ZIP directory is missing or damaged"):
            self._zip = zipfile.ZipFile(_Bounded(stream))
        infos = sorted(self._zip.infolist(), key=lambda info: info.header_offset)
        most = max(limits.EXPANDED_BYTES, limits.EXPANSION_RATIO * size)
        if sum(info.file_size for info in infos) > most:
            raise limits.exceeded("what it expands to", most, "bytes")
        files = [(path, info) for info in infos if not (path := _path(info)).endswith("/")]
        tops = [
            path.removesuffix(CONTENT)
            for path, _ in files
            if path.rpartition("/")[2] == CONTENT and path.count("/") <= 1
        ]
        if not tops:
            raise failure("veo-unreadable", f"it is a ZIP file with no {CONTENT}")
        self.top = min(tops, key=len)
        self.members: dict[str, zipfile.ZipInfo] = {}
        self.strays: list[str] = []  # outside the top folder, or there twice
        for path, info in files:
            inner = path.removeprefix(self.top)
            if path.startswith(self.top) and inner not in self.members:
                self.members[inner] = info
            else:
                self.strays.append(path)

    def chunks(self, path: str, code: str) -> Iterator[bytes]:
        info = self.members[path]
        # Other methods are not allowed in a VEO, and zipfile can't bound their output.
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise failure(code, f"{path} is compressed by a method other than deflate")
        with _damage(code, f"{path} cannot be unpacked"), self._zip.open(info) as member:
            while chunk := member.read(CHUNK):
                yield chunk

    def xml(self, path: str) -> Element:
        if self.members[path].file_size > limits.METADATA_BYTES:
            raise limits.exceeded(f"its {path}", limits.METADATA_BYTES, "bytes")
        return xmlfile.parse(b"".join(self.chunks(path, "veo-unreadable")), "veo-unreadable")


def member_key(path: str) -> str:
    return names.key(path.replace("\\", "/")).removeprefix("./")


def _path(info: zipfile.ZipInfo) -> str:
    path = info.filename
    if not info.flag_bits & _UTF8_NAME and not path.isascii():
        with suppress(UnicodeError):  # many tools write UTF-8 without saying so
            path = path.encode("cp437").decode()
    return member_key(path)
