"""Read text files as people save them."""

import codecs
import os

from mediaprep.base import fs, limits
from mediaprep.base.findings import os_errors
from mediaprep.base.fs import StrPath

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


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


def read(path: StrPath, limit: int = limits.TEXT_FILE_BYTES) -> str:
    with os_errors("path-unreadable", path), fs.open(path, "rb") as file:
        too_big = os.fstat(file.fileno()).st_size > limit
        data = b"" if too_big else file.read(limit + 1)
    if too_big or len(data) > limit:
        raise limits.exceeded("the file", limit, "bytes", path)
    return decode(data)
