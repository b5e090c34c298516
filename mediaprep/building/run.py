"""Check everything, then write the volumes, then the documents, and the manifest last."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mediaprep import checksums, files, names, record
from mediaprep.building.folder import OutputFolder, Owned
from mediaprep.files import StrPath
from mediaprep.findings import Finding, collecting, has_errors, keeping, os_errors, raise_if_failed
from mediaprep.manifest import model
from mediaprep.manifest import schema as schemas
from mediaprep.manifest.write import render
from mediaprep.media.table import Media
from mediaprep.plan import Plan, Volume, split, volume_format
from mediaprep.progress import Advance, Progress, meter, unmetered
from mediaprep.record import Build
from mediaprep.report import inventory, pages
from mediaprep.transfer import Transfer
from mediaprep.veo import content, sets
from mediaprep.veo.find import Paths
from mediaprep.veo.model import Source
from mediaprep.veo.read import read_set
from mediaprep.volumes.copy import Written, write_volume
from mediaprep.volumes.format import Format


def build_transfer(
    paths: Paths,
    out: StrPath,
    transfer: Transfer,
    media: Media,
    *,
    images: bool = True,
    check: bool = False,
    force: bool = False,
    strict: bool = False,
    schema: StrPath | None = None,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Build:
    """Write a Set's volumes, labels and manifest into `out`, or go on with a build begun there."""
    path = Path(out)
    found = read_set(paths, extensions, progress, path)
    plan = split(found.veos, media, transfer)
    manifest = model.derive(
        found.veos, transfer, media.manifest_type, len(plan.volumes), model.now()
    )
    findings = [
        *found.findings,
        *plan.findings,
        *sets.identity_findings(found.veos, transfer.agency, transfer.series),
    ]
    findings += model.losses(found.veos, manifest.items)
    if check:
        from mediaprep.check import soundness

        findings += soundness(found, progress)
    if not images and media.kind == "drive":
        findings.append(Finding("setting-invalid", "--no-images is for discs and tapes"))
    with collecting(findings):
        rules = schemas.load(schema)
        findings += [] if has_errors(findings) else schemas.check(manifest, rules)
    with collecting(findings), os_errors("write-failed", path):
        folder = OutputFolder(path)
        # A Set that could not all be read can't be compared with what is there.
        findings += folder.objections(transfer, plan, found.sources, force or not found.veos)
        findings += folder.space_findings(plan, images)
    raise_if_failed(findings, strict)

    with keeping(findings), os_errors("write-failed", path):
        path.mkdir(parents=True, exist_ok=True)
        with files.locked(path / names.LOCK):
            folder = OutputFolder(path)  # another run may have ended since the first look
            raise_if_failed(list(folder.objections(transfer, plan, found.sources, force)))
            known = {} if force else _unaltered(found.sources, folder.checksums, progress)
            manifest = replace(manifest, created=folder.created(transfer, plan) or manifest.created)
            folder.begin(transfer, keep=[volume.file for volume in plan.volumes if images])
            form = volume_format(media, found.sources)
            sums, structures = _write_volumes(plan, form, folder, images, known, progress)
            content.require_unchanged(found.sources)
            duplicates = sets.duplicate_content(found.veos, sums)
            raise_if_failed(duplicates, strict)
            built = Build(
                findings=findings + duplicates,
                media=media,
                volumes=plan.volumes,
                minimum_volumes=plan.minimum_volumes,
                folder=path,
                transfer=transfer,
                created=manifest.created,
                has_images=images,
                checksums=sums,
                structures=structures,
            )
            _write_documents(built)
            folder.end()
            files.write_text(path / names.MANIFEST, render(manifest))
    return built


def _unaltered(
    sources: Sequence[Source], earlier: Mapping[str, str], progress: Progress | None
) -> Mapping[str, str]:
    """The `earlier` checksums, once proven: a VEO that has rotted must not replace a sound copy."""
    if earlier:
        advance = meter(progress, "Comparing with the last build", sum(s.size for s in sources))
        raise_if_failed(
            [
                Finding("veo-altered", "it has changed since the last build", source.name)
                for source, digest in zip(sources, content.checksums(sources, advance), strict=True)
                if digest != earlier[source.name]
            ]
        )
    return earlier


def _write_volumes(
    plan: Plan,
    form: Format,
    folder: OutputFolder,
    images: bool,
    known: Mapping[str, str],
    progress: Progress | None,
) -> tuple[dict[str, str], dict[str, str | None]]:
    total = sum(veo.source.size for volume in plan.volumes for veo in volume.veos)
    advance = meter(progress, "Writing volumes" if images else "Making checksums", total)
    sums: dict[str, str] = {}
    structures = {}
    for volume in plan.volumes:
        assert volume.label
        if not images:
            written = Written(_checksums(volume, known, advance), None)
        elif kept := _kept(volume, folder, known):
            written = kept
            advance(sum(source.size for source in volume.sources))
        else:
            final = folder.path / volume.file
            with os_errors("write-failed", final), files.partial(folder.path) as temporary:
                folder.remove(volume.file)
                written = write_volume(form, temporary, volume.label, volume.sources, advance)
                folder.claim(Owned.of(volume, written.structure))
                files.publish(temporary, final)
        sums.update(zip((veo.name for veo in volume.veos), written.checksums, strict=True))
        structures[volume.file] = written.structure
    return sums, structures


def _checksums(volume: Volume, known: Mapping[str, str], advance: Advance) -> list[str]:
    if not known:
        return content.checksums(volume.sources, advance)
    advance(sum(source.size for source in volume.sources))
    return [known[veo.name] for veo in volume.veos]


def _kept(volume: Volume, folder: OutputFolder, known: Mapping[str, str]) -> Written | None:
    """An earlier run's volume, if every byte of it is what this run would write."""
    owned, path = folder.owned.get(volume.file), folder.path / volume.file
    if not owned or not path.exists() or (path.is_file() and path.stat().st_size != volume.size):
        return None
    from mediaprep.volumes.audit import difference

    assert volume.label
    digests = _checksums(volume, known, unmetered)
    expected = {veo.name: digest for veo, digest in zip(volume.veos, digests, strict=True)}
    differs = difference(path, volume.label, expected, owned.structure, unmetered)
    return None if differs else Written(digests, owned.structure)


def _write_documents(built: Build) -> None:
    folder = built.folder
    files.write_text(folder / names.LABELS, (f"{volume.label}\n" for volume in built.volumes))
    files.write_text(folder / names.CHECKSUMS, checksums.render(built.checksums))
    files.write_text(folder / names.INVENTORY, inventory.render(built), inventory.ENCODING)
    files.write_text(folder / names.REPORT, pages.for_build(built))
    files.write_text(folder / names.RECORD, record.render(built))
