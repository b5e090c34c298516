"""What a ledger holds, as typed values. `ledger.py` reads and writes the file.

A ledger is the archivist's one record of a job. It has the pieces of each Set as they now stand,
and a history that is only ever added to. VEOs go by `names.key` throughout.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import msgspec

from mediaprep.base import dates, names
from mediaprep.base.findings import Finding
from mediaprep.transfer import Label


class Seen(NamedTuple):
    """A piece in the ledger: one on which nothing was wrong."""

    label: Label | None  # None for a tape that has no label
    depths: list[str]
    veos: list[str]
    time: str
    path: str
    warnings: list[str]  # their codes
    build: str | None = None  # its stamp, if a real piece matched a build's checksums
    is_judged: bool = True  # or else nothing was recorded of whether it was a real piece

    @property
    def number(self) -> int | None:
        return self.label.number if self.label else None


class Failed(NamedTuple):
    """A piece on which something was wrong."""

    number: int | None
    veos: list[str]
    damaged: list[str]  # those of its VEOs that failed
    time: str
    path: str
    build: str | None = None  # its stamp, if this was a real piece
    findings: Sequence[Finding] = ()  # its errors, where they were recorded
    sound: Sequence[str] = ()  # those of its VEOs that were tested, and passed
    depths: Sequence[str] = ()
    is_judged: bool = True  # or else nothing was recorded of whether it was a real piece
    label: Label | None = None  # where it could be read, and was recorded

    @property
    def title(self) -> str:
        return f"Piece {self.number}" if self.number else self.path

    @property
    def reasons(self) -> dict[str, str]:
        """Why each of its damaged VEOs must come again."""
        where = f"on piece {self.number}" if self.number else "as it arrived"
        found = dict.fromkeys(self.damaged, f"it is damaged {where}")
        for finding in reversed(self.findings):
            if (key := names.key(finding.file or "")) in found:
                found[key] = f"{where}, {finding.message}"
        return found


class Issue(NamedTuple):
    """A custody report that was issued for the job."""

    time: str
    path: str
    sha256: str
    reference: str
    acknowledged: int
    not_acknowledged: dict[str, str]  # and why, by name; empty for one that was not there
    is_latest: bool = True  # no piece has been read since


class SetDetails(msgspec.Struct, frozen=True, kw_only=True):
    """What a ledger keeps of a Set's manifest."""

    manifest: str  # where it lay
    job: str
    agency: int
    series: int
    consignment: str
    created: str
    total: int  # of pieces; 0 if the manifest lists none
    names: list[str]
    expected: dict[str, str] = {}  # the agency's checksums, where they were at hand


@dataclass
class LedgerSet:
    """One Set of the job, and its pieces as they now stand."""

    number: int  # from 1, in the order in which the Sets were added
    manifest_sha256: str
    details: SetDetails | None = None  # None until the ledger is used with this Set's manifest
    pieces: list[Seen] = field(default_factory=list)
    failed: list[Failed] = field(default_factory=list)
    # Those of which too little could be read to tell which piece they are.
    unknown: list[Failed] = field(default_factory=list)

    @property
    def rows(self) -> list[Seen | Failed]:
        return [*self.pieces, *self.failed]

    @property
    def names(self) -> Sequence[str]:
        """Those of its VEOs, as far as they are known."""
        if self.details:
            return self.details.names
        return list(dict.fromkeys(key for piece in self.rows for key in piece.veos))

    def total_by(self, rows: Sequence[Seen | Failed]) -> int:
        """Return how many pieces it has: by its manifest, or else by the labels of these rows."""
        labelled = max((piece.label.total for piece in rows if piece.label), default=0)
        return (self.details.total if self.details else 0) or labelled

    @property
    def owner(self) -> tuple[str, int] | None:
        """Its job and agency, if they are known."""
        if self.details:
            return self.details.job, self.details.agency
        return next(((p.label.job, p.label.agency) for p in self.rows if p.label), None)


# The history


class LedgerEvent(msgspec.Struct, frozen=True, kw_only=True, tag_field="kind"):
    time: str


class SetAdded(LedgerEvent, frozen=True, tag="set-added"):
    """A Set's manifest joined the job."""

    set: int


class PieceRead(LedgerEvent, frozen=True, tag="piece-read"):
    """A piece or an inbox was read."""

    set: int
    number: int | None
    path: str
    has_passed: bool
    sound: Mapping[str, str | None]  # with each one's SHA-256, where that was recorded
    damaged: Mapping[str, str]  # with why
    folder: str | None = None  # into which VEOs were extracted; or the inbox itself
    places: Mapping[str, str] = {}  # of each VEO that is there, relative to it
    is_inbox: bool = False


class Refused(LedgerEvent, frozen=True, tag="refused"):
    """The archivist will not accept these VEOs."""

    names: Sequence[str]
    why: str


class RefusalUndone(LedgerEvent, frozen=True, tag="refusal-undone"):
    """The archivist has thought again about these."""

    names: Sequence[str]


class Replied(LedgerEvent, frozen=True, tag="replied"):
    """The agency was told that these VEOs must come again."""

    names: Sequence[str]


class ReportIssued(LedgerEvent, frozen=True, tag="report-issued"):
    """A custody report was written. The agency learns from it of all that it leaves out."""

    acknowledged: Mapping[str, str | None]  # with each one's SHA-256, where that was recorded
    failed: Mapping[str, str]  # those that did not pass when they were read for it, with why
    # Where the names that it acknowledged were never recorded: it was all the first Set but these.
    all_but: Sequence[str] | None = None


AnyLedgerEvent = SetAdded | PieceRead | Refused | RefusalUndone | Replied | ReportIssued


@dataclass
class Ledger:
    """All that a ledger holds."""

    sets: list[LedgerSet] = field(default_factory=list)
    issued: list[Issue] = field(default_factory=list)
    history: list[AnyLedgerEvent] = field(default_factory=list)

    def ranks(self) -> dict[int, int]:
        """Return, by each Set's number, its place in the order in which the agency made them.

        The post may deliver a replacement before the Set that it mends, so the numbers don't say.
        """
        undated = [one.number for one in self.sets if not one.details]
        made = [(dates.instant(s.details.created), s.number) for s in self.sets if s.details]
        in_order = [*undated, *(number for _, number in sorted(made))]
        return {number: rank for rank, number in enumerate(in_order)}
