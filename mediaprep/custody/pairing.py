"""Which builds to show with a Set, and which Set with a build. No verdict hangs on this."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from mediaprep import settings
from mediaprep.base import fs, names
from mediaprep.base.findings import MediaprepError
from mediaprep.base.progress import unmetered
from mediaprep.custody import originals
from mediaprep.standing.facts import Facts
from mediaprep.store import folders as builds
from mediaprep.store import record
from mediaprep.store.record import Build
from mediaprep.transfer import DETAILS, Transfer
from mediaprep.veo.find import find_set

_PROBES = 50  # VEOs that are read to tell whether a folder is a Set that has moved


def around(folders: Sequence[Path]) -> list[Path]:
    """The folders beside these, and inside the first."""
    holders = dict.fromkeys([*(folder.parent for folder in folders), folders[0]])
    return [path for holder in holders for path in builds.inside(holder)]


def builds_of(folder: Path, near: Sequence[Path], details: Transfer | None) -> list[Path]:
    """Those made from a Set's VEOs, under the details that it has now.

    A journal doesn't say where its VEOs are, so an unfinished build counts only for want of others.
    """
    transfer, real = str(details) if details else saved_transfer(folder), Path(fs.real(folder))
    finished, unfinished = [], []
    for path in builds.among([*around([folder]), *near]):
        seen = builds.glance(path)
        if not seen or transfer not in (None, seen.transfer):
            continue
        if not seen.source:
            unfinished += [path] if transfer else []
            continue
        place = Path(fs.real(seen.source.parent))
        home = originals.home_of(place)
        if place.is_relative_to(real) and not (home and real in home.parents):
            finished.append(path)
        elif not fs.exists(seen.source):
            with suppress(MediaprepError):
                build = record.load_build(path)
                finished += [path] if _is_lost(build) and _holds(folder, [build]) else []
    return finished or unfinished


def name_resubmissions(facts: Facts) -> None:
    """Name the job's other builds that share a VEO or a Set's folder with the named ones."""
    built = {f: f.current.build for f in facts.folders if f.current and f.current.build}
    homes = {home for build in built.values() for home in originals.set_folders(build)}
    marks = {folder: _marks(build, homes) for folder, build in built.items() if len(built) > 1}
    for member in (group := [f for f in marks if f.is_named]):  # grows as it is walked
        for other in marks:
            if not other.is_named and marks[other] & marks[member]:
                other.is_named = True
                group.append(other)


def _marks(build: Build, homes: set[str]) -> set[object]:
    places = {os.path.dirname(veo.source.path) for veo in build.veos}
    places |= {home for home in homes if any(Path(p).is_relative_to(home) for p in places)}
    veos = {*build.checksums, *(veo.name for veo in build.left_out)}
    return {*map(names.key, veos), *((str(build.transfer), place) for place in places)}


def set_of(facts: Facts, named: Path | None, near: Sequence[Path]) -> tuple[Path | None, list[str]]:
    """The Set's folder; and where to look for VEOs, if not only where they were built from."""
    built = [f.current.build for f in facts.named if f.current and f.current.build]
    if not built:
        return named or _set_of_unfinished(facts.named[0].path, near), []
    recorded = originals.recorded_homes(facts)
    homes = [place for home in recorded for place in originals.homes_now(facts, home)]
    editions = [e.build for folder in facts.named for e in folder.editions if e.build]
    is_followed = any(home not in recorded for home in homes)  # to where its kept files went
    lost = [] if named or is_followed else list(filter(_is_lost, editions))
    home = named or next((path for path in near if _holds(path, lost)), None)
    if home:
        is_recorded = any(is_same(str(home), other) for other in homes)
        return home, [] if is_recorded else [str(home), *dict.fromkeys(homes)]
    top = originals.common_folder(built[0])
    was = (originals.home_of(top) or top) if top and fs.is_dir(top) else None
    return Path(homes[0]) if homes else was, []


def _is_lost(build: Build) -> bool:
    paths = [veo.source.path for veo in build.veos]
    return not (fs.exists(paths[0]) or any(fs.each(fs.exists, paths)))


def _holds(folder: Path, lost: Sequence[Build]) -> bool:
    """Whether it is the Set of one of these, by a VEO's bytes; and not just a folder above it."""
    if not lost or record.is_build(folder):
        return False
    sizes = {veo.source.size for build in lost for veo in build.veos}
    digests = {digest for build in lost for digest in build.checksums.values()}
    endings = {os.path.splitext(name)[1] for build in lost for name in build.checksums}
    for source in [s for s in find_set(folder, endings)[0] if s.size in sizes][:_PROBES]:
        if originals.read_each([source], unmetered)[0] in digests:
            home = originals.home_of(Path(source.path).parent)
            return not (home and folder in home.parents)
    return False


def _set_of_unfinished(folder: Path, near: Sequence[Path]) -> Path | None:
    """The one Set nearby that has the details in the build's journal."""
    seen = builds.glance(folder)
    places = {fs.real(p): p for p in (folder.parent, *builds.inside(folder.parent), *near)}
    sets = [p for p in places.values() if seen and saved_transfer(p) == seen.transfer]
    return sets[0] if len(sets) == 1 else None


def saved_transfer(folder: Path) -> str | None:
    with suppress(MediaprepError):
        values = settings.read(folder / names.SETTINGS, may_garble=True)
        return str(Transfer.parse(**{name: values.get(name) for name in DETAILS}))
    return None


def is_same(path: str, other: str) -> bool:
    """A link or a mapped drive is another route to the same place."""
    return path == other or fs.real(path) == fs.real(other)
