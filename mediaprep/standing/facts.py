"""What is known of a transfer: all that the rule in `rule.py` decides from."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from pathlib import Path
from typing import NamedTuple

from mediaprep.base.findings import Finding
from mediaprep.custody_report.message import Report
from mediaprep.store.history import Event
from mediaprep.store.record import Build
from mediaprep.transfer import Transfer
from mediaprep.veo.model import Identifier, Source, Veo

OTHER_BYTES = ""  # in place of a checksum: by its size, the file is none that was ever built


@dataclass(eq=False)
class Edition:
    """A build's VEOs, each with its identifier and checksum. Times are in seconds."""

    id: str
    folder: Path
    number: int  # among its folder's, from 1
    transfer: Transfer | None
    built: str  # when, as it was recorded
    veos: Sequence[Veo]
    checksums: Mapping[str, str]
    sent: float = inf  # a person's word has no time, and stands as -inf
    is_discarded: bool = False
    is_replaced: bool = False
    build: Build | None = None  # None for a Set that went without one
    is_unproved: bool = False  # its upload took files in the inbox for its own by their sizes

    @property
    def job(self) -> str | None:
        return self.transfer.job if self.transfer else None

    @property
    def is_said_to_be_sent(self) -> bool:
        return self.sent == -inf

    def __str__(self) -> str:
        which = f"edition {self.number} of " if self.is_replaced or self.number > 1 else ""
        return f"{which}{self.folder} (built {self.built[:16].replace('T', ' ')})"


@dataclass(eq=False)
class Received:
    """A custody report, and what a person said of it."""

    report: Report
    path: str
    digest: str
    home: Edition | None = None  # where it is kept, or the one build that it was named with
    is_given: bool = False  # a person said that it is for `home`
    time: float = inf  # it came no later than this
    last_given: float = inf
    confirmed: float = 0  # when a person confirmed it, if one did
    is_filed: bool = False  # version 0.2 kept it, and didn't say whether a person chose the Set
    among: Sequence[str] = ()  # the editions that it might have been for, when it was kept

    @property
    def folder(self) -> Path | None:
        return self.home.folder if self.home else None


class Claim(NamedTuple):
    """A VEO that PROV is owed, having been built or left out."""

    name: str
    path: str
    sha256: str | None
    identifier: Identifier | None
    edition: Edition
    is_left_out: bool = False
    is_namesake: bool = False  # a later edition has another record under its name

    @property
    def key(self) -> str:
        """What results call it."""
        return f"{self.name} (edition {self.edition.number})" if self.is_namesake else self.name


@dataclass(eq=False)
class Folder:
    """A build folder."""

    path: Path
    editions: Sequence[Edition]  # the current one, if the build is finished, comes last
    is_named: bool = True  # or else it only informs those that are
    events: Sequence[Event] = ()
    written: Mapping[int, str] = field(default_factory=dict)  # pieces, and when each was
    findings: list[Finding] = field(default_factory=list)  # of reading it

    @property
    def current(self) -> Edition | None:
        return next((edition for edition in self.editions if not edition.is_replaced), None)

    @property
    def has_gap(self) -> bool:
        """Whether something was sent from it of which the record is lost."""
        sent = {event.edition for event in self.events if event.what == "sent"}
        is_forgotten = self.written and not sent and len(self.editions) > 1
        return bool(is_forgotten or sent - {edition.id for edition in self.editions})

    @cached_property
    def claims(self) -> list[Claim]:
        """The current edition's VEOs, and any others of the job that went in one it replaced."""
        found: dict[str, Claim] = {}
        for edition in self.editions:
            went = edition.sent < inf and edition.job == self.editions[-1].job
            if not edition.is_discarded and (went or not edition.is_replaced):
                for claim in _claims(edition):
                    old = found.get(claim.name)
                    is_mended = old and old.path == claim.path and not old.identifier
                    if old and old.identifier != claim.identifier and not is_mended:
                        old = old._replace(is_namesake=True)
                        found[old.key] = old
                    found[claim.name] = claim
        return list(found.values())


def _claims(edition: Edition) -> Iterator[Claim]:
    for (name, path, *_), about in edition.veos:
        yield Claim(name, path, edition.checksums[name], about.identifier, edition)
    if build := edition.build:
        for name, path, identifier in build.left_out:
            yield Claim(name, path, build.left_out_checksums.get(name), identifier, edition, True)


@dataclass
class Facts:
    folders: list[Folder]  # the earliest first
    reports: list[Received] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)  # that concern no one folder

    @property
    def named(self) -> list[Folder]:
        return [folder for folder in self.folders if folder.is_named]

    @property
    def editions(self) -> list[Edition]:
        return [edition for folder in self.folders for edition in folder.editions]


class File(NamedTuple):
    """One of the user's files, as it is now."""

    source: Source
    sha256: str | None  # None if it was not read, or could not be


class Listing(NamedTuple):
    files: Mapping[str, File]  # by path; a file with two routes to it is there by both
    findings: Sequence[Finding] = ()
    has_moved: bool = False  # the user has said where the Set is now
    others: Container[str] = ()  # the paths of those that only builds beside the named ones know
