"""Which of a build's volumes are on media that read back whole."""

import os
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from mediaprep import record
from mediaprep.base import names
from mediaprep.base.findings import Finding, MediaprepError
from mediaprep.devices.pieces import written_numbers
from mediaprep.manifest import model
from mediaprep.record import Build
from mediaprep.verify.ledger import passed_pieces
from mediaprep.verify.result import Seen


def written(build: Build, findings: list[Finding]) -> list[int]:
    """By written.json and, for pieces that another program wrote, by the folder's ledger."""
    numbers: set[int] = set()
    for source in (written_numbers, _in_ledger):
        try:
            numbers |= source(build) if len(numbers) < len(build.volumes) else set()
        except MediaprepError as error:
            findings += (Finding("pieces-unknown", f.message, f.file) for f in error.findings)
    return sorted(numbers)


def _in_ledger(build: Build) -> set[int]:
    path = build.folder / names.LEDGER
    if not path.exists():
        return set()
    held = {v.label: {names.key(veo.name) for veo in v.veos} for v in build.volumes}
    return {
        piece.label.number
        for piece in passed_pieces(path, _manifest(build))
        if piece.label and held.get(piece.label) == set(piece.veos)
        if "quick" not in piece.depths and not _is_image(piece, build)
    }


def _manifest(build: Build) -> model.Manifest:
    """As reading the build's manifest would give it, which takes several times as long."""
    veos = sorted(build.veos, key=lambda veo: names.natural(veo.name))
    kind, total = build.media.manifest_type, len(build.volumes)
    manifest = model.derive(veos, build.transfer, kind, total, build.created)
    return replace(manifest, items=list(map(_as_read, manifest.items)))


def _as_read(item: model.Item) -> model.Item:
    """Cutting a value may leave a space at its end, which reading drops."""
    name, files, own, *texts, start, end, size = item
    title, classification, access, disposal = map(str.strip, texts)
    files, own = tuple(map(str.strip, files)), own and own.strip()
    return model.Item(
        name.strip(), files, own, title, classification, access, disposal, start, end, size
    )


def _is_image(piece: Seen, build: Build) -> bool:
    """Verifying the volume in the build folder shows nothing of any disc.

    The ledger has the path as it was typed, from a folder that it doesn't name.
    """
    path = PureWindowsPath(piece.path)  # takes either kind of slash
    if not names.VOLUME.fullmatch(path.name):
        return False
    here = ("", "..", os.path.basename(os.path.abspath(build.folder)))
    is_near = not path.anchor and path.parent.name in here
    return is_near or path.parent.name == here[2] or record.is_build(Path(piece.path).parent)
