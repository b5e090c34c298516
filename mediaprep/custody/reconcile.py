"""The agency's side: which VEOs PROV has accepted, and which must go again."""

import datetime
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from mediaprep import record
from mediaprep.base import dates, files, names, outputs
from mediaprep.base.files import StrPath
from mediaprep.base.findings import Finding, Result, collecting, failure, raise_if_failed
from mediaprep.base.page import Page
from mediaprep.base.progress import Progress
from mediaprep.base.streams import sha256
from mediaprep.base.wording import count
from mediaprep.custody import document
from mediaprep.custody.tally import Tally
from mediaprep.manifest.compare import compare_set
from mediaprep.manifest.read import read_manifest
from mediaprep.transfer import Transfer, jobs_named
from mediaprep.veo import sets
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Identifier, Source, Veo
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
    left_out: Sequence[str] = ()  # of the build, and so never sent

    @property
    def in_doubt(self) -> bool:
        """Whether something other than an outstanding VEO stands against destroying records."""
        doubted = any(finding.code == "report-doubtful" for finding in self.findings)
        return doubted or not (self.ok or self.outstanding)

    @property
    def verdict(self) -> str:
        counts = f"{len(self.accepted):,} accepted, {len(self.outstanding):,} outstanding"
        if self.in_doubt:
            return f"IN DOUBT: {counts}, but destroy nothing until the findings are settled"
        if self.ok:
            done = f"Complete: PROV has accepted all {count(len(self.accepted), 'VEO')} listed here"
            rest = f". Keep the {len(self.left_out):,} that the build left out"
            return done + rest if self.left_out else done
        return f"NOT COMPLETE: {counts}. Keep every VEO that is not accepted"

    def page(self) -> Page:
        return Page(
            title=f"Custody of {self.transfer.job if self.transfer else 'a Set'}",
            tone="good" if self.ok and not self.in_doubt else "bad",
            verdict=self.verdict,
            explanation="Only a VEO marked Accepted may be disposed of. Keep all the others.",
            details=self.transfer.details if self.transfer else {},
            findings=self.findings,
            files=sets.listing(self.veos),
            status_of=dict.fromkeys(self.accepted, "Accepted")
            | {name: f"Accepted as {theirs}" for name, theirs in self.prov_identifiers.items()}
            | dict.fromkeys(self.outstanding, "Outstanding"),
        )


class _Sent(NamedTuple):
    """What went to PROV, as far as it is known."""

    found: VeoSet
    transfer: Transfer | None
    created: str = ""
    checksums: Mapping[str, str] = {}
    left_out: Sequence[str] = ()


def reconcile_custody(
    reports: Paths,
    folder: StrPath,
    transfer: Transfer | None = None,
    *,
    manifest: StrPath | None = None,
    any_report: bool = False,
    resubmit: StrPath | None = None,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Reconciled:
    """Read custody reports against a build folder, or a Set and its `manifest` or `transfer`."""
    report_paths = each(reports)
    if not report_paths:
        raise failure("usage", "no custody report was given")
    if resubmit:
        outputs.guard(resubmit, report_paths)
    if (Path(folder) / names.RECORD).exists() or (Path(folder) / names.JOURNAL).exists():
        build = record.load_build(folder)
        found = VeoSet(build.veos, [veo.source for veo in build.veos], [])
        left_out = [veo.name for veo in build.left_out]
        sent = _Sent(found, build.transfer, build.created, build.checksums, left_out)
    else:
        sent = _Sent(read_set(folder, extensions, progress), transfer)
    if manifest:
        sent = _as_listed(sent, manifest)

    tally = Tally(sent.found.veos, sent.transfer)
    findings = list(sent.found.findings)
    never_sent = {f.file for f in findings if manifest and f.severity == "error"}
    for path in report_paths:
        with collecting(findings):
            report = document.read(path)
            findings += [] if any_report else _doubts(report, path, sent)
            findings += tally.add(report, path)
    sources = sorted(sent.found.sources, key=lambda source: names.natural(source.name))
    replaced = {
        s for s in tally.accepted if sent.checksums and _is_replaced(s, sent.checksums[s.name])
    }
    accepted = {
        source: tally.accepted[source]
        for source in sources
        if source in tally.accepted and source not in replaced and source.name not in never_sent
    }
    outstanding = [source for source in sources if source not in accepted]
    findings += (
        Finding("veo-replaced", f"{source.path} has changed since it was sent", source.name)
        if source in replaced
        else tally.why_outstanding(source)
        for source in outstanding
    )
    findings += (
        Finding("veo-left-out", "it was left out of this build, so it was not sent", name)
        for name in sent.left_out
    )
    if resubmit:
        with collecting(findings):
            files.write_text(resubmit, (f"{source.path}\n" for source in outstanding))
    return Reconciled(
        findings,
        sent.transfer,
        sent.found.veos,
        [source.name for source in accepted],
        [source.name for source in outstanding],
        {source.name: theirs for source, theirs in accepted.items() if theirs},
        list(tally.unmatched),
        sent.left_out,
    )


def _as_listed(sent: _Sent, path: StrPath) -> _Sent:
    listed, findings = read_manifest(path)
    raise_if_failed(findings)
    found = sent.found._replace(findings=sent.found.findings + compare_set(sent.found, listed))
    details = listed.job, listed.agency, listed.series, listed.consignment, datetime.date.today()
    return sent._replace(found=found, transfer=Transfer(*details), created=listed.created)


def _doubts(report: document.Report, path: str, sent: _Sent) -> list[Finding]:
    """Identifiers recur between transfers, so a report must show that it is for this one."""
    doubts = []
    if not sent.transfer:
        doubts.append("the Set's job, agency and series are unknown; give --manifest or --config")
    else:
        job = sent.transfer.job
        message = f"its reference is '{report.reference}', and the job is {job}"
        named = jobs_named(report.reference, job[:2])
        if named and job not in named:
            raise failure("report-foreign", message, path)
        doubts += [] if named else [message]
    with suppress(ValueError):
        made = dates.parse_day(sent.created[:10])
        if report.date and (made - report.date).days > 1:  # one day may be a time zone
            doubts.append(f"it is dated {report.date}, before the manifest was made on {made}")
    return [Finding("report-doubtful", doubt, path) for doubt in doubts]


def _is_replaced(source: Source, checksum: str) -> bool:
    """Only a file whose size or time has changed is read. One that has gone needs no keeping."""
    try:
        now = os.stat(source.path)
    except OSError:
        return False
    if (now.st_size, now.st_mtime_ns) == (source.size, source.modified_ns):
        return False
    with suppress(OSError), open(source.path, "rb", buffering=0) as file:
        return sha256(file) != checksum
    return True  # it has been touched, and can't be shown to be the same
