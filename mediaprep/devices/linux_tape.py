"""A SCSI tape drive under Linux's st driver: see st(4) and <linux/mtio.h>."""

import errno
import os
import stat
import struct
import sys
from contextlib import suppress
from typing import NamedTuple

from mediaprep.base.findings import failure
from mediaprep.media.table import LARGEST_TAPE_BLOCK

MTOP = struct.Struct("hi")  # mt_op, mt_count
MTGET = struct.Struct("5l2i")  # type, resid, dsreg, gstat, erreg, fileno, blkno
# _IOW('m', 1, struct mtop) and _IOR('m', 2, struct mtget), as x86, ARM and RISC-V encode them.
MTIOCTOP = 1 << 30 | MTOP.size << 16 | ord("m") << 8 | 1
MTIOCGET = 2 << 30 | MTGET.size << 16 | ord("m") << 8 | 2
MTFSF, MTFSR, MTBSR, MTWEOF, MTREW, MTEOM, MTSETBLK = 1, 3, 4, 5, 6, 12, 20
GMT_EOD, GMT_WR_PROT, GMT_ONLINE = 0x08000000, 0x04000000, 0x01000000
MT_ST_BLKSIZE_MASK = 0xFFFFFF
_LARGEST_COUNT = 2**23 - 1  # SCSI's SPACE command takes a signed 24-bit count


def ioctl(descriptor: int, request: int, argument: bytes) -> bytes:
    if sys.platform != "linux":
        raise OSError(errno.ENOTTY, "tape drives work on Linux only")
    import fcntl

    return fcntl.ioctl(descriptor, request, argument)


class _Status(NamedTuple):
    block_size: int
    flags: int
    file: int


class LinuxTape:
    def __init__(self, device: str, writable: bool) -> None:
        try:
            is_character_device = stat.S_ISCHR(os.stat(device).st_mode)
        except OSError:
            is_character_device = False
        if not is_character_device:
            raise failure("device-invalid", "there is no such tape drive", device)
        # Look before opening anything for writing. O_NONBLOCK opens a drive with no tape in it.
        self._descriptor = os.open(device, os.O_RDONLY | getattr(os, "O_NONBLOCK", 0))
        try:
            status = self._status()
        except OSError:
            raise failure("device-invalid", "it is not a Linux tape drive", device) from None
        finally:
            self.close()
        if not status.flags & GMT_ONLINE:
            raise failure("device-failed", "there is no tape in the drive", device)
        if writable and status.flags & GMT_WR_PROT:
            raise failure("device-failed", "the tape is write-protected", device)
        self._descriptor = os.open(device, os.O_RDWR if writable else os.O_RDONLY)
        try:
            if status.block_size:  # variable-block mode makes each write() one block
                self._do(MTSETBLK, 0)
        except OSError:
            self.close()
            raise

    def _do(self, operation: int, count: int = 1) -> None:
        ioctl(self._descriptor, MTIOCTOP, MTOP.pack(operation, count))

    def _status(self) -> _Status:
        fields = MTGET.unpack(ioctl(self._descriptor, MTIOCGET, bytes(MTGET.size)))
        return _Status(fields[2] & MT_ST_BLKSIZE_MASK, fields[3], fields[5])

    def is_blank(self) -> bool:
        """A new tape fails to read just as a damaged one does, so ask where its data ends."""
        self.rewind()
        with suppress(OSError):
            return not self.read_block() and not self.read_block()
        self.rewind()
        with suppress(OSError):
            self._do(MTEOM)
        status = self._status()
        return status.file == 0 and bool(status.flags & GMT_EOD)

    def rewind(self) -> None:
        self._do(MTREW)

    def read_block(self) -> bytes:
        return os.read(self._descriptor, LARGEST_TAPE_BLOCK)

    def skip_blocks(self, count: int) -> None:
        for left in range(abs(count), 0, -_LARGEST_COUNT):
            self._do(MTFSR if count > 0 else MTBSR, min(left, _LARGEST_COUNT))

    def skip_file(self) -> None:
        self._do(MTFSF)

    def write_block(self, data: bytes) -> None:
        if os.write(self._descriptor, data) != len(data):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def write_mark(self) -> None:
        self._do(MTWEOF)  # waits for buffered blocks, and stops close() adding a mark of its own

    def close(self) -> None:
        os.close(self._descriptor)
