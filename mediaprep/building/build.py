"""Check everything, then write the volumes, then the documents, and the manifest last."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from mediaprep import record
from mediaprep.base import dates, fs, names, parallel, tables
from mediaprep.base.findings import (
    Finding,
    collecting,
    failure,
    has_errors,
    keeping,
    os_errors,
    raise_if_failed,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress
from mediaprep.building import editions, inventory
from mediaprep.building.folder import OutputFolder
from mediaprep.building.recall import recalled
from mediaprep.building.report import build_page
from mediaprep.building.writer import VolumeWriter, unaltered
from mediaprep.manifest import checksums, model
from mediaprep.manifest import schema as schemas
from mediaprep.manifest.write import render
from mediaprep.media.table import Media
from mediaprep.plan import split, volume_format
from mediaprep.record import Build
from mediaprep.report import html
from mediaprep.transfer import Transfer
from mediaprep.veo import content, sets
from mediaprep.veo.content import Reader
from mediaprep.veo.find import Paths, each
from mediaprep.veo.read import CHECK_ALL, read_set
from mediaprep.veo.screening import (
    Screened,
    as_warnings,
    checksums_of,
    rejected_in,
    save_list,
    screen,
)

_SMALL = 64_000  # bytes: describing a VEO reads much of one this small anyway
_MANY = 30_000  # VEOs, from which memory counts for more than time


@parallel.keeping_helpers()
def build_transfer(
    paths: Paths,
    out: StrPath,
    transfer: Transfer,
    media: Media,
    *,
    images: bool = True,
    check: bool | None = None,
    leave_out: StrPath | None = None,
    force: bool = False,
    strict: bool = False,
    schema: StrPath | None = None,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Build:
    """Write a Set's volumes, labels and manifest into `out`, or go on with a build begun there.

    A VEO that PROV would reject draws a warning. With `check=True` it stops the build, and with
    `leave_out` it is listed in that file instead of being built. `check=False` doesn't look.
    """
    path, paths = Path(out), each(paths)
    if leave_out and check is False:
        raise failure("usage", "--leave-out and --no-check contradict each other")
    reader = Reader()
    if check is None and not leave_out:
        # Small VEOs are checked as they are described, and the others as they are copied.
        reader = Reader(CHECK_ALL if strict else _SMALL)
        found = read_set(paths, extensions, progress, path, reader.check_above)
        screened = Screened(found, rejected_in(found.faults))
    else:
        screened = screen(paths, extensions, progress, bool(check), leave_out, path)
        found = screened.found
    folder, trouble = None, list[Finding]()
    with collecting(trouble), os_errors("write-failed", path):
        folder = OutputFolder(path)
    transfer = transfer.dated(folder.date if folder and not force else None)
    plan = split(found.veos, media, transfer)
    manifest = model.derive(
        found.veos, transfer, media.manifest_type, len(plan.volumes), dates.now()
    )
    findings = [
        *found.findings,
        *plan.findings,
        *sets.identity_findings(found.veos, transfer.agency, transfer.series),
    ]
    findings += model.losses(found.veos, manifest.items)
    findings += as_warnings(found.faults)
    with collecting(findings):
        rules = schemas.load(schema)
        findings += [] if has_errors(findings) else schemas.check(manifest, rules)
    with collecting(findings), os_errors("write-failed", path):
        raise_if_failed(trouble)
        assert folder
        # A Set that could not all be read can't be compared with what is there.
        findings += folder.objections(transfer, plan, found.sources, force or not found.veos)
        findings += folder.fit_findings(plan, images)
    raise_if_failed(findings, strict)
    if len(manifest.items) > _MANY:
        manifest = replace(manifest, items=())  # makes room for a disc's directories

    with keeping(findings), os_errors("write-failed", path):
        fs.mkdir(path, parents=True, exist_ok=True)
        with fs.locked(path / names.LOCK):
            folder = OutputFolder(path)  # another run may have ended since the first look
            raise_if_failed(list(folder.objections(transfer, plan, found.sources, force)))
            known = {} if force else unaltered(found.sources, folder.checksums, reader, progress)
            edition = folder.edition(transfer, plan, manifest.created)
            manifest = replace(manifest, created=edition.created)
            folder.begin(transfer, edition, [volume.file for volume in plan.volumes if images])
            form = volume_format(media, found.sources)
            writer = VolumeWriter(form, folder, reader, known)
            reads, structures = writer.write_all(plan, images, progress)
            content.require_unchanged(found.sources)
            sums = {name: read.sha256 for name, read in reads.items()}
            faults = [fault for read in reads.values() for fault in read.faults]
            later = as_warnings(faults) + sets.duplicate_content(found.veos, sums)
            raise_if_failed(later, strict)
            rejected = screened.rejected
            if rejected is not None:
                rejected = sorted({*rejected, *rejected_in(faults)}, key=names.natural)
            built = Build(
                findings=findings + later,
                media=media,
                volumes=plan.volumes,
                minimum_volumes=plan.minimum_volumes,
                folder=path,
                transfer=transfer,
                created=manifest.created,
                has_images=images,
                checksums=sums,
                structures=structures,
                rejected=rejected,
                left_out=screened.left_out,
                left_out_checksums=checksums_of(screened.left_out),
                set_folders=[*dict.fromkeys(map(os.path.abspath, filter(fs.is_dir, paths)))],
            )
            if rejected is None:
                built = recalled(built, editions.earlier(path))
                raise_if_failed(built.rejections, strict)
            built = editions.dated(built, folder.finished)
            save_list(leave_out, built.left_out)
            _write_documents(built)
            folder.end()
            manifest = replace(manifest, items=manifest.items or model.items_for(found.veos))
            fs.write_text(path / names.MANIFEST, render(manifest))
            replaced = edition.sent is not None and edition.sent != folder.manifest_digest()
            built = editions.settle(built, edition.replaced, force)
    return replace(built, replaced=replaced)


def _write_documents(built: Build) -> None:
    folder = built.folder
    fs.write_text(folder / names.LABELS, (f"{volume.label}\n" for volume in built.volumes))
    fs.write_text(folder / names.CHECKSUMS, checksums.render(built.checksums))
    fs.write_text(folder / names.INVENTORY, inventory.render(built), tables.ENCODING)
    fs.write_text(folder / names.REPORT, html.render(build_page(built)))
    fs.write_text(folder / names.RECORD, record.render(built))
