"""Ask the system what kind of file system a folder is on."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from mediaprep.base import fs, mounts

FAT, EXFAT, NTFS = "FAT", "exFAT", "NTFS"
FUSE = "NTFS or exFAT"  # Linux doesn't say which, when a program outside the kernel serves it
ENTRY_BYTES = 32  # of a folder's entry on FAT and exFAT

_KINDS = {
    **dict.fromkeys(("fat", "fat32", "vfat", "msdos"), FAT),
    **dict.fromkeys(("ntfs", "ntfs3"), NTFS),
    "exfat": EXFAT,
    "fuseblk": FUSE,
}
_PAGE = 4096


@dataclass(frozen=True)
class FileSystem:
    kind: str | None  # None for any that has no limits of the Windows family
    cluster: int  # a file takes a whole number of these
    root_entries: int | None = None  # in the top folder of FAT12 and FAT16, which can't grow
    name_bytes: int | None = None  # where names are measured in bytes
    ascii_only: bool = False  # as it is mounted now


if sys.platform == "win32":

    def file_system(folder: Path) -> FileSystem:
        import ctypes

        kernel = ctypes.WinDLL("kernel32")
        root, name = ctypes.create_unicode_buffer(32_768), ctypes.create_unicode_buffer(261)
        sectors, sector_bytes, free, total = (ctypes.c_ulong() for _ in range(4))
        # A share may answer none of these, and then gets the rules of NTFS.
        kernel.GetVolumePathNameW(fs.extended(fs.real(folder)), root, len(root))
        kernel.GetVolumeInformationW(root, None, 0, None, None, None, name, len(name))
        kernel.GetDiskFreeSpaceW(root, *map(ctypes.byref, (sectors, sector_bytes, free, total)))
        return FileSystem(
            _KINDS.get(name.value.lower(), NTFS),
            sectors.value * sector_bytes.value or _PAGE,
            root_entries=512 if name.value == "FAT" else None,
        )

else:

    def file_system(folder: Path) -> FileSystem:
        try:
            status = os.statvfs(folder)
        except OSError as error:
            if not fs.is_unsupported(error):
                raise
            return FileSystem(None, _PAGE)
        mount = _mount_of(fs.real(folder))
        kind = _KINDS.get(mount.kind) if mount else None
        if not mount or not kind:
            # A share gives the size of its transfers here, which no file is rounded up to.
            cluster = min(status.f_frsize or _PAGE, _PAGE)
            return FileSystem(None, cluster, name_bytes=status.f_namemax or None)
        root_entries = None
        if kind == FAT and status.f_blocks < 65_525:  # too few clusters for FAT32
            entries = fs.stat(mount.folder).st_size // ENTRY_BYTES
            root_entries = entries if entries >= 224 else None
        # With another character set, Linux refuses a UTF-8 name or stores it garbled.
        charsets = {option for option in mount.options if option.startswith("iocharset=")}
        ascii_only = bool(charsets - {"iocharset=utf8"}) and "utf8" not in mount.options
        return FileSystem(kind, status.f_frsize or _PAGE, root_entries, ascii_only=ascii_only)


def _mount_of(path: str) -> mounts.Mount | None:
    table = mounts.table() if sys.platform == "linux" else _listed_by_mount()
    above = [mount for mount in reversed(table) if Path(path).is_relative_to(mount.folder)]
    return max(above, key=lambda mount: len(mount.folder), default=None)


def _listed_by_mount() -> list[mounts.Mount]:
    """macOS and the BSDs print `/dev/disk4s1 on /Volumes/USB (msdos, local)`."""
    with suppress(OSError, subprocess.SubprocessError):
        done = subprocess.run(["/sbin/mount"], capture_output=True, timeout=30, check=True)
        lines = re.findall(r"^(.+?) on (/.*) \((\w+)[^()]*\)$", os.fsdecode(done.stdout), re.M)
        return [mounts.Mount(source, at, _served(source, kind), ()) for source, at, kind in lines]
    return []


def _served(source: str, kind: str) -> str:
    """macOS 13 calls FAT, exFAT and NTFS all `lifs`, and says which in `msdos://disk4s1/USB`."""
    return source.partition("://")[0] if kind == "lifs" else kind
