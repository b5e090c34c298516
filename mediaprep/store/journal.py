"""The journal of a build under way: whose it is, what it replaces, and which volumes are ours.

Its first line names the transfer. Each later one is JSON: an object for the attempt, and a list
for each volume.
"""

import datetime
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from mediaprep.base import fs, names
from mediaprep.plan import Volume
from mediaprep.store import codec


class Owned(NamedTuple):
    file: str
    structure: str | None
    members: list[str]  # of a volume that is a folder

    @classmethod
    def of(cls, volume: Volume, structure: str | None) -> "Owned":
        is_folder = not Path(volume.file).suffix
        return cls(volume.file, structure, [veo.name for veo in volume.veos] if is_folder else [])


class Attempt(msgspec.Struct, frozen=True):
    """What a build must remember to give the same labels and manifest when it is run again."""

    date: datetime.date
    created: str
    plan: str  # a digest of the transfer, medium and split
    sent: str | None  # a digest of the last finished manifest, which may have been emailed
    replaced: str | None = None  # the last finished build's `edition`


class Journal(NamedTuple):
    transfer: str
    attempt: Attempt | None  # None where that was never recorded
    owned: dict[str, Owned]


def read(folder: Path) -> Journal:
    """Read a folder's journal, passing over any line that a crash has torn."""
    transfer, *lines = fs.read_bytes(folder / names.JOURNAL).decode("latin-1").split("\n")
    attempt = None
    volumes = {}
    for line in lines:
        with suppress(ValueError, RecursionError, msgspec.ValidationError):
            row = json.loads(line)
            if isinstance(row, dict):
                attempt = codec.decode(row, Attempt)
                continue
            owned = codec.decode(row, Owned)
            if names.VOLUME.fullmatch(owned.file) and not any(map(names.problem, owned.members)):
                volumes[owned.file] = owned
    return Journal(transfer, attempt, volumes)


def begin(folder: Path, transfer: str, attempt: Attempt, owned: Iterable[Owned]) -> None:
    """Start a journal, with the volumes that are already known to be ours."""
    lines = [transfer, json.dumps(codec.encode(attempt)), *map(json.dumps, owned)]
    fs.write_text(folder / names.JOURNAL, ["\n".join(lines)])


def claim(folder: Path, owned: Owned) -> None:
    """Note one more volume as ours."""
    fs.append(folder / names.JOURNAL, b"\n" + json.dumps(owned).encode("ascii"))
    fs.sync(folder / names.JOURNAL)


def end(folder: Path) -> None:
    """Remove the journal of a build that is whole."""
    fs.unlink(folder / names.JOURNAL)
