"""The archivist's side: acknowledge the VEOs that arrived whole."""

import datetime
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from mediaprep.base import dates, files, names, outputs, parallel
from mediaprep.base.files import StrPath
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
from mediaprep.base.progress import Advance, Progress, meter
from mediaprep.custody import document
from mediaprep.manifest import checksums as checksum_file
from mediaprep.manifest.compare import compare_set
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.read import read_manifest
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


def issue_custody(
    paths: Paths,
    manifest: StrPath,
    reference: str,
    output: StrPath,
    *,
    checksums: StrPath | None = None,
    check: bool = False,
    date: str | datetime.date | None = None,
    strict: bool = False,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Issued:
    """Write a custody report for the VEOs that match the manifest and their own signatures."""
    reference = parse_setting("reference", reference, _parse_reference)
    day = parse_setting("date", date or datetime.date.today(), dates.parse_day)
    outputs.guard(output, [manifest, checksums], replaces="custody report")
    listed, findings = read_manifest(manifest)
    sums, faults = checksum_file.read(checksums) if checksums else ({}, [])
    raise_if_failed(findings + faults)
    if listed.job not in jobs_named(reference, listed.job[:2]):
        message = f"the reference '{reference}' does not name the job {listed.job}"
        findings.append(Finding("report-doubtful", message, str(output)))
    found = read_set(paths, extensions, progress, check_up_to=CHECK_ALL if check else CHECK_NONE)
    findings += found.findings + compare_set(found, listed)
    findings += dict.fromkeys([*found.faults, *_changed(found, sums, progress)])
    findings += _differing(found.sources, sums, progress)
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
            stale = f"; {output} is from an earlier run" if os.path.exists(output) else ""
            raise failure("nothing-to-check", f"no VEO passed, so no report was written{stale}")
        identifiers = (_identifier(veo, listed) for veo in sound)
        files.write_text(output, document.render(reference, day, identifiers))
    good = {names.key(veo.name) for veo in sound}
    others = [item.name for item in listed.items if names.key(item.name) not in good]
    return Issued(findings, [veo.name for veo in sound], others)


def _changed(found: VeoSet, sums: Mapping[str, str], progress: Progress | None) -> list[Finding]:
    jobs = [(veo.source, names.key(veo.name) in sums) for veo in found.veos]
    advance = meter(progress, "Checking signatures", sum(source.size for source, _ in jobs))
    answers = parallel.run(_check_files, jobs, advance, lambda job: 3 * job[0].size)
    return [finding for answer in answers for finding in answer]


def _check_files(jobs: Sequence[tuple[Source, bool]], advance: Advance) -> list[list[Finding]]:
    answers = []
    for source, has_checksum in jobs:
        findings: list[Finding] = []
        with (
            collecting(findings),
            os_errors("set-unreadable", source.name),
            open(source.path, "rb", buffering=0) as file,
        ):
            findings += integrity.check_unchanged(file, source.size, has_checksum)
        answers.append(located(findings, source.name))
        advance(source.size)
    return answers


def _differing(
    sources: Sequence[Source], sums: Mapping[str, str], progress: Progress | None
) -> Iterator[Finding]:
    if not sums:
        return
    advance = meter(progress, "Comparing checksums", sum(source.size for source in sources))
    for source, digest in zip(sources, content.checksums(sources, advance), strict=True):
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
