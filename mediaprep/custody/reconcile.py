"""The agency's side: which VEOs PROV has accepted, and which must go again."""

import datetime
import os
from collections.abc import Container, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from mediaprep import record
from mediaprep.base import files, names, outputs
from mediaprep.base.files import StrPath
from mediaprep.base.findings import Finding, Result, collecting, failure, raise_if_failed
from mediaprep.base.page import Page
from mediaprep.base.progress import Progress
from mediaprep.base.streams import sha256
from mediaprep.base.wording import count
from mediaprep.custody import kept
from mediaprep.custody.matching import Tally
from mediaprep.custody.reports import doubts, read
from mediaprep.manifest.compare import compare_set
from mediaprep.manifest.read import read_manifest
from mediaprep.media.table import Media
from mediaprep.record import Build
from mediaprep.transfer import Transfer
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
    kept: Sequence[Path] = ()  # the copies of the reports in the build folder
    media: Media | None = None  # that of the build
    not_found: Sequence[str] = ()  # accepted, but gone from their paths: not compared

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
        unseen = uncompared(len(self.not_found))
        if self.ok:
            done = f"Complete: PROV has accepted all {count(len(self.accepted), 'VEO')} listed here"
            rest = f". Keep the {len(self.left_out):,} that the build left out"
            return (done + rest if self.left_out else done) + unseen
        return f"NOT COMPLETE: {counts}. Keep every VEO that is not accepted{unseen}"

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


class Sent(NamedTuple):
    """What went to PROV, as far as it is known."""

    found: VeoSet
    transfer: Transfer | None
    created: str = ""
    checksums: Mapping[str, str] = {}
    left_out: Sequence[str] = ()

    @classmethod
    def of(cls, build: Build) -> "Sent":
        found = VeoSet(build.veos, [veo.source for veo in build.veos], [])
        left_out = [veo.name for veo in build.left_out]
        return cls(found, build.transfer, build.created, build.checksums, left_out)


def reconcile_custody(
    reports: Paths,
    folder: StrPath,
    transfer: Transfer | None = None,
    *,
    manifest: StrPath | None = None,
    any_report: bool = False,
    keep: bool = False,
    resubmit: StrPath | None = None,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Reconciled:
    """Read custody reports against a build folder, or a Set and its `manifest` or `transfer`.

    With `keep`, each report that counts is copied into the build folder, for `transfer_status`.
    """
    report_paths = each(reports)
    if not report_paths:
        raise failure("usage", "no custody report was given")
    if resubmit:
        outputs.guard(resubmit, report_paths)
    build = record.load_build(folder) if record.is_build(Path(folder)) else None
    if keep and not build:
        raise failure("usage", "--keep needs a build folder as --transfer", folder)
    sent = Sent.of(build) if build else Sent(read_set(folder, extensions, progress), transfer)
    if manifest:
        sent = _as_listed(sent, manifest)

    tally = Tally(sent.found.veos, sent.transfer)
    findings = list(sent.found.findings)
    never_sent = {f.file for f in findings if manifest and f.severity == "error"}
    copies = []
    for path in report_paths:
        with collecting(findings):
            report = read(path)
            findings += [] if any_report else doubts(report, path, sent.transfer, sent.created)
            findings += tally.add(report, path)
            if build and keep:
                copies.append(kept.keep(build, path, any_report))
    accepted, outstanding = settle(sent, tally, never_sent)
    findings += outstanding.values()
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
        {source.name: theirs for source in accepted if (theirs := tally.accepted[source])},
        [key for key in tally.unmatched if not isinstance(key, str)],
        sent.left_out,
        copies,
        build.media if build else None,
        not_found(sent.found.veos, {source.name for source in accepted}),
    )


def settle(
    sent: Sent, tally: Tally, never_sent: Container[str | None] = ()
) -> tuple[list[Source], dict[Source, Finding]]:
    """The VEOs that are accepted, and why each of the others is not, in name order."""
    accepted, outstanding = [], {}
    for source in sorted(sent.found.sources, key=lambda source: names.natural(source.name)):
        if source not in tally.accepted or source.name in never_sent:
            outstanding[source] = tally.why_outstanding(source)
        elif sent.checksums and is_replaced(source, sent.checksums[source.name]):
            message = f"{source.path} has changed since it was sent"
            outstanding[source] = Finding("veo-replaced", message, source.name)
        else:
            accepted.append(source)
    return accepted, outstanding


def _as_listed(sent: Sent, path: StrPath) -> Sent:
    listed, findings = read_manifest(path)
    raise_if_failed(findings)
    found = sent.found._replace(findings=sent.found.findings + compare_set(sent.found, listed))
    details = listed.job, listed.agency, listed.series, listed.consignment, datetime.date.today()
    return sent._replace(found=found, transfer=Transfer(*details), created=listed.created)


def not_found(veos: Iterable[Veo], among: Container[str]) -> list[str]:
    return [v.name for v in veos if v.name in among and not os.path.exists(v.source.path)]


def uncompared(number: int) -> str:
    """For the end of a verdict. It is no finding: destroyed records are rightly not there."""
    if not number:
        return ""
    return (
        ". Not found at the paths that the build recorded, and so not compared: "
        f"{count(number, 'VEO')}. Destroy only copies that are unchanged since they were sent"
    )


def is_replaced(source: Source, checksum: str) -> bool:
    """Only a file whose size or time has changed is read. `not_found` tells of one that is gone."""
    try:
        now = os.stat(source.path)
    except OSError:
        return False
    if (now.st_size, now.st_mtime_ns) == (source.size, source.modified_ns):
        return False
    with suppress(OSError), open(source.path, "rb", buffering=0) as file:
        return sha256(file) != checksum
    return True  # it has been touched, and can't be shown to be the same
