"""written.json: which of a build's volumes `burn`, `tape` or `copy` wrote and read back whole.

Unlike the history, this says how things stand now. A row lapses when its build changes, and a piece
that is being written over counts as bad until it has been read back again.
"""

import hashlib
from collections.abc import Iterable

import msgspec

from mediaprep.base import dates, fs, names
from mediaprep.plan import Volume
from mediaprep.store import codec, legacy
from mediaprep.store.record import Build


class WrittenRow(msgspec.Struct, frozen=True):
    """The last writing of one volume."""

    number: int
    label: str
    verified: str | None  # the piece's `_fingerprint`, once it has been read back
    time: str
    device: str
    is_upload: bool


class _StoredPieces(msgspec.Struct):
    pieces: list[WrittenRow]


def good_pieces(build: Build) -> dict[int, WrittenRow]:
    """Return, by number, the rows of this build's volumes that read back whole."""
    rows = _read(build)
    return {
        volume.number: rows[volume.number]
        for volume in build.volumes
        if volume.number in rows and rows[volume.number].verified == _fingerprint(build, volume)
    }


def pieces_of_other_builds(build: Build) -> dict[int, str]:
    """Return when each piece was written that read back whole, but with other VEOs than today's."""
    volumes = {volume.number: volume for volume in build.volumes}
    found = {}
    for number, row in _read(build).items():
        volume = volumes.get(number)
        is_of_this_build = volume and row.verified == _fingerprint(build, volume, row.label)
        if row.verified and not is_of_this_build:
            found[number] = row.time
    return found


def note(
    build: Build, volumes: Iterable[Volume], device: str, *, is_good: bool, is_upload: bool = False
) -> None:
    """Replace these volumes' rows. The caller holds the folder's lock."""
    rows = _read(build)
    for volume in volumes:
        rows[volume.number] = WrittenRow(
            number=volume.number,
            label=str(volume.label),
            verified=_fingerprint(build, volume) if is_good else None,
            time=dates.now(),
            device=device,
            is_upload=is_upload,
        )
    codec.write(build.folder / names.WRITTEN, _StoredPieces([rows[n] for n in sorted(rows)]))


def _read(build: Build) -> dict[int, WrittenRow]:
    path = build.folder / names.WRITTEN
    if fs.is_absent(path):
        return {}
    stored = codec.read(path, _StoredPieces, "written-unreadable", legacy.written_row)
    return {row.number: row for row in stored.pieces}


def _fingerprint(build: Build, volume: Volume, label: str | None = None) -> str:
    """Return a digest of what was written and on what, so that a row lapses if either changes."""
    media = build.media
    parts = [str(build.transfer), media.name, media.filesystem, media.tar_format]
    parts.append(label or str(volume.label))
    parts += (veo.name + build.checksums[veo.name] for veo in volume.veos)
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
