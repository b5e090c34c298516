"""The folders in which the app has made samples, so that a register can list them months later."""

import json
from contextlib import suppress
from pathlib import Path

import click

from mediaprep import MediaprepError
from mediaprep.base import fs

_MOST = 200


def _file() -> Path:
    return Path(click.get_app_dir("mediaprep"), "samples.json")


def folders() -> list[str]:
    """Return them, the latest first. A list that can't be read counts as empty."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        return [str(path) for path in json.loads(fs.read_bytes(_file()))["samples"][:_MOST]]
    return []


def remember(folder: Path) -> None:
    """Add a folder to the list. A locked-down profile must not stop a sample from being made."""
    paths = list(dict.fromkeys([str(folder), *folders()]))
    with suppress(OSError, MediaprepError):
        fs.mkdir(_file().parent, mode=0o700, parents=True, exist_ok=True)
        fs.write_text(_file(), [json.dumps({"format": 1, "samples": paths[:_MOST]}, indent=1)])
