"""Share custody reports among a job's Sets, and see which later Set settles a VEO."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mediaprep.base import names
from mediaprep.base.findings import Finding, collecting, has_errors
from mediaprep.custody import kept, reports
from mediaprep.custody.document import Key, Report
from mediaprep.custody.reconcile import Sent, settle
from mediaprep.custody.tally import Tally
from mediaprep.record import Build
from mediaprep.veo.model import Identifier, Veo


class Account:
    """One Set and the reports that bear on it, by the rules of `reconcile_custody`."""

    def __init__(self, build: Build) -> None:
        self.build = build
        self.findings: list[Finding] = []
        self.reports: list[str] = []
        self.needs_trust = False  # a report counts only by --any-report
        self.accepted: list[str] = []
        self.outstanding: list[str] = []
        self._sent = Sent.of(build)
        self.tally = Tally(self._sent.found.veos, build.transfer)

    def read_kept(self, any_report: bool) -> None:
        with collecting(self.findings):
            for path, trusted, is_stale, _ in kept.kept(self.build):
                if is_stale:
                    message = "the build has been replaced since it was kept"
                    self.findings.append(Finding("report-stale", message, str(path)))
                    continue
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

    @property
    def in_doubt(self) -> bool:
        doubted = any(finding.code == "report-doubtful" for finding in self.findings)
        return doubted or has_errors(self.findings)


def ranked(report: Report, accounts: Sequence[Account], trusted: bool) -> list[Account]:
    """The Sets that a report could be for, the one that it fits best first."""
    ours = [a for a in accounts if trusted or not reports.is_foreign(report, a.build.transfer)]

    def misfit(account: Account) -> tuple[bool, int, int]:
        named = sum(bool(account.tally.named(key)) for key in report.acknowledged)
        # Among equals, the later: an earlier Set's report would hardly list only what went again.
        return reports.predates(report, account.build.created), -named, -ours.index(account)

    return sorted(ours, key=misfit) if len(ours) > 1 else ours


def share(report: Report, path: str, accounts: Sequence[Account], trusted: bool) -> None:
    """Give each acknowledgement of a report that was kept nowhere to the Set that it is for.

    A mended VEO has the identifier of the one that was refused. So an acknowledgement goes to the
    Set that the whole report fits best, and to another only for the very same bytes.
    """
    ours = ranked(report, accounts, trusted)
    if len(ours) < 2:
        (ours or accounts)[-1].add(report, path, trusted)
        return
    taken: dict[Key, set[str]] = {}
    parts: dict[Account, Counter[Key]] = {account: Counter() for account in ours}
    for account in ours:
        is_timely = not reports.predates(report, account.build.created)
        for key in report.acknowledged:
            digests = {account.build.checksums[source.name] for source in account.tally.named(key)}
            if digests and (key not in taken or (digests <= taken[key] and is_timely)):
                taken.setdefault(key, digests)
                parts[account][key] = report.acknowledged[key]
    parts[ours[0]].update({k: n for k, n in report.acknowledged.items() if k not in taken})
    for account, part in parts.items():
        if part or account is ours[0]:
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
        accepted = set(other.accepted)
        theirs = [veo for veo in other.build.veos if veo.name in accepted]
        marks = {mark for veo in theirs for mark in _marks(veo, other.build, by_title=True)}
        paths = {veo.source.path for veo in theirs}
        for veo in veos:
            is_alone = sharers[_identity(veo.description.identifier, build)] == 1
            if not marks.isdisjoint(_marks(veo, build, by_title=is_alone)):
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


def _identity(identifier: Identifier, build: Build) -> Identifier:
    agency, series, files, record = identifier.canonical()
    transfer = build.transfer
    return Identifier(agency or str(transfer.agency), series or str(transfer.series), files, record)
