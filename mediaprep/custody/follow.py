"""Where a transfer stands, from either its Set's folder or one of its build folders."""

import os
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from mediaprep import record
from mediaprep.base import names
from mediaprep.base.files import StrPath
from mediaprep.base.findings import MediaprepError, failure, os_errors
from mediaprep.custody import advice as survey
from mediaprep.custody import fates, kept, whereabouts
from mediaprep.custody import pairing as related
from mediaprep.custody.reconcile import is_replaced
from mediaprep.custody.status import SetStatus, Status
from mediaprep.record import Build
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Source

_WATCHED = (names.RECORD, names.JOURNAL, names.MANIFEST, names.WRITTEN, names.LEDGER)


@dataclass(frozen=True)
class Followed:
    """A Set and its builds, as they were at one time."""

    folder: Path  # the one that was asked about
    is_build: bool
    set_folder: Path | None  # None if a build's Set can't be found
    status: Status | None  # of its builds and their resubmissions; None before the first
    unsent: Sequence[Source]  # in the Set's folder, but in none of the builds
    changed: Sequence[str]  # in a build, but with another size or time since
    moved: Sequence[str]  # found again in the Set's folder; `status` has their new paths
    missing: Sequence[str]  # the paths of the builds' VEOs that are nowhere to be found
    _builds: Sequence[Path] = field(repr=False)
    _paths: Sequence[str] = field(repr=False)
    _stamps: tuple[int, int | None] = field(repr=False)

    @property
    def current(self) -> SetStatus | None:
        """The build that was asked about; or, for a Set, the one that needs attention."""
        sets = self.status.sets if self.status else []
        if self.is_build:
            return next(one for one in sets if one.folder == self.folder)
        waiting = [one for one in sets if one.next.action not in ("dispose", "follow")]
        return next(iter(waiting or sets), None)

    def is_current(self, veos: bool = True) -> bool:
        """Whether none of the builds' files has changed since, nor, with `veos`, any VEO."""
        if self._stamps[0] != _stamp_builds(self.folder, self._builds, self.is_build):
            return False
        return not veos or self._stamps[1] == _stamp(self._paths)

    def fates(self) -> tuple[list[fates.Fate], list[fates.Fate]]:
        """The files that must be kept, and those that may be destroyed: none, while in doubt."""
        return fates.divide(self.status, self.unsent) if self.status else ([], [])

    def reports(self) -> dict[Path, str]:
        """Every report that is kept with the builds, usable or not, and the name it came with."""
        found: dict[Path, str] = {}
        for one in self.status.sets if self.status else ():
            with suppress(MediaprepError):  # the status has said why
                found |= {k.path: k.original for k in (kept.kept(one.build) if one.build else ())}
        return found

    def new_folder(self) -> Path:
        """Where the next build could go: beside the first, or the Set; or in an unfinished one."""
        sets = self.status.sets if self.status else []
        first = next((one.folder for one in sets if one.build), None)
        if not first and sets:
            return sets[0].folder
        if not first:
            beside = self.folder.name and os.access(self.folder.parent, os.W_OK)
            home = self.folder.parent if beside else Path.home()
            first = home / f"{self.folder.name or 'Set'}-transfer"
        for number in count(1):
            path = first.with_name(f"{first.name}-{number}") if number > 1 else first
            if not os.path.lexists(path) or self._can_go_on(path, sets):
                break
        return path

    @staticmethod
    def _can_go_on(path: Path, sets: Sequence[SetStatus]) -> bool:
        seen = related.glance(path)
        ours = {str(one.build.transfer) for one in sets if one.build}
        with suppress(OSError):
            return seen.source is None and seen.transfer in ours if seen else not os.listdir(path)
        return False


def follow_transfer(folder: StrPath, near: Paths = ()) -> Followed:
    """Find a folder's Set and builds, beside it or among the folders `near`, and their status.

    Give the likeliest of `near` first: it decides between two copies of a Set that has moved.
    """
    path, others = Path(os.path.abspath(folder)), [Path(other) for other in each(near)]
    with os_errors("path-unreadable", path):
        if not path.is_dir():
            why = "it is a file, not a folder" if path.exists() else "there is no such folder"
            raise failure("path-unreadable", why, path)
        is_build = record.is_build(path)
    began = time.time_ns()
    folders = related.builds_with(path, is_build, others)
    stamp = _stamp_builds(path, folders, is_build)
    recorded, unfinished = survey.read_builds(folders) if folders else ([], [])
    home: Path | None = path
    if is_build and recorded:
        home = whereabouts.set_of(recorded[0], others)
    elif is_build:
        home = related.set_of_unfinished(path, others)
    present = whereabouts.veos_in(home) if home and recorded else []
    builds = [whereabouts.relocated(build, present) for build in recorded]
    status = survey.status_of(builds, unfinished) if folders else None
    sent = {veo.source.path: (veo.source, build) for build in builds for veo in build.veos}
    known, here = set(whereabouts.paths_of(builds)), {source.path for source in present}
    unsent = [source for source in present if source.path not in known]
    changed = [s.name for s in present if s.path in sent and _differs(s, *sent[s.path])]
    moved = [source.name for source, _ in sent.values() if whereabouts.has_moved(source)]
    missing = sorted(at for at in known - here if not os.path.exists(at))
    paths = [*known, *{os.path.dirname(p) for p in known | here}]
    paths += (top for top, _, _ in os.walk(home)) if home and builds else ()
    paths += [str(path.parent)] if missing else []  # where the Set may yet turn up
    stamps = stamp, _stamp(paths, unless_since=began)
    return Followed(
        path, is_build, home, status, unsent, changed, moved, missing, folders, paths, stamps
    )


def _differs(now: Source, sent: Source, build: Build) -> bool:
    if whereabouts.has_moved(sent):  # copying a folder gives its files new times
        return is_replaced(sent, build.checksums[sent.name])
    return (now.size, now.modified_ns) != (sent.size, sent.modified_ns)


def _stamp_builds(folder: Path, builds: Sequence[Path], is_build: bool) -> int:
    """Of these builds, and of any beside them that might be a new one."""

    def watched() -> Iterator[Path]:
        yield folder / names.SETTINGS
        for build in sorted(related.neighbours([folder, *builds], (), inside=not is_build)):
            yield from (build / name for name in _WATCHED)
            with suppress(OSError):
                yield from sorted((build / names.CUSTODY).iterdir())

    paths = list(map(str, watched()))
    return hash((*paths, _stamp(paths), os.path.isdir(folder)))


def _stamp(paths: Iterable[str], unless_since: int | None = None) -> int | None:
    """None if a file changed while it was being judged, which no later stamp will equal."""
    marks: list[tuple[int, ...]] = []
    for path in paths:
        try:
            found = os.stat(path)
        except OSError:
            marks.append(())
            continue
        if unless_since and unless_since <= found.st_ctime_ns <= time.time_ns():
            return None
        marks.append((found.st_size, found.st_mtime_ns, found.st_ctime_ns))
    return hash(tuple(marks))
