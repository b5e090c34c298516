"""Know the volumes that may be sound though we can't read them, and what to do instead."""

import os
import re
from contextlib import suppress

from mediaprep.base.findings import MediaprepError, failure
from mediaprep.base.streams import Stream, read_at
from mediaprep.volumes import tar_read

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
    b"\x5d\0\0": ("compressed with LZMA", UNPACK),
    b"LZIP\1": ("compressed with lzip", UNPACK),
    b"\x04\x22\x4d\x18": ("compressed with LZ4", UNPACK),
    b"\x1f\x9d": ("compressed with compress", UNPACK),
    b"PK00PK": ("a ZIP that was made for several disks", UNPACK),
    b"MSCF\0": ("a cabinet", UNPACK),
    b"MSWIM\0": ("a Windows image", UNPACK),
    b"vhdxfile": ("a virtual disk", MOUNT),
    b"conectix": ("a virtual disk", MOUNT),
    b"EVF\x09\r\n": ("a forensic image", MOUNT),
    b"PK\x07\x08": (_PART, _JOIN),
}
_PART_NAME = re.compile(
    r"""(?: .*\.z(?=\d\d) | .*\.(?=\d{3}$) | x(?=\D) | .*[-._]part[-._]?
          | .*\.(?:tar|iso|zip|gz|tgz)[-._]? ) ([a-f][a-z]|\d{1,4})""",
    re.I | re.X,
)
_CONTINUED_TAR = re.compile(
    rb".{148}[0-7]{6}\0 M|.{512}.{0,400}GNU\.volume\.filename|.{156}V.{355}.{148}[0-7]{6}\0 M", re.S
)
_ZIP_END = 42 + 65_535  # with ZIP64's locator, and the longest comment


def refusal(what: str, instead: str) -> MediaprepError:
    return failure("volume-unsupported", f"it is {what}; {instead}")


def part() -> MediaprepError:
    return refusal(_PART, _JOIN)


def by_content(head: bytes) -> MediaprepError | None:
    """From its first kilobyte."""
    if _CONTINUED_TAR.match(head) and tar_read.header(head[:512]):
        return refusal(_PART, "unpack all its parts with tar --multi-volume, and name the folder")
    is_tar = head[257:262] == b"ustar"  # whose first name may start with any letters
    known = (kind for mark, kind in _MARKS.items() if head.startswith(mark) and not is_tar)
    return next((refusal(*kind) for kind in known), None)


def part_number(path: str) -> int | None:
    """From 1, if it is named as the parts of a split file are. It may be whole all the same."""
    if not (named := _PART_NAME.fullmatch(os.path.basename(path))):
        return None
    number = named[1].lower()
    return max(1, int(number)) if number.isdecimal() else 1 + (number != "aa")


def ends_split_zip(stream: Stream) -> bool:
    """The last part, which is named .zip, closes with its own number."""
    with suppress(OSError):
        size = stream.seek(0, os.SEEK_END)
        tail = read_at(stream, max(0, size - _ZIP_END), min(size, _ZIP_END))
        after = tail.rfind(b"PK\5\6") + 22
        end, comment = tail[max(0, after - 42) : after], len(tail) - after
        if after > 21 and int.from_bytes(end[-2:], "little") == comment:
            is_long = end.startswith(b"PK\6\7")  # ZIP64, which gives the number of parts
            return int.from_bytes(end[16:20], "little") > 1 if is_long else end[-18:-16] != b"\0\0"
    return False
