"""A Set's dated history, for people."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from mediaprep.base import dates, names
from mediaprep.base.findings import Finding, MediaprepError
from mediaprep.base.wording import count
from mediaprep.standing.facts import Folder
from mediaprep.store import events, kept_reports, registers
from mediaprep.store.events import AnyEvent


class Entry(NamedTuple):
    """One line of a history."""

    time: str
    what: str  # "built", "report", or the word of an event in history.json
    text: str

    @property
    def minute(self) -> str:
        return self.time[:16].replace("T", " ")


def of(folder: Folder) -> list[Entry]:
    """Return all that has happened in a build folder, by the clock."""
    return sorted(_entries(folder), key=lambda entry: dates.instant(entry.time))


def _entries(folder: Folder) -> Iterator[Entry]:
    which = {}  # editions are mentioned only where there are several
    if len(folder.editions) > 1:
        which = {edition.id: f" (edition {edition.number})" for edition in folder.editions}

    for edition in folder.editions:
        text = f"Built {count(len(edition.veos), 'VEO')}{which.get(edition.id, '')}"
        yield Entry(edition.built, "built", text)
    for event in folder.events:
        if not isinstance(event, events.UploadClosed):  # the upload itself is the entry
            yield entry(event, which.get(event.edition, ""))

    first_names: dict[str, str] = {}
    with suppress(MediaprepError):  # the findings say why
        for rows in kept_reports.rows_by_report(folder.path).values():
            for row in rows:
                name = first_names.setdefault(row.sha256, row.original)
                text = f"Report {name} {'confirmed' if row.any_report else 'kept'}"
                yield Entry(row.time, "report", text + which.get(row.build, ""))


def entry(event: AnyEvent, edition: str = "") -> Entry:
    """Put one event into words. `edition` says which it was, in a folder that has several."""
    text = _what_happened(event) + edition
    if isinstance(event, events.Word) and event.why:
        text += f": {event.why}"
    return Entry(event.time, event.what, text)


def _what_happened(event: AnyEvent) -> str:
    match event:
        case events.PieceWritten() | events.UnknownPieceWritten():
            return f"Piece {event.volume} {event.how}"
        case events.Uploaded() | events.UploadClosed():
            return f"The Set was {event.how}"
        case events.Rebuilt():
            return "Built again"
        case events.RegisterKept():
            cleared = count(event.destroy, "file")
            return f"Register {registers.file_name(event)} kept, which clears {cleared}"
        case events.KeptFilesCopied():
            return f"Copied {count(event.files, 'file')} that must be kept to {event.to}"
        case events.MarkedSent() | events.MarkedDiscarded():
            return f"Marked the build as {event.what}"
        case events.MarkedHeld() | events.MarkedReturned():
            return f"Marked {names.some(event.names)} as {event.what}"
        case events.MarkedDestroyed(is_of_all=True):
            return "Marked the originals as destroyed"
        case _:
            files = list(dict.fromkeys(map(os.path.basename, event.paths)))
            return f"Marked {names.some(files)} as {event.what}"


def by_time(entries: Iterable[Entry]) -> dict[str, str]:
    """Join the entries of each minute."""
    found: dict[str, list[str]] = {}
    for entry in entries:
        found.setdefault(entry.minute, []).append(entry.text)
    return {minute: ". ".join(texts) for minute, texts in found.items()}


def lasting_warnings(folder: Folder) -> Iterator[Finding]:
    """Yield the warning of each piece's last writing. Sending the Set in another way ends them."""
    last: dict[int, events.PieceWritten] = {}
    for sending in folder.current.sendings if folder.current else ():
        if isinstance(sending, events.PieceWritten):
            last[sending.volume] = sending
        else:
            last = {}
    for number, piece in last.items():
        if "disk-not-separate" in piece.warnings and number in folder.written:
            message = f"it was {piece.how}, on the same disk as the build"
            yield Finding("disk-not-separate", message, str(folder.path), number)
