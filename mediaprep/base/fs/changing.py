"""Make, rename and remove files, outwaiting a virus scanner or an indexer that has one open."""

import errno
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from mediaprep.base.findings import InUse
from mediaprep.base.fs import looking
from mediaprep.base.fs.longpaths import StrPath, call, extended

T = TypeVar("T")

PATIENCE = 10.0  # seconds
_FSCTL_SET_SPARSE = 0x900C4


def patiently(function: Callable[..., T], path: StrPath, *more: Any) -> T:
    """Windows gives the same errors for a file that is held open as for one that is forbidden."""
    deadline, pause = time.monotonic() + PATIENCE, 0.01
    while True:
        try:
            return call(function, path, *more)
        except OSError as error:
            if error.errno != (errno.EACCES if os.name == "nt" else errno.EBUSY):
                raise
            if time.monotonic() >= deadline:
                why = "another program, such as a virus scanner, has it open, or it is read-only"
                raise InUse(error.errno, why, os.fspath(path)) from error
        time.sleep(pause)
        pause = min(2 * pause, 0.5)


def mkdir(
    path: StrPath, *, parents: bool = False, exist_ok: bool = False, mode: int = 0o777
) -> None:
    above = os.path.dirname(os.path.abspath(path))
    if parents and above != os.path.abspath(path) and not looking.exists(above):
        mkdir(above, parents=True, exist_ok=True)
    try:
        call(os.mkdir, path, mode)
    except OSError:
        if not (exist_ok and looking.is_dir(path)):
            raise


def rename(path: StrPath, new: StrPath) -> None:
    patiently(os.rename, path, extended(new))


def replace(path: StrPath, new: StrPath) -> None:
    patiently(os.replace, path, extended(new))


def link(path: StrPath, new: StrPath) -> None:
    call(os.link, path, extended(new))


def set_modified(path: StrPath, modified_ns: int) -> None:
    """Give a copy its original's time, where the disk allows that."""
    with suppress(OSError):
        call(lambda place: os.utime(place, ns=(modified_ns, modified_ns)), path)


def unlink(path: StrPath, missing_ok: bool = False) -> None:
    with suppress(*[FileNotFoundError] * missing_ok):
        patiently(os.unlink, path)


def rmdir(path: StrPath) -> None:
    patiently(os.rmdir, path)


if sys.platform == "win32":

    def set_size(file: IO[bytes], size: int) -> bool:
        """Lengthen a file without writing to it, as `truncate` would, zero by zero.

        Returns whether it can be filled in any order. If not, each write zeros the gap before it.
        """
        import ctypes

        can_skip = set_sparse(file, True)
        file.seek(size)
        if not ctypes.WinDLL("kernel32", use_last_error=True).SetEndOfFile(_handle(file)):
            raise ctypes.WinError(ctypes.get_last_error())
        return can_skip

    def set_sparse(file: IO[bytes], is_sparse: bool) -> bool:
        """A finished image must not be left sparse, or Windows won't mount it."""
        import ctypes

        flag, returned = ctypes.byref(ctypes.c_ubyte(is_sparse)), ctypes.byref(ctypes.c_ulong())
        control = ctypes.WinDLL("kernel32").DeviceIoControl
        return bool(control(_handle(file), _FSCTL_SET_SPARSE, flag, 1, None, 0, returned, None))

    def _handle(file: IO[bytes]) -> object:
        import ctypes
        import msvcrt

        return ctypes.c_void_p(msvcrt.get_osfhandle(file.fileno()))

else:

    def set_size(file: IO[bytes], size: int) -> bool:
        file.truncate(size)
        return True

    def set_sparse(file: IO[bytes], is_sparse: bool) -> bool:
        return True
