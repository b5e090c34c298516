"""The agency's side: which VEOs PROV has accepted, and which must go again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, names, outputs
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    Result,
    collecting,
    failure,
    raise_if_failed,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.page import Page
from mediaprep.base.progress import Progress
from mediaprep.base.wording import count
from mediaprep.custody import advice, filing, originals, question, unbuilt, verdicts
from mediaprep.custody.replies import TakenReply, take_reply
from mediaprep.custody_report.reply import is_email
from mediaprep.manifest.compare import compare_set
from mediaprep.manifest.read import read_manifest
from mediaprep.media.table import Media
from mediaprep.report.email import Draft
from mediaprep.standing import gather
from mediaprep.standing.accounts import Account, VeoState, not_accepted
from mediaprep.standing.facts import Edition, Facts, Originals
from mediaprep.standing.job import SetStanding, Standing, where_it_stands
from mediaprep.standing.steps import NextStep, step
from mediaprep.store import record, sending
from mediaprep.transfer import Transfer
from mediaprep.veo import sets
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Identifier, Veo
from mediaprep.veo.read import VeoSet, read_set


@dataclass(frozen=True)
class Reconciled(Result):
    """Which VEOs of one Set PROV has accepted."""

    transfer: Transfer | None
    veos: Sequence[Veo]
    accepted: Sequence[str]
    outstanding: Sequence[str]
    prov_identifiers: Mapping[str, Identifier]  # by VEO name, where PROV changed one
    unmatched: Sequence[Identifier]
    left_out: Sequence[str] = ()  # of the build, and still to be sent
    kept: Sequence[Path] = ()  # the copies of the reports in the build folder
    media: Media | None = None  # that of the build
    not_found: Sequence[str] = ()  # accepted, but gone from their paths: not compared
    settled: Mapping[str, Path] = field(default_factory=dict)  # by an accepted VEO of that build
    withdrawn: Sequence[str] = ()
    keep: Sequence[str] = ()  # the paths of the files whose bytes PROV has not accepted
    caveat: NextStep | None = None  # why the register would clear less than this accepts
    doubted: Sequence[str] = ()  # outstanding, since PROV may have accepted another copy
    question: Draft | None = None  # the email that asks the archivist about those
    next: Sequence[NextStep] = ()  # what to do now, in order
    _has_report_in_doubt: bool = field(default=False, repr=False)

    @property
    def in_doubt(self) -> bool:
        """Whether something other than an outstanding VEO stands against destroying records."""
        return self._stops_everything or bool(self.doubted)

    @property
    def _stops_everything(self) -> bool:
        return self._has_report_in_doubt or not (self.ok or self.outstanding)

    @property
    def verdict(self) -> str:
        owed = len(self.outstanding) + len(self.left_out)
        counts = f"{len(self.accepted):,} accepted, {owed:,} outstanding"
        if self._stops_everything:
            return f"IN DOUBT: {counts}, but destroy nothing until the findings are settled"
        if self.doubted:
            return verdicts.copies_in_doubt(len(self.doubted))
        if owed:
            return f"NOT COMPLETE: {counts}. Keep every VEO that is not accepted"
        what = f"PROV has accepted all {count(len(self.accepted), 'VEO')} listed here"
        return verdicts.complete(what, len(self.not_found), self.keep)

    def page(self) -> Page:
        is_good = self.ok and not (self.in_doubt or self.not_found or self.caveat or self.left_out)
        explanation = "Keep every VEO that is not marked Accepted."
        if self.caveat:
            explanation += " The register clears nothing yet, and says why."
        else:
            explanation += " Destroy only what the register says to."
        return Page(
            title=f"Custody of {self.transfer.job if self.transfer else 'a Set'}",
            tone="good" if is_good else "bad",
            verdict=self.verdict,
            explanation=explanation,
            details=self.transfer.details if self.transfer else {},
            findings=self.findings,
            files=sets.listing(self.veos),
            status_of=self._status_of_each_veo(),
        )

    def _status_of_each_veo(self) -> dict[str, str]:
        found = dict.fromkeys(self.accepted, "In doubt" if self._stops_everything else "Accepted")
        if not self._stops_everything:
            found |= {
                name: f"Accepted as {theirs}" for name, theirs in self.prov_identifiers.items()
            }
        found |= dict.fromkeys(self.not_found, "Missing")
        found |= {name: f"Settled by {folder}" for name, folder in self.settled.items()}
        found |= dict.fromkeys(self.withdrawn, "Withdrawn")
        found |= dict.fromkeys(self.outstanding, "Outstanding")
        return found | dict.fromkeys(self.doubted, "In doubt")


def reconcile_custody(
    reports: Paths,
    folder: StrPath,
    transfer: Transfer | None = None,
    *,
    manifest: StrPath | None = None,
    any_report: bool = False,
    keep: bool = False,
    resubmit: StrPath | None = None,
    set_paths: Paths | None = None,
    edition: int | None = None,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Reconciled:
    """Read custody `reports` against a build `folder`, or a Set and its `manifest` or `transfer`.

    The reports are taken to be for that Set, and those that are kept with the job count too. With
    `keep`, these join them. `any_report` is a person's word that they are for this job. `edition`
    is their word that PROV holds the very copies in the edition of that number. `resubmit` is a
    file in which to list what must go again. `set_paths` says where a Set that has moved is now,
    `extensions` are its VEOs' other endings, and `progress` is told as its files are read.

    With `keep`, a report may also be an archivist's whole email, as for `take_reply`.

    Raises `MediaprepError` if there is no report, or the build or manifest can't be read.
    """
    paths = each(reports)
    extensions = tuple(extensions)
    is_build = record.is_build(Path(folder))
    if resubmit:
        veos = _names_in(Path(folder)) if is_build else ()
        read = [*paths, manifest]
        outputs.guard(resubmit, outputs.Kind.LIST, read, extensions=extensions, veos=veos)
    if not is_build and (keep or set_paths):
        raise failure("usage", "--keep and --set need a build folder as --transfer", folder)
    from_emails = _take_emails(paths, folder, keep, any_report)
    paths = [path for path in paths if path not in from_emails]

    subject = _read_subject(Path(folder), transfer, manifest, any_report, extensions, progress)
    facts = subject.facts
    given_to = gather.edition_of(facts.named[0], edition)
    _require_not_discarded(given_to, facts, paths)

    is_held = edition is not None
    kept = _keep(paths, given_to, facts, any_report, is_held) if keep else []
    kept += (taken.report for taken in from_emails.values() if taken.report)
    gather.add_named_reports(facts, paths, given_to, any_report, is_held)
    if not (paths or from_emails or facts.reports or resubmit):
        raise failure("usage", "no custody report was given")

    files = subject.files or originals.look(facts, each(set_paths or ()), "candidates", progress)
    standing = where_it_stands(facts, files)
    [one] = standing.sets
    account = one.account
    if is_build and not manifest:
        sorted_veos = _by_the_build(account)
    else:
        sorted_veos = _by_the_files(account, subject, has_manifest=bool(manifest))

    left_out = account.named(VeoState.LEFT_OUT)
    findings = _findings(subject, standing, sorted_veos, left_out)
    findings += (finding for taken in from_emails.values() for finding in taken.findings)
    steps = _doubt_steps(one, standing) if given_to.build else []
    if resubmit:
        with collecting(findings):
            again = _to_send_again(account, subject, [*sorted_veos.outstanding, *left_out])
            fs.write_text(resubmit, (f"{path}\n" for path in again))
            if again:
                steps.append(advice.sending_the_list(resubmit, one))
    elif left_out and not one.doubts and not one.job_doubts and not sorted_veos.outstanding:
        steps.append(advice.next_step(one, standing))
    if given_to.build:
        steps += _steps_to_the_register(one, standing, edition, is_keeping=keep)

    accepted_by = {name: account.veos[name].accepted for name in sorted_veos.accepted}
    unmatched = (key for report in one.reports for key in report.unmatched)
    return Reconciled(
        findings=findings,
        transfer=given_to.transfer,
        veos=subject.found.veos,
        accepted=sorted_veos.accepted,
        outstanding=list(sorted_veos.outstanding),
        prov_identifiers={name: by.theirs for name, by in accepted_by.items() if by and by.theirs},
        unmatched=[key for key in dict.fromkeys(unmatched) if not isinstance(key, str)],
        left_out=left_out,
        kept=kept,
        media=given_to.build.media if given_to.build else None,
        not_found=account.closed_but_missing,
        settled=account.settled,
        withdrawn=account.named(VeoState.WITHDRAWN),
        keep=standing.to_keep,
        caveat=advice.vouching(one.with_caveats[0]) if one.with_caveats else None,
        doubted=list(one.doubts),
        question=question.draft(standing),
        next=list(dict.fromkeys(steps)),
        _has_report_in_doubt=bool(one.job_doubts),
    )


def _take_emails(
    paths: Sequence[str], folder: StrPath, keep: bool, any_report: bool
) -> dict[str, TakenReply]:
    """Record those of the `paths` that are an archivist's emails, which say more than a report."""
    emails = [path for path in paths if fs.is_file(path) and is_email(path)]
    if emails and not keep:
        message = "it is an email; add --keep to record what it says, or save the report from it"
        raise_if_failed([Finding("report-invalid", message, path) for path in emails])
    return {path: take_reply(path, folder, any_report=any_report) for path in emails}


def _names_in(build: Path) -> Iterator[str]:
    yield from (veo.name for veo in record.read_record(build).veos)


class _Subject(NamedTuple):
    """What the reports are read against."""

    facts: Facts
    found: VeoSet
    files: Originals | None  # a Set's. A build's are listed only once there is a report
    findings: list[Finding]


def _read_subject(
    folder: Path,
    transfer: Transfer | None,
    manifest: StrPath | None,
    any_report: bool,
    extensions: Iterable[str],
    progress: Progress | None,
) -> _Subject:
    listed = None
    if manifest:
        listed, faults = read_manifest(manifest)
        raise_if_failed(faults)

    if record.is_build(folder):
        facts = gather.gather([folder])
        veos = gather.edition_of(facts.named[0], None).veos
        found = VeoSet([*veos], [veo.source for veo in veos], [])
        return _Subject(facts, found, None, compare_set(found, listed) if listed else [])

    found = read_set(folder, extensions, progress)
    files = originals.with_checksums(found.sources, Facts([]), "all", progress)
    if manifest and (build := sending.build_of_manifest(manifest)):
        facts = gather.gather([build.folder])
    else:
        sent_with = (manifest, listed) if manifest and listed else None
        facts = unbuilt.facts_of(folder, found, files, transfer, sent_with, any_report)
    differences = compare_set(found, listed) if listed else []
    return _Subject(facts, found, Originals(files), found.findings + differences)


def _require_not_discarded(edition: Edition, facts: Facts, paths: Sequence[str]) -> None:
    """Refuse a new report for a discarded build. One that lies there already can be confirmed."""
    if not edition.is_discarded or facts.named[0].claims:
        return
    if not paths or not all(filing.edition_it_lies_with(path, edition, facts) for path in paths):
        message = "it was marked as discarded; if PROV did get it, `mark` it as sent"
        raise failure("build-discarded", message, edition.folder)


def _keep(
    paths: Sequence[str], edition: Edition, facts: Facts, is_confirmed: bool, is_held: bool
) -> list[Path]:
    """Keep each report that can count. The rule will say what is wrong with any other."""
    kept = []
    for path in paths:
        try:
            kept.append(filing.give(path, edition, facts, is_confirmed, is_held))
        except MediaprepError as error:
            if not _is_the_reports_fault(error, path):
                raise
    if kept:
        facts.reports = gather.kept_in(facts.folders)
    return kept


def _is_the_reports_fault(error: MediaprepError, path: str) -> bool:
    return all(finding.file in (path, str(Path(path))) for finding in error.findings)


class _SortedVeos(NamedTuple):
    accepted: list[str]
    outstanding: dict[str, Finding]  # and why


def _by_the_build(account: Account) -> _SortedVeos:
    outstanding = {name: veo.why_owed for name, veo in account.owed.items() if veo.why_owed}
    return _SortedVeos(account.accepted, outstanding)


def _by_the_files(account: Account, subject: _Subject, has_manifest: bool) -> _SortedVeos:
    """Sort a Set's files. All must be accepted, and none is that differs from the manifest."""
    differing = {f.file for f in subject.findings if has_manifest and f.severity == "error"}
    accepted = set(account.accepted) - differing
    closed = {*account.settled, *account.named(VeoState.WITHDRAWN)}
    reasons = _by_the_build(account).outstanding

    found = _SortedVeos([], {})
    for name in sorted((source.name for source in subject.found.sources), key=names.natural):
        if name in accepted:
            found.accepted.append(name)
        elif name not in closed:
            found.outstanding[name] = reasons.get(name) or not_accepted(name)
    return found


def _findings(
    subject: _Subject, standing: Standing, sorted_veos: _SortedVeos, left_out: Sequence[str]
) -> list[Finding]:
    said_by_the_manifest = ("veo-not-found", "veo-unsent") if subject.files else ()
    message = "it was left out of this build, so it was not sent"
    return [
        *subject.findings,
        *(finding for finding in standing.findings if finding.code not in said_by_the_manifest),
        *sorted_veos.outstanding.values(),
        *(Finding("veo-left-out", message, name) for name in left_out),
    ]


def _to_send_again(account: Account, subject: _Subject, owed: Sequence[str]) -> list[str]:
    """Return the paths of the VEOs that need a new Set, and are in no later one."""
    in_the_set = {source.name: source.path for source in subject.found.sources}
    paths = []
    for name in owed:
        veo = account.veos.get(name)
        if veo and veo.is_owed and not veo.needs_new_set:
            continue
        is_of_a_bare_set = subject.files and name in in_the_set
        paths.append(veo.path if veo and not is_of_a_bare_set else in_the_set[name])
    return paths


def _doubt_steps(one: SetStanding, standing: Standing) -> list[NextStep]:
    if one.job_doubts or one.doubts:
        return [advice.next_step(one, standing)]
    return [advice.vouching(accepted) for accepted in one.with_caveats[:1]]


def _steps_to_the_register(
    one: SetStanding, standing: Standing, edition: int | None, is_keeping: bool
) -> list[NextStep]:
    """Lead on to the register, or say that it will know nothing of a report that was not kept."""
    unkept = [report.received for report in one.reports if not report.received.is_kept]
    if unkept and not is_keeping:
        command: list[object] = ["custody", "reconcile", *(received.path for received in unkept)]
        command += ["--transfer", one.folder.path, "--keep", *advice.set_words(standing.set_paths)]
        if any(received.is_confirmed for received in unkept):
            command.append("--any-report")
        if edition is not None:
            command += ["--edition", edition]
        text = "Nothing was kept, so `status` and the register don't know of this. To keep it:"
        return [step("keep", text, *command)]

    if any(ruling.may_be_destroyed for ruling in standing.rulings):
        text = "Before you destroy anything, make the register, which is the list to sign and keep:"
        return [advice.making_the_register(text, one.folder.path, standing.set_paths)]
    return []
