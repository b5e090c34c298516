"""The list of VEOs that the archivist must ask the agency for again."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from mediaprep.base import fs, outputs
from mediaprep.base.findings import failure
from mediaprep.base.fs import StrPath
from mediaprep.manifest.model import Item
from mediaprep.verify.inputs import Inputs
from mediaprep.verify.result import Failed


def begin(path: StrPath, inputs: Inputs, *others: StrPath | None) -> None:
    """Empty the list, so that an earlier run's never stands for one that stops early."""
    read = [inputs.manifest, inputs.checksums, *others, *inputs.volumes]
    outputs.guard(path, read)
    place = Path(fs.real(path))
    if any(other and place == Path(fs.real(other)) for other in others):
        raise failure("output-refused", "this run reads it", path)  # a ledger not yet begun
    if any(place.is_relative_to(Path(fs.real(volume))) for volume in inputs.volumes):
        raise failure("output-refused", "it lies inside a volume that is being read", path)
    write(path, [])


def write(path: StrPath, wanted: Sequence[str]) -> None:
    fs.write_text(path, (f"{name}\n" for name in wanted))


def wanted(
    items: Mapping[str, Item], passed: Collection[str], failed: Sequence[Failed], waiting: bool
) -> list[str]:
    """While `waiting` for pieces, a VEO that hasn't been seen may yet be on one of them."""
    damaged = {key for piece in failed for key in piece.damaged}
    seen = {key for piece in failed for key in piece.veos}
    return [
        item.name
        for key, item in items.items()
        if key in damaged or not (key in passed or key in seen or waiting)
    ]
