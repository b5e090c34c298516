"""Copy a build's volumes to USB disks, and read each one back.

A file gets its name only once it is whole and on the disk, and the label comes last. So a run that
is killed leaves only sound files, and the next needs no journal to know what to keep.
"""

import errno
import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import (
    Finding,
    collecting,
    failure,
    located,
    os_errors,
    raise_if_failed,
    reason,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Advance, Progress, meter
from mediaprep.devices.disk import uncached
from mediaprep.devices.disk.inspection import Inspection, inspect, require_disk
from mediaprep.devices.pieces import ChangeMedia, Pieces, WrittenPieces
from mediaprep.plan import Volume
from mediaprep.veo.content import Content, size_of
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Source


def copy_volumes(
    folder: StrPath,
    to: StrPath,
    *,
    volumes: Iterable[int] = (),
    dry_run: bool = False,
    set_paths: Paths | None = None,
    strict: bool = False,
    change_media: ChangeMedia | None = None,
    progress: Progress | None = None,
) -> WrittenPieces:
    """Copy these `volumes`, or all that remain. Without `change_media`, stops after one.

    A dry run tests the disk for the first of them.
    """
    moved = None if set_paths is None else each(set_paths)
    pieces = Pieces(folder, "drive", volumes, moved)
    if not os.fspath(to):
        raise failure("disk-invalid", "no disk was named")
    copier = _Copier(pieces, Path(to), moved or [], strict, progress)
    copier.require_disk()
    if not dry_run:
        return pieces.write_each(copier.copy, change_media, strict)
    for volume in pieces.chosen()[:1]:
        faults: list[Finding] = []
        with collecting(faults), os_errors("read-failed", to):
            copier.prepare(volume)
        pieces.findings += located(faults, volume=volume.number)
    return pieces.result()


@dataclass(frozen=True)
class _Copier:
    pieces: Pieces
    disk: Path
    set_paths: list[str]
    strict: bool
    progress: Progress | None

    def require_disk(self) -> None:
        with os_errors("read-failed", self.disk):
            require_disk(self.disk, self.pieces.build, self.set_paths)

    def prepare(self, volume: Volume) -> tuple[Inspection, list[Source]]:
        """What is on the disk, and the VEOs that it lacks. Fails if they can't be put there."""
        found = inspect(self.disk, self.pieces.build, volume)
        findings, sources = list(found.findings), []
        with collecting(findings):
            sources = self.pieces.sources(volume, without=found.present)
        raise_if_failed(findings, self.strict)
        self.pieces.findings += located(findings, volume=volume.number)
        return found, sources

    def copy(self, volume: Volume) -> None:
        self.require_disk()  # it may have been changed for another, or for none
        disk, device = self.disk, os.path.abspath(self.disk)
        with os_errors("write-failed", disk), fs.locked(disk / names.LOCK):
            found, sources = self.prepare(volume)
            if differences := self._differences(volume, found.present, "Checking disk {}"):
                if names.LABEL in found.present:
                    self.pieces.note_bad(volume, device)
                advice = "; delete it from the disk if it is a damaged copy"
                raise_if_failed(
                    [Finding("disk-refused", why + advice, n) for n, why in differences.items()]
                )
            lasting = [f.code for f in found.findings if f.code == "disk-not-separate"]
            with self.pieces.writing(volume, device, lasting):
                for partial in found.partials:
                    fs.unlink(partial)
                total = sum(source.size for source in sources)
                advance = meter(self.progress, f"Copying to disk {volume.number}", total)
                fs.each_file(self._put_veo, sources, size_of, advance)
                fs.sync(disk)
                if sources:  # a disk with less memory than it claims overwrites its first files
                    self._read_back(volume, [veo.name for veo in volume.veos], found.present)
                if names.LABEL not in found.present:
                    self._put(names.LABEL, [str(volume.label).encode()])
                    fs.sync(disk)
                    self._read_back(volume, [names.LABEL], found.present)
        with os_errors("write-failed", disk):
            fs.sync(disk)  # or a disk that is pulled out now would keep the lock's file

    def _put_veo(self, source: Source, advance: Advance) -> None:
        def checked() -> Iterator[bytes]:
            yield from (content := Content(source, advance))
            self.pieces.require_checksums([(source, content.sha256)])

        self._put(source.name, checked())

    def _put(self, name: str, content: Iterable[bytes]) -> None:
        final = self.disk / name
        with os_errors("write-failed", final), fs.partial(self.disk) as temporary:
            with fs.open(temporary, "xb") as file:
                uncached.keep_out(file.fileno())
                file.writelines(content)
                file.flush()
                fs.flush(file.fileno(), self.disk)
            if fs.lexists(final):
                raise OSError(errno.EEXIST, "another file on the disk has taken this name")
            fs.rename(temporary, final)
            fs.sync(final)  # FAT keeps a file's size with its name

    def _read_back(self, volume: Volume, wanted: list[str], kept: Mapping[str, str]) -> None:
        stored = {name: kept.get(name, name) for name in wanted}
        differences = self._differences(volume, stored, "Reading disk {} back")
        for name in differences.keys() - kept.keys():  # this run wrote it
            with suppress(OSError):
                fs.unlink(self.disk / name)
        listed = {names.key(name) for name in fs.listdir(self.disk)}
        for name in (name for name in wanted if names.key(name) not in listed):
            differences.setdefault(name, "the disk lists it under another name")
        raise_if_failed([Finding("readback-differs", why, n) for n, why in differences.items()])

    def _differences(self, volume: Volume, stored: Mapping[str, str], stage: str) -> dict[str, str]:
        """How each of these files on the disk differs from the volume's, if it does."""
        label = hashlib.sha256(str(volume.label).encode()).hexdigest()
        sizes = {source.name: source.size for source in volume.sources if source.name in stored}
        total = sum(sizes.values())
        advance = meter(self.progress if total else None, stage.format(volume.number), total)

        def difference(name: str, advance: Advance) -> str | None:
            try:
                digest = uncached.sha256(self.disk / stored[name], advance)
            except OSError as error:
                return f"it cannot be read from {self.disk}: {reason(error)}"
            if digest != (label if name == names.LABEL else self.pieces.build.checksums[name]):
                return f"the file of this name on {self.disk} differs from the build's"
            return None

        found = fs.each_file(difference, list(stored), lambda name: sizes.get(name, 0), advance)
        return {name: why for name, why in zip(stored, found, strict=True) if why}
