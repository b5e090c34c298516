"""What the catalogue holds of each code."""

from typing import NamedTuple

WARNING, WRONG, USAGE, UNFINISHED, INTERRUPTED = 0, 1, 2, 3, 130


class Entry(NamedTuple):
    status: int
    meaning: str
    advice: str
