"""The list of VEOs that the archivist must ask the agency for again."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from mediaprep.base import fs, outputs, own_trouble
from mediaprep.base.findings import MediaprepError, keeping, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.manifest.model import Item
from mediaprep.manifest.read import read_manifest
from mediaprep.store.ledger_rows import Failed
from mediaprep.verify.inputs import Inputs


@contextmanager
def guarding(path: StrPath | None, inputs: Inputs, schema: StrPath | None) -> Iterator[None]:
    """Make sure that the list can be written, before a run that may take hours.

    A run that is refused empties it, so that an earlier run's never stands for that one.
    This computer's own trouble leaves it as it was.
    """
    if not path:
        yield
        return
    read, veos = [inputs.manifest, inputs.checksums, schema], _names(inputs.manifest)
    outputs.guard(path, outputs.Kind.LIST, read, volumes=inputs.volumes, veos=veos)
    with os_errors("write-failed", path), fs.partial(Path(path).parent) as trial:
        fs.open(trial, "xb").close()
    try:
        yield
    except MediaprepError as error:
        if not own_trouble.is_among(error.findings) and not _is_there_but_unreadable(error):
            with keeping(error.findings):
                write(path, [])
        raise


def _is_there_but_unreadable(error: MediaprepError) -> bool:
    """Whether the archivist's manifest or checksums exist, but can't be read here."""
    unread = (f.file for f in error.findings if f.code == "path-unreadable")
    return any(path and not fs.is_absent(path) for path in unread)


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
