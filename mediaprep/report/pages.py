"""What the page says for each kind of result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from mediaprep import record
from mediaprep.base import files, names, outputs
from mediaprep.base.catalogue import CATALOGUE
from mediaprep.base.files import StrPath
from mediaprep.base.findings import Finding, Result, has_errors
from mediaprep.base.wording import count, size
from mediaprep.manifest.model import Manifest
from mediaprep.media import shipping
from mediaprep.media.table import LARGEST
from mediaprep.record import Build
from mediaprep.report.html import Page, Piece, render
from mediaprep.transfer import Label, Transfer
from mediaprep.veo.model import Description, Identifier, Source, Veo

if TYPE_CHECKING:
    from mediaprep.check import Checked
    from mediaprep.custody.reconcile import Reconciled
    from mediaprep.verify.result import Verified

_KEEP = "Keep your copies until PROV's custody report accepts them."
_REJECTED = CATALOGUE["veo-rejected"]


@dataclass(frozen=True)
class Reported(Result):
    build: Build | None  # if the page is of one


def write_report(subject: StrPath | Result, output: StrPath) -> Reported:
    """Write the page for a build folder, a manifest file, or the result of a job."""
    outputs.guard(output, [] if isinstance(subject, Result) else [subject])
    if not isinstance(subject, Result) and Path(subject).is_dir():
        subject = record.load_build(subject)
    page = _for_result(subject) if isinstance(subject, Result) else _for_manifest(subject)
    files.write_text(output, render(page))
    return Reported(page.findings, subject if isinstance(subject, Build) else None)


def for_build(build: Build) -> Iterator[str]:
    return render(_build(build))


def _for_manifest(path: StrPath) -> Page:
    from mediaprep.manifest.read import read_manifest

    return _manifest(*read_manifest(path))


def _for_result(result: Result) -> Page:
    from mediaprep.check import Checked
    from mediaprep.custody.reconcile import Reconciled
    from mediaprep.verify.result import Verified

    match result:
        case Build():
            return _build(result)
        case Checked():
            return _checked(result)
        case Verified():
            return _verified(result)
        case Reconciled():
            return _reconciled(result)
    verdict = "No errors" if result.ok else "FAILED: the job was not done"
    return Page(
        "mediaprep", "neutral" if result.ok else "bad", verdict, _KEEP, {}, result.findings, []
    )


def _details(transfer: Transfer | Manifest | None) -> dict[str, object]:
    if transfer is None:
        return {}
    return {
        "Job": transfer.job,
        "Agency": f"VA {transfer.agency}",
        "Series": f"VPRS {transfer.series}",
        "Consignment": transfer.consignment,
    }


def _build(build: Build) -> Page:
    veos, media = build.veos, build.media
    built = f"Built: {count(len(veos), 'VEO')} on {count(len(build.volumes), 'volume')}"
    checklist = shipping.checklist(media.manifest_type, has_pieces=True)
    verdict, explanation = built, "Each VEO passed the check for what PROV would reject."
    if build.rejected_aboard:
        verdict, explanation = str(build.caution), f"Don't send this build. {_REJECTED.advice}"
        checklist[0] = f"Don't send this build: {build.caution}."
    elif build.caution:
        verdict, explanation = f"{built}, unchecked", f"{build.caution}. Run `mediaprep check`."
    if build.left_out:
        explanation += f" Left out, and still to be sent: {count(len(build.left_out), 'VEO')}."
    return Page(
        title=f"Transfer {build.transfer.job}",
        tone="bad" if build.rejected_aboard else "neutral",
        verdict=verdict,
        explanation=f"{explanation} This page does not show that media were written. {_KEEP}",
        details={
            **_details(build.transfer),
            "Media": media.title,
            "Label date": build.transfer.date,
            "Size of the VEOs": size(sum(veo.source.size for veo in veos)),
        },
        findings=build.findings,
        veos=veos,
        pieces=[
            Piece(str(v.label), v.file, len(v.veos), v.size, media.capacity) for v in build.volumes
        ],
        volume_of={veo.name: volume.number for volume in build.volumes for veo in volume.veos},
        status_of=dict.fromkeys(build.rejected_aboard, "Rejected"),
        checklist=checklist,
    )


def _manifest(manifest: Manifest, findings: Sequence[Finding]) -> Page:
    media_type = manifest.pieces[0].media_type if manifest.pieces else None
    faulty = has_errors(findings)
    return Page(
        title=f"Manifest of {manifest.job}",
        tone="bad" if faulty else "neutral",
        verdict="The manifest is faulty"
        if faulty
        else f"Lists {count(len(manifest.items), 'VEO')}",
        explanation=f"Only the manifest was read: no volume or VEO was checked. {_KEEP}",
        details={**_details(manifest), "Media": media_type or "none (electronic)"},
        findings=findings,
        veos=_listed(manifest),
        pieces=[
            Piece(str(Label(manifest.job, manifest.agency, piece.date, piece.number, piece.total)))
            for piece in manifest.pieces
        ],
        checklist=shipping.checklist(media_type, has_pieces=bool(manifest.pieces)),
    )


def _listed(manifest: Manifest) -> list[Veo]:
    """A manifest's items in the shape of VEOs, with what it doesn't know left empty."""
    return [
        Veo(
            Source(item.name, "", item.size_kb * 1000, 0, 0),
            Description(
                version=0,
                is_record=item.record is not None,
                identifier=Identifier(None, None, item.files or ("",), item.record),
                title=item.title,
                classification=item.classification,
                access=item.access,
                disposal=item.disposal,
                start=item.start,
                end=item.end,
                rights="",
                filed_in=(),
            ),
        )
        for item in manifest.items
    ]


def _failed(findings: Sequence[Finding]) -> dict[str, str]:
    return {
        finding.file: "Missing" if finding.code == "veo-missing" else "Failed"
        for finding in findings
        if finding.file and finding.severity == "error"
    }


def _checked(result: "Checked") -> Page:
    return Page(
        title="Check of a Set",
        tone="good" if result.ok else "bad",
        verdict=result.verdict,
        explanation=result.how,
        details={"VEOs": f"{result.found:,}"},
        findings=result.findings,
        veos=result.veos,
        status_of={veo.name: "Passed" for veo in result.veos} | _failed(result.findings),
    )


def _verified(result: "Verified") -> Page:
    manifest = result._manifest
    capacity = LARGEST.get(manifest.pieces[0].media_type) if manifest.pieces else None
    if manifest.pieces and manifest.pieces[0].media_type.endswith("TAPE"):
        capacity = None  # the manifest doesn't say which generation
    passed = "Present" if result.depth == "quick" else "Verified"
    on = {key: v.label.number for v in result.volumes if v.label for key in v.veos}
    is_shallow = result.depth in ("manifest", "quick")
    return Page(
        title=f"Verification of {manifest.job}",
        tone=("neutral" if is_shallow else "good") if result.ok and not result.rejected else "bad",
        verdict=result.verdict,
        explanation=result.how + (f" {result.caution}." if result.caution else ""),
        details=_details(manifest),
        findings=result.findings,
        veos=_listed(manifest),
        pieces=[
            Piece(str(v.label or "No label"), v.path, len(v.veos), v.size, capacity, not v.ok)
            for v in result.volumes
        ]
        + [
            Piece(str(p.label), f"{p.path} (from the ledger, {p.time[:10]})", len(p.veos))
            for p in result.earlier
        ],
        volume_of={
            i.name: on[names.key(i.name)] for i in manifest.items if names.key(i.name) in on
        },
        status_of={item.name: "Not checked" for item in manifest.items}
        | dict.fromkeys(result.verified, passed)
        | _failed(result.findings),
    )


def _reconciled(result: "Reconciled") -> Page:
    return Page(
        title=f"Custody of {result.transfer.job if result.transfer else 'a Set'}",
        tone="good" if result.ok and not result.in_doubt else "bad",
        verdict=result.verdict,
        explanation="Only a VEO marked Accepted may be disposed of. Keep all the others.",
        details=_details(result.transfer),
        findings=result.findings,
        veos=result.veos,
        status_of=dict.fromkeys(result.accepted, "Accepted")
        | {name: f"Accepted as {theirs}" for name, theirs in result.prov_identifiers.items()}
        | dict.fromkeys(result.outstanding, "Outstanding"),
    )
