"""A Set's details: in its transfer.toml or, if it is read-only, with its entry and its build."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import mediaprep
from mediaprep import MediaprepError
from mediaprep.app import recent

NUMBERS = recent.DETAILS[:4]
PRACTICE = "mediaprep practice"


def kept_apart(folder: Path) -> Mapping[str, Any]:
    return one.details if (one := recent.entry(folder)) else {}


def load(folder: Path, **options: Any) -> mediaprep.Settings:
    return mediaprep.load_settings(folder, **kept_apart(folder), **options)


def settings_of(folder: Path) -> mediaprep.Settings | None:
    """None until the transfer's details are all there."""
    with suppress(MediaprepError):
        settings = load(folder)
        mediaprep.Transfer.parse(**{name: settings.values.get(name) for name in NUMBERS})
        return settings
    return None


def transfer_of(folder: Path) -> mediaprep.Transfer | None:
    if not (settings := settings_of(folder)):
        return None
    return mediaprep.Transfer.parse(**{n: settings.values[n] for n in NUMBERS})


def save(folder: Path, typed: Mapping[str, Any], is_damaged: bool) -> None:
    try:
        mediaprep.save_settings(folder, force=is_damaged, update=not is_damaged, **typed)
    except MediaprepError as error:
        if is_damaged or error.findings[0].code != "write-failed":
            raise
        recent.remember("set", folder, details=typed)
    else:
        recent.remember("set", folder, details={})


def of_build(build: mediaprep.Build) -> dict[str, Any]:
    return {**{name: getattr(build.transfer, name) for name in NUMBERS}, "contact": build.contact}


def of_last_transfer(folder: Path) -> Mapping[str, Any]:
    """Practice lends nothing, and borrows nothing."""
    others = [] if is_practice(folder) else [p for p in recent.near(folder) if not is_practice(p)]
    for path in others[:3]:
        if settings := settings_of(path):
            return {name: settings.values.get(name, "") for name in recent.DETAILS}
        with suppress(MediaprepError):
            return of_build(mediaprep.load_build(path))
    return {}


def is_practice(folder: Path) -> bool:
    return folder.parent.name.startswith(PRACTICE)


def follow(folder: Path, near: list[Path]) -> mediaprep.Followed:
    transfer = transfer_of(folder) if kept_apart(folder) else None
    return mediaprep.follow_transfer(folder, near, transfer=transfer)
