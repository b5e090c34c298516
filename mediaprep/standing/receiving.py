"""Where a job stands for the archivist: the one function behind every command, page and paper.

`where_receipt_stands` plays a ledger's history through, and gives a state for each VEO, and a
stage and a next step for the job. It does no I/O. A VEO is known by its name across all the job's
Sets, as it is by PROV's tracker.
"""

import bisect
import os
from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from mediaprep.base import names
from mediaprep.base.wording import count
from mediaprep.store.ledger_rows import (
    Failed,
    Ledger,
    LedgerSet,
    PieceRead,
    RefusalUndone,
    Refused,
    Replied,
    ReportIssued,
    Seen,
    SetAdded,
)

REPLACEMENTS = "replacements-{}"  # the subfolder for a Set's VEOs whose names are taken
NOT_FOUND = "it was not found on what could be read"
NOT_COME = "it has not come"
MOVED_OUT = "the archivist took it out of the folder of received VEOs"


class ArrivalState(StrEnum):
    """Where one of the archivist's VEOs stands."""

    AWAITED = "awaited"
    DAMAGED = "damaged"
    SOUND = "sound"
    EXTRACTED = "extracted"
    REFUSED = "refused"
    ACKNOWLEDGED = "acknowledged"


class ReceiptStage(StrEnum):
    """Where the archivist's whole job stands."""

    RECEIVING = "receiving"
    FAILED = "failed"  # something must come again
    VERIFIED = "verified"
    REPORTED = "reported"


class ReceiptStep(StrEnum):
    """The one thing for the archivist to do next."""

    VERIFY = "verify"
    REPLY = "reply"
    EXTRACT = "extract"
    WAIT = "wait"
    ISSUE = "issue"
    NOTHING = "nothing"


_PASSED = (ArrivalState.SOUND, ArrivalState.EXTRACTED, ArrivalState.ACKNOWLEDGED)


@dataclass(slots=True)
class Arrival:
    """One VEO of the job, by the copy of it that counts."""

    name: str
    state: ArrivalState
    set: int  # the Set that this copy belongs to
    latest_set: int  # the last to be made of those that list the name
    sha256: str | None = None
    source: str | None = None  # the piece on which it was last read
    piece: int | None = None
    place: str | None = None  # of its extracted copy, or its path in an inbox
    why: str = ""  # it is refused, or must come again
    must_come_again: bool = False
    is_on_its_way: bool = False  # a piece that may hold it has yet to be read
    is_told: bool = False  # the agency has been told that it is refused, or must come again
    is_superseded: bool = False  # a later Set has another copy, of which no sound one has come
    is_moved_out: bool = False
    was_refused: bool = False  # an earlier copy of it was, or this one
    refused_bytes: frozenset[str] = frozenset()  # the checksums of those copies
    is_refused_since_report: bool = False  # the last custody report acknowledges a refused copy

    @property
    def has_passed(self) -> bool:
        return self.state in _PASSED


class Disk(NamedTuple):
    """What has been seen of the extracted VEOs just now."""

    gone: Container[str] = ()  # recorded places that have no file
    folders_gone: Container[str] = ()  # those of them whose whole folder has gone
    unrecorded: Mapping[str, str] = {}  # files in the extraction folder, by key


@dataclass
class Receiving:
    """Where the archivist's job stands."""

    ledger: Ledger
    arrivals: dict[str, Arrival]  # by `names.key`, in the manifests' order
    # Every place where a copy of each VEO has lain, with that copy's checksum.
    known_places: dict[str, dict[str, str | None]] = field(default_factory=dict)

    @cached_property
    def counts(self) -> Counter[ArrivalState]:
        return Counter(arrival.state for arrival in self.arrivals.values())

    @property
    def passed(self) -> int:
        return sum(self.counts[state] for state in _PASSED)

    @cached_property
    def to_come_again(self) -> list[Arrival]:
        return [arrival for arrival in self.arrivals.values() if arrival.must_come_again]

    @cached_property
    def on_their_way(self) -> list[Arrival]:
        return [arrival for arrival in self.arrivals.values() if arrival.is_on_its_way]

    def in_state(self, *states: ArrivalState) -> list[Arrival]:
        """Return the VEOs in these states, but for any of which a later copy is expected."""
        return [a for a in self.arrivals.values() if a.state in states and not a.is_superseded]

    @property
    def to_acknowledge(self) -> list[Arrival]:
        """The VEOs that a custody report would acknowledge now, if each still passes."""
        sound = self.in_state(ArrivalState.EXTRACTED, ArrivalState.ACKNOWLEDGED)
        return [arrival for arrival in sound if arrival.place]

    @property
    def refused_since_report(self) -> list[Arrival]:
        """The refused VEOs that the last custody report acknowledges. It must then not be sent."""
        return [arrival for arrival in self.arrivals.values() if arrival.is_refused_since_report]

    def to_tell(self, gives_up: bool = False) -> list[Arrival]:
        """Return the VEOs that a reply lists. With `gives_up`, those that haven't come are too."""
        return [
            arrival
            for arrival in self.arrivals.values()
            if arrival.must_come_again
            or arrival.state is ArrivalState.REFUSED
            or (arrival.is_on_its_way and (gives_up or arrival.is_told))
        ]

    @cached_property
    def step(self) -> ReceiptStep:
        if self.refused_since_report and self.to_acknowledge:
            return ReceiptStep.ISSUE
        if any(not arrival.is_told for arrival in self.on_their_way):
            return ReceiptStep.VERIFY
        if any(not arrival.is_told for arrival in self.to_come_again):
            return ReceiptStep.REPLY
        if self.in_state(ArrivalState.SOUND):
            return ReceiptStep.EXTRACT
        if self.on_their_way or self.to_come_again:
            return ReceiptStep.WAIT
        if self.in_state(ArrivalState.EXTRACTED):
            return ReceiptStep.ISSUE  # its covering email tells of any refusal
        if any(not arrival.is_told for arrival in self.in_state(ArrivalState.REFUSED)):
            return ReceiptStep.REPLY
        return ReceiptStep.NOTHING

    @property
    def stage(self) -> ReceiptStage:
        if self.to_come_again:
            return ReceiptStage.FAILED
        if self.on_their_way:
            return ReceiptStage.RECEIVING
        is_open = self.in_state(ArrivalState.SOUND, ArrivalState.EXTRACTED)
        if is_open or self.refused_since_report or not self.counts[ArrivalState.ACKNOWLEDGED]:
            return ReceiptStage.VERIFIED
        return ReceiptStage.REPORTED

    @property
    def tally(self) -> str:
        """The counts, as every page and paper gives them."""
        said = f"{self.passed:,} of {count(len(self.arrivals), 'VEO')} verified"
        if refused := self.counts[ArrivalState.REFUSED]:
            said += f", and {refused:,} refused"
        if superseded := sum(arrival.is_superseded for arrival in self.arrivals.values()):
            said += f", but a later copy of {superseded:,} is lacking"
        return said

    @property
    def verdict(self) -> str:
        if self.stage is ReceiptStage.FAILED:
            return f"FAILED: {self.tally}"
        if self.stage is ReceiptStage.RECEIVING:
            return f"NOT FINISHED: {self.tally}"
        if self.counts[ArrivalState.REFUSED]:
            return self.tally
        veos, sets = count(len(self.arrivals), "VEO"), len(self.ledger.sets)
        if sets > 1:
            return f"Verified: the whole job of {veos}, in {sets:,} Sets"
        return f"Verified: the whole Set of {veos}"


def where_receipt_stands(ledger: Ledger, disk: Disk | None = None) -> Receiving:
    """Work out where a job stands from its ledger, and from what is on the `disk` if that is known.

    Without that, each extracted VEO is taken to be still where it was put.
    """
    replay = _Replay(ledger)
    arrivals = {key: replay.arrival(key, disk or Disk()) for key in replay.listings}
    return Receiving(ledger, arrivals, replay.known_places)


def is_waiting_for_pieces(one: LedgerSet) -> bool:
    """Whether a Set has pieces that are still to be read. A quick look doesn't count."""
    read = [piece for piece in one.pieces if "quick" not in piece.depths]
    rows: list[Seen | Failed] = [*read, *one.failed]
    if not rows:
        return True
    numbers = {piece.number for piece in rows if piece.number}
    return len(numbers) + sum(not piece.number for piece in rows) < one.total_by(rows)


@dataclass(slots=True)
class _Copy:
    """What is known of one Set's copy of a VEO."""

    is_sound: bool = False
    sha256: str | None = None
    why: str = ""  # it is damaged, if it is
    source: str | None = None
    piece: int | None = None
    place: str | None = None
    is_acknowledged: bool = False


class _Refusal(NamedTuple):
    why: str
    up_to_set: int  # it covers that Set's copy, and those made before it
    sha256: str | None  # of the copy that counted then


class _Replay:
    """A ledger's history, played through in order."""

    def __init__(self, ledger: Ledger) -> None:
        self._sets = {one.number: one for one in ledger.sets}
        self._ranks = ledger.ranks()
        self._is_waiting = {one.number: is_waiting_for_pieces(one) for one in ledger.sets}
        self._names: dict[str, str] = {}
        self.listings: dict[str, list[int]] = {}  # the Sets that list each VEO, as they were made
        self.known_places: dict[str, dict[str, str | None]] = {}
        self._copies: dict[tuple[int, str], _Copy] = {}
        self._refusals: dict[str, list[_Refusal]] = {}
        self._acknowledged: set[tuple[str, str]] = set()  # keys, with their checksums
        self._told: set[str] = set()
        self._in_last_report: set[str] = set()
        self._refused_since_report: set[str] = set()
        # A folder without a label is no inbox if its Set came in pieces. It is a disk that lost it.
        self._sets_in_pieces = {
            event.set for event in ledger.history if isinstance(event, PieceRead) and event.number
        }

        for event in ledger.history:
            match event:
                case SetAdded():
                    self._add_set(event.set)
                case PieceRead():
                    self._read_piece(event)
                case Refused():
                    self._refuse(event)
                case RefusalUndone():
                    for key in event.names:
                        self._refusals.pop(key, None)
                        self._refused_since_report.discard(key)
                case Replied():
                    self._told.update(event.names)
                case ReportIssued():
                    self._issue(event)

    def _add_set(self, number: int) -> None:
        for name in self._sets[number].names:
            key = names.key(name)
            self._names[key] = name
            listed_in = self.listings.setdefault(key, [])
            bisect.insort(listed_in, number, key=self._ranks.__getitem__)
            if listed_in[-1] == number:
                self._told.discard(key)

    def _read_piece(self, read: PieceRead) -> None:
        is_a_disk = read.is_inbox and read.set in self._sets_in_pieces
        for key, sha256 in read.sound.items():
            copy = self._copies.setdefault((read.set, key), _Copy())
            if read.folder and key in read.places and not is_a_disk:
                copy.place = os.path.join(read.folder, read.places[key])
                copy.sha256 = sha256
                self.known_places.setdefault(key, {})[copy.place] = sha256
            elif not copy.place:
                copy.sha256 = sha256
            copy.is_sound = True
            copy.why = ""
            copy.source = read.path
            copy.piece = read.number

        for key, why in read.damaged.items():
            before = self._copies.get((read.set, key))
            if before and before.place and (is_a_disk or not read.is_inbox):
                continue  # what was extracted is none the worse for its piece failing later
            self._copies[read.set, key] = _Copy(why=why, source=read.path, piece=read.number)
            # Extracting a failed piece's sound VEOs meets its damage again, which is no news.
            is_known = read.folder and before and (before.why, before.source) == (why, read.path)
            if self.listings.get(key, [0])[-1] == read.set and not is_known:
                self._told.discard(key)

    def _refuse(self, refused: Refused) -> None:
        for key in refused.names:
            if key in self.listings:
                _, copy = self._copy_that_counts(key)
                refusal = _Refusal(refused.why, self.listings[key][-1], copy.sha256)
                self._refusals.setdefault(key, []).append(refusal)
                if key in self._in_last_report:
                    self._refused_since_report.add(key)
                self._told.discard(key)

    def _issue(self, issued: ReportIssued) -> None:
        acknowledged = dict(issued.acknowledged)
        if issued.all_but is not None:
            left_out = set(issued.all_but)
            acknowledged = {key: None for key in self.listings if key not in left_out}

        self._in_last_report = set(acknowledged)
        self._refused_since_report = set()
        for key in self._refusals.keys() - acknowledged.keys():
            # If its refusal is undone, it needs a new report: the earlier one may never have gone.
            _, copy = self._copy_that_counts(key)
            copy.is_acknowledged = False
            self._acknowledged.discard((key, copy.sha256 or ""))

        for key, sha256 in acknowledged.items():
            if key in self.listings:
                number, copy = self._copy_that_counts(key)
                copy.is_sound = copy.is_acknowledged = True
                copy.sha256 = sha256 or copy.sha256
                self._copies[number, key] = copy
                self._acknowledged.add((key, copy.sha256 or ""))
        for key, why in issued.failed.items():
            if key in self.listings:
                self._copies[self._copy_that_counts(key)[0], key] = _Copy(why=why)

    def _copy_that_counts(self, key: str) -> tuple[int, _Copy]:
        """Return the latest sound copy that isn't refused, or else the latest, with its Set."""
        listed_in = self.listings[key]
        for number in reversed(listed_in):
            copy = self._copies.get((number, key))
            if copy and copy.is_sound and not self._refusal_of(key, number, copy.sha256):
                return number, copy
        return listed_in[-1], self._copies.get((listed_in[-1], key)) or _Copy()

    def _refusal_of(self, key: str, number: int, sha256: str | None) -> _Refusal | None:
        for refusal in reversed(self._refusals.get(key, ())):
            if self._covers(refusal, number) or sha256 in self._bytes_refused(key, refusal):
                return refusal
        return None

    def _covers(self, refusal: _Refusal, number: int) -> bool:
        return self._ranks[number] <= self._ranks[refusal.up_to_set]

    def _bytes_refused(self, key: str, refusal: _Refusal) -> set[str]:
        """Return the checksums that stay refused, whichever Set brings them.

        A copy may be refused before it is read, so what is learnt of it later counts too.
        """
        copy = self._copies.get((refusal.up_to_set, key)) or _Copy()
        known = (refusal.sha256, copy.sha256, self._expected(key, refusal.up_to_set))
        return {checksum for checksum in known if checksum}

    def _expected(self, key: str, number: int) -> str | None:
        details = self._sets[number].details
        return details.expected.get(key) if details else None

    # The answer for one VEO

    def arrival(self, key: str, disk: Disk) -> Arrival:
        number, copy = self._copy_that_counts(key)
        latest = self.listings[key][-1]
        arrival = Arrival(
            name=self._names[key],
            state=ArrivalState.AWAITED,
            set=number,
            latest_set=latest,
            sha256=copy.sha256,
            source=copy.source,
            piece=copy.piece,
            place=copy.place,
            is_told=key in self._told,
            was_refused=key in self._refusals,
            is_refused_since_report=key in self._refused_since_report,
        )
        for earlier in self._refusals.get(key, ()):
            arrival.refused_bytes |= self._bytes_refused(key, earlier)
        if refusal := self._refusal_of(key, number, copy.sha256):
            arrival.state = ArrivalState.REFUSED
            arrival.why = refusal.why
        elif copy.is_sound:
            self._place_sound_copy(arrival, copy, key, disk)
            is_the_same_again = copy.sha256 and copy.sha256 == self._expected(key, latest)
            if number != latest and not is_the_same_again:
                arrival.is_superseded = True
                self._note_what_is_wanted(arrival, key)
        else:
            arrival.state = ArrivalState.DAMAGED if copy.why else ArrivalState.AWAITED
            self._note_what_is_wanted(arrival, key)
        return arrival

    def _place_sound_copy(self, arrival: Arrival, copy: _Copy, key: str, disk: Disk) -> None:
        if not arrival.place and len(self.listings[key]) == 1:
            arrival.place = disk.unrecorded.get(key)
        is_gone = arrival.place is not None and arrival.place in disk.gone

        if copy.is_acknowledged or (copy.sha256 and (key, copy.sha256) in self._acknowledged):
            arrival.state = ArrivalState.ACKNOWLEDGED
        elif is_gone and arrival.place not in disk.folders_gone:
            arrival.state = ArrivalState.REFUSED
            arrival.why = MOVED_OUT
            arrival.is_moved_out = True
        else:
            is_there = arrival.place and not is_gone
            arrival.state = ArrivalState.EXTRACTED if is_there else ArrivalState.SOUND
        if is_gone:
            arrival.place = None

    def _note_what_is_wanted(self, arrival: Arrival, key: str) -> None:
        """Say whether the latest Set's copy may yet be on a piece, or must be asked for."""
        copy = self._copies.get((arrival.latest_set, key))
        if copy and copy.why:
            arrival.must_come_again = True
            arrival.why = copy.why
        elif self._is_waiting[arrival.latest_set]:
            arrival.is_on_its_way = True
            arrival.why = NOT_COME
        else:
            arrival.must_come_again = True
            arrival.why = NOT_FOUND
