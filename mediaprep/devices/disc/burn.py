"""Burn a build's discs, and read each one back."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import failure, os_errors, raise_if_failed, reason
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Advance, Progress, meter
from mediaprep.base.streams import chunks, read_at
from mediaprep.base.wording import size
from mediaprep.devices.disc import by_hand
from mediaprep.devices.disc.xorriso import STAND_IN, Burner, Disc, require_installed
from mediaprep.devices.pieces import ChangeMedia, Pieces, WrittenPieces
from mediaprep.media.table import LARGEST, SECTOR
from mediaprep.plan import Volume, volume_format
from mediaprep.veo.content import Reader
from mediaprep.veo.find import Paths
from mediaprep.volumes.copy import write_volume

# Sections 3.2.1 and 3.2.2, in xorriso's words.
_ACCEPTED = {"CD": ("CD-R", "CD-RW"), "DVD": ("DVD-R", "DVD+R")}


def burn_discs(
    folder: StrPath,
    device: str,
    *,
    volumes: Iterable[int] = (),
    dry_run: bool = False,
    set_paths: Paths | None = None,
    strict: bool = False,
    change_media: ChangeMedia | None = None,
    progress: Progress | None = None,
) -> WrittenPieces:
    """Burn these `volumes`, or all that remain. Without `change_media`, stops after one."""
    pieces = Pieces(folder, "disc", volumes, set_paths)
    if not device.startswith(STAND_IN):
        raise_if_failed(by_hand.instructions(pieces.build, pieces.chosen(), device))
    burner = Burner(device)
    if dry_run:
        commands = []
        for volume in pieces.chosen():
            name = volume.file if pieces.build.has_images else f".staged{names.PARTIAL_SUFFIX}"
            commands += [burner.inquiry_command(), burner.burn_command(pieces.build.folder / name)]
        return pieces.result(commands)
    require_installed()

    def burn(volume: Volume) -> None:
        with _image(pieces, volume, progress) as image, os_errors("device-failed", device):
            if why := _objection(
                burner.disc(), pieces.build.media.manifest_type or "", volume.size
            ):
                raise failure("disc-refused", why, device)
            advance = meter(progress, f"Burning disc {volume.number}", volume.size)
            with pieces.writing(volume, device):
                with _if_stopped("the disc in the drive is spoilt: discard it"):
                    burner.burn(image, advance)
                with _if_stopped("the disc in the drive is burnt, but was not read back"):
                    advance = meter(progress, f"Reading disc {volume.number} back", volume.size)
                    burner.reload(advance)
                    why = _difference(image, burner.path, advance)
                if why:
                    raise failure("readback-differs", f"the disc {volume.label} {why}", device)

    return pieces.write_each(burn, change_media, strict)


@contextmanager
def _if_stopped(note: str) -> Iterator[None]:
    """Ctrl-C, or whatever a progress callback raises, goes on with a note of the disc's state."""
    try:
        yield
    except BaseException as error:
        error.add_note(note)
        raise


@contextmanager
def _image(pieces: Pieces, volume: Volume, progress: Progress | None) -> Iterator[Path]:
    build = pieces.build
    if build.has_images:
        pieces.require_sound_image(volume, progress)
        yield build.folder / volume.file
        return
    assert volume.label
    sources = pieces.sources(volume)
    form = volume_format(build.media, (veo.source for veo in build.veos))
    advance = meter(progress, f"Making disc {volume.number}", sum(s.size for s in sources))
    with fs.partial(build.folder) as staged:
        with os_errors("write-failed", build.folder):
            written = write_volume(form, staged, volume.label, sources, Reader(), advance)
        pieces.require_checksums(zip(sources, (v.sha256 for v in written.veos), strict=True))
        yield staged


def _objection(disc: Disc, media_type: str, needed: int) -> str | None:
    if not disc.status.startswith("is blank"):  # first: a drive may call any closed disc a ROM
        return "the disc is not blank: it has been used"
    kind = disc.kind.split()[0]
    if kind != "stdio" and kind not in _ACCEPTED[media_type]:
        accepted = " or ".join(_ACCEPTED[media_type])
        return f"the disc is a {disc.kind}; PROV takes this build on {accepted} only"
    if kind.startswith("CD") and disc.total_sectors * SECTOR > LARGEST["CD"]:
        return "the disc is a CD of over 80 minutes, which PROV refuses"
    if disc.free_sectors * SECTOR < needed:
        return f"the disc holds {size(disc.free_sectors * SECTOR)}; the image is {size(needed)}"
    return None


def _difference(image: Path, disc_path: str, advance: Advance) -> str | None:
    position = 0
    with (
        fs.open(image, "rb", buffering=0) as expected,
        fs.open(disc_path, "rb", buffering=0) as disc,
    ):
        if hasattr(os, "posix_fadvise"):  # read the disc, not the system's memory of it
            os.posix_fadvise(disc.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        for chunk in chunks(expected, advance):
            try:
                actual = read_at(disc, position, len(chunk))
            except OSError as error:
                return f"cannot be read after byte {position:,}: {reason(error)}"
            if actual != chunk:
                at = next(i for i, byte in enumerate(chunk) if byte != actual[i])
                return f"differs from its image at byte {position + at:,}"
            position += len(chunk)
    return None
