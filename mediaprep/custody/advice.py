"""Work out each Set's stage and next step from its build folder and custody reports."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from mediaprep import record
from mediaprep.base import dates, names
from mediaprep.base.findings import Finding, collecting, failure, os_errors, raise_if_failed
from mediaprep.building import steps
from mediaprep.building.steps import NextStep, step
from mediaprep.custody import acceptance as custody
from mediaprep.custody import reports as custody_reports
from mediaprep.custody.acceptance import Account
from mediaprep.custody.reconcile import not_found
from mediaprep.custody.status import SetStatus, Stage, Status
from mediaprep.record import Build
from mediaprep.veo.find import Paths, each


def transfer_status(folders: Paths, reports: Paths = (), *, any_report: bool = False) -> Status:
    """Say where these build folders stand, by the reports kept in them and any other `reports`.

    A folder that holds build folders stands for them all.
    """
    return status_of(*read_builds(folders), reports, any_report)


def read_builds(folders: Paths) -> tuple[list[Build], list[SetStatus]]:
    """The finished ones, the earliest first; and those that are not."""
    findings: list[Finding] = []
    builds, unfinished = [], []
    for folder in _build_folders(each(folders), findings):
        if (folder / names.JOURNAL).exists() or not (folder / names.MANIFEST).exists():
            again = step("build", "Run the same `mediaprep build` command again, to finish it.")
            unfinished.append(SetStatus(folder, "unfinished", again))
        else:
            with collecting(findings):
                builds.append(record.load_build(folder))
    raise_if_failed(findings)
    return sorted(builds, key=_age), unfinished


def status_of(
    builds: Sequence[Build],
    unfinished: Sequence[SetStatus],
    reports: Paths = (),
    any_report: bool = False,
) -> Status:
    findings: list[Finding] = []
    accounts = list(map(Account, builds))
    for account in accounts:
        account.read_kept(any_report)
    for path in each(reports) if accounts else ():
        with collecting(findings):
            custody.share(custody_reports.read(path), path, accounts, any_report)
    for account in accounts:
        account.close()
    unread = bool(findings)
    sets = [
        _standing(account, accounts[number:], unread, findings)
        for number, account in enumerate(accounts, 1)
    ]
    return Status(list(dict.fromkeys(findings)), [*sets, *unfinished])


def _build_folders(paths: Sequence[str], findings: list[Finding]) -> list[Path]:
    if not paths:
        raise failure("usage", "name at least one build folder")
    found: dict[str, Path] = {}
    for path in map(Path, paths):
        with collecting(findings), os_errors("path-unreadable", path):
            inside = [path] if record.is_build(path) else sorted(path.iterdir())
            builds = [folder for folder in inside if os.path.isdir(folder) and _is_build(folder)]
            if not builds:
                raise failure("record-unreadable", "it holds no build", path)
            for folder in builds:
                found.setdefault(os.path.realpath(folder), folder)
    return list(found.values())


def _is_build(folder: Path) -> bool:
    with suppress(PermissionError):  # such as a disk's System Volume Information
        return record.is_build(folder)
    return False


def _age(build: Build) -> tuple[float, int]:
    """A build's time is in whole seconds, so its record's own breaks a tie."""
    with os_errors("record-unreadable", build.folder):
        return dates.instant(build.created), (build.folder / names.RECORD).stat().st_mtime_ns


def _standing(
    account: Account, later: Sequence[Account], unread: bool, findings: list[Finding]
) -> SetStatus:
    """`unread`: a report that was named could not be used, and might have said otherwise."""
    build = account.build
    settled = custody.settled(account, later)
    outstanding = [name for name in account.outstanding if name not in settled]
    pieces = account.pieces
    findings += account.findings
    if not account.reports:
        findings += (finding for finding in build.rejections if finding.file not in settled)
    stage: Stage
    if account.in_doubt or (unread and not outstanding):
        stage = "in-doubt"
    elif not outstanding:
        stage = "accepted"
    elif account.accepted or settled.keys() & build.checksums.keys():
        stage = "partly-accepted"
    else:
        stage = "written" if len(pieces) == len(build.volumes) else "built"
    unseen = not_found(build.veos, {*account.accepted, *settled})
    if stage == "accepted":
        step_due = _disposing(all_found=not unseen)
    else:
        step_due = _next(account, later, stage, outstanding, settled)
    return SetStatus(
        build.folder,
        stage,
        step_due,
        build,
        pieces,
        account.accepted,
        settled,
        outstanding,
        account.reports,
        unseen,
        account.replaced,
    )


def _disposing(all_found: bool) -> NextStep:
    if all_found:
        return step("dispose", "Nothing more to send. You may dispose of this Set's VEOs.")
    text = "Nothing more to send. Dispose only of copies that are unchanged since they were sent."
    return step("dispose", text)


def _next(
    account: Account,
    later: Sequence[Account],
    stage: Stage,
    outstanding: Sequence[str],
    settled: Mapping[str, Path],
) -> NextStep:
    build = account.build
    folder, pieces = build.folder, account.pieces
    if stage == "in-doubt":
        text = "Destroy nothing. Settle the findings with your transfer archivist."
        doubted = [f.file for f in account.findings if f.code == "report-doubtful"]
        if not doubted:
            return step("confirm", text)
        again = ("custody", "reconcile", *dict.fromkeys(doubted), "--transfer", folder)
        text += (
            " Move away a report that is for another Set. If it is confirmed to be for this one:"
        )
        return step("confirm", text, *again, "--any-report", "--keep")
    carriers = [a for a in later if not a.build.checksums.keys().isdisjoint(outstanding)]
    if carriers and {n for a in carriers for n in a.build.checksums}.issuperset(outstanding):
        where = " and ".join(str(carrier.build.folder) for carrier in carriers)
        return step("follow", f"Keep the outstanding VEOs. They are being sent again in {where}.")
    if account.reports:
        return _resending(account, settled)
    if not settled.keys() >= set(build.rejected_aboard):
        return steps.mending(folder)[0]
    if left := [str(v.number) for v in build.volumes if v.number not in pieces]:
        writing = steps.writing(build)[0]
        first = "" if pieces else f"Email {folder / names.MANIFEST} to your transfer archivist. "
        text = f"{first}Still to write: {names.some(left)}. {writing.text}"
        # One that read back once, and has failed since, is written again only if it is named.
        failed = any(f.code == "piece-failed" for f in account.findings)
        named = [
            w for n in left for w in ("--volume", n) if failed and writing.command[0] != "verify"
        ]
        return step(writing.action, text, *writing.command, *named)
    text = "Send the pieces, and keep the originals. When PROV's custody report comes:"
    return step("wait", text, "custody", "reconcile", "REPORT", "--transfer", folder, "--keep")


def _resending(account: Account, settled: Mapping[str, Path]) -> NextStep:
    build = account.build
    if all(name in settled for name in account.outstanding if name in build.checksums):
        text = "Mend the VEOs that were left out. Send them as a new Set, with the list of them:"
        return steps.resending(build.transfer, build.media, "LIST")._replace(text=text)
    text = "Keep the outstanding VEOs, and ask why they were not accepted. To send them again:"
    listing = ("--transfer", build.folder, "--resubmit", "again.txt")
    trust = ["--any-report"] if account.needs_trust else []
    return step("resend", text, "custody", "reconcile", *account.reports, *listing, *trust)
