"""Check everything, then write the volumes and the documents, and the manifest last."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

from mediaprep.base import dates, fs, names, parallel
from mediaprep.base.findings import (
    Finding,
    collecting,
    failure,
    has_errors,
    keeping,
    os_errors,
    raise_if_failed,
    require_one_of,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress
from mediaprep.building import rebuilding, second_copies, touched
from mediaprep.building.documents import Drafts
from mediaprep.building.folder import OutputFolder
from mediaprep.building.recall import recalled
from mediaprep.building.writer import VolumeWriter, unaltered
from mediaprep.check import Checked, as_it_is_now
from mediaprep.manifest import model
from mediaprep.manifest import schema as schemas
from mediaprep.manifest.write import render
from mediaprep.media.table import Media
from mediaprep.plan import Plan, split, volume_format
from mediaprep.store.record import Build
from mediaprep.transfer import Transfer
from mediaprep.veo import screening, sets
from mediaprep.veo.content import Reader
from mediaprep.veo.find import Paths, each
from mediaprep.veo.read import CHECK_ALL, CHECK_NONE, read_set
from mediaprep.veo.screening import Screened, as_warnings, rejected_in

_SMALL = 64_000  # bytes: describing a VEO reads much of one this small anyway
_MANY = 30_000  # VEOs, from which memory counts for more than time


@parallel.keeping_helpers()
def build_transfer(
    paths: Paths | Checked,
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
    contact: str = "",
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Build:
    """Write a Set's volumes, labels and manifest into `out`, or go on with a build begun there.

    A VEO that PROV would reject draws a warning. With `check=True` it stops the build, and with
    `leave_out` it is listed in that file instead of being built. `check=False` doesn't look.
    `paths` may be what `check_set` found, which saves checking again.
    """
    require_one_of("check", check, (None, True, False))
    job = _Job(
        out=Path(out),
        images=images and not media.is_upload,
        check=None if check is None else bool(check),
        leave_out=leave_out,
        force=force,
        strict=strict,
        contact=contact,
        progress=progress,
    )
    screened, set_folders = job.read(paths, tuple(extensions))
    with fs.noting_lacks() as lacks:
        prepared = job.prepare(screened, transfer, media, schema)
        with keeping(prepared.plan.findings), os_errors("write-failed", job.out):
            fs.mkdir(job.out, parents=True, exist_ok=True)
            with fs.locked(job.out / names.LOCK):
                built = job.write(prepared, set_folders)
    return replace(built, findings=lacks.added_to(built.findings))


@dataclass(frozen=True)
class _Prepared:
    screened: Screened
    transfer: Transfer
    plan: Plan  # with all the findings so far
    manifest: model.Manifest


@dataclass(frozen=True)
class _Job:
    out: Path
    images: bool
    check: bool | None
    leave_out: StrPath | None
    force: bool
    strict: bool
    contact: str
    progress: Progress | None

    def read(self, paths: Paths | Checked, extensions: Sequence[str]) -> tuple[Screened, list[str]]:
        """The Set, and its folders. Unless a fault would stop it, large VEOs are checked later."""
        if self.leave_out and self.check is False:
            raise failure("usage", "--leave-out and --no-check contradict each other")
        endings = None if isinstance(paths, Checked) else extensions
        screening.guard_list(self.leave_out, self.out, endings)
        if isinstance(paths, Checked):
            found, named, extensions = as_it_is_now(paths, self.out)
        else:
            is_decisive = self.check or self.leave_out or self.strict
            depth = CHECK_NONE if self.check is False else CHECK_ALL if is_decisive else _SMALL
            named = each(paths)
            found = read_set(named, extensions, self.progress, self.out, depth, fs.SMALL)
        files = {source.path for source in found.sources}
        others = [path for path in dict.fromkeys(map(os.path.abspath, named)) if path not in files]
        screened = screening.sift(found, extensions, bool(self.check), self.leave_out)
        return screened, list(compress(others, fs.each(fs.is_dir, others)))

    def prepare(
        self, screened: Screened, transfer: Transfer, media: Media, schema: StrPath | None
    ) -> _Prepared:
        """Plan, and raise every objection in one run, before anything is written."""
        found, folder, trouble = screened.found, None, list[Finding]()
        with collecting(trouble), os_errors("write-failed", self.out):
            folder = OutputFolder(self.out)
        transfer = transfer.dated(folder.date if folder and not self.force else None)
        plan = split(found.veos, media, transfer)
        kind, pieces = media.manifest_type, len(plan.volumes)
        manifest = model.derive(found.veos, transfer, kind, pieces, dates.now())
        findings = [*found.findings, *plan.findings]
        findings += sets.identity_findings(found.veos, transfer.agency, transfer.series)
        findings += model.losses(found.veos, manifest.items) + as_warnings(found.faults)
        with collecting(findings):  # our own schema is tested as the manifest is written
            if schema and (rules := schemas.load(schema)) and not has_errors(findings):
                findings += schemas.check(render(manifest), rules)
        with collecting(trouble), os_errors("write-failed", self.out):
            if folder:  # a Set that could not all be read can't be compared with what is there
                is_moot = self.force or not found.veos
                trouble += folder.objections(transfer, plan, found.sources, is_moot)
                trouble += folder.fit_findings(plan, self.images)
        raise_if_failed(findings := findings + trouble, self.strict)
        if len(manifest.items) > _MANY:
            manifest = replace(manifest, items=())  # makes room for a disc's directories
        return _Prepared(screened, transfer, replace(plan, findings=findings), manifest)

    def write(self, prepared: _Prepared, set_folders: list[str]) -> Build:
        """Take the folder over, and write the volumes and the documents."""
        found, transfer, plan = prepared.screened.found, prepared.transfer, prepared.plan
        folder = OutputFolder(self.out)  # another run may have ended since the first look
        raise_if_failed(list(folder.objections(transfer, plan, found.sources, self.force)))
        reader = Reader() if found.checked_up_to == CHECK_NONE else Reader(found.checked_up_to)
        earlier = {} if self.force else folder.checksums
        known = unaltered(found.sources, earlier, reader, self.progress)
        before = touched.checksums_before_copying(found)
        attempt = folder.attempt(transfer, plan, prepared.manifest.created)
        folder.begin(transfer, attempt, [volume.file for volume in plan.volumes if self.images])
        built = None

        def draft(sums: Mapping[str, str], faults: Sequence[Finding] = ()) -> Build:
            made = self._conclude(prepared, attempt.created, set_folders, sums, faults)
            made = rebuilding.dated(made, folder.finished)
            made = second_copies.noted(made, self.strict)
            items = prepared.manifest.items or model.items_for(found.veos)
            drafts.write(made, replace(prepared.manifest, created=attempt.created, items=items))
            return made

        def draft_early() -> None:
            """Where every VEO was read whole and checked, the copy has nothing to add."""
            nonlocal built
            if not built and all(veo.name in found.checksums for veo in found.veos):
                built = draft(found.checksums)

        with Drafts(self.out) as drafts:
            form = volume_format(plan.media, found.sources)
            writer = VolumeWriter(form, folder, reader, known, before, draft_early)
            reads, structures = writer.write_all(plan, self.images, self.progress)
            touched.require_as_copied(found, before, reads)
            faults = [fault for read in reads.values() for fault in read.faults]
            built = built or draft({name: read.sha256 for name, read in reads.items()}, faults)
            built = replace(built, structures=structures)
            screening.save_list(self.leave_out, built.left_out)
            drafts.publish_all_but_manifest(built)
            folder.end()
            drafts.publish(names.MANIFEST)
        replaced = attempt.sent is not None and attempt.sent != folder.manifest_digest()
        return replace(rebuilding.settle(built, attempt.replaced, self.force), replaced=replaced)

    def _conclude(
        self,
        prepared: _Prepared,
        created: str,
        set_folders: list[str],
        sums: Mapping[str, str],
        faults: Sequence[Finding],
    ) -> Build:
        """The build's record, from each VEO's checksum and what was found while copying."""
        (found, rejected, left_out), plan = prepared.screened, prepared.plan
        sums = {veo.name: sums[veo.name] for volume in plan.volumes for veo in volume.veos}
        later = as_warnings(faults) + sets.duplicate_content(found.veos, sums)
        raise_if_failed(later, self.strict)
        if rejected is not None:
            rejected = sorted({*rejected, *rejected_in(faults)}, key=names.natural)
        built = Build(
            findings=[*plan.findings, *later],
            media=plan.media,
            volumes=plan.volumes,
            minimum_volumes=plan.minimum_volumes,
            folder=self.out,
            transfer=prepared.transfer,
            created=created,
            has_images=self.images,
            checksums=sums,
            structures={},
            rejected=rejected,
            left_out=left_out,
            left_out_checksums=screening.checksums_of(left_out),
            set_folders=set_folders,
            contact=self.contact,
        )
        if rejected is None:
            built = recalled(built, rebuilding.earlier(self.out))
            raise_if_failed(built.rejections, self.strict)
        return built
