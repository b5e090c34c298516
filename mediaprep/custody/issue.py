"""The archivist's side: acknowledge the VEOs that arrived whole."""

import datetime
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from mediaprep.base import dates, fs, names, outputs, parallel
from mediaprep.base.findings import (
    Finding,
    Result,
    collecting,
    failure,
    keeping,
    located,
    os_errors,
    raise_if_failed,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Advance, Progress, meter
from mediaprep.custody_report import message as report_xml
from mediaprep.manifest import checksums as checksum_file
from mediaprep.manifest.compare import compare_set
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.read import read_manifest
from mediaprep.store import ledger as stored_ledger
from mediaprep.store.kept_reports import digest_of
from mediaprep.store.ledger import Issue
from mediaprep.transfer import jobs_named, parse_setting
from mediaprep.veo import content, integrity, sets
from mediaprep.veo.find import Paths
from mediaprep.veo.model import Identifier, Source, Veo
from mediaprep.veo.read import CHECK_ALL, CHECK_NONE, VeoSet, read_set


@dataclass(frozen=True)
class Issued(Result):
    """A custody report that has been written."""

    acknowledged: Sequence[str]
    not_acknowledged: Sequence[str]  # of those in the manifest
    checksums: Sequence[Path] = ()  # the files of checksums that were tested
    kept_earlier: Path | None = None  # the new name of a report that said something more


def issue_custody(
    paths: Paths,
    manifest: StrPath,
    reference: str,
    output: StrPath,
    *,
    checksums: StrPath | None = None,
    check: bool = False,
    date: str | datetime.date | None = None,
    ledger: StrPath | None = None,
    strict: bool = False,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Issued:
    """Write a custody report for the VEOs that match the manifest and their own signatures.

    They must also match `checksums`, and the latest file of checksums beside the manifest.
    The issue is noted in `ledger`, which is that of `verify_volumes`.
    """
    reference = parse_setting("reference", reference, _parse_reference)
    day = parse_setting("date", date or datetime.date.today(), dates.parse_day)
    tested = _checksum_files(manifest, checksums)
    outputs.guard(output, outputs.Kind.CUSTODY_REPORT, [manifest, *tested])
    listed, findings = read_manifest(manifest)
    lists = [checksum_file.read(path) for path in tested]
    raise_if_failed(findings + [fault for _, faults in lists for fault in faults])
    if ledger:
        outputs.guard(ledger, outputs.Kind.LEDGER, [manifest, output, *tested])
        stored_ledger.read_ledger(Path(ledger), listed)  # refused now, if it is another Set's
    sums = lists[0][0] if checksums else {}  # a file that nobody named excuses no other test
    if listed.job not in jobs_named(reference, listed.job[:2]):
        message = f"the reference '{reference}' does not name the job {listed.job}"
        findings.append(Finding("report-doubtful", message, str(output)))
    found = read_set(paths, extensions, progress, check_up_to=CHECK_ALL if check else CHECK_NONE)
    findings += found.findings + compare_set(found, listed)
    findings += dict.fromkeys([*found.faults, *_changed(found, sums, progress)])
    findings += dict.fromkeys(_differing(found.sources, [s for s, _ in lists], progress))
    findings += _copies([veo for veo in found.veos if names.key(veo.name) not in sums])
    findings += [
        Finding("metadata-missing", "it has no record identifier to acknowledge", veo.name)
        for veo in found.veos
        if veo.description.is_record and not veo.description.identifier.record
    ]
    failed = {names.key(f.file) for f in findings if f.file and f.severity == "error"}
    sound = [veo for veo in found.veos if names.key(veo.name) not in failed]
    if strict:
        raise_if_failed(findings, strict)
    with keeping(findings):
        if not sound:
            stale = f"; {output} is from an earlier run" if fs.exists(output) else ""
            raise failure("nothing-to-check", f"no VEO passed, so no report was written{stale}")
        identifiers = (_identifier(veo, listed) for veo in sound)
        report = report_xml.render(reference, day, identifiers)
        kept = outputs.write(output, outputs.Kind.CUSTODY_REPORT, report)
    good = {names.key(veo.name) for veo in sound}
    others = [item.name for item in listed.items if names.key(item.name) not in good]
    with collecting(findings):
        if ledger:
            errors = (
                f for f in reversed(findings) if f.severity == "error" and f.code != "veo-missing"
            )
            said = {names.key(f.file or ""): f.message for f in errors}
            why = {name: said.get(names.key(name), "") for name in others}
            path = os.path.abspath(output)
            issue = Issue(dates.now(), path, digest_of(Path(path)), reference, len(sound), why)
            with stored_ledger.changing(Path(ledger), listed) as rows:
                rows.issued.append(issue)
    return Issued(findings, [veo.name for veo in sound], others, tested, kept)


def _checksum_files(manifest: StrPath, named: StrPath | None) -> list[Path]:
    given = [Path(named)] if named else []
    real = set(map(fs.real, given))
    return given + [p for p in checksum_file.beside(manifest)[-1:] if fs.real(p) not in real]


def _changed(found: VeoSet, sums: Mapping[str, str], progress: Progress | None) -> list[Finding]:
    jobs = [(veo.source, names.key(veo.name) in sums) for veo in found.veos]
    advance = meter(progress, "Checking signatures", sum(source.size for source, _ in jobs))
    answers = parallel.run(_check_files, jobs, advance, lambda job: 3 * job[0].size)
    return [finding for answer in answers for finding in answer]


def _check_files(jobs: Sequence[tuple[Source, bool]], advance: Advance) -> list[list[Finding]]:
    def check(job: tuple[Source, bool], advance: Advance) -> list[Finding]:
        source, has_checksum = job
        findings: list[Finding] = []
        with (
            collecting(findings),
            os_errors("set-unreadable", source.name),
            fs.open(source.path, "rb", buffering=0) as file,
        ):
            findings += integrity.check_unchanged(file, source.size, has_checksum)
        advance(source.size)
        return located(findings, source.name)

    return fs.each_file(check, jobs, lambda job: job[0].size, advance)


def _differing(
    sources: Sequence[Source], lists: Sequence[Mapping[str, str]], progress: Progress | None
) -> Iterator[Finding]:
    if not lists:
        return
    advance = meter(progress, "Comparing checksums", sum(source.size for source in sources))
    for source, digest in zip(sources, content.checksums(sources, advance), strict=True):
        for sums in lists:
            if (expected := sums.get(names.key(source.name))) is None:
                yield checksum_file.absent(source.name)
            elif digest != expected:
                yield checksum_file.differs(source.name)


def _copies(veos: Sequence[Veo]) -> Iterator[Finding]:
    """The first of each group stands, as those bytes did arrive."""
    for first, *others in sets.same_content(veos):
        message = f"it is byte for byte the same as {first.name}"
        yield from (Finding("veo-copied", message, veo.name) for veo in others)


def _parse_reference(text: str) -> str:
    if not (reference := " ".join(text.split())).isprintable():
        raise ValueError("plain text")
    return reference


def _identifier(veo: Veo, manifest: Manifest) -> Identifier:
    own = veo.description.identifier
    if veo.description.version == 2:
        return own
    return own._replace(agency=str(manifest.agency), series=str(manifest.series))
