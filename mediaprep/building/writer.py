"""Write a plan's volumes into the output folder, keeping those that an earlier run finished."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass

from mediaprep.base import fs
from mediaprep.base.findings import Finding, os_errors, raise_if_failed
from mediaprep.base.progress import Advance, Progress, meter, unmetered
from mediaprep.building.folder import OutputFolder
from mediaprep.plan import Plan, Volume
from mediaprep.store.journal import Owned
from mediaprep.veo.content import Read, Reader
from mediaprep.veo.model import Source
from mediaprep.volumes.copy import Written, write_volume
from mediaprep.volumes.format import Format


def unaltered(
    sources: Sequence[Source], earlier: Mapping[str, str], reader: Reader, progress: Progress | None
) -> dict[str, Read]:
    """Prove the `earlier` checksums: a VEO that has rotted must not replace a sound copy."""
    if not earlier:
        return {}
    advance = meter(progress, "Comparing with the last build", sum(s.size for s in sources))
    reads = dict(zip((s.name for s in sources), reader.read_all(sources, advance), strict=True))
    raise_if_failed(
        [
            Finding("veo-altered", "it has changed since the last build", name)
            for name, read in reads.items()
            if read.sha256 != earlier[name]
        ]
    )
    return reads


@dataclass(frozen=True)
class VolumeWriter:
    form: Format
    folder: OutputFolder
    reader: Reader
    known: Mapping[str, Read]  # every VEO, if this run has read them already
    checked: Mapping[str, str]  # the checksums of those that have been checked already
    meanwhile: Callable[[], None]  # work for this process while its helpers copy

    def write_all(
        self, plan: Plan, images: bool, progress: Progress | None
    ) -> tuple[dict[str, Read], dict[str, str | None]]:
        """What was read of each VEO, and each volume's structure checksum."""
        total = sum(veo.source.size for volume in plan.volumes for veo in volume.veos)
        advance = meter(progress, "Writing volumes" if images else "Making checksums", total)
        reads: dict[str, Read] = {}
        structures = {}
        for volume in plan.volumes:
            if not images:
                written = Written(self._read(volume, advance), None)
            elif kept := self._kept(volume):
                written = kept
                advance(sum(source.size for source in volume.sources))
            else:
                written = self._write(volume, advance)
            reads.update(zip((veo.name for veo in volume.veos), written.veos, strict=True))
            structures[volume.file] = written.structure
        return reads, structures

    def _write(self, volume: Volume, advance: Advance) -> Written:
        assert volume.label
        folder, final = self.folder, self.folder.path / volume.file
        with os_errors("write-failed", final), fs.partial(folder.path) as temporary:
            folder.remove(volume.file)
            is_image = bool(final.suffix)
            with fs.in_any_order(temporary) if is_image else nullcontext(temporary) as place:
                written = write_volume(
                    self.form,
                    place,
                    volume.label,
                    volume.sources,
                    self.reader,
                    advance,
                    self.meanwhile,
                )
            self._proved(volume, written.veos)
            folder.claim(Owned.of(volume, written.structure))
            fs.publish(temporary, final)
        return written

    def _proved(self, volume: Volume, reads: list[Read]) -> list[Read]:
        """A file can change and keep its size and times."""
        raise_if_failed(
            [
                Finding("veo-changed", "it has changed since it was checked", veo.name)
                for veo, read in zip(volume.veos, reads, strict=True)
                if self.checked.get(veo.name, read.sha256) != read.sha256
            ]
        )
        return reads

    def _read(self, volume: Volume, advance: Advance) -> list[Read]:
        if not self.known:
            return self._proved(volume, self.reader.read_all(volume.sources, advance))
        advance(sum(source.size for source in volume.sources))
        return self._proved(volume, [self.known[veo.name] for veo in volume.veos])

    def _kept(self, volume: Volume) -> Written | None:
        """An earlier run's volume, if every byte of it is what this run would write."""
        owned, path = self.folder.owned.get(volume.file), self.folder.path / volume.file
        if (
            not owned
            or not fs.exists(path)
            or (fs.is_file(path) and fs.stat(path).st_size != volume.size)
        ):
            return None
        from mediaprep.volumes.audit import difference

        assert volume.label
        reads = self._read(volume, unmetered)
        expected = {veo.name: read.sha256 for veo, read in zip(volume.veos, reads, strict=True)}
        differs = difference(path, volume.label, expected, owned.structure, unmetered)
        return None if differs else Written(reads, owned.structure)
