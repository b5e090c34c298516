"""Where a job that is being received stands, read once for all its pages."""

from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import mediaprep
from mediaprep import Arrival, ArrivalState
from mediaprep.app import recent
from mediaprep.app.lists import Listing, Problems, Record
from mediaprep.app.memory import memory

_STATES = {
    ArrivalState.AWAITED: "Not verified yet",
    ArrivalState.DAMAGED: "Damaged",
    ArrivalState.SOUND: "Verified",
    ArrivalState.EXTRACTED: "Verified and extracted",
    ArrivalState.REFUSED: "Refused",
    ArrivalState.ACKNOWLEDGED: "Acknowledged",
}
# The pages say these in their own words.
_SAID_BY_THE_PAGE = ("volumes-remaining", "veo-refused")


class Failure(NamedTuple):
    """A piece that failed, and whose VEOs have not all come since."""

    title: str
    time: str
    path: str
    problems: Problems
    is_known: bool  # as a piece of this job


class Received:
    """A `Receipt`, with the lists that its pages show."""

    def __init__(self, receipt: mediaprep.Receipt) -> None:
        self.receipt = receipt
        self.arrivals = {arrival.name: arrival for arrival in receipt.arrivals}

    @cached_property
    def problems(self) -> Problems:
        """What is found of the manifest and the ledger, without reading a piece."""
        findings = self.receipt.verified.findings
        return Problems([f for f in findings if f.code not in _SAID_BY_THE_PAGE])

    @cached_property
    def failures(self) -> list[Failure]:
        sets = self.receipt.sets
        found = []
        for one in sets:
            of_set = f" of Set {one.number}" if len(sets) > 1 else ""
            for piece in [] if one.is_made_good else one.failures:
                is_known = bool(piece.number or piece.veos)
                if piece.findings or not piece.depths:
                    title = piece.title + (of_set if piece.number else "")
                    problems = Problems(piece.findings)
                    found.append(Failure(title, piece.time, piece.path, problems, is_known))
        return found

    @cached_property
    def reply(self) -> mediaprep.Draft:
        return self.receipt.reply()

    @cached_property
    def places(self) -> dict[str, str]:
        return {name: name for name in self.arrivals}

    @cached_property
    def listing(self) -> Listing:
        return Listing(sorted(self.rows, key=lambda row: not row.is_bad))

    @cached_property
    def rows(self) -> list[Record]:
        identifiers = self.receipt.identifiers
        rows = []
        for name, title in self.receipt.veos:
            arrival = self.arrivals[name]
            is_bad = arrival.must_come_again or arrival.state is ArrivalState.REFUSED
            rows.append(Record(title, identifiers.get(name, ""), name, state_of(arrival), is_bad))
        return rows

    @cached_property
    def not_come(self) -> list[Arrival]:
        """The VEOs whose pieces have not been read, and which nobody has asked for again."""
        return [one for one in self.arrivals.values() if one.is_on_its_way and not one.is_told]

    @cached_property
    def moved_out(self) -> list[str]:
        return [name for name, arrival in self.arrivals.items() if arrival.is_moved_out]

    def split(self, will: list[str], reasons: dict[str, str]) -> tuple[Listing, Listing]:
        """Return the rows that a custody report will acknowledge, and those it won't, with why."""
        wanted = {one.name for name in will if (one := self.receipt.arrival(name))}
        why = {one.name: reasons[name] for name in reasons if (one := self.receipt.arrival(name))}
        acknowledged = [row for row in self.rows if row.name in wanted]
        left_out = [row._replace(state=why[row.name]) for row in self.rows if row.name in why]
        return Listing(acknowledged), Listing(left_out)

    @cached_property
    def to_leave_out(self) -> dict[str, str]:
        """Why a custody report would now leave out each VEO that none has acknowledged yet."""
        will = {arrival.name for arrival in self.receipt.to_acknowledge}
        return {
            name: arrival.why or "it has not been extracted"
            for name, arrival in self.arrivals.items()
            if name not in will and arrival.state is not ArrivalState.ACKNOWLEDGED
        }


def state_of(arrival: Arrival) -> str:
    """Word a VEO's state, with the reason if it is refused."""
    if arrival.state is ArrivalState.REFUSED:
        return f"Refused: {arrival.why}"
    if arrival.state is ArrivalState.AWAITED and arrival.must_come_again:
        return "Missing"
    if arrival.is_superseded:
        return f"{_STATES[arrival.state]}, but a later copy is expected"
    return _STATES[arrival.state]


def follow(manifest: Path) -> mediaprep.Receipt:
    """Follow a manifest's job, with the folder and the ledger that the app remembers for it."""
    entry = recent.entry(manifest) or recent.Recent("manifest", manifest)
    return mediaprep.follow_receipt(manifest, entry.to, ledger=entry.ledger)


def received(manifest: Path) -> Received:
    entry = recent.entry(manifest)
    held = memory().read(
        "Reading the manifest",
        (manifest, entry and entry.to, entry and entry.ledger),
        lambda _: Received(follow(manifest)),
        lambda known: known.receipt.is_current(),
    )
    return held.value
