"""Write a volume: lay it out and copy its VEOs into place, hashing them on the way."""

import functools
import hashlib
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, parallel
from mediaprep.base.findings import os_errors
from mediaprep.base.progress import Advance
from mediaprep.base.streams import CHUNK, Extent, read_at
from mediaprep.transfer import Label
from mediaprep.veo.content import Read, Reader
from mediaprep.veo.model import Source
from mediaprep.volumes.format import Format

Slot = tuple[Source, int]  # a VEO, and the offset of its content in the volume


class Written(NamedTuple):
    veos: list[Read]
    structure: str | None  # a folder has none


def write_volume(
    form: Format,
    path: Path,
    label: Label,
    sources: Sequence[Source],
    reader: Reader,
    advance: Advance,
) -> Written:
    lay_out = functools.partial(form.lay_out, path, label, sources)
    offsets = form.offsets(sources)
    if offsets is None:
        fs.mkdir(path)
        work = functools.partial(_copy_into_folder, reader, path)
        return Written(parallel.run(work, sources, advance, reader.effort, lay_out), None)
    with fs.open(path, "xb") as file:
        file.truncate(form.size(sources))
    slots = list(zip(sources, offsets, strict=True))
    fill = functools.partial(_copy_into_file, reader, form, path)
    with fs.syncing(path):
        veos = parallel.run(fill, slots, advance, lambda slot: reader.effort(slot[0]), lay_out)
    return Written(veos, structure_sha256(path, ((at, s.size) for s, at in slots)))


def _copy_into_file(
    reader: Reader, form: Format, path: Path, slots: Sequence[Slot], advance: Advance
) -> list[Read]:
    veos = []
    with fs.open(path, "r+b", buffering=CHUNK) as file:
        position = 0
        for source, offset in slots:
            header = form.header(source)
            if position != offset - len(header):
                file.seek(offset - len(header))
            file.write(header)
            veos.append(reader.read(source, advance, file.write))
            position = offset + source.size + file.write(bytes(-source.size % form.alignment))
    return veos


def _copy_into_folder(
    reader: Reader, folder: Path, sources: Sequence[Source], advance: Advance
) -> list[Read]:
    veos = []
    for source in sources:
        with os_errors("write-failed", source.name), fs.open(folder / source.name, "xb") as file:
            veos.append(reader.read(source, advance, file.write))
            file.flush()
            os.fsync(file.fileno())
    return veos


def structure_sha256(path: Path, contents: Iterable[Extent]) -> str:
    """A checksum of all that is not a VEO's content. With the VEOs' own, it covers every byte."""
    digest = hashlib.sha256()
    with fs.open(path, "rb", buffering=0) as file:
        position = 0
        for offset, length in [*sorted(contents), (file.seek(0, os.SEEK_END), 0)]:
            for start in range(position, offset, CHUNK):
                digest.update(read_at(file, start, min(CHUNK, offset - start)))
            position = offset + length
    return digest.hexdigest()
