"""Know the volumes that may be sound though we can't read them, and what to do instead."""

import os
import re
from contextlib import suppress

from mediaprep.base.findings import MediaprepError, failure
from mediaprep.base.streams import Stream, read_at

MOUNT = "mount it, or put the disc in a drive, and name its folder or drive letter"
UNPACK = "unpack it with a program such as 7-Zip, and name what comes out"
_JOIN = "put all its parts in one folder, join or unpack them with 7-Zip, and name what comes out"

_PART = "one part of a split archive"
_MARKS = {
    b"7z\xbc\xaf\x27\x1c": ("a 7z archive", UNPACK),
    b"Rar!\x1a\x07": ("a RAR archive", UNPACK),
    b"\xfd7zXZ\0": ("compressed with xz", UNPACK),
    b"BZh": ("compressed with bzip2", UNPACK),
    b"\x28\xb5\x2f\xfd": ("compressed with Zstandard", UNPACK),
    b"MSCF\0": ("a cabinet", UNPACK),
    b"MSWIM\0": ("a Windows image", UNPACK),
    b"vhdxfile": ("a virtual disk", MOUNT),
    b"conectix": ("a virtual disk", MOUNT),
    b"EVF\x09\r\n": ("a forensic image", MOUNT),
    b"PK\x07\x08": (_PART, _JOIN),
}
_PART_NAME = re.compile(
    r".*\.(?:z(\d\d+)|(\d{3})|(?:tar|iso|zip|gz|tgz)[-._]?(?:part)?[-._]?([a-f][a-z]|\d+))", re.I
)
_CONTINUED_TAR = re.compile(rb".{156}M.{100}ustar|.{512}.{0,400}GNU\.volume\.filename", re.S)


def refusal(what: str, instead: str) -> MediaprepError:
    return failure("volume-unsupported", f"it is {what}; {instead}")


def part() -> MediaprepError:
    return refusal(_PART, _JOIN)


def by_content(head: bytes) -> MediaprepError | None:
    """From its first kilobyte."""
    if _CONTINUED_TAR.match(head):
        return refusal(_PART, "unpack all its parts with tar --multi-volume, and name the folder")
    is_tar = head[257:262] == b"ustar"  # whose first name may start with any letters
    known = (kind for mark, kind in _MARKS.items() if head.startswith(mark) and not is_tar)
    return next((refusal(*kind) for kind in known), None)


def part_number(path: str) -> int | None:
    """From 1, if it is named as the parts of a split file are. It may be whole all the same."""
    if not (named := _PART_NAME.fullmatch(path)):
        return None
    number = (named[1] or named[2] or named[3]).lower()
    return max(1, int(number)) if number.isdecimal() else 1 + (number != "aa")


def ends_split_zip(stream: Stream) -> bool:
    """The last part, which is named .zip, closes with its own number."""
    with suppress(OSError):
        size = stream.seek(0, os.SEEK_END)
        end = read_at(stream, max(0, size - 42), min(size, 42))
        if end[-22:-18] == b"PK\5\6":
            is_long = end.startswith(b"PK\6\7")  # ZIP64, which gives the number of parts
            return int.from_bytes(end[16:20], "little") > 1 if is_long else end[-18:-16] != b"\0\0"
    return False
