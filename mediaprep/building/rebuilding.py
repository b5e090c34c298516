"""What a rebuild does for the editions before it: keep them, and keep what was known of them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mediaprep.base import dates
from mediaprep.base.findings import MediaprepError
from mediaprep.store import editions, folders, history, record, sending
from mediaprep.store.events import Rebuilt, Sending
from mediaprep.store.record import Build


def set_aside(build: Build) -> None:
    """Keep a record that is about to be removed, and the fact that its pieces were written."""
    sending.preserve(build)
    editions.keep(build)


def earlier(folder: Path) -> Iterator[Build]:
    """Yield the editions that a folder held before.

    One that can't be read stops no build: it is left as it is, for `status` to report.
    """
    for path in editions.files(folder):
        with suppress(MediaprepError):
            yield record.read_record(folder, path)


def dated(built: Build, last: Build | None) -> Build:
    """Return a build with the time when its folder first held these bytes, and what was known then.

    `last` is the build that it replaces, which saves reading that again.
    """
    if not last or last.edition != built.edition:
        last = None
        with suppress(MediaprepError):
            last = record.read_record(built.folder, editions.file_of(built))
    if not last:
        known = folders.known_now(built.folder, built.transfer.job)
        return replace(built, first_built=dates.exactly_now(), known=known)

    # Naming the same files one by one doesn't make their folder any less the Set's.
    first = Path(built.veos[0].source.path)
    homes = [home for home in last.set_folders or () if first.is_relative_to(home)]
    return replace(
        built,
        first_built=last.first_built,
        known=last.known,
        rivals=last.rivals,
        set_folders=built.set_folders or homes,
    )


def settle(built: Build, replaced: str | None, force: bool) -> Build:
    """Finish a rebuild, and return it with the number of the edition that it `replaced`, if any."""
    editions.drop_spare_record(built)
    events = history.read(built.folder)
    if force and history.is_discarded(built.edition, events):
        history.add(built, Rebuilt())
    history.require_not_discarded(built)
    if not replaced or replaced == built.edition:
        return built

    was_sent = any(isinstance(e, Sending) and e.edition == replaced for e in events)
    is_accounted_for = was_sent or history.is_discarded(replaced, events)
    with suppress(MediaprepError):
        for number, edition in enumerate(editions.held_by(built.folder, built), 1):
            if edition.edition == replaced:
                return replace(built, kept_edition=number, kept_unsent=not is_accounted_for)
    return built
