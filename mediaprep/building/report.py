"""The page for a build, and writing the page for a build, a manifest or any job's result."""

from dataclasses import dataclass
from pathlib import Path

from mediaprep.base import fs, outputs
from mediaprep.base.catalogue import CATALOGUE
from mediaprep.base.findings import Result
from mediaprep.base.fs import StrPath
from mediaprep.base.page import KEEP, Page, Piece
from mediaprep.base.wording import count, size
from mediaprep.manifest import page as manifest_page
from mediaprep.manifest.read import read_manifest
from mediaprep.media import shipping
from mediaprep.report.html import render
from mediaprep.store import record
from mediaprep.store.record import Build
from mediaprep.veo import sets

_REJECTED = CATALOGUE["veo-rejected"]


@dataclass(frozen=True)
class Reported(Result):
    """A page that has been written."""

    build: Build | None  # if the page is of one
    kept_earlier: Path | None = None  # the new name of a register's page that was there


def write_report(subject: StrPath | Result, output: StrPath) -> Reported:
    """Write the page for a build folder, a manifest file, or the result of a job."""
    outputs.guard(output, outputs.Kind.PAGE, [] if isinstance(subject, Result) else [subject])
    if not isinstance(subject, Result) and fs.is_dir(subject):
        subject = record.load_build(subject)
    if isinstance(subject, Build):
        page = build_page(subject)
    elif isinstance(subject, Result):
        page = subject.page()
    else:
        page = manifest_page.page(*read_manifest(subject))
    kept = outputs.write(output, outputs.Kind.PAGE, render(page))
    return Reported(page.findings, subject if isinstance(subject, Build) else None, kept)


def build_page(build: Build) -> Page:
    veos, media = build.veos, build.media
    built = f"Built: {count(len(veos), 'VEO')} on {count(len(build.volumes), 'volume')}"
    if media.is_upload:
        built = f"Built: {count(len(veos), 'VEO')}, to be uploaded"
    checklist = shipping.checklist(media.manifest_type, has_pieces=not media.is_upload)
    pieces = [] if media.is_upload else build.volumes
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
        explanation=f"{explanation} This page does not show that media were written. {KEEP}",
        details={
            **build.transfer.details,
            **({"Sender": build.contact} if build.contact else {}),
            "Media": media.title,
            "Label date": build.transfer.date,
            "Size of the VEOs": size(sum(veo.source.size for veo in veos)),
        },
        findings=build.findings,
        files=sets.listing(veos),
        pieces=[
            Piece(
                str(v.label),
                v.file,
                len(v.veos),
                v.size,
                media.capacity,
                False,
                sets.summary(v.veos),
            )
            for v in pieces
        ],
        volume_of={veo.name: volume.number for volume in build.volumes for veo in volume.veos},
        status_of=dict.fromkeys(build.rejected_aboard, "Rejected"),
        checklist=checklist,
    )
