"""Work out what the paths given to `verify` are: volumes, folders of them, or the manifest."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from mediaprep.base import fs, names, outputs, xmlfile
from mediaprep.base.findings import Finding, MediaprepError, failure, os_errors, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.base.names import AWS_PREFIX
from mediaprep.devices.opening import is_unsupported_file, is_volume_file
from mediaprep.manifest import checksums as checksum_file
from mediaprep.media.table import LARGEST

_PACKED = (".zip", ".gz", ".tgz")


@dataclass
class Inputs:
    manifest: StrPath | None
    checksums: StrPath | None
    volumes: list[str] = field(default_factory=list)
    unsupported: list[str] = field(default_factory=list)  # files among them that may be others
    wants_volumes: bool = False  # something other than a manifest was given
    build: Path | None = None


def resolve(paths: list[str], manifest: StrPath | None, checksums: StrPath | None) -> Inputs:
    inputs = Inputs(manifest, checksums)
    absent = [p for p in paths if not fs.exists(p.removeprefix(AWS_PREFIX))]
    raise_if_failed(
        [Finding("path-unreadable", "there is no such file or drive", p) for p in absent]
    )
    folders, beside = [], []
    for path in paths:
        if fs.is_file(path) and not is_volume_file(path) and _is_manifest(path):
            inputs.manifest = inputs.manifest or path
            continue
        inputs.wants_volumes = True
        if fs.is_dir(path):
            with os_errors("read-failed", path):
                volumes, others = _volumes_in(path), _unsupported_in(path)
            if volumes == [path] and others and not _holds_veos(path):
                volumes, others = others, []
            inputs.volumes += volumes
            inputs.unsupported += (o for o in others if o not in volumes and volumes != [path])
            folders.append(Path(path))
        else:
            inputs.volumes.append(path)
        beside.append(Path(path).absolute().parent)

    # A build folder that is named lends its files. One that merely holds a named volume does so
    # only when no manifest was given.
    near = folders + ([] if inputs.manifest else beside)
    home = next((folder for folder in near if fs.is_file(folder / names.MANIFEST)), None)
    if home:
        inputs.manifest = inputs.manifest or home / names.MANIFEST
        if not checksums and (lent := checksum_file.beside(home / names.MANIFEST)):
            inputs.checksums = lent[-1]
    elif inputs.manifest and Path(inputs.manifest).name == names.MANIFEST:
        home = Path(inputs.manifest).parent  # its record says whether PROV would take the VEOs
    inputs.build = home if home and fs.is_file(home / names.RECORD) else None
    for folder in folders:
        if fs.exists(folder / names.JOURNAL):
            raise failure("record-unreadable", "the build in it is not finished", folder)
    return inputs


def volumes_around(output: StrPath, paths: list[str]) -> list[str]:
    """The volumes of those paths in which an output lies. The job will report any fault."""
    volumes = []
    for path in (path.removeprefix(AWS_PREFIX) for path in paths):
        with suppress(MediaprepError, OSError):
            if outputs.lies_in(output, path):
                volumes += _volumes_in(path) if fs.is_dir(path) else [path]
    return volumes


def _is_manifest(path: str) -> bool:
    with suppress(MediaprepError):
        return b"set_manifest" in next(xmlfile.file_chunks(path))[:4096]
    return False


def _volumes_in(folder: str) -> list[str]:
    """The volumes that a folder holds; or itself, if it is one."""
    listed = sorted(fs.listdir(folder), key=names.natural)
    if any(map(names.is_label, listed)):
        return [folder]
    volumes = [
        path
        for name in listed
        if not (names.is_veo(name) or names.is_own(name) or names.is_litter(name))
        if not (names.RECORD in listed and name.lower().endswith(_PACKED))  # a copy, kept beside it
        if _is_volume(path := os.path.join(folder, name))
    ]
    if any(volume.lower().endswith(".iso") for volume in volumes) and _is_disc(folder):
        raise failure(
            "image-not-burnt", f"it holds the file {os.path.basename(volumes[0])}", folder
        )
    if names.RECORD in listed and not volumes:
        raise failure("nothing-to-check", "the build in it has no images", folder)
    is_empty = all(names.is_own(name) or names.is_litter(name) for name in listed)
    is_loose = any(map(names.is_veo, listed)) and names.RECORD not in listed
    return [folder] if is_loose or not (volumes or is_empty) else volumes


def _unsupported_in(folder: str) -> list[str]:
    listed = (
        name for name in fs.listdir(folder) if not names.is_veo(name) and not names.is_own(name)
    )
    paths = (os.path.join(folder, name) for name in sorted(listed, key=names.natural))
    return [path for path in paths if fs.is_file(path) and is_unsupported_file(path)]


def _holds_veos(folder: str) -> bool:
    return any(names.is_veo(name) or names.is_label(name) for name in fs.listdir(folder))


def _is_disc(folder: str) -> bool:
    """The root of a file system no larger than a DVD."""
    return fs.is_mount(folder) and 0 < fs.usage(folder).total <= LARGEST["DVD"]


def _is_volume(path: str) -> bool:
    if names.VOLUME.fullmatch(os.path.basename(path)):
        return True
    with suppress(OSError):
        return any(map(names.is_label, fs.listdir(path)))
    return fs.is_file(path) and is_volume_file(path)
