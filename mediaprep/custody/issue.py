"""The archivist's side: acknowledge the VEOs that arrived whole."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mediaprep import dates, files, names, outputs
from mediaprep.check import apply_test
from mediaprep.custody import document
from mediaprep.files import StrPath
from mediaprep.findings import Finding, Result, failure, keeping, raise_if_failed
from mediaprep.manifest.compare import compare_set
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.read import read_manifest
from mediaprep.progress import Progress
from mediaprep.transfer import parse_setting
from mediaprep.veo.find import Paths
from mediaprep.veo.integrity import check_unchanged
from mediaprep.veo.model import Identifier, Veo
from mediaprep.veo.read import read_set


@dataclass(frozen=True)
class Issued(Result):
    acknowledged: Sequence[str]
    not_acknowledged: Sequence[str]  # of those in the manifest


def issue_custody(
    paths: Paths,
    manifest: StrPath,
    reference: str,
    output: StrPath,
    *,
    date: str | datetime.date | None = None,
    strict: bool = False,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Issued:
    """Write a custody report for the VEOs that match the manifest and their own signatures."""
    reference = parse_setting("reference", reference, _parse_reference)
    day = parse_setting("date", date or datetime.date.today(), dates.parse_day)
    outputs.guard(output, [manifest])
    listed, findings = read_manifest(manifest)
    raise_if_failed(findings)
    found = read_set(paths, extensions, progress)
    findings += found.findings + compare_set(found, listed)
    findings += apply_test(check_unchanged, found, progress)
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
            raise failure("nothing-to-check", "no VEO passed, so no report was written")
        identifiers = (_identifier(veo, listed) for veo in sound)
        files.write_text(output, document.render(reference, day, identifiers))
    good = {names.key(veo.name) for veo in sound}
    others = [item.name for item in listed.items if names.key(item.name) not in good]
    return Issued(findings, [veo.name for veo in sound], others)


def _parse_reference(text: str) -> str:
    if not (reference := " ".join(text.split())).isprintable():
        raise ValueError("plain text")
    return reference


def _identifier(veo: Veo, manifest: Manifest) -> Identifier:
    own = veo.description.identifier
    if veo.description.version == 2:
        return own
    return own._replace(agency=str(manifest.agency), series=str(manifest.series))
