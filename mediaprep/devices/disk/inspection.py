"""Look at a disk before a volume goes on it: is it a disk, whose is it, and will the volume fit."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import compress
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import bins, fs, names
from mediaprep.base.findings import Finding, failure, located
from mediaprep.base.wording import count
from mediaprep.plan import Volume
from mediaprep.store.record import Build
from mediaprep.veo.model import Source
from mediaprep.volumes import fit
from mediaprep.volumes.filesystem import EXFAT, FAT, FileSystem, file_system
from mediaprep.volumes.folder import volume_files
from mediaprep.volumes.reading import label_text, read_folder


class Inspection(NamedTuple):
    findings: list[Finding]
    present: dict[str, str]  # the volume's files that are there already, and their names there
    partials: list[Path]  # what a run that was killed left


def require_disk(disk: Path, build: Build, set_paths: Iterable[str]) -> None:
    """A copy among the originals would be recorded as a piece, and be lost along with them."""
    if not fs.is_dir(disk):
        why = "it is not a folder" if fs.exists(disk) else "there is no such disk or folder"
        raise failure("disk-invalid", why, disk)
    folders = {os.path.dirname(veo.source.path) for veo in build.veos}
    with suppress(ValueError):  # VEOs on several drives have no folder in common
        top = os.path.commonpath(list(folders))
        # VEOs that were named one by one may have little more than a home folder in common.
        if fs.is_dir(top) and not _is_within(build.folder, Path(top)):
            folders.add(top)
    places = {"the build folder": {str(build.folder)}, "the Set": {*folders, *set_paths}}
    for what, paths in places.items():
        for path in filter(fs.is_dir, sorted(paths)):
            if _is_within(disk, Path(path)):
                raise failure("disk-invalid", f"it is {what}, or lies inside it", disk)
            if _is_within(Path(path), disk):
                raise failure("disk-invalid", f"it holds {what}", disk)
    for name, what in ((names.SETTINGS, "a Set's"), (names.RECORD, "a build's")):
        if fs.exists(disk / name):  # it has been moved or copied here since the build
            raise failure("disk-invalid", f"it holds {name}, so it is {what} folder", disk)


def _is_within(inner: Path, outer: Path) -> bool:
    """By identity, since a folder has many names. A disk mounted below `outer` is outside it."""
    return any(fs.same(outer, folder) for folder in _up_to_mount(inner))


def _up_to_mount(path: Path) -> Iterator[Path]:
    real = Path(fs.real(path))
    for folder in (real, *real.parents):
        yield folder
        if fs.is_mount(folder):
            return


def inspect(disk: Path, build: Build, volume: Volume) -> Inspection:
    wanted = dict(volume_files(str(volume.label), volume.sources))
    by_key = {names.key(name): name for name in wanted}
    present, partials, strangers = {}, [], []
    contents = read_folder(str(disk))
    for entry in contents.entries:
        name, parts = by_key.get(names.key(entry.path)), entry.path.split("/")
        if name and entry.is_file and name not in present:
            present[name] = entry.path
        elif len(parts) == 1 and entry.is_file and entry.path.endswith(names.PARTIAL_SUFFIX):
            partials.append(disk / entry.path)
        elif entry.path != names.LOCK and not any(map(names.is_litter, parts)):
            strangers.append(entry.path)

    where = str(disk)
    findings = [Finding("disk-refused", f.message, where) for f in contents.findings]
    findings += located(bins.passed_over(contents.bins), where)
    system = file_system(disk)
    is_separate = fs.stat(disk).st_dev != fs.stat(build.folder).st_dev
    # Any other kind may be a share or a system disk, of which only this folder is the piece.
    around = _around(disk) if is_separate and system.kind in (FAT, EXFAT) else []
    occupant = _occupant(disk, build, volume, strangers + around)
    if occupant := occupant or _original(disk, build, volume, present):
        return Inspection([*findings, Finding("disk-refused", occupant, where)], present, partials)
    if strangers:
        message = f"it holds {count(len(strangers), 'other file')}: {names.some(strangers)}"
        findings.append(Finding("disk-not-empty", message, where))
    if not is_separate:
        findings.append(Finding("disk-not-separate", "it is on the same disk as the build", where))
    absent = [(name, length) for name, length in wanted.items() if name not in present]
    findings += [
        Finding("disk-refused", f"something else on it is called {name}", where)
        for name, _ in compress(absent, fs.each(lambda file: fs.lexists(disk / file[0]), absent))
    ]
    findings += fit.objections(system, disk, absent, fs.listdir(disk))
    findings += _space_findings(system, disk, absent, partials)
    return Inspection(findings, present, partials)


def _around(disk: Path) -> list[str]:
    """The files of the whole disk that lie outside this folder."""
    real, *above = _up_to_mount(disk)
    entries = read_folder(str(above[-1])).entries if above else ()
    paths = (above[-1] / entry.path for entry in entries)
    return [p.as_posix() for p in paths if real not in p.parents and not names.is_litter(p.name)]


def _original(disk: Path, build: Build, volume: Volume, present: dict[str, str]) -> str | None:
    """A file that a link in the Set or the build leads to is no copy."""

    def objection(source: Source) -> str | None:
        for path in (source.path, build.folder / volume.file / source.name):
            if fs.same(path, disk / present[source.name]):
                return f"its {source.name} is no copy, but the very same file as {path}"
        return None

    sources = [source for source in volume.sources if source.name in present]
    return next(filter(None, fs.each(objection, sources)), None)


def _occupant(disk: Path, build: Build, volume: Volume, strangers: list[str]) -> str | None:
    """What makes this disk another volume's, if anything does."""
    for index, folder in enumerate(_up_to_mount(disk)):
        if fs.is_file(folder / names.LABEL):
            with fs.open(folder / names.LABEL, "rb") as file:
                label = " ".join(label_text(file).split())[:80]
            if index:
                return f"it lies inside {folder}, which is labelled {label!r}"
            if label != str(volume.label):
                return f"it is labelled {label!r}, and this volume is {str(volume.label)!r}"
    numbers = {names.key(v.name): other.number for other in build.volumes for v in other.veos}
    found = {path: names.key(path.rpartition("/")[2]) for path in strangers}
    veos = [p for p, n in found.items() if names.is_veo(n) or names.is_label(n) or n in numbers]
    if not veos:
        return None
    owners = {numbers.get(names.key(path)) for path in veos}
    if len(owners) == 1 and (owner := owners.pop()) not in (None, volume.number):
        return f"it holds VEOs of volume {owner}; to go on with that one, add --volume {owner}"
    return f"it holds VEOs or a label that are not this volume's: {names.some(veos)}"


def _space_findings(
    system: FileSystem, disk: Path, absent: list[fit.File], partials: list[Path]
) -> Iterator[Finding]:
    free = fs.free_space(disk)
    if free is None:
        return
    free += sum(fs.stat(path).st_size for path in partials)
    if message := fit.shortage(system, absent, fit.space(system, absent), free):
        yield Finding("disk-too-small", f"the volume {message}", str(disk))
