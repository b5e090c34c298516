"""What a rebuild does for the editions before it: keep them, and keep what was known of them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mediaprep.base import dates, fs
from mediaprep.base.findings import MediaprepError
from mediaprep.devices.pieces import note_unknown_sendings
from mediaprep.store import history, record
from mediaprep.store.record import Build
from mediaprep.store.written import written


def set_aside(build: Build) -> None:
    """Keep a record that is about to be removed, and the fact that its pieces were written."""
    with suppress(MediaprepError):  # a damaged written.json stops no build
        note_unknown_sendings(build)
    if not history.is_sent(build.edition, history.read(build.folder)):
        # Before version 0.3 only written.json and the ledger knew, and they lapse with the build.
        events = [
            history.Event(time, build.edition, "sent", "written and read back", volume=number)
            for number, time in written(build, []).items()
        ]
        if events:
            history.add(build.folder, *events)
    history.keep_edition(build)


def earlier(folder: Path) -> Iterator[Build]:
    """One that can't be read stops no build: it is left as it is, for `status` to report."""
    for path in history.edition_files(folder):
        with suppress(MediaprepError):
            yield record.read_record(folder, path)


def dated(built: Build, last: Build | None) -> Build:
    """With the time when its folder first held these bytes. `last` saves reading it again."""
    if not last or last.edition != built.edition:
        last = None
        with suppress(MediaprepError):
            last = record.read_record(built.folder, history.edition_file(built))
    if not last:
        return replace(built, first_built=dates.exactly_now())
    # Naming the same files one by one doesn't make their folder any less the Set's.
    first = Path(built.veos[0].source.path)
    homes = [home for home in last.set_folders or () if first.is_relative_to(home)]
    return replace(built, first_built=last.first_built, set_folders=built.set_folders or homes)


def settle(built: Build, replaced: str | None, force: bool) -> Build:
    """Once a build is whole, it is no earlier edition. `replaced` is the one that it followed."""
    copy, events = history.edition_file(built), history.read(built.folder)
    with suppress(OSError):
        fs.unlink(copy)
        fs.rmdir(copy.parent)  # only if it is empty
    if force and history.is_discarded(built.edition, events):
        history.add(built.folder, history.Event.now(built, "rebuilt", "built again with --force"))
    history.require_not_discarded(built)
    if replaced and replaced != built.edition:
        with suppress(MediaprepError, ValueError):
            number = [edition.edition for edition in history.editions(built.folder, built)].index(
                replaced
            ) + 1
            is_known = history.is_sent(replaced, events) or history.is_discarded(replaced, events)
            return replace(built, kept_edition=number, kept_unsent=not is_known)
    return built
