"""Where a transfer stands, from either its Set's folder or one of its build folders."""

import os
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import MediaprepError, failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.wording import count
from mediaprep.custody import originals, pairing
from mediaprep.custody.status import SetStatus, Status, status_of
from mediaprep.report.overview import Overview
from mediaprep.standing import gather, steps
from mediaprep.standing.acceptance import Caveat
from mediaprep.standing.accounts import Account
from mediaprep.standing.disposal import Reason, Ruling
from mediaprep.standing.job import Due, JobStage, JobStep, Standing, where_it_stands
from mediaprep.store import folders as builds
from mediaprep.store import kept_reports, record
from mediaprep.transfer import Transfer
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Description, Source
from mediaprep.veo.read import describe_all

_MOST_READ = 2000  # files that no build describes, for their titles
_WATCHED = (names.RECORD, names.JOURNAL, names.MANIFEST, names.WRITTEN, names.LEDGER, names.HISTORY)
_NOTHING_TO_SEND = (
    Due.VOUCH,
    Due.ACCOUNT_FOR_FILES,
    Due.MAKE_REGISTER,
    Due.NOTHING_AS_CLOSED,
    Due.FOLLOW_LATER_SET,
)

# How the first page words a job's stage and its next step.
_STAGES = {
    JobStage.DISCARDED: "Build discarded",
    JobStage.REPORT_IN_DOUBT: "In doubt",
    JobStage.SENDING_IN_DOUBT: "In doubt",
    JobStage.COPY_IN_DOUBT: "In doubt",
    JobStage.UNFINISHED: "Build not finished",
    JobStage.FAULTY: "Built, with faulty VEOs",
    JobStage.BUILT: "Built",
    JobStage.WRITTEN: "Written",
    JobStage.SENT: "Sent",
    JobStage.ALL_WITHDRAWN: "All withdrawn",
    JobStage.ACCEPTED: "Accepted",
    JobStage.CLOSED: "Closed",
}
_STEPS = {
    JobStep.BUILD_AGAIN: "Build the Set again",
    JobStep.SETTLE_REPORT: "Settle the report",
    JobStep.SAY_IF_SENT: "Say whether it was sent",
    JobStep.ASK_ARCHIVIST: "Ask which copy PROV holds",
    JobStep.FINISH_BUILD: "Finish the build",
    JobStep.MEND: "Have them mended",
    JobStep.SEND: "Send it to PROV",
    JobStep.WAIT: "Wait for the custody report",
    JobStep.RESEND: "Send the rest again",
    JobStep.SEND_NEW_VEOS: "Send the new VEOs",
    JobStep.ACCOUNT_FOR_FILES: "Say what became of the files",
    JobStep.MAKE_REGISTER: "Make the register",
    JobStep.START_NEW_TRANSFER: "Start a new transfer",
    JobStep.NOTHING: "",
}


class Fate(NamedTuple):
    name: str
    title: str
    path: str
    why: str
    identifier: str = ""
    can_be_withdrawn: bool = False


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
    _standing: Standing | None = field(repr=False)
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
        live = self._standing.live if self._standing else []
        waiting = [one for one in live if one.due not in _NOTHING_TO_SEND]
        chosen = [one.folder.path for one in waiting or live][:1]
        return next((one for one in self._sets if one.folder in chosen), None)

    def is_current(self, veos: bool = True) -> bool:
        """Whether none of the builds' files has changed since, nor, with `veos`, any VEO."""
        if self._stamps[0] != _stamp_builds(self.folder, [one.folder for one in self._sets]):
            return False
        return not veos or self._stamps[1] == _stamp(self._paths)

    def has_same_answers_as(self, other: "Followed") -> bool:
        """Whether both found the same files, untouched, and would keep each for the same reason."""
        return self._answers() == other._answers()

    def _answers(self) -> dict[Source, str]:
        rulings = self._standing.rulings if self._standing else ()
        return {ruling.file.source: ruling.why for ruling in rulings}

    def overview(self, transfer: Transfer | None = None) -> Overview:
        """Return this transfer's row for the first page.

        `transfer` has the details of a Set that has not been built.
        """
        made = [one.build for one in self._sets if one.build]
        transfer = made[0].transfer if made else transfer
        details = transfer.details if transfer else {}
        entries = [entry for one in self._sets for entry in one.history]
        last = max(reversed(entries), key=lambda entry: dates.instant(entry.time), default=None)
        folders = [one.folder for one in self._sets]
        first_step = "Check the Set" if details else "Enter the details"
        return Overview(
            job=str(details.get("Job", "")),
            series=str(details.get("Series", "")),
            consignment=str(details.get("Consignment", "")),
            stage=_stage_in_words(self.status) if self.status else "Not built",
            time=last.time if last else "",
            event=last.text if last else "",
            next=_STEPS[self.status.step] if self.status else first_step,
            paths=frozenset(folders or [self.folder]),
            built_from=frozenset(Path(path) for build in made for path in build.set_folders or ()),
            is_current=partial(_has_stamp, self._stamps[0], self.folder, folders),
            is_trouble=bool(self.status and (self.status.in_doubt or self.status.not_sent)),
        )

    def fates(self) -> tuple[list[Fate], list[Fate]]:
        """Return the files to keep, and those that PROV has accepted.

        This goes by sizes and times. Only `make_register` reads every file, and only it says what
        may be destroyed.
        """
        keep: list[Fate] = []
        accepted: list[Fate] = []
        if not self._standing:
            return keep, accepted
        descriptions = self._describe(self._standing.rulings)
        for ruling in self._standing.rulings:
            source = ruling.file.source
            about = descriptions.get(source.path)
            fate = Fate(
                name=source.name,
                title=about.title if about else "",
                path=source.path,
                why=ruling.why,
                identifier=about.identifier.brief if about else "",
                can_be_withdrawn=ruling.reason not in (Reason.ACCEPTED, Reason.WITHDRAWN),
            )
            # As for scripts, a report is believed while the status asks whether its Set was sent.
            caveat = ruling.accepted.caveat if ruling.accepted else None
            is_asked_about = caveat is Caveat.NOT_SENT and self.status and self.status.not_sent
            is_accepted = ruling.may_be_destroyed or is_asked_about
            (accepted if is_accepted else keep).append(fate)
        return sorted(keep), sorted(accepted)

    def _describe(self, rulings: Sequence[Ruling]) -> dict[str, Description]:
        """Return each file's metadata by its path: from a build if it can be, or else as read."""
        made = (one.build for one in self._sets if one.build)
        built = {build.checksums[veo.name]: veo.description for build in made for veo in build.veos}
        found = {}
        unknown = []
        for ruling in rulings:
            checksum = ruling.file.sha256
            if checksum is None and ruling.claim:
                checksum = ruling.claim.sha256
            if checksum in built:
                found[ruling.file.source.path] = built[checksum]
            else:
                unknown.append(ruling.file.source)
        read = describe_all(unknown[:_MOST_READ], None).veos
        return found | {veo.source.path: veo.description for veo in read}

    def reports(self) -> dict[Path, str]:
        """Every report that is kept with the builds, usable or not, and the name it came with."""
        found: dict[Path, str] = {}
        for one in self._sets:
            with suppress(MediaprepError):  # the status has said why
                rows = kept_reports.rows_by_report(one.folder).items()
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
        return steps.folder_beside(first, (str(o.build.transfer) for o in self._sets if o.build))


def _stage_in_words(status: Status) -> str:
    if status.step is JobStep.START_NEW_TRANSFER:
        return "Closed, but its folder has unsent VEOs"
    if status.step is JobStep.SEND_NEW_VEOS:
        return "The Set has grown"
    if status.stage is JobStage.OUTSTANDING:
        owed = {name for one in status.sets for name in one.outstanding}
        return f"{count(len(owed), 'VEO')} outstanding"
    return _STAGES[status.stage]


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
        return _not_built(path)

    facts = gather.gather(own, others)
    pairing.name_resubmissions(facts)
    stamp = _stamp_builds(path, [one.path for one in facts.named])
    home, places = pairing.set_of(facts, None if is_build else path, others)
    saved = str(transfer) if transfer else home and pairing.saved_transfer(home)
    ours = {str(one.current.transfer) for one in facts.named if one.current}
    is_reused = bool(saved and ours) and saved not in ours
    standing = where_it_stands(facts, originals.look(facts, places, "touched"), is_reused)

    accounts = [one.account for one in standing.sets]
    veos = [veo for account in accounts for veo in account.veos.values()]
    status = status_of(standing)
    watched = _files_to_watch(standing, home if veos else None)
    watched += (str(copy.path) for copy in status.copies_left)
    return Followed(
        folder=path,
        is_build=is_build,
        set_folder=home,
        status=status,
        unsent=[file.source for file in standing.unsent],
        changed=[name for account in accounts for name in _changed(account)],
        moved=[veo.claim.key for veo in veos if not pairing.is_same(veo.claim.path, veo.path)],
        missing=sorted({veo.path for veo in veos if veo.is_missing}),
        set_paths=places,
        is_reused=is_reused,
        _standing=standing,
        _paths=watched,
        _stamps=(stamp, _stamp(watched, unless_since=began)),
    )


def _not_built(set_folder: Path) -> Followed:
    return Followed(
        folder=set_folder,
        is_build=False,
        set_folder=set_folder,
        status=None,
        unsent=[],
        changed=[],
        moved=[],
        missing=[],
        set_paths=[],
        is_reused=False,
        _standing=None,
        _paths=[],
        _stamps=(_stamp_builds(set_folder, []), _stamp([])),
    )


def _files_to_watch(standing: Standing, set_folder: Path | None) -> list[str]:
    """Return every path at which a change could alter where the job stands."""
    files = {claim.path for one in standing.sets for claim in one.folder.claims}
    files.update(ruling.file.source.path for ruling in standing.rulings)
    paths = [*files, *set(map(os.path.dirname, files))]
    if set_folder:
        paths += (top for top, _ in fs.walk(set_folder))
    return paths


def _changed(account: Account) -> Iterator[str]:
    """Yield the names of the built VEOs whose files have changed.

    Until a report has come, nothing is read, and only size and time can tell.
    """
    if not (edition := account.folder.current):
        return
    for was, _ in edition.veos:
        veo = account.veos.get(was.name)
        if not veo or not (file := veo.file):
            continue
        if file.sha256 is None:
            if file.source.path == was.path and file.source.modified_ns != was.modified_ns:
                yield was.name
        elif file.sha256 != edition.checksums[was.name]:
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
