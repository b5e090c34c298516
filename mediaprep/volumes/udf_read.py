"""List a UDF file system with one plain partition, as mastered discs have (ECMA-167)."""

import binascii
import struct
from collections.abc import Iterator
from contextlib import suppress

from mediaprep.base import limits
from mediaprep.base.streams import Extent, Stream, Window, read_at
from mediaprep.media.table import SECTOR
from mediaprep.volumes.contents import Contents, Entry

_ANCHOR_SECTOR = 256
_ANCHOR, _PARTITION, _LOGICAL_VOLUME, _TERMINATOR = 2, 5, 6, 8
_FILE_SET, _FILE_NAME, _FILE_ENTRY, _EXTENDED_FILE_ENTRY = 256, 257, 261, 266
_DIRECTORY, _FILE = 4, 5
_DELETED_OR_PARENT = 0x04 | 0x08
_LARGEST_DIRECTORY = 300 * limits.VEOS_IN_SET
_FAULTS = (OSError, ValueError, KeyError, IndexError, struct.error)


def entries(stream: Stream, contents: Contents, session: int) -> list[Entry] | None:
    """None where UDF can't be read at all."""
    try:
        start, root = _find_root(stream, session)
    except NotImplementedError:
        return None
    except _FAULTS:
        contents.damage("its UDF descriptors cannot be read")
        return None
    found = []
    pending, seen = [("", root)], set()
    while pending:
        path, block = pending.pop()
        try:
            kind, extents = _file_entry(stream, start, block)
            if kind != _DIRECTORY:
                found.append(Entry(path, sum(size for _, size in extents), extents, kind == _FILE))
                continue
            directory = Window(stream, extents)
            if block in seen or directory.size > min(contents.size, _LARGEST_DIRECTORY):
                raise ValueError("a loop, or a directory of impossible size")
            seen.add(block)
            for name, child in _names(directory.read()):
                pending.append((f"{path}/{name}" if path else name, child))
        except _FAULTS:
            contents.damage(f"the UDF entry for {path or 'its root folder'} cannot be read")
        if len(found) + len(pending) > limits.VEOS_IN_SET:
            raise limits.exceeded("it", limits.VEOS_IN_SET, "files", contents.path)
    return found


def has_anchor(stream: Stream, session: int) -> bool:
    """Whether a UDF session starts at this sector. An anchor gives its own place on the disc."""
    with suppress(*_FAULTS):
        sector = session + _ANCHOR_SECTOR
        return _number(_descriptor(stream, sector, _ANCHOR), 12) == sector
    return False


def _tag(data: bytes) -> int:
    """A descriptor's type, once its checksums agree."""
    kind, checksum, crc, length = struct.unpack_from("<H2xB3xHH", data)
    if (sum(data[:16]) - checksum) % 256 != checksum:
        raise ValueError("tag checksum")
    if binascii.crc_hqx(data[16 : 16 + length], 0) != crc:
        raise ValueError("descriptor CRC")
    return int(kind)


def _descriptor(stream: Stream, sector: int, *kinds: int) -> bytes:
    data = read_at(stream, sector * SECTOR, SECTOR)
    if _tag(data) not in kinds:
        raise ValueError("unexpected descriptor")
    return data


def _number(data: bytes, offset: int) -> int:
    return int.from_bytes(data[offset : offset + 4], "little")


def _find_root(stream: Stream, session: int) -> tuple[int, int]:
    """The partition's first sector, and the root folder's block within it."""
    first = _number(_descriptor(stream, session + _ANCHOR_SECTOR, _ANCHOR), 20)
    found: dict[int, bytes] = {}
    for sector in range(first, first + 16):
        data = read_at(stream, sector * SECTOR, SECTOR)
        found.setdefault(_tag(data), data)
        if _TERMINATOR in found:
            break
    volume = found[_LOGICAL_VOLUME]
    if _number(volume, 268) != 1 or volume[440] != 1:
        raise NotImplementedError("virtual, sparable or metadata partitions")
    start = _number(found[_PARTITION], 188)
    return start, _number(_descriptor(stream, start + _number(volume, 252), _FILE_SET), 404)


def _file_entry(stream: Stream, start: int, block: int) -> tuple[int, tuple[Extent, ...]]:
    data = _descriptor(stream, start + block, _FILE_ENTRY, _EXTENDED_FILE_ENTRY)
    lengths_at = 168 if int.from_bytes(data[:2], "little") == _FILE_ENTRY else 208
    first = lengths_at + 8 + _number(data, lengths_at)
    left = int.from_bytes(data[56:64], "little")
    addressing = data[34] & 7
    if addressing == 3:  # the content is in the entry itself
        return data[27], (((start + block) * SECTOR + first, left),)
    extents = []
    for at in range(first, first + _number(data, lengths_at + 4), (8, 16)[addressing]):
        length, position = struct.unpack_from("<II", data, at)
        if left and length >> 30:
            raise ValueError("a sparse or continued file")
        extents.append(((start + position) * SECTOR, min(length, left)))
        left -= extents[-1][1]
    if left:
        raise ValueError("the extents are shorter than the file")
    return data[27], tuple(extents)


def _names(directory: bytes) -> Iterator[tuple[str, int]]:
    at = 0
    while at < len(directory):
        flags, length, block, skipped = struct.unpack_from("<BB4xI8xH", directory, at + 18)
        name_at = at + 38 + skipped
        end = name_at + length + -(name_at + length - at) % 4
        if _tag(directory[at:end]) != _FILE_NAME:
            raise ValueError("unexpected descriptor")
        if not flags & _DELETED_OR_PARENT:
            encoding = "utf-16-be" if directory[name_at] == 16 else "latin-1"
            yield directory[name_at + 1 : name_at + length].decode(encoding, "replace"), block
        at = end
