"""List a UDF file system with plain or metadata partitions, as mastered discs have (ECMA-167)."""

import binascii
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from mediaprep.base import limits
from mediaprep.base.findings import MediaprepError
from mediaprep.base.streams import Extent, Stream, Window, read_at
from mediaprep.media.table import SECTOR
from mediaprep.volumes import unsupported
from mediaprep.volumes.contents import Contents, Entry

_ANCHOR_SECTOR = 256
_MAIN, _RESERVE = 20, 28  # where an anchor gives the sectors of the two copies of the descriptors
_MOST_PADDING = 512  # sectors that a burner or an imaging program may have added
_ANCHOR, _PARTITION, _LOGICAL_VOLUME, _TERMINATOR = 2, 5, 6, 8
_FILE_SET, _FILE_NAME, _MORE_EXTENTS, _FILE_ENTRY, _EXTENDED_FILE_ENTRY = 256, 257, 258, 261, 266
_DIRECTORY, _FILE = 4, 5
_DELETED_OR_PARENT = 0x04 | 0x08
_RECORDED, _CONTINUED = 0, 3  # kinds of extent
_REWRITTEN = 4096  # the strategy by which a later entry overrides an earlier one
_LARGEST_DIRECTORY = 300 * limits.VEOS_IN_SET
_FAULTS = (OSError, ValueError, KeyError, IndexError, struct.error)


class _Address(NamedTuple):
    block: int
    partition: int  # its place among the volume's maps

    @classmethod
    def at(cls, data: bytes, offset: int) -> "_Address":
        return cls(*struct.unpack_from("<IH", data, offset))


def _unread(what: str) -> MediaprepError:
    return unsupported.refusal(f"a UDF disc with {what}", unsupported.MOUNT)


def entries(
    stream: Stream, contents: Contents, session: int, stated_end: int = 0
) -> list[Entry] | None:
    """None where UDF is too damaged. Another directory never stands in for a kind that we can't
    read, since UDF is the one that Windows shows. `stated_end` is the number of sectors that
    ISO 9660 gives the disc, if it does."""
    if not (volume := _open_volume(stream, contents, session, stated_end)):
        contents.damage("its UDF descriptors cannot be read")
        return None
    found = []
    pending, seen = [("", volume.root)], set()
    while pending:
        path, address = pending.pop()
        try:
            kind, extents = volume.file(address)
            if kind != _DIRECTORY:
                found.append(Entry(path, sum(size for _, size in extents), extents, kind == _FILE))
                continue
            directory = Window(stream, extents)
            if address in seen or directory.size > min(contents.size, _LARGEST_DIRECTORY):
                raise ValueError("a loop, or a directory of impossible size")
            seen.add(address)
            for name, child in _names(directory.read()):
                pending.append((f"{path}/{name}" if path else name, child))
        except _FAULTS:
            contents.damage(f"the UDF entry for {path or 'its root folder'} cannot be read")
        if len(found) + len(pending) > limits.VEOS_IN_SET:
            raise limits.exceeded("it", limits.VEOS_IN_SET, "files", contents.path)
    return found


def _open_volume(
    stream: Stream, contents: Contents, session: int, stated_end: int
) -> "_Volume | None":
    """Read the volume's descriptors, by way of their spare copies if need be (ECMA-167 3/8.4.2)."""
    _require_usual_layout(stream, session)
    usual = session + _ANCHOR_SECTOR
    tried = set()
    for sector in (usual, *_backup_anchors(contents, usual, stated_end)):
        try:
            anchor = _descriptor(stream, sector, _ANCHOR)
        except _FAULTS:
            continue
        for copy in (_MAIN, _RESERVE):
            first = _number(anchor, copy)
            # An anchor that an earlier session left behind would show that session's files.
            is_stale = sector != usual and (_number(anchor, 12) != sector or first < session)
            if is_stale or first in tried or (copy == _RESERVE and first < session):
                continue
            tried.add(first)
            with suppress(*_FAULTS):
                volume = _Volume(stream, first)
                if (sector, copy) != (usual, _MAIN):
                    what = "main descriptors are" if sector == usual else "first anchor is"
                    contents.note("udf-backup-used", f"its {what} damaged")
                return volume
    return None


def _backup_anchors(contents: Contents, usual: int, stated_end: int) -> list[int]:
    """Return the sectors that may hold one: the last, and the 256th before it.

    An image may be padded, so its end is searched. A drive would take minutes over that.
    """
    last = contents.size // SECTOR - 1
    sectors = [last, last - _ANCHOR_SECTOR, stated_end - 1, stated_end - 1 - _ANCHOR_SECTOR]
    if not contents.one_reader:
        sectors += range(last, last - _ANCHOR_SECTOR - _MOST_PADDING, -1)
    return [sector for sector in dict.fromkeys(sectors) if sector > usual]


def _require_usual_layout(stream: Stream, session: int) -> None:
    """A disk has other blocks than a disc, and an open disc has its anchor later."""
    others = [(size, _ANCHOR_SECTOR) for size in (512, 1024, 4096)] + [(SECTOR, session + 512)]
    for size, block in () if has_anchor(stream, session) else others:
        with suppress(*_FAULTS):
            data = read_at(stream, size * block, 512)
            if _tag(data) == _ANCHOR and _number(data, 12) == block:
                raise _unread("an open session" if size == SECTOR else f"blocks of {size} bytes")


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


class _Volume:
    """Each partition is a list of extents of the disc."""

    def __init__(self, stream: Stream, first: int) -> None:
        """`first` is the sector at which its descriptors start."""
        self._stream = stream
        found: dict[int, bytes] = {}
        physical: dict[bytes, Extent] = {}  # by number
        for sector in range(first, first + 16):
            data = read_at(stream, sector * SECTOR, SECTOR)
            found.setdefault(kind := _tag(data), data)
            if kind == _PARTITION:
                physical.setdefault(data[22:24], (_number(data, 188) * SECTOR, 2**50))
            elif kind == _TERMINATOR:
                break
        volume = found[_LOGICAL_VOLUME]
        maps = list(_maps(volume))
        for what in (b"Virtual", b"Sparable"):
            if any(what in each[4:28] for each in maps):
                raise _unread(f"a {what.decode().lower()} partition")
        if any(each[0] != 1 and b"Metadata" not in each[4:28] for each in maps):
            raise _unread("an unknown kind of partition")
        numbers = (each[4:6] if each[0] == 1 else each[38:40] for each in maps)
        self._partitions: list[tuple[Extent, ...]] = [(physical[number],) for number in numbers]
        for index, each in enumerate(maps):
            if each[0] != 1:  # its blocks are those of a file in the partition beneath (UDF 2.2.10)
                self._partitions[index] = self.file(_Address(_number(each, 40), index))[1]
        self.root = _Address.at(self._descriptor(_Address.at(volume, 252), _FILE_SET)[1], 404)

    def _extents(self, address: _Address, length: int) -> Iterator[Extent]:
        skip = address.block * SECTOR
        for start, size in self._partitions[address.partition]:
            if length and skip < size:
                yield start + skip, min(length, size - skip)
                length -= min(length, size - skip)
            skip = max(0, skip - size)
        if length:
            raise ValueError("it lies beyond its partition")

    def _descriptor(self, address: _Address, *kinds: int) -> tuple[int, bytes]:
        """With its offset on the disc."""
        [(offset, _)] = self._extents(address, SECTOR)
        return offset, _descriptor(self._stream, offset // SECTOR, *kinds)

    def file(self, address: _Address) -> tuple[int, tuple[Extent, ...]]:
        """Its kind, and where its content lies."""
        offset, data = self._descriptor(address, _FILE_ENTRY, _EXTENDED_FILE_ENTRY)
        lengths_at = 168 if int.from_bytes(data[:2], "little") == _FILE_ENTRY else 208
        first = lengths_at + 8 + _number(data, lengths_at)
        left, addressing = int.from_bytes(data[56:64], "little"), data[34] & 7
        if int.from_bytes(data[20:22], "little") == _REWRITTEN or addressing == 2:
            raise _unread("files that were rewritten or compressed in place")
        if addressing == 3:  # the content is in the entry itself
            return data[27], ((offset + first, left),)
        extents: list[Extent] = []
        listed, step = data[first : first + _number(data, lengths_at + 4)], (8, 16)[addressing]
        seen = set()
        while listed and left:
            kind, length = divmod(_number(listed, 0), 2**30)
            place = (
                _Address.at(listed, 4) if addressing else address._replace(block=_number(listed, 4))
            )
            listed = listed[step:]
            if kind == _CONTINUED and place not in seen:
                seen.add(place)
                more = self._descriptor(place, _MORE_EXTENTS)[1]
                listed = more[24 : 24 + _number(more, 20)]
            elif kind == _RECORDED:
                extents += self._extents(place, min(length, left))
                left -= min(length, left)
            elif kind != _CONTINUED:
                raise _unread("sparse files")
        if left:
            raise ValueError("the extents are shorter than the file")
        return data[27], tuple(extents)


def _maps(volume: bytes) -> Iterator[bytes]:
    at = 440
    for _ in range(min(_number(volume, 268), 64)):
        yield volume[at : at + volume[at + 1]]
        at += volume[at + 1]


def _names(directory: bytes) -> Iterator[tuple[str, _Address]]:
    at = 0
    while at < len(directory):
        flags, length, skipped = struct.unpack_from("<BB16xH", directory, at + 18)
        name_at = at + 38 + skipped
        end = name_at + length + -(name_at + length - at) % 4
        if _tag(directory[at:end]) != _FILE_NAME:
            raise ValueError("unexpected descriptor")
        if not flags & _DELETED_OR_PARENT:
            encoding = "utf-16-be" if directory[name_at] == 16 else "latin-1"
            name = directory[name_at + 1 : name_at + length].decode(encoding, "replace")
            yield name, _Address.at(directory, at + 24)
        at = end
