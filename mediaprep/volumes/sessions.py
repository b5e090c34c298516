"""Read the session of a disc that a computer shows: the last.

A drive says where that starts. An image doesn't, so what follows each session is searched. A true
session counts its sectors from the start of the disc; an image that merely lies there counts them
from its own.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from mediaprep.base.streams import CHUNK, Stream, read_at
from mediaprep.media.table import SECTOR
from mediaprep.volumes import iso_read, udf_read
from mediaprep.volumes.contents import Contents
from mediaprep.volumes.iso_read import FIRST_DESCRIPTOR, Session

_SEARCHED_ON_A_DRIVE = 16_384 * SECTOR  # more than the gap after a CD's first session
_FIRST_ON_REWRITABLE = 32  # where xorriso puts it, to keep the start for a copy of the last
_BEFORE_THE_ROOT = 512  # sectors of a session, at most
_PRIMARY = b"\1CD001"
_DESCRIPTORS = (b"CD001", b"BEA01", b"NSR02", b"NSR03")
_VEO_STARTS = (b"<?xml", b"\xef\xbb\xbf<?xml", b"PK\x03\x04")


@dataclass
class _Beyond:
    """What follows a session, in sectors."""

    session: int | None = None
    remains: int | None = None  # of a session that can't be read
    other: int | None = None


def read_disc(stream: Stream, contents: Contents, is_drive: bool, last_session: int) -> None:
    start = last_session
    while True:
        listing = replace(contents, findings=[])  # an earlier session's faults don't count
        session = iso_read.read_session(stream, listing, start)
        beyond = _Beyond() if last_session else _search(stream, session, contents.size, is_drive)
        if beyond.session is None or is_drive:
            break
        start = beyond.session
    contents.entries, contents.has_plain_names = listing.entries, listing.has_plain_names
    contents.findings += listing.findings
    if session.end > contents.size:
        cut = f"after {contents.size:,} of {session.end:,} bytes"
        if session.used > contents.size or listing.is_damaged:
            contents.damage(f"it is cut off {cut}")
        else:
            contents.note("padding-missing", f"it ends {cut}, but all its files are there")
    elif is_drive and session.end:
        contents.size = session.end  # a drive reports padding, or its own capacity
    if beyond.session is not None:
        contents.damage(f"the drive does not report its later session, at sector {beyond.session}")
    elif beyond.remains is not None:
        contents.damage(f"a later session is damaged or cut off, near sector {beyond.remains}")
    elif beyond.other is not None:
        message = f"what it holds from sector {beyond.other} on is no session, and was not read"
        contents.note("data-after-end", message)
    contents.session_start = (start or _copied_from(stream)) * SECTOR
    if contents.session_start:
        contents.note("several-sessions", "it was written in several sessions; the last was read")


def _copied_from(stream: Stream) -> int:
    """A rewritable disc has a later session's descriptors copied to its start: where that is."""
    with suppress(OSError):
        shown = read_at(stream, FIRST_DESCRIPTOR * SECTOR, SECTOR)
        root = iso_read.root_sector(shown) if shown.startswith(_PRIMARY) else 0
        earliest = max(root - _BEFORE_THE_ROOT, _FIRST_ON_REWRITABLE + FIRST_DESCRIPTOR)
        for sector in range(root - 1, earliest, -1):
            data = read_at(stream, sector * SECTOR, SECTOR)
            if data.startswith(_PRIMARY) and iso_read.root_sector(data) == root:
                return sector - FIRST_DESCRIPTOR
    return 0


def _search(stream: Stream, session: Session, size: int, is_drive: bool) -> _Beyond:
    """A rewritable disc keeps old data past its end, so in a drive only a whole session counts."""
    found, skip_to = _Beyond(), 0
    first = min(session.used, session.end or size)  # one wrong pointer must not hide a session
    stop = min(size, first + _SEARCHED_ON_A_DRIVE) if is_drive else size
    for sector, data in _written_sectors(stream, first, stop, is_drive):
        if sector < skip_to:
            continue
        start, is_outside = sector - FIRST_DESCRIPTOR, sector * SECTOR >= session.end > 0
        if data and data.startswith(_PRIMARY):
            root = iso_read.root_sector(data)
            if start > 0 and _has_directory(stream, start + root, root):
                found.other = found.other or start
                skip_to = start + int.from_bytes(data[80:84], "little")
                continue
            if root > sector and (not is_drive or _has_directory(stream, root, root)):
                return _Beyond(start)
        elif data and data.startswith(b"\0BEA01") and udf_read.has_anchor(stream, start):
            return _Beyond(start)
        if (
            data is None
            or data[1:6] in _DESCRIPTORS
            or _PRIMARY.startswith(data)
            or iso_read.is_directory(data, sector)
            or (is_outside and data.startswith(_VEO_STARTS))
        ):
            found.remains = found.remains or sector
        elif is_outside:
            found.other = found.other or sector
    return _Beyond() if is_drive else found


def _written_sectors(
    stream: Stream, start: int, stop: int, is_drive: bool
) -> Iterator[tuple[int, bytes | None]]:
    """Each sector that isn't blank, by number; None for what can't be read."""
    for offset in range(start + -start % SECTOR, stop, CHUNK):
        try:
            chunk = read_at(stream, offset, min(CHUNK, stop - offset))
        except OSError:
            if is_drive:  # the run-out
                return
            yield offset // SECTOR, None
            continue
        for at in range(0, len(chunk), SECTOR):
            if (data := chunk[at : at + SECTOR]) != bytes(len(data)):
                yield (offset + at) // SECTOR, data


def _has_directory(stream: Stream, at: int, calling_itself: int) -> bool:
    with suppress(OSError):
        return iso_read.is_directory(read_at(stream, at * SECTOR, SECTOR), calling_itself)
    return False
