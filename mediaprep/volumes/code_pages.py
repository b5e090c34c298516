"""Match a name that was stored in a code page, as Windows' ZIP and tar programs store them.

Nothing in the archive says which code page, so each is tried against the names that are expected.
"""

from collections.abc import Container
from contextlib import suppress

from mediaprep.base import names
from mediaprep.volumes.contents import Entry

_OEM = (437, 850, 720, 737, 775, 852, 855, 857, 858, 860, 861, 862, 863, 865, 866, 869)
_ANSI = (*range(1250, 1259), 874, 932, 936, 949, 950)


def matches(entry: Entry, expected: Container[str]) -> list[str]:
    """Return each `names.key` in `expected` that an entry's name spells in some code page."""
    found: dict[str, None] = {}
    stored = _stored_path(entry)
    if stored.isascii():
        return []
    for number in (*_OEM, *_ANSI):
        with suppress(UnicodeError):
            # Decode first: in Asian code pages, half of a letter may look like a backslash.
            path = stored.decode(f"cp{number}").replace("\\", "/")
            if (key := names.key(path.rpartition("/")[2])) in expected:
                found[key] = None
    return list(found)


def _stored_path(entry: Entry) -> bytes:
    with suppress(UnicodeError):
        return entry.stored_path or entry.name.encode(errors="surrogateescape")
    return b""
