"""Read a file from its disk, instead of from the system's memory of it."""

import errno
import hashlib
import mmap
import os
import sys
from contextlib import suppress
from io import FileIO
from pathlib import Path

from mediaprep.base import fs
from mediaprep.base.progress import Advance

_BUFFER = 1024 * 1024


def sha256(path: Path, advance: Advance) -> str:
    digest = hashlib.sha256()
    # Reading past the cache takes whole sectors, into memory that starts at a page.
    with _open(path) as file, mmap.mmap(-1, _BUFFER) as buffer:
        left = os.fstat(file.fileno()).st_size
        while left > 0 and (length := _read(file, buffer)):
            digest.update(buffer[:length])
            left -= length
            advance(length)
    return digest.hexdigest()


def keep_out(descriptor: int) -> None:
    """Before writing: macOS serves even an uncached read from what it has cached already."""
    if sys.platform == "darwin":
        import fcntl

        fcntl.fcntl(descriptor, fcntl.F_NOCACHE, 1)


def _read(file: FileIO, buffer: mmap.mmap) -> int:
    try:
        return file.readinto(buffer) or 0
    except OSError as error:
        if error.errno != errno.EINVAL or not _set_direct(file, False):
            raise
    return file.readinto(buffer) or 0


def _set_direct(file: FileIO, direct: bool) -> bool:
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(file, fcntl.F_SETFL, os.O_DIRECT if direct else 0)
            return True
    return False


if sys.platform == "win32":

    def _open(path: Path) -> FileIO:
        import ctypes
        import msvcrt
        from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

        create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        create.argtypes = (LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE)
        create.restype = HANDLE
        read, share_all, existing, no_buffering = 0x8000_0000, 7, 3, 0x2000_0000
        handle = create(fs.extended(path), read, share_all, None, existing, no_buffering, None)
        if handle == HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return FileIO(msvcrt.open_osfhandle(handle, os.O_RDONLY))

else:

    def _open(path: Path) -> FileIO:
        file = FileIO(path)
        try:
            keep_out(file.fileno())
            if sys.platform == "linux":
                # Some file systems refuse or ignore O_DIRECT, so the cached pages go as well.
                # Only those that have been written out can be dropped.
                fs.flush(file.fileno(), path.parent)
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
                _set_direct(file, True)
        except BaseException:
            file.close()
            raise
        return file
