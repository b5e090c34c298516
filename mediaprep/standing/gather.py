"""Read a transfer's facts from its build folders, and add the reports that were named."""

from collections.abc import Iterator, Sequence
from math import inf
from pathlib import Path

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import Finding, MediaprepError, collecting, failure, raise_if_failed
from mediaprep.custody_report.reading import read_report
from mediaprep.standing.facts import Edition, Facts, Folder, Received
from mediaprep.store import editions, folders, history, kept_reports, sending
from mediaprep.store.events import Sending, UploadClosed
from mediaprep.store.kept_reports import Keeping
from mediaprep.store.sending import SentFrom


def gather(paths: Sequence[Path], near: Sequence[Path] = ()) -> Facts:
    """Read these build folders, and the same jobs' others beside them or among `near`.

    Fails if a build that was named can't be read. One beside it leaves all in doubt.
    """
    faults: list[Finding] = []
    named = []
    for path in paths:
        with collecting(faults):
            named.append(_read_folder(path, is_named=True))
    raise_if_failed(faults)
    jobs = {edition.job for folder in named for edition in folder.editions if edition.job}
    return _with_neighbours(named, folders.beside(paths, near), jobs)


def gather_job(folder: Path, job: str) -> Facts:
    """Read all that a folder and those beside it hold of one job, even amid a build there."""
    return _with_neighbours([], [folder, *folders.beside([folder])], {job})


def _with_neighbours(named: list[Folder], others: Sequence[Path], jobs: set[str]) -> Facts:
    facts = Facts(named)
    for path in others:
        its_jobs = jobs  # for all that is known, until the folder has been looked into
        try:
            its_jobs = folders.jobs_held(path, jobs)
            if its_jobs:
                facts.folders.append(_read_folder(path, is_named=False))
        except MediaprepError as error:
            faults = [Finding("build-unreadable", f.message, f.file) for f in error.findings]
            for job in its_jobs:
                facts.unreadable.setdefault(job, []).extend(faults)

    keys = {edition.key for edition in facts.editions}
    facts.folders.sort(key=lambda folder: _age(folder, keys))
    _share_events_between_copies(facts.editions)
    _share_pieces_between_copies(facts.folders)
    facts.reports = kept_in(facts.folders)
    return facts


def _read_folder(path: Path, is_named: bool) -> Folder:
    sent = sending.read_sent(path)
    current_id = _current_edition(sent)
    found = [
        Edition(
            id=build.edition,
            key=build.key,
            folder=path,
            number=number,
            transfer=build.transfer,
            built=build.first_built,
            veos=build.veos,
            checksums=build.checksums,
            build=build,
            known=build.known,
            events=[event for event in sent.events if event.edition == build.edition],
            is_current=build.edition == current_id,
            is_discarded=history.is_discarded(build.edition, sent.events),
        )
        for number, build in enumerate(sent.editions, 1)
    ]
    found.sort(key=lambda edition: edition.is_current)

    written = sent.pieces
    if sent.built and current_id != sent.built.edition:
        written = {volume.number: found[-1].built for volume in sent.built.volumes}
    return Folder(
        path=path,
        editions=found,
        is_named=is_named,
        is_finished=bool(sent.built) and fs.exists(path / names.MANIFEST),
        events=sent.events,
        written=written,
        has_lost_sending=sent.has_lost_sending,
        sending_findings=sent.findings,
    )


def _current_edition(sent: SentFrom) -> str | None:
    """Return the edition that a folder stands for: its build, or what was uploaded in its place."""
    if not sent.built:
        return None
    built = current = sent.built.edition
    recorded = {edition.edition for edition in sent.editions}
    for event in sent.events:
        if isinstance(event, UploadClosed) and event.instead_of == built:
            current = event.edition if event.edition in recorded else built
        elif isinstance(event, Sending) and event.edition == built:
            current = built
    return current


def _age(folder: Folder, keys: set[str]) -> tuple[float, float, int, str]:
    """Return a key that sorts folders, the earliest first. Old times have only whole seconds."""
    if not (folder.current and folder.current.build):
        return inf, inf, 0, str(folder.path)
    noted, time = editions.place_among(folder.current.build, keys)
    return noted, time, fs.stat(folder.path / names.RECORD).st_mtime_ns, fs.real(folder.path)


def _share_events_between_copies(every: Sequence[Edition]) -> None:
    """Give each copy of a build folder the events that only the other copies have.

    They are one Set, whichever of them a piece was written from or a word was said in.
    """
    twins: dict[str, list[Edition]] = {}
    for edition in every:
        twins.setdefault(edition.key, []).append(edition)
    for group in twins.values():
        all_events = [event for edition in group for event in edition.events]
        for edition in group:
            own = set(edition.events)
            others = [event for event in dict.fromkeys(all_events) if event not in own]
            edition.events = [*others, *edition.events]  # a folder's own word is the last in it


def _share_pieces_between_copies(every: Sequence[Folder]) -> None:
    """Count a piece as written in each copy of a build folder that has the same manifest."""
    shared: dict[tuple[str, str], dict[int, str]] = {}
    for folder in every:
        if folder.current and (build := folder.current.build):
            pieces = shared.setdefault((build.key, build.created), {})
            pieces.update(folder.written)
            folder.written = pieces


def kept_in(every: Sequence[Folder]) -> list[Received]:
    """Return the reports that are kept in these folders, the earliest first."""
    found: list[Received] = []
    for folder in every:
        folder.report_findings = []
        with collecting(folder.report_findings):
            if folder.editions:
                found += _kept_in_one(folder)

    # Once a person has said which Set a report is for, a copy that lies elsewhere adds nothing.
    given = {received.digest for received in found if received.is_given}
    found = [received for received in found if received.is_given or received.digest not in given]
    return sorted(found, key=_when_kept)


def _when_kept(received: Received) -> tuple[float, float]:
    if not (kept := received.keeping):
        return inf, inf
    return len(kept.known.reports) if kept.known else 0, dates.instant(kept.time)


def _kept_in_one(folder: Folder) -> Iterator[Received]:
    """Yield each report of a folder, once for each edition that it was given to.

    One that was put there by hand, or edited since, is taken on no one's word.
    """
    by_id = {edition.id: edition for edition in folder.editions}
    for path, rows in kept_reports.rows_by_report(folder.path).items():
        if rows and not any(row.build in by_id for row in rows):
            message = "the build has been replaced since it was kept"
            folder.report_findings.append(Finding("report-stale", message, str(path)))
            continue
        with collecting(folder.report_findings):
            report = read_report(path)
            digest = kept_reports.digest_of(path)
            sound = [row for row in rows if row.sha256 == digest and row.build in by_id]
            for build in dict.fromkeys(row.build for row in sound) or [folder.editions[-1].id]:
                received = Received(
                    report=report, path=str(path), digest=digest, home=by_id[build], is_kept=True
                )
                _take_words(received, sound, build)
                yield received


def _take_words(received: Received, every: Sequence[Keeping], edition: str) -> None:
    """Add up what was said each time that a report was kept with an edition.

    It had come by the first time. Any later word that it is for this job counts too, whichever of
    the folder's editions that was recorded with.
    """
    rows = [row for row in every if row.build == edition]
    if not rows:
        return
    given = [row for row in rows if row.given]
    received.keeping = rows[0]
    received.is_given = bool(given)
    received.is_confirmed = any(row.any_report for row in every[every.index(rows[0]) :])
    received.is_held = any(row.held for row in rows)
    received.may_be_guessed = bool(given) and all(row.may_be_guessed for row in given)
    received.among = [edition for row in given or rows for edition in row.among]


def edition_of(folder: Folder, number: int | None) -> Edition:
    """Return a folder's edition with this number, or else its current one."""
    if number is None:
        if not folder.current:
            raise failure("record-unreadable", "the build in it is not finished", folder.path)
        return folder.current
    for edition in folder.editions:
        if edition.number == number:
            return edition
    message = f"it has no edition {number}; `status` lists the {len(folder.editions)} that it has"
    raise failure("usage", message, folder.path)


def named_report(
    path: str, given_to: Edition | None, is_confirmed: bool, is_held: bool = False
) -> Received:
    """Read a report that a user has just named. Raises `MediaprepError` if it is not whole."""
    return Received(
        report=read_report(path),
        path=path,
        digest=kept_reports.digest_of(Path(path)),
        home=given_to,
        is_given=given_to is not None,
        is_confirmed=is_confirmed,
        is_held=is_held,
    )


def add_named_reports(
    facts: Facts,
    paths: Sequence[str],
    given_to: Edition | None,
    is_confirmed: bool,
    is_held: bool = False,
) -> None:
    """Count these reports for this run alone.

    Of one that is kept already, only a person's further word is news.
    """
    for path in paths:
        with collecting(facts.findings):
            named = named_report(path, given_to, is_confirmed, is_held)
            same = [other for other in facts.reports if other.digest == named.digest]
            if given_to and (is_confirmed or is_held):
                same = [other for other in same if other.home is given_to or other.path == path]
            for other in same:
                other.path = path
                other.is_confirmed |= is_confirmed
                other.is_held |= is_held and other.home is given_to
            if not same:
                facts.reports.append(named)
