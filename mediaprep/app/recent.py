"""The list of recent folders: the only thing that the app itself stores."""

import json
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import click

from mediaprep import MediaprepError
from mediaprep.base import fs

_MOST = 60
DETAILS = ("job", "agency", "series", "consignment", "contact")
_lock = threading.Lock()


class Recent(NamedTuple):
    kind: str  # "set", "build" or "manifest"
    path: Path
    to: Path | None = None  # where a manifest's VEOs are being extracted
    details: Mapping[str, str] = {}  # of a Set in whose folder they can't be saved


def _file() -> Path:
    return Path(click.get_app_dir("mediaprep"), "recent.json")


def near(folder: Path) -> list[Path]:
    """Where the other half of a transfer may be."""
    return [one.path for one in recent() if one.kind != "manifest" and one.path != folder]


def recent() -> list[Recent]:
    """The latest first. A list that can't be read is no loss, and counts as empty."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        found = [
            Recent(
                str(row["kind"]),
                Path(row["path"]),
                Path(row["to"]) if row.get("to") else None,
                {
                    name: str(row["details"][name])
                    for name in DETAILS
                    if name in row.get("details", ())
                },
            )
            for row in json.loads(fs.read_bytes(_file()))["recent"][:_MOST]
        ]
        return [one for one in found if one.path.is_absolute() and b"\0" not in bytes(one.path)]
    return []


def entry(path: Path) -> Recent | None:
    return next((one for one in recent() if one.path == path), None)


def remember(
    kind: str, path: Path, to: Path | None = None, details: Mapping[str, str] | None = None
) -> None:
    with _lock:
        was = entry(path) or Recent(kind, path)
        now = Recent(kind, path, to or was.to, was.details if details is None else details)
        _save([now, *(one for one in recent() if one.path != path)])


def forget(*paths: Path) -> None:
    with _lock:
        _save([one for one in recent() if one.path not in paths])


def _save(entries: list[Recent]) -> None:
    rows = [
        {
            "kind": e.kind,
            "path": str(e.path),
            "to": e.to and str(e.to),
            **({"details": e.details} if e.details else {}),
        }
        for e in entries
    ]
    file = _file()
    with suppress(OSError, MediaprepError):  # a locked-down profile must not stop a transfer
        fs.mkdir(file.parent, mode=0o700, parents=True, exist_ok=True)
        fs.write_text(file, [json.dumps({"format": 1, "recent": rows[:_MOST]}, indent=1)])
