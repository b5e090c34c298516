"""What is known of a transfer: all that the custody rule decides from.

`gather.py` reads these from the store, and `custody/originals.py` lists the user's own files.
"""

import os
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import dates
from mediaprep.base.findings import Finding
from mediaprep.custody_report.message import Report
from mediaprep.store.events import (
    AnyEvent,
    KeptFilesCopied,
    Known,
    MarkedHeld,
    MarkedReturned,
    MarkedSent,
    Move,
    PieceWritten,
    Sending,
    UploadClosed,
)
from mediaprep.store.kept_reports import Keeping
from mediaprep.store.record import Build
from mediaprep.transfer import Transfer
from mediaprep.veo.model import Identifier, Source, Veo

OTHER_BYTES = "other"  # in place of a checksum: by its size, the file is none that was ever built


@dataclass(eq=False, kw_only=True)
class Edition:
    """A build's VEOs, each with its identifier and checksum, and what has happened to them."""

    id: str  # a digest of its VEOs
    key: str  # what notes call it; a copy of its folder has the same
    folder: Path
    number: int  # among its folder's, from 1
    transfer: Transfer | None
    built: str  # when, by the clock
    veos: Sequence[Veo]
    checksums: Mapping[str, str]
    build: Build | None = None  # None for a Set that went without one
    known: Known | None = None  # what existed when it was built
    events: Sequence[AnyEvent] = ()
    is_current: bool = True  # it is the one that its folder stands for
    is_discarded: bool = False

    @property
    def job(self) -> str | None:
        return self.transfer.job if self.transfer else None

    @cached_property
    def identifiers(self) -> dict[str, Identifier]:
        """Each VEO's, by its name."""
        return {veo.name: veo.description.identifier for veo in self.veos}

    @cached_property
    def sendings(self) -> list[Sending]:
        """The events by which any of its bytes may have reached PROV."""
        return [event for event in self.events if isinstance(event, Sending)]

    @property
    def has_gone(self) -> bool:
        """Whether it went: by an upload that was closed, or on a person's word.

        A piece that is written may still be lying on a desk.
        """
        went = any(isinstance(event, MarkedSent | UploadClosed) for event in self.events)
        return went and not self.is_discarded

    def carries(self, sending: Sending, name: str) -> bool:
        """Whether a sending held this VEO. A piece holds only those of its volume."""
        if isinstance(sending, PieceWritten):
            return self.volume_of.get(name) == sending.volume
        return True

    @cached_property
    def volume_of(self) -> dict[str, int]:
        """The number of each VEO's volume, by its name."""
        volumes = self.build.volumes if self.build else ()
        return {veo.name: volume.number for volume in volumes for veo in volume.veos}

    def word_on(self, name: str) -> MarkedHeld | MarkedReturned | None:
        """Return the last word that stands on whether PROV has this edition's copy of a VEO."""
        return self._words.get(name)

    @cached_property
    def _words(self) -> dict[str, MarkedHeld | MarkedReturned]:
        """A later word replaces an earlier one, and "returned" lapses when the VEO goes again."""
        words: dict[str, MarkedHeld | MarkedReturned] = {}
        for event in self.events:
            if isinstance(event, MarkedHeld | MarkedReturned):
                words |= dict.fromkeys(event.names, event)
        return {name: word for name, word in words.items() if not self._has_lapsed(word, name)}

    def _has_lapsed(self, word: MarkedHeld | MarkedReturned, name: str) -> bool:
        if isinstance(word, MarkedHeld):
            return False
        later = [sending for sending in self.sendings if sending.time not in word.sendings]
        if later and not word.sendings and isinstance(later[0], MarkedSent):
            del later[0]  # a late word of the first sending is no second one
        return any(self.carries(sending, name) for sending in later)

    @property
    def title(self) -> str:
        """A short name for it, without its folder's path."""
        name = os.path.basename(os.path.abspath(self.folder))
        return name if self.is_current else f"{name}, edition {self.number}"

    def __str__(self) -> str:
        which = f"edition {self.number} of " if self.number > 1 or not self.is_current else ""
        return f"{which}{self.folder} (built {self.built[:16].replace('T', ' ')})"


class Copy(NamedTuple):
    """One VEO, as one edition holds it."""

    edition: Edition
    name: str

    @property
    def sha256(self) -> str:
        return self.edition.checksums[self.name]

    @property
    def identifier(self) -> Identifier:
        """In the form that can be compared."""
        return self.edition.identifiers[self.name].canonical()

    @property
    def word(self) -> MarkedHeld | MarkedReturned | None:
        return self.edition.word_on(self.name)


@dataclass(eq=False, kw_only=True)
class Received:
    """A custody report that has come, and what a person said of it."""

    report: Report
    path: str
    digest: str
    home: Edition | None = None  # where it is kept, or the one build that it was named with
    keeping: Keeping | None = None  # the record of when it was kept, if there is one
    is_kept: bool = False  # or else it is only named for this run
    is_given: bool = False  # a person said that it is for the Set of `home`
    is_confirmed: bool = False  # a person said that it is for this job
    is_held: bool = False  # a person said that it accepts the very copies in `home`
    may_be_guessed: bool = False  # nothing shows that it was a person who gave it
    among: Sequence[str] = ()  # other editions whose copies it might have meant when it was kept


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

    @property
    def copy(self) -> Copy:
        return Copy(self.edition, self.name)


@dataclass(eq=False, kw_only=True)
class Folder:
    """A build folder."""

    path: Path
    editions: Sequence[Edition]  # the current one, if the build is finished, comes last
    is_named: bool = True  # or else it only informs those that are
    is_finished: bool = True  # it has its manifest
    events: Sequence[AnyEvent] = ()
    written: Mapping[int, str] = field(default_factory=dict)  # pieces, and when each was
    has_lost_sending: bool = False  # something went from it, and nothing shows which bytes
    sending_findings: Sequence[Finding] = ()  # of reading what was sent
    report_findings: list[Finding] = field(default_factory=list)  # of reading its reports

    @property
    def findings(self) -> list[Finding]:
        return [*self.sending_findings, *self.report_findings]

    @property
    def current(self) -> Edition | None:
        return next((edition for edition in self.editions if edition.is_current), None)

    @property
    def job(self) -> str | None:
        return self.editions[-1].job if self.editions else None

    @cached_property
    def claims(self) -> list[Claim]:
        """The current edition's VEOs, and any others of the job that went in one it replaced."""
        found: dict[str, Claim] = {}
        for edition in self.editions:
            went_in_this_job = bool(edition.sendings) and edition.job == self.job
            if edition.is_discarded or not (edition.is_current or went_in_this_job):
                continue
            for claim in _claims_of(edition):
                earlier = found.get(claim.name)
                if earlier and _is_another_record(earlier, claim):
                    namesake = earlier._replace(is_namesake=True)
                    found[namesake.key] = namesake
                found[claim.name] = claim
        return list(found.values())


def _claims_of(edition: Edition) -> Iterator[Claim]:
    for source, about in edition.veos:
        digest = edition.checksums[source.name]
        yield Claim(source.name, source.path, digest, about.identifier, edition)
    if build := edition.build:
        for name, path, identifier in build.left_out:
            checksum = build.left_out_checksums.get(name)
            yield Claim(name, path, checksum, identifier, edition, is_left_out=True)


def _is_another_record(earlier: Claim, later: Claim) -> bool:
    """Whether two VEOs of one name differ in identifier. One too faulty to have any was mended."""
    is_mended = earlier.path == later.path and not earlier.identifier
    return earlier.identifier != later.identifier and not is_mended


@dataclass
class Facts:
    """All that is recorded of a transfer."""

    folders: list[Folder]  # the earliest first
    reports: list[Received] = field(default_factory=list)  # likewise
    findings: list[Finding] = field(default_factory=list)  # that concern no one folder
    unreadable: dict[str | None, list[Finding]] = field(default_factory=dict)  # builds, by job

    @property
    def named(self) -> list[Folder]:
        return [folder for folder in self.folders if folder.is_named]

    @property
    def editions(self) -> list[Edition]:
        return [edition for folder in self.folders for edition in folder.editions]

    @cached_property
    def moves(self) -> list[Move]:
        """Each time that a folder's kept files were copied out of it, the earliest first."""
        events = (event for folder in self.folders for event in folder.events)
        copyings = [event for event in events if isinstance(event, KeptFilesCopied)]
        copyings.sort(key=lambda event: dates.instant(event.time))
        return list(dict.fromkeys(move for event in copyings for move in event.moves))

    def later_places(self, path: str) -> list[str]:
        """Return where a file or folder would be if it was copied out to be kept, latest first."""
        places = [path]
        for move in self.moves:
            inside = os.path.join(move.source, "")
            for place in list(places):
                if place == move.source:
                    places.append(move.target)
                elif place.startswith(inside):
                    places.append(os.path.join(move.target, place.removeprefix(inside)))
        return list(reversed(places[1:]))


class File(NamedTuple):
    """One of the user's files, as it is now."""

    source: Source
    sha256: str | None  # None if it was not read, or could not be


class Originals(NamedTuple):
    """The user's own files."""

    files: Mapping[str, File]  # by path; a file with two routes to it is there by both
    findings: Sequence[Finding] = ()
    set_paths: Sequence[str] = ()  # where the user has said that the Set is now
    others: Container[str] = ()  # the paths of those that only builds beside the named ones know
