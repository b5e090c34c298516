"""Share custody reports among a job's Sets, and see which later Set settles a VEO."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import names
from mediaprep.base.findings import Finding, collecting, has_errors
from mediaprep.custody import kept, reports
from mediaprep.custody.document import Key, Report
from mediaprep.custody.matching import Tally
from mediaprep.custody.reconcile import Sent, is_replaced, settle
from mediaprep.custody.written import written
from mediaprep.record import Build
from mediaprep.veo.model import Identifier, Veo


class Account:
    """One Set and the reports that bear on it, by the rules of `reconcile_custody`."""

    def __init__(self, build: Build) -> None:
        self.build = build
        self.findings: list[Finding] = []
        self.pieces = written(build, self.findings)
        self.reports: list[str] = []
        self.needs_trust = False  # a report counts only by --any-report
        self.kept: set[str] = set()  # the digests of the reports kept with it
        self.accepted: list[str] = []
        self.outstanding: list[str] = []
        self.replaced: list[str] = []
        self._sent = Sent.of(build)
        self.tally = Tally(self._sent.found.veos, build.transfer)

    def read_kept(self, any_report: bool) -> None:
        with collecting(self.findings):
            for path, trusted, is_stale, _, digest in kept.kept(self.build):
                if is_stale:
                    message = "the build has been replaced since it was kept"
                    self.findings.append(Finding("report-stale", message, str(path)))
                    continue
                self.kept.add(digest)
                with collecting(self.findings):
                    self.add(reports.read(path), str(path), trusted or any_report)

    def add(self, report: Report, path: str, trusted: bool) -> None:
        if not trusted:
            self.findings += reports.doubts(report, path, self.build.transfer, self.build.created)
        self.findings += self.tally.add(report, path)
        self.reports.append(path)
        self.needs_trust |= trusted

    def close(self) -> None:
        accepted, outstanding = settle(self._sent, self.tally)
        self.accepted = [source.name for source in accepted]
        self.outstanding = [source.name for source in outstanding] + [*self._sent.left_out]
        self.replaced = [s.name for s, why in outstanding.items() if why.code == "veo-replaced"]

    @property
    def in_doubt(self) -> bool:
        doubted = any(finding.code == "report-doubtful" for finding in self.findings)
        return doubted or has_errors(self.findings)


class Fit(NamedTuple):
    """How well a report fits a Set, the weightiest sign first."""

    is_kept_there: bool
    is_timely: bool
    mentions: int
    is_written: bool
    is_about_all: bool  # a resubmission's report names all of it, but few of the first Set
    is_unanswered: bool


def ranked(
    report: Report, path: str, accounts: Sequence[Account], trusted: bool
) -> dict[Account, Fit]:
    """The Sets that a report could be for, the one that it fits best first."""
    digest, fits = kept.digest_of(Path(path)), {}
    for account in accounts:
        build = account.build
        if trusted or not reports.is_foreign(report, build.transfer):
            keys = (*report.acknowledged, *report.refused) if len(accounts) > 1 else ()
            mentions = sum(bool(account.tally.named(key)) for key in keys)
            fits[account] = Fit(
                digest in account.kept,
                not reports.predates(report, build.created),
                mentions,
                bool(account.pieces),
                mentions >= len(build.checksums),
                not account.reports,
            )
    return dict(sorted(fits.items(), key=lambda pair: pair[1], reverse=True))


def share(report: Report, path: str, accounts: Sequence[Account], trusted: bool) -> None:
    """Give each acknowledgement of a report that was named by itself to the Set that it is for.

    A mended VEO has the identifier of the one that was refused. So an acknowledgement goes to the
    Set that the whole report fits best, and to another only for the very same bytes.
    """
    fits = ranked(report, path, accounts, trusted)
    best = next(iter(fits), accounts[-1])
    if len(fits) < 2:
        best.add(report, path, trusted)
        return
    taken: dict[Key, tuple[Account, set[str]]] = {}
    parts = {account: Counter[Key]() for account in fits}
    for account, part in parts.items():
        rivals = set()
        for key, times in report.acknowledged.items():
            if digests := {account.build.checksums[s.name] for s in account.tally.named(key)}:
                first, theirs = taken.setdefault(key, (account, digests))
                if first is account or (digests <= theirs and fits[account].is_timely):
                    part[key] = times
                elif fits[first] == fits[account]:
                    rivals.add(first)
        for rival in rivals:
            message = f"it fits {rival.build.folder} and {account.build.folder} equally well"
            for doubted in (rival, account):
                doubted.findings.append(Finding("report-doubtful", message, path))
    parts[best].update({k: n for k, n in report.acknowledged.items() if k not in taken})
    for account, part in parts.items():
        if part or account is best:
            account.add(replace(report, acknowledged=part), path, trusted)


def settled(account: Account, later: Sequence[Account]) -> dict[str, Path]:
    """The outstanding VEOs that PROV has accepted in a later Set, and that Set's folder."""
    found: dict[str, Path] = {}
    if not later or not account.outstanding:
        return found
    build, waiting = account.build, set(account.outstanding)
    veos = [veo for veo in build.veos if veo.name in waiting]
    sharers = Counter(_identity(veo.description.identifier, build) for veo in build.veos)
    for other in later:
        if other.in_doubt:
            continue
        accepted, sums = set(other.accepted), other.build.checksums
        theirs = [veo for veo in other.build.veos if veo.name in accepted]
        marks = {mark: veo for veo in theirs for mark in _marks(veo, other.build, by_title=True)}
        paths = {veo.source.path for veo in theirs}
        for veo in veos:
            is_alone = sharers[_identity(veo.description.identifier, build)] == 1
            same = next((marks[m] for m in _marks(veo, build, is_alone) if m in marks), None)
            # The file must still be one of the two that were sent, or it holds a third.
            if same and (
                veo.source.path in paths
                or not is_replaced(veo.source, build.checksums[veo.name])
                or not is_replaced(veo.source, sums[same.name])
            ):
                found.setdefault(veo.name, other.build.folder)
        for name, path, identifier in build.left_out:
            mark = identifier and ("name", _identity(identifier, build), names.key(name))
            if mark in marks or (not identifier and path in paths):
                found.setdefault(name, other.build.folder)
    return found


def _marks(veo: Veo, build: Build, by_title: bool) -> list[object]:
    """Any one of these shows two VEOs to be the same record. An identifier alone does not."""
    identity = _identity(veo.description.identifier, build)
    marks: list[object] = [build.checksums[veo.name], ("name", identity, names.key(veo.name))]
    return [*marks, ("title", identity, veo.description.title)] if by_title else marks


def _identity(identifier: Identifier, build: Build) -> object:
    """Identifiers recur between jobs."""
    agency, series, files, record = identifier.canonical()
    ours = build.transfer
    return ours.job, agency or str(ours.agency), series or str(ours.series), files, record
