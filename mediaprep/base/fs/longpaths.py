r"""Reach paths of any length on Windows, which stops at 259 characters unless its registry is set.

Windows takes a longer path in its extended form, `\\?\C:\...`. That form must never be shown,
stored, or compared with a plain path, so it is put on only for the system call itself, as Go and
Rust do. A path that goes to Windows another way, as through ctypes, must be `extended` too.
"""

import os
from collections.abc import Callable
from typing import Any, TypeVar

StrPath = str | os.PathLike[str]
T = TypeVar("T")

_LONG = 248  # for a folder, which must leave room for a short name in it
_PREFIX, _SHARE_PREFIX = "\\\\?\\", "\\\\?\\UNC\\"


def extended(path: StrPath) -> str:
    """The path as the system must be given it."""
    text = os.fspath(path)
    if os.name != "nt" or not text:
        return text if text.isascii() else _encodable(text)
    full = os.path.abspath(text)  # the extended form is literal: no / and no ..
    if full.startswith((_PREFIX, "\\\\.\\")) or max(_length(text), _length(full)) < _LONG:
        return text
    return _SHARE_PREFIX + full[2:] if full.startswith("\\\\") else _PREFIX + full


def _encodable(text: str) -> str:
    """A name that the locale can't spell was recorded under UTF-8, and has those bytes."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        return os.fsdecode(text.encode("utf-8", "surrogateescape"))
    return text


def plain(path: str) -> str:
    """The path as people write it."""
    if path.upper().startswith(_SHARE_PREFIX):
        return "\\\\" + path[len(_SHARE_PREFIX) :]
    return path.removeprefix(_PREFIX) if path[5:7] == ":\\" else path


def _length(text: str) -> int:
    """Windows counts in UTF-16."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def call(function: Callable[..., T], path: StrPath, *more: Any, **options: Any) -> T:
    """Make a system call on a path of any length. An error names the path as it was given."""
    if os.name != "nt":
        try:
            return function(path, *more, **options)
        except UnicodeEncodeError:
            return function(extended(path), *more, **options)
    try:
        return function(extended(path), *more, **options)
    except OSError as error:
        for attribute in ("filename", "filename2"):
            if isinstance(name := getattr(error, attribute), str):
                setattr(error, attribute, plain(name))
        raise
