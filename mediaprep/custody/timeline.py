"""A Set's dated history, for people."""

import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mediaprep.base import dates, names
from mediaprep.base.findings import Finding, MediaprepError
from mediaprep.base.wording import count
from mediaprep.standing.facts import Folder
from mediaprep.store import kept_reports as kept
from mediaprep.store.history import Event


class Entry(NamedTuple):
    time: str
    what: str  # "built", "report", or the word of an event in history.json
    text: str

    @property
    def minute(self) -> str:
        return self.time[:16].replace("T", " ")


def of(folder: Folder) -> list[Entry]:
    return sorted(_entries(folder), key=lambda entry: dates.instant(entry.time))


def _entries(folder: Folder) -> Iterator[Entry]:
    """Editions are mentioned only where there are several."""
    which = {e.id: f" (edition {e.number})" for e in folder.editions if len(folder.editions) > 1}
    for edition in folder.editions:
        text = f"Built {count(len(edition.veos), 'VEO')}{which.get(edition.id, '')}"
        yield Entry(edition.built, "built", text)
    yield from (entry(event, which.get(event.edition, "")) for event in folder.events)
    noted = {event.volume for event in folder.events if event.how}
    for number, time in folder.written.items() if None not in noted else ():
        if number not in noted:  # by version 0.2
            yield Entry(time, "sent", f"Piece {number} written and read back")
    try:
        rows = [row for its_rows in kept.rows(folder.path).values() for row in its_rows]
    except MediaprepError:  # the findings say why
        rows = []
    first: dict[str, str] = {}  # the name that each came with
    for row in rows:
        name = first.setdefault(row.sha256, row.original)
        text = f"Report {name} {'confirmed' if row.any_report else 'kept'}"
        yield Entry(row.time, "report", text + which.get(row.build, ""))


def entry(event: Event, edition: str = "") -> Entry:
    if event.how:
        text = f"Piece {event.volume} {event.how}" if event.volume else f"The Set was {event.how}"
    elif event.what == "rebuilt":
        text = "Built again"
    else:
        files = names.some(list(dict.fromkeys(map(os.path.basename, event.paths))))
        whole = "the originals" if event.what == "destroyed" else "the build"
        text = f"Marked {files or whole} as {event.what}"
    return Entry(event.time, event.what, text + edition + (f": {event.why}" if event.why else ""))


def by_time(entries: Iterable[Entry]) -> dict[str, str]:
    found: dict[str, list[str]] = {}
    for entry in entries:
        found.setdefault(entry.minute, []).append(entry.text)
    return {minute: ". ".join(texts) for minute, texts in found.items()}


def lasting_warnings(folder: Folder) -> Iterator[Finding]:
    """Those of each piece's last writing. A person's word that it has gone ends them."""
    last: dict[int | None, Event] = {}
    for event in folder.events:
        if event.what == "sent" and folder.current and event.edition == folder.current.id:
            last = {**last, event.volume: event} if event.volume else {}
    for number, event in last.items():
        if "disk-not-separate" in event.warnings and number in folder.written:
            message = f"it was {event.how}, on the same disk as the build"
            yield Finding("disk-not-separate", message, str(folder.path), number)
