"""Where a transfer stands, from either its Set's folder or one of its build folders."""

import os
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import MediaprepError, failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.custody import pairing, stages
from mediaprep.custody.status import SetStatus, Status, status_of
from mediaprep.report.overview import Overview
from mediaprep.standing import gather, originals
from mediaprep.standing.acceptance import NOT_SENT
from mediaprep.standing.rule import Account, Verdict, decide
from mediaprep.store import folders as builds
from mediaprep.store import kept_reports as kept
from mediaprep.store import record
from mediaprep.transfer import Transfer
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Source
from mediaprep.veo.read import describe_all

_MOST_READ = 2000  # files that no build describes, for their titles
_WATCHED = (names.RECORD, names.JOURNAL, names.MANIFEST, names.WRITTEN, names.LEDGER, names.HISTORY)


class Fate(NamedTuple):
    name: str
    title: str
    path: str
    why: str
    identifier: str = ""


@dataclass(frozen=True)
class Followed:
    """A Set and its builds, as they were at one time."""

    folder: Path  # the one that was asked about
    is_build: bool
    set_folder: Path | None  # None if a build's Set can't be found
    status: Status | None  # of its builds and their resubmissions; None before the first
    unsent: Sequence[Source]  # in the Set's folder, but in none of the builds
    changed: Sequence[str]  # in a build, but changed since
    moved: Sequence[str]  # found somewhere other than where they were built from
    missing: Sequence[str]  # the paths of the builds' VEOs that were not found
    set_paths: Sequence[str]  # what to tell the register, where the Set has moved
    is_reused: bool  # the Set's folder now has another transfer's details
    _verdict: Verdict | None = field(repr=False)
    _paths: Sequence[str] = field(repr=False)
    _stamps: tuple[int, int | None] = field(repr=False)

    @property
    def _sets(self) -> Sequence[SetStatus]:
        return self.status.sets if self.status else []

    @property
    def current(self) -> SetStatus | None:
        """The build that was asked about; or, for a Set, the one that needs attention."""
        if self.is_build:
            return next(one for one in self._sets if one.folder == self.folder)
        live = [one for one in self._sets if not one.discarded]
        waiting = [one for one in live if one.next.action not in ("dispose", "follow", "closed")]
        return next(iter(waiting or live), None)

    def is_current(self, veos: bool = True) -> bool:
        """Whether none of the builds' files has changed since, nor, with `veos`, any VEO."""
        if self._stamps[0] != _stamp_builds(self.folder, [one.folder for one in self._sets]):
            return False
        return not veos or self._stamps[1] == _stamp(self._paths)

    def overview(self, transfer: Transfer | None = None) -> Overview:
        """`transfer` has the details of a Set that has not been built."""
        transfer = next((one.build.transfer for one in self._sets if one.build), transfer)
        details = transfer.details if transfer else {}
        about = (str(details.get(name, "")) for name in ("Job", "Series", "Consignment"))
        events = [entry for one in self._sets for entry in one.history]
        last = max(reversed(events), key=lambda entry: dates.instant(entry.time), default=None)
        stage, step = (
            stages.of(self.status, self.is_reused, bool(self.unsent), bool(self.missing))
            if self.status
            else ("Not built", "Check the Set" if details else "Enter the details")
        )
        folders = [one.folder for one in self._sets]
        job, series, consignment = about
        return Overview(
            *(job, series, consignment, stage),
            *((last.time, last.text) if last else ("", "")),
            step,
            frozenset(folders or [self.folder]),
            frozenset(
                Path(p) for one in self._sets if one.build for p in one.build.set_folders or ()
            ),
            partial(_has_stamp, self._stamps[0], self.folder, folders),
        )

    def fates(self) -> tuple[list[Fate], list[Fate]]:
        """The files to keep, and those that PROV has accepted: none, while in doubt.

        This goes by sizes and times. Only `make_register` reads every file.
        """
        builds = (one.build for one in self._sets if one.build)
        known = {b.checksums[v.name]: v.description for b in builds for v in b.veos}
        rulings = self._verdict.rulings if self._verdict else ()
        digests = [
            r.file.sha256 if r.file.sha256 is not None else r.claim and r.claim.sha256
            for r in rulings
        ]
        others = [
            r.file.source for r, sha in zip(rulings, digests, strict=True) if sha not in known
        ]
        read = {v.source.path: v.description for v in describe_all(others[:_MOST_READ], None).veos}
        lists: tuple[list[Fate], list[Fate]] = [], []
        for ((source, _), _, accepted, why), digest in zip(rulings, digests, strict=True):
            about = known.get(digest or "") or read.get(source.path)
            title, identifier = (about.title, about.identifier.brief) if about else ("", "")
            may_go = accepted is not None and accepted.caveat in ("", NOT_SENT)
            lists[may_go].append(Fate(source.name, title, source.path, why, identifier))
        return sorted(lists[0]), sorted(lists[1])

    def reports(self) -> dict[Path, str]:
        """Every report that is kept with the builds, usable or not, and the name it came with."""
        found: dict[Path, str] = {}
        for one in self._sets:
            with suppress(MediaprepError):  # the status has said why
                rows = kept.rows(one.folder).items()
                found |= {path: said[0].original if said else path.name for path, said in rows}
        return found

    def new_folder(self) -> Path:
        """Where the next build could go: beside the first, or the Set; or in an unfinished one."""
        first = next((one.folder for one in self._sets if one.build), None)
        if not first and self._sets:
            return self._sets[0].folder
        if not first:
            beside = self.folder.name and fs.allows(self.folder.parent, os.W_OK)
            home = self.folder.parent if beside else Path.home()
            first = home / f"{self.folder.name or 'Set'}-transfer"
        for number in count(1):
            path = first.with_name(f"{first.name}-{number}") if number > 1 else first
            if not fs.lexists(path) or self._can_go_on(path):
                break
        return path

    def _can_go_on(self, path: Path) -> bool:
        seen = builds.glance(path)
        ours = {str(one.build.transfer) for one in self._sets if one.build}
        with suppress(OSError):
            return seen.source is None and seen.transfer in ours if seen else not fs.listdir(path)
        return False


def follow_transfer(
    folder: StrPath, near: Paths = (), *, transfer: Transfer | None = None
) -> Followed:
    """Find a folder's Set and builds, beside it or among the folders `near`, and their status.

    A Set that has moved is the first of `near` that holds its VEOs. It is sought nowhere else.
    `transfer` stands in for the details in a Set's transfer.toml.
    """
    path, others = Path(os.path.abspath(folder)), [Path(os.path.abspath(p)) for p in each(near)]
    with os_errors("path-unreadable", path):
        if not fs.is_dir(path):
            why = "it is a file, not a folder" if fs.exists(path) else "there is no such folder"
            raise failure("path-unreadable", why, path)
        is_build = record.is_build(path)
    began = time.time_ns()
    own = [path] if is_build else pairing.builds_of(path, others, transfer)
    if not own:
        stamps = _stamp_builds(path, []), _stamp([])
        return Followed(path, False, path, None, [], [], [], [], [], False, None, [], stamps)
    facts = gather.gather(own, others)
    pairing.name_resubmissions(facts)
    stamp = _stamp_builds(path, [one.path for one in facts.named])
    home, places = pairing.set_of(facts, None if is_build else path, others)
    verdict = decide(facts, originals.look(facts, places, "touched"))
    accounts, unsent = verdict.accounts, [file.source for file in verdict.unsent]
    claims = [(claim, account) for account in accounts for claim in account.folder.claims]
    moved = [c.key for c, a in claims if not pairing.is_same(c.path, a.paths[c.key])]
    missing = sorted({a.paths[name] for a in accounts for name in a.not_found})
    known = {*(claim.path for claim, _ in claims), *(r.file.source.path for r in verdict.rulings)}
    paths = [*known, *set(map(os.path.dirname, known))]
    paths += (top for top, _ in fs.walk(home)) if home and claims else ()
    saved = str(transfer) if transfer else home and pairing.saved_transfer(home)
    ours = {str(one.current.transfer) for one in facts.named if one.current}
    is_reused = bool(saved and ours) and saved not in ours
    changed = [name for account in accounts for name in _changed(account)]
    return Followed(
        *(path, is_build, home, status_of(verdict, places), unsent, changed, moved, missing),
        *(places, is_reused, verdict, paths, (stamp, _stamp(paths, unless_since=began))),
    )


def _changed(account: Account) -> Iterator[str]:
    """Until a report has come, nothing is read, and only size and time can tell."""
    edition = account.folder.current
    for was, _ in edition.veos if edition else ():
        if edition and (file := account.files.get(was.name)):
            is_touched = file.source.path == was.path and file.source.modified_ns != was.modified_ns
            if is_touched if file.sha256 is None else file.sha256 != edition.checksums[was.name]:
                yield was.name


def _has_stamp(stamp: int, folder: Path, own: Sequence[Path]) -> bool:
    return stamp == _stamp_builds(folder, own)


def _stamp_builds(folder: Path, own: Sequence[Path]) -> int:
    """Of these builds, and of any beside them that might be a new one."""

    def watched() -> Iterator[Path]:
        yield folder / names.SETTINGS
        for build in sorted(builds.among([*own, *pairing.around([folder, *own])])):
            yield from (build / name for name in _WATCHED)
            with suppress(OSError):
                yield from fs.children(build / names.CUSTODY)

    paths = list(map(str, watched()))
    return hash((*paths, _stamp(paths), fs.is_dir(folder)))


def _stamp(paths: Iterable[str], unless_since: int | None = None) -> int | None:
    """None if a file changed while it was being judged, which no later stamp will equal."""

    def mark(path: str) -> tuple[int, ...]:
        found = fs.status(path)
        return (found.st_size, found.st_mtime_ns, found.st_ctime_ns) if found else ()

    marks, now = fs.each(mark, list(paths)), time.time_ns()
    if unless_since and any(unless_since <= times[-1] <= now for times in marks if times):
        return None
    return hash(tuple(marks))
