"""Write files so that nothing unfinished ever has a final name."""

import errno
import os
import shutil
import stat
import sys
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal, TextIO

from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import changing, extras, looking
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
    """Get a closed file, or a folder, onto the disk."""
    if looking.is_dir(path):
        _sync_folder(path)
    elif not _sync_as_writer(path):
        _sync_as_reader(path)


def _sync_folder(path: StrPath) -> None:
    """Windows and many shares can't, and each refuses in its own way. Only a disk fault counts."""
    try:
        descriptor = looking.descriptor(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
            _empty_drive_cache(descriptor)
        finally:
            os.close(descriptor)
    except OSError as error:
        if error.errno == errno.EIO:
            raise


def _sync_as_writer(path: StrPath) -> bool:
    """Return False if the file can't be opened again for writing. rclone says so at the close."""
    try:
        descriptor = changing.patiently(looking.descriptor, path, os.O_RDWR)
    except OSError as error:
        if not extras.refuses_rewriting(error):
            raise
        return False

    try:
        flush(descriptor, Path(path).parent)
    except BaseException:
        with suppress(OSError):
            os.close(descriptor)
        raise

    try:
        os.close(descriptor)
    except OSError as error:
        if not extras.refuses_rewriting(error):
            raise
        return False
    return True


def _sync_as_reader(path: StrPath) -> None:
    """Every system but Windows lets a reader sync a file."""
    if os.name == "nt":
        _do_without_sync(Path(path).parent)
        return
    with looking.open(path, "rb", buffering=0) as file:
        flush(file.fileno(), Path(path).parent)


def flush(descriptor: int, folder: StrPath, *, drive_cache: bool = True) -> None:
    """Get an open file onto the disk, or warn that `folder`, where it lies, has no way to.

    Emptying the drive's own cache is slow. Pass `drive_cache=False` for each of many files, if a
    `sync` follows them.
    """
    try:
        os.fsync(descriptor)
    except OSError as error:
        if not extras.is_unsupported(error):
            raise
        _do_without_sync(folder)
    if drive_cache:
        _empty_drive_cache(descriptor)


def _do_without_sync(folder: StrPath) -> None:
    message = "its file system can't confirm that a file has reached the disk"
    extras.do_without("sync-unsupported", message, folder)


def _empty_drive_cache(descriptor: int) -> None:
    """On macOS, fsync stops at the drive's own cache. Not every file system there can do more."""
    if sys.platform != "win32":
        import fcntl

        if full_sync := getattr(fcntl, "F_FULLFSYNC", None):
            try:
                fcntl.fcntl(descriptor, full_sync)
            except OSError as error:
                if error.errno in (errno.EIO, errno.ENOSPC, errno.EDQUOT):
                    raise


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
    """Keep other runs out, or warn that the file system has no locks.

    The system drops the lock if this process dies. filelock's stand-in for a lock, a file that
    marks it, would outlast a crash and shut every other computer out.
    """
    import filelock

    # It calls Windows itself, so it needs the extended path.
    lock = filelock.FileLock(extended(path), timeout=wait, fallback_to_soft=False)
    with os_errors("write-failed", path.parent):
        try:
            lock.acquire()
        except filelock.Timeout:
            raise failure("folder-busy", "another mediaprep is using it", path.parent) from None
        except OSError as error:
            if error.errno != errno.ENOLCK and not extras.is_unsupported(error):
                raise
            message = "its file system has no locks, so other runs were not kept out"
            extras.do_without("lock-unsupported", message, path.parent)
    try:
        yield
    finally:
        with suppress(OSError):
            call(os.unlink, path)  # Windows refuses while it is held, and the lock then does it
        with suppress(OSError):  # rclone objects to the close of a file that a killed run left
            lock.release()
