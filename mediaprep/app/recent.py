"""The list of recent folders: the only thing that the app itself stores."""

import json
import threading
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import click

from mediaprep import MediaprepError
from mediaprep.base import fs

_MOST = 30
_lock = threading.Lock()


class Recent(NamedTuple):
    kind: str  # "set", "build" or "manifest"
    path: Path
    to: Path | None = None  # where a manifest's VEOs are being extracted


def _file() -> Path:
    return Path(click.get_app_dir("mediaprep"), "recent.json")


def recent() -> list[Recent]:
    """The latest first. A list that can't be read is no loss, and counts as empty."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        found = [
            Recent(str(row["kind"]), Path(row["path"]), Path(row["to"]) if row.get("to") else None)
            for row in json.loads(fs.read_bytes(_file()))["recent"][:_MOST]
        ]
        return [one for one in found if one.path.is_absolute() and b"\0" not in bytes(one.path)]
    return []


def remember(kind: str, path: Path, to: Path | None = None) -> None:
    with _lock:
        others = recent()
        to = to or next((one.to for one in others if one.path == path), None)
        _save([Recent(kind, path, to), *(one for one in others if one.path != path)])


def forget(path: Path) -> None:
    with _lock:
        _save([one for one in recent() if one.path != path])


def _save(entries: list[Recent]) -> None:
    rows = [{"kind": e.kind, "path": str(e.path), "to": e.to and str(e.to)} for e in entries]
    file = _file()
    with suppress(OSError, MediaprepError):  # a locked-down profile must not stop a transfer
        fs.mkdir(file.parent, mode=0o700, parents=True, exist_ok=True)
        fs.write_text(file, [json.dumps({"format": 1, "recent": rows[:_MOST]}, indent=1)])
