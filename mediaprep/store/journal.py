"""The journal of a build under way: whose it is, what it replaces, and which volumes are ours.

Its first line names the transfer. Each later one is JSON: an object for the edition, and a list
for each volume.
"""

import datetime
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, names
from mediaprep.plan import Volume


class Owned(NamedTuple):
    file: str
    structure: str | None
    members: list[str]  # of a volume that is a folder

    @classmethod
    def of(cls, volume: Volume, structure: str | None) -> "Owned":
        is_folder = not Path(volume.file).suffix
        return cls(volume.file, structure, [veo.name for veo in volume.veos] if is_folder else [])


class Edition(NamedTuple):
    """What a build must remember to give the same labels and manifest when it is run again."""

    date: datetime.date
    created: str
    plan: str  # a digest of the transfer, medium and split
    sent: str | None  # a digest of the last finished manifest, which may have been emailed
    replaced: str | None = None  # the last finished build's `edition`


class Journal(NamedTuple):
    transfer: str
    edition: Edition | None  # the journals of version 0.1 have none
    owned: dict[str, Owned]


def read(folder: Path) -> Journal:
    transfer, *lines = fs.read_bytes(folder / names.JOURNAL).decode("latin-1").split("\n")
    edition, volumes = None, {}
    for line in lines:
        with suppress(ValueError, TypeError, KeyError):  # a crash can tear the last line
            row = json.loads(line)
            if isinstance(row, dict):
                row["date"] = datetime.date.fromisoformat(row["date"])
                edition = Edition(**row)
                continue
            owned = Owned(*row)
            if names.VOLUME.fullmatch(owned.file) and not any(map(names.problem, owned.members)):
                volumes[owned.file] = owned
    return Journal(transfer, edition, volumes)


def begin(folder: Path, transfer: str, edition: Edition, owned: Iterable[Owned]) -> None:
    lines = [transfer, json.dumps(edition._asdict(), default=str), *map(json.dumps, owned)]
    fs.write_text(folder / names.JOURNAL, ["\n".join(lines)])


def claim(folder: Path, owned: Owned) -> None:
    with fs.open(folder / names.JOURNAL, "a", encoding="ascii", newline="") as journal:
        journal.write("\n" + json.dumps(owned))
    fs.sync(folder / names.JOURNAL)
