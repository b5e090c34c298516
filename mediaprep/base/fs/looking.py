"""Open, list and measure files. Nothing here changes one, unless it is opened for writing."""

import builtins
import os
import shutil
import stat as modes
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mediaprep.base.fs import extras
from mediaprep.base.fs.longpaths import StrPath, call, plain

_JUNCTION = 0xA000_0003  # Windows' reparse tag for one
_MOST_LINKS = 40

if TYPE_CHECKING:
    open = builtins.open
else:

    def open(path: StrPath, *more: Any, **options: Any) -> Any:
        return call(builtins.open, path, *more, **options)


def descriptor(path: StrPath, flags: int) -> int:
    """Binary: in text mode, Windows' C library cuts a final Ctrl-Z off a file that it may write."""
    return call(os.open, path, flags | getattr(os, "O_BINARY", 0))


def read_bytes(path: StrPath) -> bytes:
    """For a small file of our own, or of the system's."""
    with open(path, "rb") as file:
        return file.read()


def stat(path: StrPath) -> os.stat_result:
    return call(os.stat, path)


def lstat(path: StrPath) -> os.stat_result:
    return call(os.lstat, path)


def status(path: StrPath, follow: bool = True) -> os.stat_result | None:
    """None for whatever can't be looked at."""
    try:
        return stat(path) if follow else lstat(path)
    except (OSError, ValueError):
        return None


def exists(path: StrPath) -> bool:
    return status(path) is not None


def lexists(path: StrPath) -> bool:
    return status(path, follow=False) is not None


def is_absent(path: StrPath) -> bool:
    """Known not to be there. A share that has dropped must not pass for a file never written."""
    try:
        stat(path)
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False


def is_dir(path: StrPath) -> bool:
    return bool((found := status(path)) and modes.S_ISDIR(found.st_mode))


def is_file(path: StrPath) -> bool:
    return bool((found := status(path)) and modes.S_ISREG(found.st_mode))


def is_link(path: StrPath) -> bool:
    """A junction is one too."""
    return bool((found := status(path, follow=False)) and _is_link(found))


def _is_link(found: os.stat_result) -> bool:
    return modes.S_ISLNK(found.st_mode) or getattr(found, "st_reparse_tag", 0) == _JUNCTION


def is_mount(path: StrPath) -> bool:
    if os.name == "nt":
        with suppress(OSError):
            return call(os.path.ismount, path)
        return False
    # The library's test also compares inodes, which some drives give as 0 throughout.
    own, above = status(path, follow=False), status(os.path.dirname(place := real(path)))
    if not own or not above or _is_link(own):
        return False
    return place == "/" or own.st_dev != above.st_dev


def allows(path: StrPath, access: int) -> bool:
    return call(os.access, path, access)


class Usage(NamedTuple):
    total: int
    free: int


def usage(path: StrPath) -> Usage:
    """Measure the disk. Its total is 0 if the file system doesn't say."""
    try:
        found = call(shutil.disk_usage, path)
    except OSError as error:
        if not extras.is_unsupported(error):
            raise
        return Usage(total=0, free=0)
    return Usage(found.total, found.free)


def free_space(folder: StrPath) -> int | None:
    """Return the bytes that are free, or None, with a warning, if the file system doesn't say."""
    total, free = usage(folder)
    if total or free:
        return free
    message = "its file system gives no size, so the free space was not checked beforehand"
    extras.do_without("space-unknown", message, folder)
    return None


class Entry(NamedTuple):
    """What a listing says of a name, at no further cost."""

    name: str
    path: str
    is_dir: bool  # and no link
    is_link: bool
    is_hidden: bool


def entries(folder: StrPath) -> list[Entry]:
    """In name order."""
    prefix = os.path.join(folder, "")
    with call(os.scandir, folder) as listing:
        return sorted([_entry(found, prefix) for found in listing])


def _entry(found: os.DirEntry[str], prefix: str) -> Entry:
    name, is_link, is_hidden = found.name, found.is_symlink(), found.name.startswith(".")
    if os.name == "nt":  # where the listing has said all this already
        details = found.stat(follow_symlinks=False)
        is_link = _is_link(details)
        is_hidden = bool(getattr(details, "st_file_attributes", 0) & modes.FILE_ATTRIBUTE_HIDDEN)
    return Entry(name, prefix + name, not is_link and found.is_dir(), is_link, is_hidden)


def listdir(folder: StrPath) -> list[str]:
    return call(os.listdir, os.fspath(folder))


def children(folder: Path) -> list[Path]:
    return [folder / name for name in sorted(listdir(folder))]


def walk(top: StrPath) -> Iterator[tuple[str, list[Entry]]]:
    """Each folder that can be listed, and its entries. Take one out of the list to skip it."""
    pending = [os.fspath(top)]
    while pending:
        try:
            found = entries(folder := pending.pop())
        except OSError:
            continue
        yield folder, found
        pending += (entry.path for entry in found if entry.is_dir)


def real(path: StrPath) -> str:
    """With every link followed. Virtual drives refuse to say, and are then asked link by link."""
    try:
        return plain(call(os.path.realpath, path))
    except OSError:
        return _followed(os.path.abspath(path), _MOST_LINKS)


def _followed(path: str, links_left: int) -> str:
    folder, name = os.path.split(path)
    if not name:
        return path
    path = os.path.join(folder := _followed(folder, links_left), name)
    with suppress(OSError, ValueError):
        if links_left and is_link(path):
            target = os.path.join(folder, plain(call(os.readlink, path)))
            return _followed(os.path.abspath(target), links_left - 1)
    return path


def same(path: StrPath, other: StrPath) -> bool:
    """Whether both are there, and are one file. Where every inode is 0, only paths can tell."""
    one, two = status(path), status(other)
    if not one or not two:
        return False
    if one.st_ino and two.st_ino:
        return (one.st_dev, one.st_ino) == (two.st_dev, two.st_ino)
    return os.path.normcase(real(path)) == os.path.normcase(real(other))


def read_small(path: StrPath, size: int) -> tuple[bytes, os.stat_result]:
    """Up to `size` bytes, and the file's status after that. It is quicker than `open`."""
    file = descriptor(path, os.O_RDONLY)
    try:
        data = os.read(file, size)
        while len(data) < size and (more := os.read(file, size - len(data))):
            data += more
        return data, os.fstat(file)  # which costs a server no request
    finally:
        os.close(file)
