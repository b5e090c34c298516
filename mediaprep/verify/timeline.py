"""The history of an archivist's job, and of each VEO in it, for people."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mediaprep.base import names
from mediaprep.base.wording import count
from mediaprep.store.ledger_rows import (
    Ledger,
    PieceRead,
    RefusalUndone,
    Refused,
    Replied,
    ReportIssued,
    SetAdded,
)


class HistoryEntry(NamedTuple):
    """One line of the history of a job, or of a VEO."""

    time: str
    text: str


def history_of(ledger: Ledger, name: str | None = None) -> Iterator[HistoryEntry]:
    """Yield what has happened to the VEO of this name or, with none, to the job."""
    key = names.key(name) if name else None
    for event in ledger.history:
        if text := _for_one_veo(event, key, ledger) if key else _for_the_job(event, ledger):
            yield HistoryEntry(event.time, text)


def piece_title(read: PieceRead, ledger: Ledger) -> str:
    """Name what was read, with its Set if the job has several."""
    title = f"Piece {read.number}" if read.number else "The inbox" if read.is_inbox else read.path
    return f"{title} of Set {read.set}" if len(ledger.sets) > 1 else title


def _for_the_job(event: object, ledger: Ledger) -> str | None:
    def some(keys: Sequence[str]) -> str:
        return names.some(list(keys), 3)

    match event:
        case SetAdded():
            return f"The manifest of Set {event.set} was added" if event.set > 1 else None
        case PieceRead(has_passed=True):
            is_copied = event.folder and not event.is_inbox
            return f"{piece_title(event, ledger)} {'extracted' if is_copied else 'verified'}"
        case PieceRead():
            return f"{piece_title(event, ledger)} failed"
        case Refused():
            return f"Refused {some(event.names)}: {event.why}"
        case RefusalUndone():
            return f"No longer refused: {some(event.names)}"
        case Replied():
            return f"The agency was asked for {count(len(event.names), 'VEO')} again"
        case _:
            return "Custody report issued"


def _for_one_veo(event: object, key: str, ledger: Ledger) -> str | None:
    match event:
        case PieceRead() if key in event.sound:
            is_copied = key in event.places and not event.is_inbox
            return f"{piece_title(event, ledger)}: {'extracted' if is_copied else 'sound'}"
        case PieceRead() if key in event.damaged:
            return f"{piece_title(event, ledger)}: damaged ({event.damaged[key]})"
        case Refused() if key in event.names:
            return f"Refused: {event.why}"
        case RefusalUndone() if key in event.names:
            return "No longer refused"
        case Replied() if key in event.names:
            return "The agency was asked for it again"
        case ReportIssued() if key in event.failed:
            return f"Left out of a custody report: {event.failed[key]}"
        case ReportIssued() if key in event.acknowledged:
            return "Acknowledged in a custody report"
        case ReportIssued() if event.all_but is not None and key not in event.all_but:
            return "Acknowledged in a custody report"
    return None
