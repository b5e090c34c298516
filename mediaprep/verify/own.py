"""A verification into a build's own ledger, which is how a piece written by hand comes to count."""

import hashlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding, MediaprepError, has_errors
from mediaprep.base.fs import StrPath
from mediaprep.devices import real
from mediaprep.devices.disc.xorriso import STAND_IN
from mediaprep.devices.pieces import note_unknown_sendings, written_devices
from mediaprep.devices.tape.drives import AWS_PREFIX
from mediaprep.manifest import checksums
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.read import read_manifest
from mediaprep.store import history, record
from mediaprep.store.ledger import fingerprint
from mediaprep.store.record import Build
from mediaprep.verify.volume import ReadVolume


def stamp(build: Build) -> str:
    """Ties a ledger's row to a build's bytes and manifest, so that it lapses if either changes."""
    parts = (build.edition, build.created, build.media.name)
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def owner(ledger: Path, manifest_file: StrPath, manifest: Manifest) -> Build | None:
    """The build whose ledger this is, if the manifest is its own or a copy of that."""
    its_manifest = ledger.parent / names.MANIFEST
    if ledger.name.lower() == names.LEDGER and record.is_build(ledger.parent):
        with suppress(MediaprepError, OSError):
            if fs.same(its_manifest, manifest_file) or (
                fingerprint(read_manifest(its_manifest)[0]) == fingerprint(manifest)
            ):
                return record.load_build(ledger.parent)
    return None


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
    reading.build, reading.uncounted = None if why else stamp(build), why


def _is_target(build: Build, path: str) -> bool:
    def place(device: str) -> str:
        return fs.real(device.removeprefix(AWS_PREFIX).removeprefix(STAND_IN))

    with suppress(MediaprepError):
        return place(path) in map(place, written_devices(build))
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
    events = [
        history.Event.now(build, "sent", f"verified from {reading.path}")._replace(
            volume=reading.number
        )
        for reading in readings
        if reading.build and not has_errors(reading.findings)
    ]
    if events:
        note_unknown_sendings(build)
        history.add(build.folder, *events)
