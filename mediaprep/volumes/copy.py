"""Write a volume: lay it out and copy its VEOs into place, hashing them on the way."""

import functools
import hashlib
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, parallel
from mediaprep.base.findings import os_errors
from mediaprep.base.progress import Advance
from mediaprep.base.streams import CHUNK, Extent, read_at
from mediaprep.transfer import Label
from mediaprep.veo.content import Read, Reader, fetched, size_of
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
    meanwhile: Callable[[], None] = lambda: None,
) -> Written:
    """This process lays the volume out and does `meanwhile`, while its helpers begin to copy."""
    size = form.size(sources)
    offsets = form.offsets(sources, size)

    def lay_out() -> None:
        form.lay_out(path, label, sources, offsets or ())
        meanwhile()

    if offsets is None:
        fs.mkdir(path)
        work = functools.partial(_copy_into_folder, reader, path)
        return Written(parallel.run(work, sources, advance, reader.effort, lay_out), None)
    slots = sorted(zip(sources, offsets, strict=True), key=lambda slot: slot[1])
    fill = functools.partial(_copy_into_file, reader, form, path)
    with fs.open(path, "xb") as file, fs.syncing(path):
        if fs.set_size(file, size):
            reads = parallel.run(fill, slots, advance, lambda slot: reader.effort(slot[0]), lay_out)
            fs.set_sparse(file, False)
        else:  # from first to last, or the system would write zeros ahead of us
            reads = fill(slots, advance)
            lay_out()
    read_at_offset = {offset: read for (_, offset), read in zip(slots, reads, strict=True)}
    return Written([read_at_offset[offset] for offset in offsets], _structure(form, path, slots))


def _copy_into_file(
    reader: Reader, form: Format, path: Path, slots: Sequence[Slot], advance: Advance
) -> list[Read]:
    reads = []
    with fs.open(path, "r+b", buffering=CHUNK) as file:
        position = 0
        ahead = fetched([source for source, _ in slots])
        for (source, offset), data in zip(slots, ahead, strict=True):
            header = form.header(source)
            if position != offset - len(header):
                file.seek(offset - len(header))
            file.write(header)
            reads.append(reader.read(source, advance, file.write, data))
            position = offset + source.size + file.write(bytes(-source.size % form.alignment))
    return reads


def _copy_into_folder(
    reader: Reader, folder: Path, sources: Sequence[Source], advance: Advance
) -> list[Read]:
    def copy(source: Source, advance: Advance) -> Read:
        with os_errors("write-failed", source.name), fs.open(folder / source.name, "xb") as file:
            read = reader.read(source, advance, file.write)
            file.flush()
            fs.flush(file.fileno(), folder.parent, drive_cache=False)
        return read

    return fs.each_file(copy, sources, size_of, advance)


def _structure(form: Format, path: Path, slots: Sequence[Slot]) -> str:
    """As `structure_sha256`, but what lies between the VEOs is known, and is not read back."""
    digest, position = hashlib.sha256(), 0
    with fs.open(path, "rb", buffering=0) as file:
        for source, offset in slots:
            header, padding = form.header(source), bytes(-source.size % form.alignment)
            for part in _parts(position, offset - len(header)):
                digest.update(read_at(file, *part))
            digest.update(header + padding)
            position = offset + source.size + len(padding)
        for part in _parts(position, file.seek(0, os.SEEK_END)):
            digest.update(read_at(file, *part))
    return digest.hexdigest()


def structure_sha256(path: Path, contents: Iterable[Extent]) -> str:
    """A checksum of all that is not a VEO's content. With the VEOs' own, it covers every byte."""
    parts, position = list[Extent](), 0
    for offset, length in [*sorted(contents), (fs.stat(path).st_size, 0)]:
        parts += _parts(position, offset)
        position = offset + length

    def read(some: Sequence[Extent]) -> bytes:
        with fs.open(path, "rb", buffering=0) as file:
            return b"".join([read_at(file, *part) for part in some])

    groups: list[list[Extent]] = [[]]
    for part in parts:
        if len(groups[-1]) == 32 or sum(length for _, length in groups[-1]) >= CHUNK:
            groups.append([])
        groups[-1].append(part)
    digest = hashlib.sha256()
    for start in range(0, len(groups), 48):  # each is under two chunks
        digest.update(b"".join(fs.each(read, groups[start : start + 48])))
    return digest.hexdigest()


def _parts(start: int, end: int) -> list[Extent]:
    return [(offset, min(CHUNK, end - offset)) for offset in range(start, end, CHUNK)]
