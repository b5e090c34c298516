"""The list of VEOs that the archivist must ask the agency for again."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from mediaprep.base import fs, outputs
from mediaprep.base.fs import StrPath
from mediaprep.manifest.model import Item
from mediaprep.manifest.read import read_manifest
from mediaprep.store.ledger_rows import Failed
from mediaprep.verify.inputs import Inputs


def begin(path: StrPath, inputs: Inputs, schema: StrPath | None) -> None:
    """Empty the list, so that an earlier run's never stands for one that stops early."""
    read, veos = [inputs.manifest, inputs.checksums, schema], _names(inputs.manifest)
    outputs.guard(path, outputs.Kind.LIST, read, volumes=inputs.volumes, veos=veos)
    write(path, [])


def _names(manifest: StrPath | None) -> Iterator[str]:
    yield from (item.name for item in (read_manifest(manifest)[0].items if manifest else ()))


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
