"""Read a transfer's facts from its build folders, and add the reports that were named."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import inf
from pathlib import Path

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    collecting,
    failure,
    has_errors,
    raise_if_failed,
)
from mediaprep.custody_report import reading as reports
from mediaprep.devices.pieces import unknown_sendings
from mediaprep.standing.facts import Edition, Facts, Folder, Received
from mediaprep.store import folders as builds
from mediaprep.store import history, record
from mediaprep.store import kept_reports as kept
from mediaprep.store.record import Build
from mediaprep.store.written import written


def gather(paths: Sequence[Path], near: Sequence[Path] = ()) -> Facts:
    """Fails if a build that was named can't be read. One beside it leaves all in doubt."""
    facts, faults = Facts([]), list[Finding]()
    for path in paths:
        with collecting(faults):
            _add_folder(facts, path, is_named=True)
    raise_if_failed(faults)
    jobs = {edition.job for edition in facts.editions if edition.job}
    for path in builds.beside(paths, near):
        with collecting(faults):
            if builds.is_of(path, jobs):
                _add_folder(facts, path, is_named=False)
    facts.findings += (Finding("build-unreadable", f.message, f.file) for f in faults)
    facts.folders.sort(key=_age)
    return facts


def _age(folder: Folder) -> tuple[float, int]:
    """Before version 0.3 a build's time was in whole seconds, so its record's own breaks a tie."""
    if not folder.current:
        return inf, 0
    return dates.instant(folder.current.built), fs.stat(folder.path / names.RECORD).st_mtime_ns


def _add_folder(facts: Facts, path: Path, is_named: bool) -> None:
    is_finished = not fs.exists(path / names.JOURNAL)
    current = record.read_record(path) if is_finished else None
    events, findings = history.read(path), list[Finding]()
    pieces = written(current, findings) if current else {}
    with suppress(MediaprepError):  # `written` has said why
        events += unknown_sendings(current, events) if current else ()
    editions = [
        _edition(build, number, events, pieces if build is current else None)
        for number, build in enumerate(history.editions(path, current), 1)
    ]
    editions.sort(key=lambda edition: not edition.is_replaced)
    facts.folders.append(folder := Folder(path, editions, is_named, events, pieces, findings))
    with collecting(findings):
        facts.reports += kept.received(folder) if editions else ()


def _edition(
    build: Build, number: int, events: Sequence[history.Event], pieces: Mapping[int, str] | None
) -> Edition:
    """Only the current edition has `pieces`, whose times are all that version 0.2 recorded."""
    sendings = [e for e in events if e.what == "sent" and e.edition == build.edition]
    noted = {event.volume for event in sendings}
    sent = [dates.instant(event.time) if event.how else -inf for event in sendings]
    sent += (dates.instant(t) for n, t in (pieces or {}).items() if noted.isdisjoint((n, None)))
    return Edition(
        *(build.edition, build.folder, number, build.transfer, build.first_built),
        *(build.veos, build.checksums),
        sent=min(sent, default=inf),
        is_discarded=history.is_discarded(build.edition, events),
        is_replaced=pieces is None,
        build=build,
        is_unproved=bool(sendings) and all("confirmed-by-size" in e.warnings for e in sendings),
    )


def edition_of(folder: Folder, number: int | None) -> Edition:
    """The one with this number, or else the current one."""
    found = {edition.number: edition for edition in folder.editions}
    if edition := folder.current if number is None else found.get(number):
        return edition
    if number is None:
        raise failure("record-unreadable", "the build in it is not finished", folder.path)
    message = f"it has no edition {number}; `status` lists the {len(found)} that it has"
    raise failure("usage", message, folder.path)


def add_reports(
    facts: Facts, paths: Sequence[str], given_to: Edition | None, is_confirmed: bool
) -> list[Received]:
    """Of a report that is kept already, only a confirmation is news."""
    added = []
    for path in paths:
        faults: list[Finding] = []
        with collecting(faults):
            report, digest = reports.read(path), kept.digest_of(Path(path))
        facts.findings += faults
        if has_errors(faults):
            continue
        received = Received(report, path, digest, given_to, bool(given_to))
        received.confirmed = time.time() if is_confirmed else 0
        same = [other for other in facts.reports if other.digest == digest]
        if is_confirmed and given_to:
            same = [other for other in same if other.home is given_to]
        for other in same:
            other.path = path
            other.confirmed = received.confirmed or other.confirmed
            if is_confirmed and given_to:
                other.is_given, other.is_filed = True, False
        facts.reports += [] if same else [received]
        added.append(same[0] if same else received)
    return added
