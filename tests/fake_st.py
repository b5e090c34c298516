"""A stand-in for Linux's st driver and a drive behind it, behaving as st(4) describes."""

import errno
import os
import stat
import struct
from types import SimpleNamespace

MARK = None
DEVICE = "fake-drive"
# Spelt out from <linux/mtio.h>, not taken from the code under test.
MTIOCTOP, MTIOCGET = 0x40086D01, 0x80306D02
MTFSF, MTFSR, MTBSR, MTWEOF, MTREW, MTEOM, MTSETBLK = 1, 3, 4, 5, 6, 12, 20
ONLINE, WRITE_PROTECTED, END_OF_DATA = 0x01000000, 0x04000000, 0x08000000


def fail(code):
    raise OSError(code, os.strerror(code))


class FakeDrive:
    """Takes the place of both the `os` module and `ioctl` in the device layer."""

    O_RDONLY, O_RDWR, O_NONBLOCK, strerror = (
        os.O_RDONLY,
        os.O_RDWR,
        0o4000,
        staticmethod(os.strerror),
    )

    def __init__(self):
        self.records = []  # blocks and marks
        self.at = 0
        self.flags = ONLINE
        self.fixed_block = 512  # as some drives start
        self.room = 10**12
        self.rewinds_on_close = False
        self.fails_to_close = False
        self.bad_blocks = set()
        self.garbles = False
        self.backspaces = 0
        self._mode = None
        self._last = None

    def stat(self, path):
        return SimpleNamespace(st_mode=stat.S_IFCHR) if path == DEVICE else fail(errno.ENOENT)

    def open(self, path, flags):
        if self._mode is not None:
            fail(errno.EBUSY)
        if not self.flags & ONLINE and not flags & self.O_NONBLOCK:
            fail(errno.EIO)
        if self.flags & WRITE_PROTECTED and flags & os.O_RDWR:
            fail(errno.EROFS)
        self._mode, self._last = flags, None
        return 3

    def close(self, descriptor):
        self._mode = None
        if self._last == "write":
            self._append(MARK)
        if self.rewinds_on_close:
            self.at = 0
        if self.fails_to_close and self._last in ("write", "mark written"):
            fail(errno.EIO)

    def _append(self, record):
        self.records[self.at :] = [record]
        self.at += 1

    def write(self, descriptor, data):
        if not self._mode & os.O_RDWR:
            fail(errno.EBADF)
        if self.fixed_block and len(data) % self.fixed_block:
            fail(errno.EINVAL)
        self._last = "write"
        if sum(len(record or b"") for record in self.records[: self.at]) >= self.room:
            fail(errno.ENOSPC)
        self._append(data[::-1] if self.garbles and self.at == 9 else data)
        return len(data)

    def read(self, descriptor, size):
        last, self._last = self._last, None
        if self.at == len(self.records):
            # The end of the data reads as nothing once after a mark, and then as an error.
            return b"" if last == "mark read" else fail(errno.EIO)
        record = self.records[self.at]
        self.at += 1
        if self.at - 1 in self.bad_blocks:
            fail(errno.EIO)
        if record is MARK:
            self._last = "mark read"
            return b""
        return record if size >= len(record) else fail(errno.ENOMEM)

    def ioctl(self, descriptor, request, argument):
        if request == MTIOCGET:
            flags = self.flags | (END_OF_DATA if self._last == "end" else 0)
            file = self.records[: self.at].count(MARK)
            return struct.pack("5l2i", 0x72, 0, self.fixed_block, flags, 0, file, 0)
        assert request == MTIOCTOP
        operation, count = struct.unpack("hi", argument)
        assert not (self._last == "write" and operation != MTWEOF)
        self._last = None
        if operation == MTREW:
            self.at = 0
        elif operation == MTSETBLK:
            self.fixed_block = count
        elif operation == MTWEOF:
            self._append(MARK)
            self._last = "mark written"
        elif operation == MTEOM:
            self.at, self._last = len(self.records), "end"
        elif operation == MTFSF:
            self.at = (
                self.records.index(MARK, self.at) + 1
                if MARK in self.records[self.at :]
                else fail(errno.EIO)
            )
        else:
            goal = self.at + {MTFSR: count, MTBSR: -count}[operation]
            crossed = self.records[min(goal, self.at) : max(goal, self.at)]
            if MARK in crossed or not 0 <= goal <= len(self.records):
                fail(errno.EIO)
            self.at, self.backspaces = goal, self.backspaces + (operation == MTBSR)
        return argument
