"""What a build folder remembers: history.json, and the editions that a rebuild replaced.

Both are only ever added to. An edition is a build's VEOs, known by `Build.edition`.
"""

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import failure, os_errors
from mediaprep.store import record
from mediaprep.store.record import Build

What = Literal["sent", "discarded", "rebuilt", "withdrawn", "destroyed"]


class Event(NamedTuple):
    """Something that happened to an edition."""

    time: str
    edition: str
    what: What
    how: str = ""  # what mediaprep saw; empty for a person's word
    why: str = ""  # the person's reason
    volume: int | None = None
    paths: Sequence[str] = ()  # of the VEOs that it is about; empty for all of them
    warnings: Sequence[str] = ()  # the codes of those that stay with a piece
    present: Sequence[str] = ()  # the paths that still had a file when "destroyed" was said

    @classmethod
    def now(cls, build: Build, what: What, how: str = "") -> "Event":
        return cls(dates.exactly_now(), build.edition, what, how)


def read(folder: Path) -> list[Event]:
    """In the order in which they were added."""
    if fs.is_absent(folder / names.HISTORY):
        return []
    with record.stored(folder / names.HISTORY, "history-unreadable") as data:
        return list(map(_event, data["events"]))


def _event(row: dict[str, Any]) -> Event:
    if row["what"] not in get_args(What):
        raise ValueError(f"{row['what']!r} is no kind of event")
    time, edition, how, why = (str(row[name]) for name in ("time", "edition", "how", "why"))
    paths, warnings = ([*map(str, row[name])] for name in ("paths", "warnings"))
    volume = None if row["volume"] is None else int(row["volume"])
    present = [*map(str, row.get("present", ()))]
    return Event(time, edition, row["what"], how, why, volume, paths, warnings, present)


def add(folder: Path, *events: Event) -> None:
    with fs.locked(folder / f"{names.LOCK}-history", wait=30):
        rows = [event._asdict() for event in (*read(folder), *events)]
        data = {"format": record.FORMAT, "events": rows}
        fs.write_text(folder / names.HISTORY, [json.dumps(data, indent=1), "\n"])


def is_sent(edition: str, events: Iterable[Event]) -> bool:
    return any(event.edition == edition and event.what == "sent" for event in events)


def is_discarded(edition: str, events: Iterable[Event]) -> bool:
    """The last word stands: a discarded edition can be built again, or turn out to have gone."""
    words = [
        event.what
        for event in events
        if event.edition == edition
        and (event.what in ("discarded", "rebuilt") or (event.what == "sent" and not event.how))
    ]
    return words[-1:] == ["discarded"]


def require_not_discarded(build: Build) -> None:
    if is_discarded(build.edition, read(build.folder)):
        raise failure("build-discarded", "the build in it was marked as discarded", build.folder)


def edition_files(folder: Path) -> list[Path]:
    with os_errors("record-unreadable", folder / names.EDITIONS):
        kept = [] if fs.is_absent(folder / names.EDITIONS) else fs.children(folder / names.EDITIONS)
        return [path for path in kept if re.fullmatch(r"[0-9a-f]{12}\.json", path.name)]


def editions(folder: Path, current: Build | None) -> list[Build]:
    """All that a folder has held. People number them from 1 in this order."""
    own = current and edition_file(current)
    kept = [record.read_record(folder, path) for path in edition_files(folder) if path != own]
    kept += [current] if current else []
    return sorted(kept, key=lambda edition: dates.instant(edition.first_built))


def edition_file(build: Build) -> Path:
    """Where its record is kept once another has replaced it."""
    return build.folder / names.EDITIONS / f"{build.edition[:12]}.json"


def keep_edition(build: Build) -> None:
    path = edition_file(build)
    with os_errors("write-failed", path.parent):
        fs.mkdir(path.parent, exist_ok=True)
    fs.write_text(path, record.render(build))
