"""The list of recent folders. With `samples_made.py`, it is all that the app itself stores."""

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
    ledger: Path | None = None  # of the job that a manifest's Set has joined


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
                Path(row["ledger"]) if row.get("ledger") else None,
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
        now = Recent(
            kind, path, to or was.to, was.details if details is None else details, was.ledger
        )
        _save([now, *(one for one in recent() if one.path != path)])


def remember_manifest(path: Path, ledger: Path | None) -> None:
    """Remember a manifest with its job's ledger, in place of whatever had its path before."""
    with _lock:
        was = entry(path)
        is_same_job = was and was.ledger in (None, ledger)
        now = Recent("manifest", path, was.to if was and is_same_job else None, ledger=ledger)
        _save([now, *(one for one in recent() if one.path != path)])


def receipts() -> list[Path]:
    """Where the jobs that are being received are: their ledgers, or else their manifests."""
    return [one.ledger or one.path for one in recent() if one.kind == "manifest"]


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
            **({"ledger": str(e.ledger)} if e.ledger else {}),
        }
        for e in entries
    ]
    file = _file()
    with suppress(OSError, MediaprepError):  # a locked-down profile must not stop a transfer
        fs.mkdir(file.parent, mode=0o700, parents=True, exist_ok=True)
        fs.write_text(file, [json.dumps({"format": 1, "recent": rows[:_MOST]}, indent=1)])
