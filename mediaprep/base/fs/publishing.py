"""Write files so that nothing unfinished ever has a final name."""

import os
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import longpaths
from mediaprep.base.names import PARTIAL_SUFFIX

StrPath = str | os.PathLike[str]


@contextmanager
def partial(folder: Path) -> Iterator[Path]:
    """A temporary name in `folder`. Whatever still has it afterwards is removed."""
    path = folder / f".{os.urandom(6).hex()}{PARTIAL_SUFFIX}"
    try:
        yield path
    finally:
        with suppress(OSError):
            remove_partial(path)


def remove_partial(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        for child in path.iterdir():
            child.unlink()
        path.rmdir()
    else:
        path.unlink(missing_ok=True)


def sync(path: StrPath) -> None:
    """Get a file or folder onto the disk."""
    if os.path.isdir(path):
        with suppress(OSError):  # Windows and some network shares can't sync a folder
            _fsync(path, os.O_RDONLY)
    else:
        _fsync(path, os.O_RDWR)


def _fsync(path: StrPath, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def syncing(path: Path) -> Iterator[None]:
    """Keep the disk busy while a file is written, instead of all at once at the end."""
    done = threading.Event()

    def keep_syncing() -> None:
        while not done.wait(0.1):
            sync(path)

    with ThreadPoolExecutor(1) as executor:
        background = executor.submit(keep_syncing)
        try:
            yield
        finally:
            done.set()
    background.result()  # the system reports a failed write only once


def publish(temporary: Path, final: Path) -> None:
    sync(temporary)
    os.replace(temporary, final)
    sync(final.parent)


def write_text(path: StrPath, parts: Iterable[str], encoding: str = "utf-8") -> None:
    """Replace `path` with these parts, all or nothing."""
    final = Path(path)
    with os_errors("write-failed", final), partial(final.parent) as temporary:
        # A folder's name may hold bytes that aren't text.
        with open(temporary, "x", encoding=encoding, errors="backslashreplace", newline="") as file:
            file.writelines(parts)
        publish(temporary, final)


@contextmanager
def locked(path: Path, wait: float = 0) -> Iterator[None]:
    """Keep other runs out. The system drops the lock if this process dies."""
    import filelock

    lock = filelock.FileLock(longpaths.extended(path), timeout=wait)  # it calls Windows itself
    with os_errors("write-failed", path.parent):
        try:
            lock.acquire()
        except filelock.Timeout:
            raise failure("folder-busy", "another mediaprep is using it", path.parent) from None
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()
        lock.release()
