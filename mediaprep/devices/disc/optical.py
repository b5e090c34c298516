"""Ask Linux about a CD or DVD drive, and the disc in it."""

import ctypes
import errno
import os
import stat
import struct
import sys
import time
from contextlib import suppress
from io import FileIO
from pathlib import Path

from mediaprep.base import fs, mounts
from mediaprep.base.findings import failure

_SYSFS = Path("/sys/dev")
_CDROM_MAJOR, _CDROM_TYPE = 11, "5"
# From <linux/cdrom.h> and <scsi/sg.h>.
_MULTISESSION, _DRIVE_STATUS, _SG_IO = 0x5310, 0x5326, 0x2285
_CURRENT_SLOT, _LBA, _FROM_DEVICE = 0x7FFF_FFFF, 1, -3
_NOT_READY = 3
_SESSION = struct.Struct("iBBxx")
_SG_HEADER = struct.Struct("iiBBHIPPPIIiPBBBBHHiII0P")
_LOADING_SECONDS = 60


def drive_path(path: str) -> str | None:
    """The node through which this drive's discs are read: /dev/sr0 for /dev/sg2, say."""
    with suppress(OSError):
        status = fs.stat(path)
        is_block = stat.S_ISBLK(status.st_mode)
        if sys.platform != "linux" or not (is_block or stat.S_ISCHR(status.st_mode)):
            return None
        major, minor = os.major(status.st_rdev), os.minor(status.st_rdev)
        if is_block and major == _CDROM_MAJOR:
            return path
        device = _SYSFS / ("block" if is_block else "char") / f"{major}:{minor}" / "device"
        if fs.read_bytes(device / "type").decode("ascii").strip() == _CDROM_TYPE:
            nodes = [path] if is_block else [f"/dev/{n}" for n in fs.listdir(device / "block")]
            return next(filter(fs.exists, nodes), None)
    return None


def mounted_at(path: str) -> str | None:
    for mount in mounts.table():
        with suppress(OSError):
            if mount.source.startswith("/") and fs.same(mount.source, path):
                return mount.folder
    return None


def open_disc(path: str, named: str) -> FileIO:
    """Waits for a disc that is loading. Fails if there is none, or nothing on it."""
    deadline = time.monotonic() + _LOADING_SECONDS
    # Only this way does a drive open whatever is in it.
    with FileIO(fs.descriptor(path, os.O_RDONLY | getattr(os, "O_NONBLOCK", 0))) as drive:
        while _is_loading(drive) and time.monotonic() < deadline:
            time.sleep(1)
    try:
        disc = FileIO(path)
    except OSError as error:
        if error.errno == getattr(errno, "ENOMEDIUM", None):
            raise failure("read-failed", "there is no disc in the drive", named) from None
        raise
    if _is_blank(disc):
        disc.close()
        raise failure("volume-blank", "the disc is blank", named)
    return disc


def last_session(disc: FileIO) -> int:
    """The first sector of the session that a computer would show."""
    answer = bytearray(_SESSION.pack(0, 0, _LBA))
    if _ask(disc, _MULTISESSION, answer) != 0:
        return 0
    sector, is_valid, _ = _SESSION.unpack(answer)
    return max(0, int(sector)) if is_valid else 0


def _is_loading(drive: FileIO) -> bool:
    return _ask(drive, _DRIVE_STATUS, _CURRENT_SLOT) == _NOT_READY


def _is_blank(disc: FileIO) -> bool:
    """By the drive's READ DISC INFORMATION: to Linux, a blank disc is one that can't be read."""
    reply = ctypes.create_string_buffer(34)
    command = ctypes.create_string_buffer(bytes([0x51, 0, 0, 0, 0, 0, 0, 0, len(reply), 0]), 10)
    lengths = (len(command), 0, 0, len(reply))
    addresses = (ctypes.addressof(reply), ctypes.addressof(command), 0)
    header = bytearray(
        _SG_HEADER.pack(ord("S"), _FROM_DEVICE, *lengths, *addresses, 30_000, *[0] * 12)
    )
    if _ask(disc, _SG_IO, header) != 0 or _SG_HEADER.unpack(header)[-1] & 1:  # SG_INFO_CHECK
        return False
    return any(reply.raw[:2]) and reply.raw[2] & 3 == 0


def _ask(drive: FileIO, request: int, argument: int | bytearray) -> int | None:
    """None if the drive can't answer."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            return fcntl.ioctl(drive, request, argument)
    return None
