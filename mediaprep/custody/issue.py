"""The archivist's side: write one custody report for all that has arrived whole of a job."""

import datetime
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mediaprep.base import dates, fs, names, outputs, own_trouble
from mediaprep.base.findings import (
    Finding,
    Result,
    collecting,
    failure,
    keeping,
    raise_if_failed,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress
from mediaprep.custody import inspecting, received_files
from mediaprep.custody.inspecting import Inspection, ListedSet
from mediaprep.custody_report import message as report_xml
from mediaprep.manifest import checksums as checksum_file
from mediaprep.manifest.compare import by_name
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.read import read_manifest
from mediaprep.report.email import Draft
from mediaprep.standing import letters
from mediaprep.standing.receiving import MOVED_OUT, where_receipt_stands
from mediaprep.store import ledger as ledger_file
from mediaprep.store.kept_reports import digest_of
from mediaprep.store.ledger_rows import Issue, Ledger, Refused, Replied, ReportIssued
from mediaprep.transfer import jobs_named, parse_setting
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Identifier, Veo


@dataclass(frozen=True)
class Issued(Result):
    """A custody report that has been written."""

    acknowledged: Sequence[str]
    not_acknowledged: Sequence[str]  # of those in the manifests, but for any acknowledged before
    checksums: Sequence[Path] = ()  # the files of checksums that were tested
    kept_earlier: Path | None = None  # the new name of a report that said something more
    reasons: Mapping[str, str] = field(default_factory=dict)  # why each is not acknowledged
    draft: Draft | None = None  # the covering email
    is_written: bool = True  # or else this only says what a report would, because of `only_if`


def issue_custody(
    paths: Paths,
    manifest: Paths,
    reference: str,
    output: StrPath,
    *,
    checksums: StrPath | None = None,
    check: bool = False,
    date: str | datetime.date | None = None,
    ledger: StrPath | None = None,
    only_if: Collection[str] | None = None,
    strict: bool = False,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Issued:
    """Write to `output` a custody report for the sound VEOs at `paths`, with PROV's `reference`.

    `manifest` is one file, or one for each Set of the job. A VEO must match the latest manifest
    that lists it, its own signatures, `checksums`, and the checksums beside that manifest. With
    `check`, it must pass PROV's rules too. `date` is the day of acceptance. A `ledger` adds the
    archivist's refusals and what was verified, and the issue is noted in it. If `only_if` is given,
    nothing is written unless the VEOs of just those names pass. With `strict`, a warning stops it.

    Raises `MediaprepError` if a manifest can't be read, no VEO passes, or this computer fails to
    read or write a file. The report and the ledger are then as they were.
    """
    reference = parse_setting("reference", reference, _parse_reference)
    day = parse_setting("date", date or datetime.date.today(), dates.parse_day)
    sets, findings = _read_manifests(each(manifest), checksums, has_ledger=bool(ledger))
    tested = list(dict.fromkeys(path for one in sets for path in one.checksum_files))
    read = [*(one.path for one in sets), *tested]
    outputs.guard(output, outputs.Kind.CUSTODY_REPORT, read)
    if ledger:
        outputs.guard(ledger, outputs.Kind.LEDGER, [*read, output])
    job = _Job(sets, Path(ledger) if ledger else None)

    job_number = sets[0].manifest.job
    if job_number not in jobs_named(reference, job_number[:2]):
        message = f"the reference '{reference}' does not name the job {job_number}"
        findings.append(Finding("report-doubtful", message, str(output)))
    standing = where_receipt_stands(job.ledger)
    found = received_files.read(each(paths), standing, extensions, check, progress)
    inspection = inspecting.inspect(found, job.sets, standing, progress)
    findings += inspection.findings
    if strict:
        raise_if_failed(findings, strict)

    acknowledged = [veo.name for veo, _ in inspection.sound]
    reasons = inspection.reasons
    if only_if is not None and set(map(names.key, only_if)) != set(map(names.key, acknowledged)):
        return Issued(
            findings, acknowledged, list(reasons), tested, None, reasons, is_written=False
        )

    with keeping(findings):
        if not acknowledged:
            stale = f"; {output} is from an earlier run" if fs.exists(output) else ""
            raise failure("nothing-to-check", f"no VEO passed, so no report was written{stale}")
        identifiers = (_identifier(veo, listed) for veo, listed in inspection.sound)
        report = report_xml.render(reference, day, identifiers)
        path = Path(os.path.abspath(output))
        with own_trouble.undone_on_failure(output):  # no report may exist that the ledger lacks
            kept = outputs.write(output, outputs.Kind.CUSTODY_REPORT, report)
            job.note(path, reference, inspection)

    draft = job.covering_email(path, inspection)
    return Issued(findings, acknowledged, list(reasons), tested, kept, reasons, draft)


def _read_manifests(
    paths: Sequence[str], named_checksums: StrPath | None, has_ledger: bool
) -> tuple[list[ListedSet], list[Finding]]:
    """Read each Set's manifest and checksums, the earliest made first."""
    if not paths:
        raise failure("usage", "name the manifest")
    sets = []
    findings: list[Finding] = []
    for path in paths:
        with collecting(findings):
            listed, faults = read_manifest(path)
            findings += faults
            sets.append(ListedSet(Path(path), listed))
    raise_if_failed(findings)

    first = sets[0].manifest
    for one in sets:
        if (one.manifest.job, one.manifest.agency) != (first.job, first.agency):
            message = f"it is for {one.manifest.job}, but one report covers one job: {first.job}"
            findings.append(Finding("usage", message, str(one.path)))
        findings += _add_checksums(one, named_checksums, len(sets) == 1, has_ledger)
    if named_checksums and not any(one.vouched_for for one in sets):
        message = "it does not list all the VEOs of any of the manifests"
        findings.append(Finding("checksums-invalid", message, str(named_checksums)))
    raise_if_failed(findings)
    return sorted(sets, key=lambda one: dates.instant(one.manifest.created)), findings


def _add_checksums(
    one: ListedSet, named: StrPath | None, is_alone: bool, has_ledger: bool
) -> list[Finding]:
    """Give a Set the checksums that it is tested against, and return any faults in those.

    With several Sets, a file counts only for one whose VEOs it lists. So does one beside the
    manifest of a job that has a ledger, since `verify` passed over any other.
    """
    keys = by_name(one.manifest).keys()
    findings: list[Finding] = []
    if named:
        sums, findings = checksum_file.read(named)
        if is_alone or keys <= sums.keys():
            one.checksum_files[Path(named)] = one.vouched_for = sums

    if is_alone and not has_ledger and (found := checksum_file.beside(one.path)):
        beside = checksum_file.Beside(found[-1], *checksum_file.read(found[-1]))
    else:
        beside = checksum_file.of_manifest(one.path, keys)
    if beside.path and fs.real(beside.path) in map(fs.real, one.checksum_files):
        return findings
    if beside.path:
        one.checksum_files[beside.path] = beside.checksums
    return findings + beside.findings


class _Job:
    """The job's ledger. Without a file, one is kept in memory for this run."""

    def __init__(self, sets: Sequence[ListedSet], path: Path | None) -> None:
        self._listed = sets
        self._path = path
        self.ledger = ledger_file.read(path) if path else Ledger()
        self.sets = self._join(self.ledger)

    def _join(self, ledger: Ledger) -> dict[int, ListedSet]:
        joined = {}
        # A ledger that doesn't yet say whose it is learns that from the manifest it was begun with.
        for one in sorted(self._listed, key=lambda o: not ledger_file.find_set(ledger, o.manifest)):
            sums = next(iter(one.checksum_files.values()), None)
            where = self._path or Path()
            joined[ledger_file.join(ledger, where, one.manifest, one.path, sums).number] = one
        return joined

    def note(self, report: Path, reference: str, inspection: Inspection) -> None:
        """Record that a report was issued."""
        if not self._path:
            _add_issue(self.ledger, report, reference, inspection)
            return
        with ledger_file.changing(self._path) as self.ledger:
            self._join(self.ledger)
            _add_issue(self.ledger, report, reference, inspection)

    def covering_email(self, report: Path, inspection: Inspection) -> Draft:
        titles = {item.name: item.title for one in self._listed for item in one.manifest.items}
        standing = where_receipt_stands(self.ledger)
        accepted = {standing.arrivals[key].name: sha for key, sha in inspection.checksums.items()}
        return letters.covering_email(standing, report, accepted, titles)


def _add_issue(ledger: Ledger, report: Path, reference: str, inspection: Inspection) -> None:
    now = dates.now()
    issue = Issue(
        time=now,
        path=str(report),
        sha256=digest_of(report),
        reference=reference,
        acknowledged=len(inspection.sound),
        not_acknowledged={
            name: "" if names.key(name) in inspection.absent else why
            for name, why in inspection.reasons.items()
        },
    )
    ledger.issued.append(issue)
    if inspection.moved_out:
        ledger.history.append(Refused(time=now, names=inspection.moved_out, why=MOVED_OUT))
    ledger.history.append(
        ReportIssued(time=now, acknowledged=inspection.checksums, failed=inspection.failed)
    )
    # Its covering email tells the agency of all that must come again. The report stays last.
    if told := where_receipt_stands(ledger).to_tell():
        ledger.history.insert(-1, Replied(time=now, names=[names.key(one.name) for one in told]))


def _parse_reference(text: str) -> str:
    if not (reference := " ".join(text.split())).isprintable():
        raise ValueError("plain text")
    return reference


def _identifier(veo: Veo, manifest: Manifest) -> Identifier:
    own = veo.description.identifier
    if veo.description.version == 2:
        return own
    return own._replace(agency=str(manifest.agency), series=str(manifest.series))
