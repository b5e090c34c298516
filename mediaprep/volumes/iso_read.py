"""List one session of an ISO 9660, Joliet or UDF disc, as much of it as can be read.

pycdlib gives up on a whole image at its first fault, and a damaged disc is what an archivist
most needs listed. The offsets are those of ECMA-119.
"""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from mediaprep.base import limits
from mediaprep.base.findings import reason
from mediaprep.base.streams import Extent, Stream, read_at
from mediaprep.media.table import SECTOR
from mediaprep.volumes import udf_read, unsupported
from mediaprep.volumes.contents import Contents, Entry

FIRST_DESCRIPTOR = 16
_JOLIET_ESCAPES = (b"%/@", b"%/C", b"%/E")
_VEO_NAME = re.compile(r"\.(veo|zip)", re.I)
_DIRECTORY, _MORE_EXTENTS = 0x02, 0x80


class Session(NamedTuple):
    """Offsets from the start of the disc."""

    used: int  # the end of its last file or directory
    end: int  # with its padding; 0 if it doesn't say


def descriptors(stream: Stream, start: int = 0) -> list[bytes]:
    """The volume descriptors, of ISO 9660 and of UDF; none if no session starts at this sector."""
    found = []
    for sector in range(start + FIRST_DESCRIPTOR, start + FIRST_DESCRIPTOR + 16):
        with suppress(OSError):
            data = read_at(stream, sector * SECTOR, SECTOR)
            if data[1:6] in (b"CD001", b"NSR02", b"NSR03"):
                found.append(data)
    return found


def root_sector(descriptor: bytes) -> int:
    return int.from_bytes(descriptor[158:162], "little")


def is_directory(data: bytes, sector: int) -> bool:
    """A directory opens with a record of itself, which gives its sector."""
    place = sector.to_bytes(8, "little")[:4]
    return data[2:10] == place + place[::-1] and data[32:34] == b"\1\0"


def read_session(stream: Stream, contents: Contents, start: int) -> Session:
    found = descriptors(stream, start)
    iso = [data for data in found if data[1:6] == b"CD001"]
    primary = [data for data in iso if data[0] == 1][:1]
    joliet = [data for data in iso if data[0] == 2 and data[88:91] in _JOLIET_ESCAPES][:1]
    if any(data[0] == 2 and data[6] == 2 for data in iso):
        contents.refuse("ISO 9660:1999")
    with suppress(OSError):
        head = read_at(stream, 0, SECTOR)
        if head[1024:1026] in (b"BD", b"H+", b"HX") or (head[:2] == b"ER" and _has_hfs_map(stream)):
            contents.refuse("a Macintosh HFS file system")
    if iso and not primary:
        contents.damage("its primary volume descriptor is unreadable")

    # Best names first. Whichever tree a system shows, it must show the same files.
    trees: dict[str, list[Entry] | None] = {}
    if len(iso) < len(found):
        stated_end = int.from_bytes(primary[0][80:84], "little") if primary else 0
        trees["UDF"] = udf_read.entries(stream, contents, start, stated_end)
    used = (start + FIRST_DESCRIPTOR + len(found) + 1) * SECTOR
    for name, roots in (("Joliet", joliet), ("ISO 9660", primary)):
        if roots:
            tree = _Tree(stream, contents, roots[0])
            trees[name] = tree.entries()
            used = max(used, tree.end)
    listed = {name: entries for name, entries in trees.items() if entries is not None}
    if not listed:
        which = f"the session at sector {start}" if start else "it"
        contents.damage(f"no directory of {which} can be read")
        return Session(used, 0)
    if "UDF" in listed and not contents.is_damaged:
        notes = [name for name, entries in listed.items() if name != "UDF" and _is_note(entries)]
        if len(notes) == len(listed) - 1 and not _is_note(listed["UDF"]):
            listed, primary, joliet = {"UDF": listed["UDF"]}, [], []
    best = max(listed, key=lambda name: len(_places(listed[name])))
    contents.entries = sorted(listed[best], key=lambda entry: entry.extents or ())
    contents.has_plain_names = best == "ISO 9660" and not tree.has_rock_ridge
    for name, entries in listed.items():
        if name != best and _places(entries) != _places(listed[best]):
            contents.damage(f"its {name} directory disagrees with its {best} directory")
    ends = (at + size for entry in listed[best] for at, size in entry.extents or () if size)
    used = max(used, max(ends, default=0))
    end = int.from_bytes((primary or joliet or [b""])[0][80:84], "little") * SECTOR
    # Some programs count a later session's size from its own start, and some from the disc's.
    return Session(used, end + start * SECTOR if 0 < end < used else end)


def _is_note(entries: list[Entry]) -> bool:
    """Some programs master UDF beside an ISO 9660 directory that only says so, or is empty."""
    if len(entries) > 3:
        return False
    return not any(e.is_label or e.size > 65_536 or _VEO_NAME.search(e.name) for e in entries)


def _has_hfs_map(stream: Stream) -> bool:
    return b"Apple_HFS" in read_at(stream, 0, FIRST_DESCRIPTOR * SECTOR)


def _places(entries: list[Entry]) -> set[tuple[int, int]]:
    return {(e.extents[0][0], e.size) for e in entries if e.size and e.extents and e.is_file}


class _Tree:
    def __init__(self, stream: Stream, contents: Contents, descriptor: bytes) -> None:
        self._stream = stream
        self._contents = contents
        self._is_joliet = descriptor[0] == 2
        self._root = _extent(descriptor[156:190])
        self.has_rock_ridge = False
        length, path_table = struct.unpack_from("<I4xI", descriptor, 132)
        self.end: int = path_table * SECTOR + length  # of its structures, once it is listed

    def entries(self) -> list[Entry]:
        entries: list[Entry] = []
        pending, seen = [("", self._root)], set[int]()
        while pending:
            folder, directory = pending.pop()
            extents: list[Extent] = []
            for record in self._records(directory, seen):
                extents.append(_extent(record))
                if record[25] & _MORE_EXTENTS:
                    continue
                path = folder + self._name(record)
                if record[25] & _DIRECTORY:
                    pending.append((path + "/", extents[0]))
                else:
                    entries.append(Entry(path, sum(size for _, size in extents), tuple(extents)))
                extents = []
                if len(entries) > limits.VEOS_IN_SET:
                    raise limits.exceeded("it", limits.VEOS_IN_SET, "files", self._contents.path)
        if self.has_rock_ridge:
            self._contents.refuse("Rock Ridge extensions")
        return entries

    def _records(self, directory: Extent, seen: set[int]) -> Iterator[bytes]:
        start, length = directory
        for offset in range(start, start + length, SECTOR):
            where = f"its directory at sector {offset // SECTOR}"
            if offset in seen or offset >= self._contents.size:
                self._contents.damage(f"{where} is out of place, or beyond the end")
                return
            seen.add(offset)
            self.end = max(self.end, offset + SECTOR)
            try:
                yield from self._sector_records(read_at(self._stream, offset, SECTOR))
            except OSError as error:
                self._contents.damage(f"{where} cannot be read: {reason(error)}")
            except ValueError:
                self._contents.damage(f"{where} is damaged")

    def _sector_records(self, sector: bytes) -> Iterator[bytes]:
        at = 0
        while at < SECTOR and sector[at]:
            record = sector[at : at + sector[at]]
            at += sector[at]
            # Numbers are stored in both byte orders, which makes damage plain.
            if len(record) < 34 or 33 + record[32] > len(record) or record[2:6] != record[9:5:-1]:
                raise ValueError
            if record[32] != 1 or record[33] > 1:
                yield record
            elif record[34:36] == b"SP" and not self._is_joliet:
                self.has_rock_ridge = True

    def _name(self, record: bytes) -> str:
        raw = record[33 : 33 + record[32]]
        if self._is_joliet:
            return raw.decode("utf-16-be", "replace").removesuffix(";1")
        if self.has_rock_ridge and (name := _rock_ridge_name(record[33 + (record[32] | 1) :])):
            return name
        return raw.decode(errors="surrogateescape").removesuffix(";1").removesuffix(".")


def _extent(record: bytes) -> Extent:
    sector, length = struct.unpack_from("<I4xI", record, 2)
    return (sector + record[1]) * SECTOR, length


def _rock_ridge_name(fields: bytes) -> str:
    name = b""
    while len(fields) >= 4 and fields[2] >= 4:
        if fields.startswith(b"NM"):
            name += fields[5 : fields[2]]
        elif fields.startswith((b"ZF", b"Z2")):
            raise unsupported.refusal("a disc with zisofs compression", unsupported.MOUNT)
        fields = fields[fields[2] :]
    return name.decode(errors="surrogateescape")
