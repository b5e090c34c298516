"""The agency's side: which VEOs PROV has accepted, and which must go again."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mediaprep.base import fs, names, outputs
from mediaprep.base.findings import Finding, Result, collecting, failure, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.base.page import Page
from mediaprep.base.progress import Progress
from mediaprep.base.wording import count
from mediaprep.custody import notes
from mediaprep.custody import unbuilt as loose
from mediaprep.custody_report import reading as custody_reports
from mediaprep.manifest.compare import compare_set
from mediaprep.manifest.read import read_manifest
from mediaprep.media.table import Media
from mediaprep.standing import gather, originals
from mediaprep.standing.facts import Edition, Facts, Listing
from mediaprep.standing.rule import Account, decide, unanswered
from mediaprep.standing.steps import NextStep
from mediaprep.store import kept_reports as kept
from mediaprep.store import record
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
    _is_doubted: bool = field(default=False, repr=False)

    @property
    def in_doubt(self) -> bool:
        """Whether something other than an outstanding VEO stands against destroying records."""
        return self._is_doubted or not (self.ok or self.outstanding)

    @property
    def verdict(self) -> str:
        counts = f"{len(self.accepted):,} accepted, {len(self.outstanding):,} outstanding"
        if self.in_doubt:
            return f"IN DOUBT: {counts}, but destroy nothing until the findings are settled"
        if not self.ok:
            return f"NOT COMPLETE: {counts}. Keep every VEO that is not accepted"
        what = f"PROV has accepted all {count(len(self.accepted), 'VEO')} listed here"
        return notes.complete(what, len(self.not_found), self.keep)

    def page(self) -> Page:
        is_good = self.ok and not (self.in_doubt or self.not_found or self.caveat)
        caveat = f" {self.caveat.text.partition('. ')[0]}." if self.caveat else ""
        accepted = dict.fromkeys(self.accepted, "In doubt" if self.in_doubt else "Accepted")
        for name, theirs in () if self.in_doubt else self.prov_identifiers.items():
            accepted[name] = f"Accepted as {theirs}"
        return Page(
            title=f"Custody of {self.transfer.job if self.transfer else 'a Set'}",
            tone="good" if is_good else "bad",
            verdict=self.verdict,
            explanation=f"Only a VEO marked Accepted may be disposed of. Keep the others.{caveat}",
            details=self.transfer.details if self.transfer else {},
            findings=self.findings,
            files=sets.listing(self.veos),
            status_of=accepted
            | dict.fromkeys(self.not_found, "Missing")
            | {name: f"Settled by {folder}" for name, folder in self.settled.items()}
            | dict.fromkeys(self.withdrawn, "Withdrawn")
            | dict.fromkeys(self.outstanding, "Outstanding"),
        )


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
    """Read custody reports against a build folder, or a Set and its `manifest` or `transfer`.

    Reports that are kept with the build count too. With `keep`, these join them. They are taken
    to be for the folder's current edition, or for the one numbered `edition`.
    """
    paths, is_build = each(reports), record.is_build(Path(folder))
    extensions = tuple(extensions)
    if resubmit:
        read, veos = [*paths, manifest], _names(Path(folder) if is_build else None)
        outputs.guard(resubmit, outputs.Kind.LIST, read, extensions=extensions, veos=veos)
    if not is_build and (keep or set_paths):
        raise failure("usage", "--keep and --set need a build folder as --transfer", folder)
    facts, found, listing, findings = _read(
        folder, transfer, manifest, any_report, extensions, progress
    )
    given_to = gather.edition_of(facts.named[0], edition)
    if given_to.is_discarded and not facts.named[0].claims:
        message = "it was marked as discarded; if PROV did get it, `mark` it as sent"
        raise failure("build-discarded", message, given_to.folder)
    copies = _keep(paths, given_to, any_report) if keep else []
    if copies:
        facts.reports = [r for r in facts.reports if r.home not in facts.named[0].editions]
        facts.reports += kept.received(facts.named[0])
    gather.add_reports(facts, paths, given_to, any_report)
    if not (paths or facts.reports):
        raise failure("usage", "no custody report was given")
    listing = listing or originals.look(facts, each(set_paths or ()), "candidates", progress)

    verdict = decide(facts, listing)
    [account] = verdict.accounts
    never_sent = {f.file for f in findings if manifest and f.severity == "error"}
    if not is_build or manifest:
        _go_by_files(account, found, never_sent)
    told = ("veo-not-found", "veo-unsent") if not is_build else ()  # the manifest's errors say so
    findings += (finding for finding in verdict.findings if finding.code not in told)
    findings += account.outstanding.values()
    message = "it was left out of this build, so it was not sent"
    findings += (Finding("veo-left-out", message, name) for name in account.left_out)
    if resubmit:
        with collecting(findings):
            where = account.paths | {s.name: s.path for s in found.sources if not is_build}
            fs.write_text(resubmit, (f"{where[name]}\n" for name in account.outstanding))
    return Reconciled(
        findings,
        given_to.transfer,
        found.veos,
        list(account.accepted),
        list(account.outstanding),
        {name: accepted.theirs for name, accepted in account.accepted.items() if accepted.theirs},
        [key for key in verdict.acceptance.unmatched if not isinstance(key, str)],
        account.left_out,
        copies,
        given_to.build.media if given_to.build else None,
        [name for name in account.not_found if name in account.accepted or name in account.settled],
        account.settled,
        account.withdrawn,
        notes.to_keep(verdict),
        notes.caveat_step(account),
        account.in_doubt,
    )


def _names(build: Path | None) -> Iterator[str]:
    yield from (veo.name for veo in (record.read_record(build).veos if build else ()))


def _read(
    folder: StrPath,
    transfer: Transfer | None,
    manifest: StrPath | None,
    any_report: bool,
    extensions: Iterable[str],
    progress: Progress | None,
) -> tuple[Facts, VeoSet, Listing | None, list[Finding]]:
    """A Set's files are listed here; a build's only once it is known that there is a report."""
    path, listed = Path(folder), None
    if manifest:
        listed, faults = read_manifest(manifest)
        raise_if_failed(faults)
    if record.is_build(path):
        facts = gather.gather([path])
        veos = gather.edition_of(facts.named[0], None).veos
        found = VeoSet([*veos], [veo.source for veo in veos], [])
        return facts, found, None, compare_set(found, listed) if listed else []
    found = read_set(path, extensions, progress)
    now = originals.with_checksums(found.sources, Facts([]), "all", progress)
    home = Path(manifest).parent if manifest else None
    if home and os.path.basename(manifest or "") == names.MANIFEST and record.is_build(home):
        facts = gather.gather([home])
    else:
        sent_with = (manifest, listed) if manifest and listed else None
        facts = loose.facts_of(path, found, now, transfer, sent_with, any_report)
    return (
        facts,
        found,
        Listing(now),
        found.findings + (compare_set(found, listed) if listed else []),
    )


def _keep(paths: Sequence[str], edition: Edition, is_confirmed: bool) -> list[Path]:
    """One that can't be read, or is for another job, is kept nowhere: the rule will say why."""
    copies = []
    for path in paths:
        faults: list[Finding] = []
        with collecting(faults):
            report = custody_reports.read(path)
            if not is_confirmed:
                custody_reports.doubts(report, path, edition.transfer, edition.built)
        copies += [] if faults else [kept.keep(path, edition, is_confirmed)]
    return copies


def _go_by_files(account: Account, found: VeoSet, never_sent: set[str | None]) -> None:
    """Whatever is in a Set must be accepted, and nothing is that differs from the manifest."""
    accepted, outstanding = {}, {}
    for name in sorted((source.name for source in found.sources), key=names.natural):
        if name in account.accepted and name not in never_sent:
            accepted[name] = account.accepted[name]
        elif name not in account.settled and name not in account.withdrawn:
            outstanding[name] = account.outstanding.get(name) or unanswered(name)
    account.accepted, account.outstanding = accepted, outstanding
