"""Write a volume: lay it out and copy its VEOs into place, hashing them on the way."""

import functools
import hashlib
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from mediaprep import files, parallel
from mediaprep.progress import Advance
from mediaprep.streams import CHUNK, Extent, read_at
from mediaprep.transfer import Label
from mediaprep.veo.content import Content
from mediaprep.veo.model import Source
from mediaprep.volumes.format import Format

Slot = tuple[Source, int]  # a VEO, and the offset of its content in the volume


class Written(NamedTuple):
    checksums: list[str]
    structure: str | None  # a folder has none


def write_volume(
    form: Format, path: Path, label: Label, sources: Sequence[Source], advance: Advance
) -> Written:
    lay_out = functools.partial(form.lay_out, path, label, sources)
    offsets = form.offsets(sources)
    if offsets is None:
        path.mkdir()
        work = functools.partial(_copy_into_folder, path)
        return Written(parallel.run(work, sources, advance, lambda s: s.size, lay_out), None)
    with open(path, "xb") as file:
        file.truncate(form.size(sources))
    slots = list(zip(sources, offsets, strict=True))
    fill = functools.partial(_copy_into_file, form, path)
    with files.syncing(path):
        checksums = parallel.run(fill, slots, advance, lambda slot: slot[0].size, lay_out)
    return Written(checksums, structure_sha256(path, ((at, s.size) for s, at in slots)))


def _copy_into_file(form: Format, path: Path, slots: Sequence[Slot], advance: Advance) -> list[str]:
    checksums = []
    with open(path, "r+b", buffering=CHUNK) as file:
        position = 0
        for source, offset in slots:
            header = form.header(source)
            if position != offset - len(header):
                file.seek(offset - len(header))
            file.write(header)
            content = Content(source, advance)
            file.writelines(content)
            position = offset + source.size + file.write(bytes(-source.size % form.alignment))
            checksums.append(content.sha256)
    return checksums


def _copy_into_folder(folder: Path, sources: Sequence[Source], advance: Advance) -> list[str]:
    checksums = []
    for source in sources:
        content = Content(source, advance)
        with open(folder / source.name, "xb") as file:
            file.writelines(content)
            file.flush()
            os.fsync(file.fileno())
        checksums.append(content.sha256)
    return checksums


def structure_sha256(path: Path, contents: Iterable[Extent]) -> str:
    """A checksum of all that is not a VEO's content. With the VEOs' own, it covers every byte."""
    digest = hashlib.sha256()
    with open(path, "rb", buffering=0) as file:
        position = 0
        for offset, length in [*sorted(contents), (file.seek(0, os.SEEK_END), 0)]:
            for start in range(position, offset, CHUNK):
                digest.update(read_at(file, start, min(CHUNK, offset - start)))
            position = offset + length
    return digest.hexdigest()
