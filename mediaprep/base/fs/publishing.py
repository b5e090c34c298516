"""Write files so that nothing unfinished ever has a final name."""

import os
import shutil
import stat
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal, TextIO

from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import changing, looking
from mediaprep.base.fs.longpaths import StrPath, call, extended
from mediaprep.base.names import PARTIAL_SUFFIX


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
    if not (found := looking.status(path, follow=False)):
        return
    if stat.S_ISDIR(found.st_mode) and not looking.is_link(path):
        for child in looking.children(path):
            changing.unlink(child)
        changing.rmdir(path)
    else:
        changing.unlink(path, missing_ok=True)


def sync(path: StrPath) -> None:
    """Get a file or folder onto the disk."""
    if looking.is_dir(path):
        with suppress(OSError):  # Windows and some network shares can't sync a folder
            _fsync(looking.descriptor(path, os.O_RDONLY))
    else:
        _fsync(changing.patiently(looking.descriptor, path, os.O_RDWR))


def _fsync(descriptor: int) -> None:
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
    changing.replace(temporary, final)
    sync(final.parent)


def write_text(path: StrPath, parts: Iterable[str], encoding: str = "utf-8") -> None:
    """Replace `path` with these parts, all or nothing."""
    final = Path(path)
    with os_errors("write-failed", final), partial(final.parent) as temporary:
        with open_text(temporary, "x", encoding) as file:
            file.writelines(parts)
        publish(temporary, final)


def open_text(path: Path, mode: Literal["x", "a"], encoding: str = "utf-8") -> TextIO:
    """A folder's name may hold bytes that aren't text."""
    return looking.open(path, mode, encoding=encoding, errors="backslashreplace", newline="")


def copy(path: StrPath, final: Path) -> None:
    with partial(final.parent) as temporary:
        with looking.open(path, "rb") as source, looking.open(temporary, "xb") as file:
            shutil.copyfileobj(source, file)
        publish(temporary, final)


@contextmanager
def locked(path: Path, wait: float = 0) -> Iterator[None]:
    """Keep other runs out. The system drops the lock if this process dies."""
    import filelock

    lock = filelock.FileLock(extended(path), timeout=wait)  # it calls Windows itself
    with os_errors("write-failed", path.parent):
        try:
            lock.acquire()
        except filelock.Timeout:
            raise failure("folder-busy", "another mediaprep is using it", path.parent) from None
    try:
        yield
    finally:
        with suppress(OSError):
            call(os.unlink, path)  # Windows refuses while it is held, and the lock then does it
        lock.release()
