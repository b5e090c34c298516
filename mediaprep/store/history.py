"""history.json: the events of a build folder, in the order in which they were added."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import msgspec

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import failure
from mediaprep.store import codec, folders, legacy
from mediaprep.store.events import AnyEvent, MarkedDiscarded, MarkedSent, Rebuilt, Uploaded
from mediaprep.store.record import Build

_CODE = "history-unreadable"


class _StoredHistory(msgspec.Struct):
    events: list[AnyEvent]


def read(folder: Path) -> list[AnyEvent]:
    """Return a folder's events. Raises `MediaprepError` if its history is damaged."""
    path = folder / names.HISTORY
    if fs.is_absent(path):
        return []
    events = codec.read(path, _StoredHistory, _CODE, legacy.event).events
    if not all(event.time and event.edition for event in events):
        raise failure(_CODE, "it has an event without a time or an edition", path)
    return events


def add(build: Build, event: AnyEvent) -> AnyEvent:
    """Record that this has just happened to an edition, and return the event as it is stored."""
    stamped = msgspec.structs.replace(
        event,
        time=dates.exactly_now(),
        edition=build.edition,
        known=folders.known_now(build.folder, build.transfer.job),
    )
    append(build.folder, [stamped])
    return stamped


def append(folder: Path, events: Sequence[AnyEvent]) -> None:
    """Add events that already have their times. A history is only ever added to."""
    if not events:
        return
    with fs.locked(folder / f"{names.LOCK}-history", wait=30):
        read(folder)
        codec.append(folder / names.HISTORY, "events", [_row(event) for event in events], _CODE)


def _row(event: AnyEvent) -> codec.Json:
    """Return an event with all the fields that format 1 gives a row, even those of other kinds."""
    is_unproved = isinstance(event, Uploaded) and not event.is_proved
    return {
        "time": event.time,
        "edition": event.edition,
        "what": event.what,
        "how": "",
        "why": "",
        "volume": None,
        "paths": [],
        "warnings": ["confirmed-by-size"] if is_unproved else [],
        "present": [],
        **codec.encode(event),
    }


def is_discarded(edition: str, events: Iterable[AnyEvent]) -> bool:
    """Whether an edition stands discarded.

    The last word counts: a discarded edition can be built again, or turn out to have gone.
    """
    discarded = False
    for event in events:
        if event.edition == edition and isinstance(event, MarkedDiscarded | Rebuilt | MarkedSent):
            discarded = isinstance(event, MarkedDiscarded)
    return discarded


def require_not_discarded(build: Build) -> None:
    """Raise `MediaprepError` if a build is not to be sent."""
    if is_discarded(build.edition, read(build.folder)):
        raise failure("build-discarded", "the build in it was marked as discarded", build.folder)
