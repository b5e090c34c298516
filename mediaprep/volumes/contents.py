"""What a volume that is being read turns out to hold."""

import datetime
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.base.streams import Extent, Stream, Window
from mediaprep.volumes import medium


class Entry(NamedTuple):
    path: str  # within the volume, with `/` between folders
    size: int
    extents: tuple[Extent, ...] | None  # in the volume's stream; None for a file in a folder
    is_file: bool = True  # not a link, a device or the like
    stored_path: bytes | None = None  # in a ZIP that doesn't say how its names are encoded

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def is_label(self) -> bool:
        return names.is_label(self.path)

    @property
    def is_litter(self) -> bool:
        return any(map(names.is_litter, self.path.split("/")))

    @property
    def is_in_bin(self) -> bool:
        return any(map(names.is_bin, self.path.split("/")))


class TapeLabel(NamedTuple):
    """What a tape's ISO 1001 labels say of its place in a transfer. They hold no total."""

    job: str
    agency: int | None
    date: datetime.date | None
    number: int


@dataclass
class Contents:
    """`entries` can be read once, and `findings` and `size` are complete only after that."""

    path: str
    kind: Literal["disc", "archive", "folder"]
    size: int = 0
    entries: Iterable[Entry] = ()
    findings: list[Finding] = field(default_factory=list)
    bins: list[str] = field(default_factory=list)  # a folder's, which `entries` passes over
    one_reader: bool = False  # a drive, on which two readers would fight
    tape: Stream | None = None  # read each entry from this as soon as it is listed
    tape_label: TapeLabel | None = None
    has_plain_names: bool = False  # those of ISO 9660 itself: cut short, and in one case
    session_start: int = 0  # in bytes; what lies before it was carried over from other sessions

    @property
    def is_damaged(self) -> bool:
        return any(finding.code == "volume-damaged" for finding in self.findings)

    def note(self, code: str, message: str) -> None:
        self.findings.append(Finding(code, message, self.path))

    def damage(self, message: str) -> None:
        self.note("volume-damaged", message)

    def refuse(self, filesystem: str) -> None:
        self.note("filesystem-refused", f"it has {filesystem}")


@contextmanager
def open_entry(volume_path: str, entry: Entry, tape: Stream | None = None) -> Iterator[Stream]:
    if tape is not None:
        yield Window(tape, entry.extents or ())
    elif entry.extents is None:
        with medium.open_file(f"{volume_path}/{entry.path}") as file:
            yield file
    else:
        with medium.open_file(volume_path) as file:
            yield Window(file, entry.extents)
