"""What a file system can hold of a volume's files: their names, sizes and number."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding
from mediaprep.base.wording import count, size
from mediaprep.volumes.filesystem import ENTRY_BYTES, EXFAT, FAT, FileSystem
from mediaprep.volumes.format import round_up

File = tuple[str, int]  # name, size

_LARGEST_ON_FAT = 2**32 - 1
_MOST_ENTRIES = {FAT: 65_536, EXFAT: 8_388_608}
_SPARE_ENTRIES = 12  # for `.` and `..` or the disk's name, our lock, and the file being written
_LONGEST_NAME = 255
_NTFS_RECORD = 1024
_SHORT_NAME = re.compile(r"[A-Z0-9_-]{1,8}\.[A-Z0-9_-]{1,3}")


def objections(
    system: FileSystem, folder: Path, files: Sequence[File], present: Iterable[str] = ()
) -> Iterator[Finding]:
    """Why these files can't join those `present` in `folder`, however much space is free."""
    taken = {_folded(name): name for name in present}
    used = _SPARE_ENTRIES + sum(_entries(system, name) for name in taken.values())
    most = _MOST_ENTRIES.get(system.kind or "", sys.maxsize)
    if system.root_entries and fs.is_mount(fs.real(folder)):
        most = system.root_entries
    beyond = []
    for name, length in files:
        if why := _name_problem(system, name):
            yield Finding("name-refused", why, name)
        elif why := _place_problem(system, name, length):
            yield Finding("filesystem-unsuited", why, name)
        if system.kind and (other := taken.setdefault(_folded(name), name)) != name:
            yield Finding("name-clash", f"{system.kind} can't tell its name from {other}", name)
        used += _entries(system, name)
        beyond += [name] if used > most else []
    if beyond:
        message = (
            f"one folder of this {system.kind} disk has no room for its name, nor for "
            f"{count(len(beyond) - 1, 'more name')}: it holds {most:,} entries, of {used:,} needed"
        )
        yield Finding("filesystem-unsuited", message, beyond[0])


def space(system: FileSystem, files: Iterable[File]) -> int:
    """What these files take of the disk, with their folder."""
    return round_up(sum(footprint(system, file) for file in files), system.cluster)


def shortage(system: FileSystem, files: Sequence[File], needed: int, free: int) -> str | None:
    """Why `needed` bytes, which include these files, are too many, if they are."""
    if needed <= free:
        return None
    message = f"needs {size(needed)}, and {size(free)} is free"
    if needed - space(system, files) + sum(length for _, length in files) <= free:
        message += f": on this disk every file takes a multiple of {system.cluster:,} bytes"
    for index, file in enumerate(reversed(files)):
        needed -= footprint(system, file)
        if needed <= free or index == len(files) - 1:
            after = f" and the {count(index, 'file')} after it" if index else ""
            return f"{message}; there is no room for {file[0]}{after}"
    return message


def footprint(system: FileSystem, file: File) -> int:
    name, length = file
    if system.kind in _MOST_ENTRIES:
        listing = _entries(system, name) * ENTRY_BYTES
    else:  # an index, whose pages may be half empty
        listing = (_NTFS_RECORD if system.kind else 0) + 4 * _units(name) + 64
    return round_up(length, system.cluster) + listing


def _name_problem(system: FileSystem, name: str) -> str | None:
    if system.kind and not names.suits_windows(name):
        forbidden = " ".join(sorted(set(name) & set('\\:*?"<>|')))
        if forbidden:
            return f"a name on {system.kind} can't have {forbidden} in it"
        return f"Windows keeps this name for a device, and couldn't open it on {system.kind}"
    if system.kind and _units(name) > _LONGEST_NAME:
        return f"its name has {_units(name)} characters; {system.kind} holds {_LONGEST_NAME}"
    if system.name_bytes and (length := len(os.fsencode(name))) > system.name_bytes:
        return f"its name has {length} bytes; this disk holds {system.name_bytes}"
    return None


def _place_problem(system: FileSystem, name: str, length: int) -> str | None:
    if system.kind == FAT and length > _LARGEST_ON_FAT:
        return f"it is {size(length)}, and FAT32 holds no file of 4 GiB (4.29 GB) or more"
    if system.ascii_only and not name.isascii():
        return "the disk is mounted without the option iocharset=utf8, which its name needs"
    return None


def _entries(system: FileSystem, name: str) -> int:
    if system.kind == EXFAT:
        return 2 + -(-_units(name) // 15)
    return 1 if _SHORT_NAME.fullmatch(name) else 1 + -(-_units(name) // 13)


def _units(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _folded(name: str) -> str:
    """These file systems compare names in capitals, letter by letter."""
    return "".join(c.upper() if len(c.upper()) == 1 else c for c in name)
