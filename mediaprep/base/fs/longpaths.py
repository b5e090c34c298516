r"""Reach paths of any length on Windows, which stops at 259 characters unless its registry is set.

Windows takes a longer path in its extended form, `\\?\C:\...`. That form must never be shown,
stored, or compared with a plain path, so it is put on only for the system call itself, as Go and
Rust do. Python has no hook there, so `install` wraps the few functions that pathlib, shutil and
all the rest go through. They are the whole process's, and pass a short path on untouched.

A path that goes to Windows any other way, as through ctypes, must be `extended` by its caller.
"""

import builtins
import functools
import io
import os
import shutil
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any, Self

_LONG = 248  # for a folder, which must leave room for a short name in it
_PREFIX, _SHARE_PREFIX = "\\\\?\\", "\\\\?\\UNC\\"
_PATH_KEYWORDS = ("path", "file", "src", "dst", "s")
_NAME_DOES_NOT_FIT = 234  # Wine's answer when asked for the real name of a long path


def extended(path: str | os.PathLike[str]) -> str:
    """The path as the system must be given it."""
    text = os.fspath(path)
    if os.name != "nt" or not text:
        return text
    full = os.path.abspath(text)  # the extended form is literal: no / and no ..
    if full.startswith((_PREFIX, "\\\\.\\")) or max(_length(text), _length(full)) < _LONG:
        return text
    return _SHARE_PREFIX + full[2:] if full.startswith("\\\\") else _PREFIX + full


def plain(path: str) -> str:
    """The path as people write it."""
    if path.upper().startswith(_SHARE_PREFIX):
        return "\\\\" + path[len(_SHARE_PREFIX) :]
    return path.removeprefix(_PREFIX) if path[5:7] == ":\\" else path


def _length(text: str) -> int:
    """Windows counts in UTF-16."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def install() -> None:
    if isinstance(os.stat, _Extending):
        return
    for name in (
        *("access", "chmod", "listdir", "lstat", "mkdir", "open", "readlink", "remove"),
        *("rmdir", "stat", "truncate", "unlink", "utime"),
    ):
        _wrap(os, name)
    for name in ("link", "rename", "replace"):
        _wrap(os, name, paths=2)
    # These may call Windows themselves, depending on the version of Python.
    for name in ("exists", "isdir", "isfile", "islink", "ismount", "lexists"):
        _wrap(os.path, name)
    _wrap(shutil, "disk_usage")
    os.path.realpath = functools.wraps(os.path.realpath)(_resolver(os.path.realpath))
    _wrap(os, "scandir", restore=_Listing)
    for module in (builtins, io):
        _wrap(module, "open", restore=_named)


def _wrap(module: ModuleType, name: str, **options: Any) -> None:
    function = getattr(module, name)
    wrapper = _Extending(function, f"{module.__name__}:{name}", **options)
    for able in (os.supports_fd, os.supports_follow_symlinks):  # shutil looks functions up there
        if function in able:
            able.add(wrapper)
    setattr(module, name, wrapper)


class _Extending:
    """Not a function, so that like a built-in it doesn't become a method when a class holds it.

    `restore` is given the result and the caller's path, to take the extended form out again.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        home: str,
        paths: int = 1,
        restore: Callable[[Any, str], Any] | None = None,
    ) -> None:
        functools.update_wrapper(self, function)
        self._function, self._home, self._paths, self._restore = function, home, paths, restore

    def __reduce__(self) -> tuple[Any, ...]:
        """A program of the user's may hand `os.stat` to its own process pool."""
        import pkgutil

        return pkgutil.resolve_name, (self._home,)

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        given: dict[str, str] = {}  # by the form that Windows gets

        def passed(path: Any) -> Any:
            text = os.fspath(path) if isinstance(path, os.PathLike) else path
            if not isinstance(text, str):  # a descriptor, or bytes
                return path
            given[longer := extended(text)] = text
            return path if longer == text else longer

        paths = [passed(path) for path in arguments[: self._paths]]
        keywords = {k: passed(v) if k in _PATH_KEYWORDS else v for k, v in keywords.items()}
        try:
            result = self._function(*paths, *arguments[self._paths :], **keywords)
        except OSError as error:
            for attribute in ("filename", "filename2"):
                if (name := getattr(error, attribute)) in given:
                    setattr(error, attribute, given[name])
            raise
        return self._restore(result, *given.values()) if self._restore and given else result


def _resolver(function: Callable[..., Any]) -> Any:
    def realpath(path: Any, **options: Any) -> Any:
        given = os.fspath(path)
        if not isinstance(given, str):
            return function(path, **options)
        try:
            real = function(extended(given), **options)
        except OSError as error:
            folder, name = os.path.split(os.path.abspath(given))
            if getattr(error, "winerror", None) != _NAME_DOES_NOT_FIT or not name:
                raise
            real = os.path.join(realpath(folder, **options), name)
        # Even a short path may lead to a long one, through a link or a mapped drive.
        is_long = _length(real) >= _LONG or extended(given) != given
        return plain(real) if is_long and not given.startswith(_PREFIX) else real

    return realpath


def _named(file: Any, given: str) -> Any:
    buffered = getattr(file, "buffer", file)
    getattr(buffered, "raw", buffered).name = given
    return file


class _Listing:
    """What `os.scandir` returns."""

    def __init__(self, listing: Any, folder: str) -> None:
        self._listing, self._folder = listing, folder

    def __iter__(self) -> Iterator[Any]:
        return self

    def __next__(self) -> Any:
        entry = next(self._listing)
        is_extended = entry.path.startswith(_PREFIX) and not self._folder.startswith(_PREFIX)
        return _Entry(entry, os.path.join(self._folder, entry.name)) if is_extended else entry

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._listing.close()


class _Entry:
    """An `os.DirEntry` with a plain path."""

    def __init__(self, entry: os.DirEntry[str], path: str) -> None:
        self._entry, self.path = entry, path

    def __fspath__(self) -> str:
        return self.path

    def __getattr__(self, name: str) -> Any:
        return getattr(self._entry, name)
