"""What Linux has mounted, and where."""

import os
import re
from typing import NamedTuple

from mediaprep.base import fs

_TABLE = "/proc/self/mounts"


class Mount(NamedTuple):
    source: str
    folder: str
    kind: str
    options: tuple[str, ...]


def table() -> list[Mount]:
    """In the order of mounting. Empty on any other system."""
    try:
        with fs.open(_TABLE, "rb") as file:
            rows = [[_unescaped(field) for field in line.split(b" ")] for line in file]
    except OSError:
        return []
    return [Mount(row[0], row[1], row[2], tuple(row[3].split(","))) for row in rows]


def _unescaped(field: bytes) -> str:
    return os.fsdecode(re.sub(rb"\\([0-3][0-7]{2})", lambda m: bytes([int(m[1], 8)]), field))
