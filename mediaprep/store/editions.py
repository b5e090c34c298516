"""The editions that a build folder has held.

An edition is a build's VEOs. When `build --force` replaces one, its record is kept in `editions/`,
since a piece of it may have gone to PROV.
"""

import re
from contextlib import suppress
from pathlib import Path

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import os_errors
from mediaprep.store import record
from mediaprep.store.record import Build


def held_by(folder: Path, built: Build | None) -> list[Build]:
    """Return every edition of a folder, the first made first. People number them from 1 so.

    `built` is the build that is in the folder now, or None while that is unfinished.
    """
    own_file = file_of(built) if built else None
    found = [record.read_record(folder, path) for path in files(folder) if path != own_file]
    if built:
        found.append(built)
    keys = {edition.key for edition in found}
    return sorted(found, key=lambda edition: place_among(edition, keys))


def place_among(edition: Build, keys: set[str]) -> tuple[int, float]:
    """Return a key that sorts editions in the order in which they were made.

    One that noted more of the others came later. Only where that can't tell does the clock.
    """
    noted = len(keys.intersection(edition.known.editions)) if edition.known else 0
    return noted, dates.instant(edition.first_built)


def files(folder: Path) -> list[Path]:
    """Return the records of the editions that were replaced."""
    kept = folder / names.EDITIONS
    with os_errors("record-unreadable", kept):
        if fs.is_absent(kept):
            return []
        return [p for p in fs.children(kept) if re.fullmatch(r"[0-9a-f]{12}\.json", p.name)]


def file_of(build: Build) -> Path:
    """Return where a build's record is kept once another has replaced it."""
    return build.folder / names.EDITIONS / f"{build.edition[:12]}.json"


def keep(build: Build) -> None:
    """Keep a build's record among the folder's editions."""
    path = file_of(build)
    with os_errors("write-failed", path.parent):
        fs.mkdir(path.parent, exist_ok=True)
    fs.write_text(path, record.render(build))


def drop_spare_record(build: Build) -> None:
    """Remove the kept record of an edition that is the folder's own build again."""
    path = file_of(build)
    with suppress(OSError):
        fs.unlink(path)
        fs.rmdir(path.parent)  # only if it is empty
