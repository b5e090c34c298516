"""Find the copies of the records that mediaprep itself made, and that still lie on a disk.

Destroying the originals leaves these: the volumes in each build folder, samples, folders that
stood in for a USB disk, and the folders into which kept files were copied.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, names
from mediaprep.base.findings import MediaprepError
from mediaprep.base.streams import sha256
from mediaprep.custody import originals
from mediaprep.manifest.read import read_manifest
from mediaprep.plan import Volume
from mediaprep.standing.facts import Folder
from mediaprep.standing.job import Standing
from mediaprep.store import events, record, written
from mediaprep.store import folders as build_folders
from mediaprep.store.record import Build

WHERE_SOUGHT = (
    "mediaprep does not know of a copy that was moved or that another program made, and may miss "
    "a sample that is not beside the Set's folder or a build folder. Saved emails can hold a "
    "sample's VEOs too."
)
WITHOUT_VOLUMES = (
    "A build folder works without its volumes, which are needed only to write a piece again. Keep "
    "the rest of it."
)

_MOST_IN_A_SAMPLE = 25  # VEOs
_LARGEST_SAMPLE_MANIFEST = 1_000_000


class CopyKind(StrEnum):
    """Why mediaprep made a copy."""

    VOLUME = "volume"
    SAMPLE = "sample"
    DISK = "disk"  # a folder on the build's own disk, which stood in for a USB disk
    KEPT = "kept"


_TITLES = {
    CopyKind.VOLUME: "A volume of a build",
    CopyKind.SAMPLE: "A sample",
    CopyKind.DISK: "A folder that stood in for a USB disk",
    CopyKind.KEPT: "The files that were copied out to be kept",
}


class MadeCopy(NamedTuple):
    """A file or folder in which mediaprep put copies of the records."""

    path: Path
    kind: CopyKind
    is_cleared: bool  # all that is in it may be destroyed

    @property
    def text(self) -> str:
        """What it is and whether it may go, for people."""
        if self.is_cleared:
            return f"{_TITLES[self.kind]}. All that is in it is cleared"
        return f"{_TITLES[self.kind]}. It holds something that is not cleared"

    def as_json(self) -> dict[str, object]:
        return {"path": str(self.path), "kind": self.kind, "cleared": self.is_cleared}


def find(standing: Standing, samples: Sequence[str] = ()) -> list[MadeCopy]:
    """Return the job's copies that are still there. `samples` are more folders that may be one.

    A volume is judged by its build's record of what went into it. A sample is small, and is read.
    """
    cleared = _cleared_checksums(standing)
    found: list[MadeCopy] = []
    for folder in standing.facts.folders:
        found += _volumes(folder, cleared)
        found += _disks(folder, cleared)
    found += _kept_folders(standing)
    found += _samples(standing, samples, cleared)

    first_routes: dict[str, MadeCopy] = {}
    for copy in found:
        absolute = Path(os.path.abspath(copy.path))
        first_routes.setdefault(fs.real(absolute), copy._replace(path=absolute))
    return list(first_routes.values())


def _cleared_checksums(standing: Standing) -> set[str]:
    if standing.has_report_in_doubt:
        return set()
    jobs = {one.folder.job for one in standing.sets}  # of which the doubts are known
    return {
        checksum
        for checksum, accepted in standing.acceptance.accepted.items()
        if not accepted.caveat and accepted.copy.edition.job in jobs
    }


def _files_in(folder: fs.StrPath) -> list[fs.Entry]:
    """Return every file below a folder, but for what the system leaves everywhere."""
    entries = (entry for _, listed in fs.walk(folder) for entry in listed)
    return [entry for entry in entries if not (entry.is_dir or names.is_litter(entry.name))]


# Volumes, and folders that were written from them


def _volumes(folder: Folder, cleared: set[str]) -> Iterator[MadeCopy]:
    """Yield whatever has a volume's name. One that the record doesn't describe is not cleared."""
    build = _own_build(folder)
    described = {volume.file: volume for volume in build.volumes} if build else {}
    with suppress(OSError):
        for path in fs.children(folder.path):
            if names.VOLUME.fullmatch(path.name):
                volume = described.get(path.name)
                is_cleared = bool(build and volume and _is_cleared(path, build, volume, cleared))
                yield MadeCopy(path, CopyKind.VOLUME, is_cleared)


def _own_build(folder: Folder) -> Build | None:
    """Return the edition whose volumes are in a folder. An upload may have sent another."""
    if not (folder.is_finished and folder.current):
        return None
    key = None
    with suppress(MediaprepError):
        key = record.read_head(folder.path).key
    return next((one for one in folder.editions if one.key == key), folder.current).build


def _is_cleared(path: Path, build: Build, volume: Volume, cleared: set[str]) -> bool:
    """Whether a volume's VEOs are all cleared, and nothing else has been put with them."""
    if not all(build.checksums[veo.name] in cleared for veo in volume.veos):
        return False
    sizes = {names.key(veo.name): veo.source.size for veo in volume.veos}
    for entry in _files_in(path):
        found = fs.status(entry.path)
        is_as_built = found and found.st_size == sizes.get(names.key(entry.name))
        if not (is_as_built or names.is_own(entry.name)):
            return False
    return True


def _disks(folder: Folder, cleared: set[str]) -> Iterator[MadeCopy]:
    """Yield the folders on the build's own disk to which its volumes were last copied."""
    on_own_disk = {
        event.volume
        for event in folder.events
        if isinstance(event, events.PieceWritten) and "disk-not-separate" in event.warnings
    }
    if not on_own_disk or not (build := _own_build(folder)):
        return
    with suppress(MediaprepError):  # the findings say why
        for number, row in written.good_pieces(build).items():
            volume = build.volumes[number - 1]
            path = Path(row.device)
            if number in on_own_disk and any(fs.exists(path / veo.name) for veo in volume.veos):
                yield MadeCopy(path, CopyKind.DISK, _is_cleared(path, build, volume, cleared))


# Kept files


def _kept_folders(standing: Standing) -> Iterator[MadeCopy]:
    cleared = {ruling.file.source.path for ruling in standing.rulings if ruling.may_be_destroyed}
    for folder in standing.facts.folders:
        for event in folder.events:
            if isinstance(event, events.KeptFilesCopied) and (files := _files_in(event.to)):
                is_cleared = all(entry.path in cleared for entry in files)
                yield MadeCopy(Path(event.to), CopyKind.KEPT, is_cleared)


# Samples


def _samples(standing: Standing, named: Sequence[str], cleared: set[str]) -> Iterator[MadeCopy]:
    """Yield the job's samples. One is made before any build, so no build can have recorded it."""
    jobs = {folder.job for folder in standing.facts.folders}
    with_originals = {os.path.dirname(ruling.file.source.path) for ruling in standing.rulings}
    for path in _places_for_samples(standing, named):
        with suppress(OSError, MediaprepError):
            if _is_sample(path, jobs) and not any(fs.same(path, own) for own in with_originals):
                files = [entry for entry in _files_in(path) if entry.name != names.MANIFEST]
                is_cleared = all(_checksum(entry.path) in cleared for entry in files)
                yield MadeCopy(path, CopyKind.SAMPLE, is_cleared)


def _places_for_samples(standing: Standing, named: Sequence[str]) -> list[Path]:
    """Return the folders beside the Set and its builds, and those that a register has named."""
    facts = standing.facts
    places = [Path(path) for path in named]
    for folder in facts.folders:
        for event in folder.events:
            if isinstance(event, events.RegisterKept):
                places += map(Path, event.samples)

    known = [*originals.recorded_homes(facts), *standing.set_paths]
    known += (str(folder.path) for folder in facts.folders)
    for parent in dict.fromkeys(Path(os.path.abspath(path)).parent for path in known):
        places += build_folders.inside(parent)
    return list(dict.fromkeys(places))


def _is_sample(folder: Path, jobs: set[str | None]) -> bool:
    """Whether a folder is as `sample` leaves one: a few VEOs, and the job's manifest of those."""
    found = fs.status(folder / names.MANIFEST)
    if not found or found.st_size > _LARGEST_SAMPLE_MANIFEST or record.is_build(folder):
        return False
    manifest = read_manifest(folder / names.MANIFEST)[0]
    if manifest.job not in jobs or manifest.pieces or len(manifest.items) > _MOST_IN_A_SAMPLE:
        return False
    listed = {names.key(item.name) for item in manifest.items}
    return any(names.key(name) in listed for name in fs.listdir(folder))


def _checksum(path: str) -> str | None:
    """Return a file's checksum, or None if it can't be read."""
    with suppress(OSError):
        if fs.is_file(path):
            with fs.open(path, "rb") as file:
                return sha256(file)
    return None
