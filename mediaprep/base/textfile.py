"""Read text files as people save them."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO

from mediaprep.base import fs, limits
from mediaprep.base.findings import os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.streams import CHUNK

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Windows-1252 that is valid UTF-8 by chance: a word's accented last letter, then a closing quote,
# dash, ellipsis, trade mark or hard space. The letters that begin everyday UTF-8 are left out.
_CHANCE_UTF8 = re.compile(
    rb"(?<=[A-Za-z])[\xc6-\xe0\xe3-\xf4][\x85\x92-\x94\x96\x97\x99\xa0\xab\xae\xbb]+"
)


class StrayByte(ValueError):
    """A file holds a byte that is no character in the encoding of the rest."""


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes give away, if they do."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) >= 4 and head[1:4:2] == b"\0\0" and all(head[0:4:2]):
        return "utf-16-le"
    if len(head) >= 4 and head[0:4:2] == b"\0\0" and all(head[1:4:2]):
        return "utf-16-be"
    return None


def decode(data: bytes) -> str:
    """Text with plain line ends. What is not Unicode is taken as Windows-1252, Notepad's ANSI."""
    if encoding := marked_encoding(data):
        text = data.decode(encoding, "replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read(path: StrPath, limit: int = limits.SMALL_FILE_BYTES, *, may_garble: bool = False) -> str:
    """Return a small file, whole. Raises `StrayByte` rather than garble it, unless `may_garble`."""
    with os_errors("path-unreadable", path), fs.open(path, "rb") as file:
        too_big = os.fstat(file.fileno()).st_size > limit
        data = b"" if too_big else file.read(limit + 1)
    if too_big or len(data) > limit:
        raise limits.exceeded("the file", limit, "bytes", path)
    if not may_garble:
        _require_one_encoding(data)
    return decode(data)


def _require_one_encoding(data: bytes) -> None:
    """Raise `StrayByte`, naming the first byte that does not fit the file's encoding."""
    encoding = marked_encoding(data) or ("utf-8" if _is_meant_as_utf8(data) else "cp1252")
    try:
        data.decode(encoding)
    except UnicodeDecodeError as error:
        before = re.split(r"\r\n?|\n", error.object[: error.start].decode(encoding, "replace"))
        name = "Windows-1252" if encoding == "cp1252" else encoding.removesuffix("-sig").upper()
        place = f"after '{before[-1][-30:]}'" if before[-1] else "at its start"
        raise StrayByte(
            f"line {len(before)} has a stray byte, 0x{error.object[error.start]:02X}, {place}, "
            f"which is not {name} as the rest is; type that line again, and save the file as UTF-8"
        ) from None


def _is_meant_as_utf8(data: bytes) -> bool:
    """Whether the bytes are UTF-8, or at least hold a character that only UTF-8 would explain."""
    try:
        data.decode()
    except UnicodeDecodeError:
        return not _CHANCE_UTF8.sub(b" ", data).decode(errors="ignore").isascii()
    return True


def lines(path: StrPath) -> Iterator[str]:
    """As `decode` would give them, with their ends. A file past a limit gives none."""
    with os_errors("path-unreadable", path), ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(fs.open(path, "rb"))
        if not file.seekable():
            file = _spooled(file, stack)
        if file.seek(0, os.SEEK_END) > limits.TEXT_FILE_BYTES:
            raise limits.exceeded("the file", limits.TEXT_FILE_BYTES, "bytes", path)
        file.seek(0)
        marked = marked_encoding(file.read(4))
        text = io.TextIOWrapper(file, marked or "utf-8", "replace" if marked else "strict")
        stack.enter_context(text)
        try:
            _measure(text, path)
        except UnicodeDecodeError:
            text.seek(0)
            text.reconfigure(encoding="cp1252", errors="replace")
            _measure(text, path)
        text.seek(0)
        while line := text.readline(limits.LINE_CHARACTERS + 1).rstrip("\x1a"):
            yield line


def _spooled(pipe: IO[bytes], stack: ExitStack) -> IO[bytes]:
    import tempfile

    file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while file.tell() <= limits.TEXT_FILE_BYTES and (chunk := pipe.read(CHUNK)):
        file.write(chunk)
    return file


def _measure(text: IO[str], path: StrPath) -> None:
    """Far quicker than using the lines, so that a refusal never waits for that."""
    text.seek(0)
    ended, rest = 0, ""
    while chunk := text.read(CHUNK):
        parts = (rest + chunk).split("\n")
        if (longest := max(map(len, parts))) > limits.LINE_CHARACTERS:
            number = ended + [*map(len, parts)].index(longest) + 1
            raise limits.exceeded(f"line {number}", limits.LINE_CHARACTERS, "characters", path)
        ended, rest = ended + len(parts) - 1, parts[-1]
        if ended > limits.LINES:
            raise limits.exceeded("the file", limits.LINES, "lines", path)
