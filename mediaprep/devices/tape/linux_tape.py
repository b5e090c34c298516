"""A SCSI tape drive under Linux's st driver: see st(4) and <linux/mtio.h>."""

import errno
import os
import stat
import struct
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from mediaprep.base.findings import failure
from mediaprep.media.table import LARGEST_SCSI_BLOCK, LARGEST_TAPE_BLOCK, TAR_BLOCK

MTOP = struct.Struct("hi")  # mt_op, mt_count
MTGET = struct.Struct("5l2i")  # type, resid, dsreg, gstat, erreg, fileno, blkno
# _IOW('m', 1, struct mtop) and _IOR('m', 2, struct mtget), as x86, ARM and RISC-V encode them.
MTIOCTOP = 1 << 30 | MTOP.size << 16 | ord("m") << 8 | 1
MTIOCGET = 2 << 30 | MTGET.size << 16 | ord("m") << 8 | 2
MTFSF, MTFSR, MTBSR, MTWEOF, MTREW, MTSETBLK = 1, 3, 4, 5, 6, 20
GMT_EOT, GMT_EOD, GMT_WR_PROT = 0x20000000, 0x08000000, 0x04000000
GMT_ONLINE, GMT_DR_OPEN = 0x01000000, 0x00040000
MT_ST_BLKSIZE_MASK = 0xFFFFFF
_LARGEST_COUNT = 2**23 - 1  # SCSI's SPACE command takes a signed 24-bit count
# A transfer that is too long for the drive, its adapter or the driver. The tape has not moved.
_TOO_LONG = (errno.EINVAL, errno.EBUSY, errno.EOVERFLOW)
_LOADING_SECONDS = 120  # as long as the driver itself would wait
_EMPTY_SECONDS = 3  # a drive may call itself empty while it draws a cartridge in


def ioctl(descriptor: int, request: int, argument: bytes) -> bytes:
    if sys.platform != "linux":
        raise OSError(errno.ENOTTY, "tape drives work on Linux only")
    import fcntl

    return fcntl.ioctl(descriptor, request, argument)


class _Status(NamedTuple):
    block_size: int
    flags: int


def _do(descriptor: int, operation: int, count: int = 1) -> None:
    ioctl(descriptor, MTIOCTOP, MTOP.pack(operation, count))


def _status(descriptor: int) -> _Status:
    fields = MTGET.unpack(ioctl(descriptor, MTIOCGET, bytes(MTGET.size)))
    return _Status(fields[2] & MT_ST_BLKSIZE_MASK, fields[3])


def look(device: str) -> _Status:
    """Without opening anything for writing. O_NONBLOCK opens a drive with no tape in it."""
    try:
        is_character_device = stat.S_ISCHR(os.stat(device).st_mode)
    except OSError:
        is_character_device = False
    if not is_character_device:
        raise failure("device-invalid", "there is no such tape drive", device)
    descriptor = os.open(device, os.O_RDONLY | getattr(os, "O_NONBLOCK", 0))
    try:
        return _status(descriptor)
    except OSError as error:
        if error.errno != errno.EIO:
            raise failure("device-invalid", "it is not a Linux tape drive", device) from None
        _do(descriptor, MTREW)  # after a reset, some kernels answer nothing else
        return _status(descriptor)
    finally:
        with suppress(OSError):  # after a reset, closing fails until the tape is rewound
            os.close(descriptor)


def _await_tape(device: str) -> _Status:
    waited = 0
    while not (status := look(device)).flags & GMT_ONLINE:
        if status.flags & GMT_DR_OPEN and waited >= _EMPTY_SECONDS:
            raise failure("device-failed", "there is no tape in the drive", device)
        if waited >= _LOADING_SECONDS:
            message = f"the drive is still not ready after {waited} seconds"
            raise failure("tape-not-ready", message, device)
        time.sleep(1)
        waited += 1
    return status


def _roundest(above: int, below: int) -> int:
    """The number between these that ends in the most zero bits, or else `above`."""
    size = below - 1
    while size & (size - 1) > above:
        size &= size - 1
    return size


class LinuxTape:
    def __init__(self, device: str, writable: bool) -> None:
        status = _await_tape(device)
        if writable and status.flags & GMT_WR_PROT:
            raise failure("device-failed", "the tape is write-protected", device)
        self._has_written = False
        # The driver tells neither a block's length nor the longest read that it takes.
        self._too_short, self._read_size = 0, LARGEST_TAPE_BLOCK
        self._too_long = LARGEST_SCSI_BLOCK + 1
        self._descriptor = os.open(device, os.O_RDWR if writable else os.O_RDONLY)
        try:
            if status.block_size:  # variable-block mode makes each write() one block
                self.rewind()  # after a reset, the driver refuses all else
                _do(self._descriptor, MTSETBLK, 0)
        except OSError:
            self.close()
            raise

    def takes_blocks_of(self, size: int) -> bool:
        """The driver holds reads to the same limits as writes."""
        self.rewind()
        try:
            os.read(self._descriptor, size)
        except OSError as error:
            return error.errno not in _TOO_LONG
        return True

    def is_untouched(self) -> bool:
        """A new tape fails to read just as a damaged one does, but has nothing to wind over.

        The driver's count of files is no guide: it depends on its options and on the drive.
        """
        for operation in (MTFSR, MTFSF):
            self.rewind()
            with suppress(OSError):
                _do(self._descriptor, operation)
                return False
        if not self.is_at_end():
            return False
        self.rewind()
        for _ in range(3):  # a write that was cut short leaves blocks but no mark
            with suppress(OSError):
                if self.read_block():
                    return False
        return True

    def is_at_end(self) -> bool:
        return bool(_status(self._descriptor).flags & GMT_EOD)

    def rewind(self) -> None:
        _do(self._descriptor, MTREW)

    def read_block(self) -> bytes:
        while True:
            try:
                return os.read(self._descriptor, self._read_size)
            except OSError as error:
                if error.errno == errno.ENOMEM:
                    self._read_more()
                elif error.errno in _TOO_LONG and self._read_size > max(self._too_short, TAR_BLOCK):
                    self._too_long = self._read_size
                else:
                    raise
                self._read_size = _roundest(self._too_short, self._too_long)

    def _read_more(self) -> None:
        """The block was longer than the read, and has been passed."""
        self._too_short = self._read_size
        if self._too_short + 1 == self._too_long:
            message = f"it is longer than the {self._too_short:,} bytes that this drive can read"
            raise OSError(errno.EIO, message)
        self.skip_blocks(-1)

    def skip_blocks(self, count: int) -> None:
        for left in range(abs(count), 0, -_LARGEST_COUNT):
            _do(self._descriptor, MTFSR if count > 0 else MTBSR, min(left, _LARGEST_COUNT))

    def skip_file(self) -> None:
        _do(self._descriptor, MTFSF)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """The very end of a tape gives the same EIO as a bad patch, so ask which it was."""
        self._has_written = True
        try:
            yield
        except OSError as error:
            with suppress(OSError):
                if _status(self._descriptor).flags & GMT_EOT:
                    error.errno, error.strerror = errno.ENOSPC, os.strerror(errno.ENOSPC)
            raise

    def write_block(self, data: bytes) -> None:
        with self._writing():
            if os.write(self._descriptor, data) != len(data):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def write_mark(self) -> None:
        with self._writing():  # waits for buffered blocks, and stops close() adding its own mark
            _do(self._descriptor, MTWEOF)

    def close(self) -> None:
        try:
            os.close(self._descriptor)
        except OSError:
            if self._has_written:  # otherwise nothing is lost: it tells only of a reset
                raise
