"""A stand-in for Linux's st driver and a drive behind it.

It answers as the driver of Linux 6.1 does in the lab. Where the lab's drive cannot show something,
it follows the driver's source: stopping at a mark while winding over blocks, and the tape's very end.
"""

import errno
import os
import stat
import struct
from types import SimpleNamespace

import pytest

from mediaprep.devices.tape import linux_tape

MARK = None
DEVICE = "fake-drive"
# Spelt out from <linux/mtio.h>, not taken from the code under test.
MTIOCTOP, MTIOCGET = 0x40086D01, 0x80006D02 | struct.calcsize("5l2i") << 16  # a long varies
MTFSF, MTFSR, MTBSR, MTWEOF, MTREW, MTSETBLK = 1, 3, 4, 5, 6, 20
ONLINE, WRITE_PROTECTED, DOOR_OPEN = 0x01000000, 0x04000000, 0x00040000
END_OF_DATA, END_OF_TAPE = 0x08000000, 0x20000000


def fail(code):
    raise OSError(code, os.strerror(code))


@pytest.fixture
def drive(monkeypatch):
    fake = FakeDrive()
    monkeypatch.setattr(linux_tape, "os", fake)
    monkeypatch.setattr(linux_tape, "time", fake)
    monkeypatch.setattr(linux_tape, "ioctl", fake.ioctl)
    real_stat = os.stat
    as_device = os.stat_result((fake.stat(DEVICE).st_mode, *[0] * 9), {"st_rdev": 9 << 8 | 128})
    monkeypatch.setattr(os, "stat", lambda p, **k: as_device if p == DEVICE else real_stat(p, **k))
    return fake


class FakeDrive:
    """Takes the place of the `os` and `time` modules, and of `ioctl`, in the device layer."""

    O_RDONLY, O_RDWR, O_NONBLOCK = os.O_RDONLY, os.O_RDWR, 0o4000
    strerror = staticmethod(os.strerror)

    def __init__(self):
        self.records = []  # blocks and marks
        self.at = 0
        self.flags = ONLINE
        self.loading = 0  # seconds until it is ready
        self.fixed_block = 512  # as some drives start
        self.largest_block = 8 * 2**20
        self.room = 10**12
        self.rewinds_on_close = False
        self.fails_to_close = False
        self.mark_fault = None  # the status flags with which a late mark fails
        self.bad_blocks = set()
        self.sticks = False  # stays before a block that it cannot read
        self.garbles = False
        self.was_reset = False  # the driver then refuses all but a rewind
        self.hides_status = False  # and some kernels even refuse MTIOCGET
        self.reset_at = None  # the driver learns of a reset on reading this record
        self.moves = []  # every repositioning
        self.reads = 0
        self._mode = None
        self._last = None

    def sleep(self, seconds):
        self.loading = max(0, self.loading - seconds)

    def stat(self, path):
        return SimpleNamespace(st_mode=stat.S_IFCHR) if path == DEVICE else fail(errno.ENOENT)

    def open(self, path, flags):
        if self._mode is not None:
            fail(errno.EBUSY)
        if (self.loading or not self.flags & ONLINE) and not flags & self.O_NONBLOCK:
            fail(errno.EIO)
        if self.flags & WRITE_PROTECTED and flags & os.O_RDWR:
            fail(errno.EROFS)
        self._mode, self._last = flags, None
        return 3

    def close(self, descriptor):
        self._mode = None
        if self.was_reset:
            fail(errno.EIO)
        if self._last == "write":
            self._append(MARK)
        if self.rewinds_on_close:
            self.at = 0
        if self.fails_to_close and self._last in ("write", "mark written"):
            fail(errno.EIO)

    def _append(self, record):
        self.records[self.at :] = [record]
        self.at += 1

    def _check(self, size):
        if self.was_reset:
            fail(errno.EIO)
        if size > self.largest_block or (self.fixed_block and size % self.fixed_block):
            fail(errno.EINVAL)

    def write(self, descriptor, data):
        if not self._mode & os.O_RDWR:
            fail(errno.EBADF)
        self._check(len(data))
        self._last = "write"
        if sum(len(record or b"") for record in self.records[: self.at]) >= self.room:
            fail(errno.ENOSPC)
        self._append(data[::-1] if self.garbles and self.at == 9 else data)
        return len(data)

    def read(self, descriptor, size):
        self._check(size)
        self.reads += 1
        if self.at == self.reset_at:
            self.was_reset, self.reset_at = True, None
        last, self._last = self._last, None
        if self.at == len(self.records):
            # The end of the data reads as nothing once after a mark. Otherwise it is an error,
            # with no flag to tell it from a bad block.
            self._last = "end" if last in ("mark read", "end") else None
            return b"" if last == "mark read" else fail(errno.EIO)
        if self.at in self.bad_blocks:
            self.at += not self.sticks
            fail(errno.EIO)
        record = self.records[self.at]
        self.at += 1
        if record is MARK:
            self._last = "mark read"
            return b""
        return record if size >= len(record) else fail(errno.ENOMEM)

    def _status(self):
        if self.was_reset and self.hides_status:
            fail(errno.EIO)
        flags = 0 if self.loading else self.flags
        flags |= {"end": END_OF_DATA, "mark failed": self.mark_fault}.get(self._last, 0)
        # No file number: it is -1 under fast-eod, and 8,388,607 without a residual count.
        return struct.pack("5l2i", 0x72, 0, self.fixed_block, flags, 0, -1, -1)

    def ioctl(self, descriptor, request, argument):
        if request == MTIOCGET:
            return self._status()
        assert request == MTIOCTOP
        operation, count = struct.unpack("hi", argument)
        assert not (self._last == "write" and operation != MTWEOF)
        if self.was_reset and operation != MTREW:
            fail(errno.EIO)
        self._last, self.was_reset = None, False
        if operation == MTSETBLK:
            self.fixed_block = count
        elif operation == MTWEOF:
            if self.mark_fault is not None and self.at > 5:
                self._last = "mark failed"
                fail(errno.EIO)
            self._append(MARK)
            self._last = "mark written"
        else:
            self._move(operation, count)
        return argument

    def _move(self, operation, count):
        if self.at or operation != MTREW:
            self.moves.append(operation)
        if operation == MTREW:
            self.at = 0
        elif operation == MTFSF:
            if MARK not in self.records[self.at :]:
                self.at, self._last = len(self.records), "end"
                fail(errno.EIO)
            self.at, self._last = self.records.index(MARK, self.at) + 1, "mark read"
        else:
            step = {MTFSR: 1, MTBSR: -1}[operation]
            for _ in range(count):
                crossed = min(self.at, self.at + step)
                if not 0 <= crossed < len(self.records):
                    fail(errno.EIO)
                self.at += step
                if self.records[crossed] is MARK:
                    fail(errno.EIO)
