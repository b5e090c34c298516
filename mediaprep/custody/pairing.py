"""Find the builds that belong with a Set or with another build. No file says where they are."""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mediaprep import record
from mediaprep.base import names
from mediaprep.base.findings import MediaprepError
from mediaprep.building import journal
from mediaprep.custody import whereabouts
from mediaprep.custody.whereabouts import home_of, saved_transfer, subfolders
from mediaprep.record import Build
from mediaprep.transfer import DETAILS, Transfer


class Glance(NamedTuple):
    """What the first lines of a build's record or journal say."""

    transfer: str
    source: Path | None  # its first VEO; None while it is unfinished


def builds_with(folder: Path, is_build: bool, near: Sequence[Path]) -> list[Path]:
    """A Set's builds, or a build itself; and their resubmissions."""
    own = [folder] if is_build else _builds_of_set(folder, neighbours([folder], near, inside=True))
    return _with_resubmissions(own, neighbours(own, near, inside=False), near) if own else []


def neighbours(folders: Sequence[Path], near: Iterable[Path], inside: bool) -> list[Path]:
    """The build folders among these, beside them, perhaps `inside` the first, and among `near`."""
    found: dict[str, Path] = {}
    holders = dict.fromkeys([*(path.parent for path in folders), *(folders[:1] if inside else ())])
    listed = [*folders, *(path for holder in holders for path in subfolders(holder)), *near]
    for path in listed:
        with suppress(OSError):
            if record.is_build(path):
                found.setdefault(os.path.realpath(path), path)
    return list(found.values())


def glance(folder: Path) -> Glance | None:
    """Reads no further than the first VEO, so that a neighbour of any size costs nothing."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError, MediaprepError):
        if (folder / names.JOURNAL).is_file():
            return Glance(journal.read(folder).transfer, None)
        if not (folder / names.RECORD).is_file():
            return None
        head = []
        with open(folder / names.RECORD, encoding="utf-8", errors="replace") as file:
            for line in file:
                head.append(line)
                if line.startswith('  {"name":'):
                    data = json.loads("".join(head).rstrip().rstrip(",") + "]}")
                    given = {name: data["settings"][name] for name in DETAILS}
                    return Glance(str(Transfer.parse(**given)), Path(data["veos"][0]["source"]))
        build = record.read_record(folder)  # another program has laid it out anew
        return Glance(str(build.transfer), Path(build.veos[0].source.path))
    return None


def _builds_of_set(folder: Path, candidates: Iterable[Path]) -> list[Path]:
    """Those made from its VEOs, under the details that it has now.

    A journal doesn't say where its VEOs are, so an unfinished build counts only for want of others.
    """
    transfer, real = saved_transfer(folder), Path(os.path.realpath(folder))
    finished, unfinished = [], []
    for path in candidates:
        seen = glance(path)
        if not seen or transfer not in (None, seen.transfer):
            continue
        if seen.source:
            place = Path(os.path.realpath(seen.source.parent))
            home = home_of(place / seen.source.name)
            is_inside = place.is_relative_to(real) and not (home and real in home.parents)
            if is_inside or (not os.path.exists(seen.source) and _has_moved_to(folder, path)):
                finished.append(path)
        elif transfer:
            unfinished.append(path)
    return finished or unfinished


def _has_moved_to(folder: Path, build_folder: Path) -> bool:
    build = _loaded(build_folder)
    if not build or not whereabouts.is_lost(build):
        return False
    found = whereabouts.found_in(folder, build)
    return found is not None and (found == folder or not saved_transfer(found))


def set_of_unfinished(folder: Path, near: Iterable[Path]) -> Path | None:
    """The one Set nearby that has the details in the build's journal."""
    seen = glance(folder)
    places = {os.path.realpath(p): p for p in (folder.parent, *subfolders(folder.parent), *near)}
    sets = [p for p in places.values() if seen and saved_transfer(p) == seen.transfer]
    return sets[0] if len(sets) == 1 else None


def _with_resubmissions(
    builds: list[Path], candidates: Iterable[Path], near: Sequence[Path]
) -> list[Path]:
    """Add the same job's finished builds that share a VEO or a Set with these, however indirectly.

    A VEO is shared by its path or, between folders that lie side by side, by its name.
    """
    jobs = {_job(seen) for path in builds if (seen := glance(path))}
    others = [
        path
        for path in candidates
        if path not in builds and (seen := glance(path)) and seen.source and _job(seen) in jobs
    ]
    if not others:
        return builds
    ties = {path: _ties(path, near) for path in (*builds, *others)}
    group = list(builds)
    for member in group:  # grows as it is walked
        group += [p for p in others if p not in group and ties[p].binds(ties[member])]
    return group


def _job(seen: Glance) -> str:
    return seen.transfer.partition(",")[0]


def _loaded(folder: Path) -> Build | None:
    with suppress(MediaprepError):
        return record.load_build(folder)
    return None


class _Ties(NamedTuple):
    veos: set[str]
    transfer: str = ""
    home: Path | None = None

    def binds(self, other: "_Ties") -> bool:
        """A VEO that came late goes in a build of its own, from the same folder or one within."""
        if not self.veos.isdisjoint(other.veos):
            return True
        if not (self.home and other.home and self.transfer == other.transfer):
            return False
        return self.home.is_relative_to(other.home) or other.home.is_relative_to(self.home)


def _ties(folder: Path, near: Sequence[Path]) -> _Ties:
    if not (build := _loaded(folder)):
        return _Ties(set())
    veos = [(v.name, v.source.path) for v in build.veos] + [v[:2] for v in build.left_out]
    beside = os.path.realpath(folder.parent)
    marks = {mark for name, path in veos for mark in (path, f"{beside}\0{names.key(name)}")}
    return _Ties(marks, str(build.transfer), whereabouts.set_of(build, near))
