"""A verification into a build's own ledger, which is how a piece written by hand comes to count."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding, MediaprepError, has_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.names import AWS_PREFIX
from mediaprep.devices import real
from mediaprep.devices.disc.xorriso import STAND_IN
from mediaprep.manifest import checksums
from mediaprep.store import sending, written
from mediaprep.store.events import PieceWritten
from mediaprep.store.ledger import is_a_builds_own
from mediaprep.store.record import Build
from mediaprep.verify.volume import ReadVolume


def owner(ledger: Path, manifest: StrPath) -> Build | None:
    """Return the build whose own ledger this is, if the manifest is its own or a copy of that."""
    if not is_a_builds_own(ledger):
        return None
    return sending.build_of_manifest(manifest, ledger.parent)


def checksums_of(build: Build) -> tuple[Path, dict[str, str], list[Finding]]:
    """Its SHA256SUMS or, if that has been deleted, what its record says."""
    if fs.is_file(path := build.folder / names.CHECKSUMS):
        return path, *checksums.read(path)
    return build.folder / names.RECORD, {names.key(n): s for n, s in build.checksums.items()}, []


def judge(build: Build, reading: ReadVolume, tested: Mapping[str, str]) -> None:
    """Note on a reading whether it shows anything of a piece of the build."""
    why = real.why_no_piece(reading.path, build.folder)
    reading.is_piece = not why
    reading.is_target = bool(why) and _is_target(build, reading.path)
    if has_errors(reading.findings):
        why = None if reading.is_target else why  # it counted as written, so its failure counts
    elif not why:
        why = _why_unproved(build, reading, tested)
    reading.build, reading.uncounted = None if why else sending.stamp(build), why


def _is_target(build: Build, path: str) -> bool:
    def place(device: str) -> str:
        return fs.real(device.removeprefix(AWS_PREFIX).removeprefix(STAND_IN))

    with suppress(MediaprepError):
        return place(path) in (place(row.device) for row in written.good_pieces(build).values())
    return False


def _why_unproved(build: Build, reading: ReadVolume, tested: Mapping[str, str]) -> str | None:
    volume = next((volume for volume in build.volumes if volume.label == reading.label), None)
    if not volume:
        return "it lacks this build's label"
    expected = {names.key(veo.name): build.checksums[veo.name] for veo in volume.veos}
    if expected.keys() != set(reading.veos):
        return "it does not hold exactly the VEOs of that volume"
    if any(tested.get(key) != digest for key, digest in expected.items()):
        return "it was not tested against the build's checksums"
    return None


def note_sent(build: Build, readings: Iterable[ReadVolume]) -> None:
    """Record each real piece of the build that has just been verified."""
    for reading in readings:
        if reading.build and reading.number and not has_errors(reading.findings):
            how = f"verified from {reading.path}"
            sending.record_sent(build, PieceWritten(volume=reading.number, how=how))
