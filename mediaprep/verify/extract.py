"""Put a VEO into the extraction folder: never outside it, and never over anything."""

import os
from collections.abc import Mapping
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.progress import Advance
from mediaprep.base.streams import Stream, chunks, sha256
from mediaprep.manifest.compare import compare_size
from mediaprep.manifest.model import Item


def prepare(folder: Path, volumes: list[str]) -> None:
    if any(Path(fs.real(folder)).is_relative_to(Path(fs.real(volume))) for volume in volumes):
        raise failure("output-refused", "it lies inside a volume that is being read", folder)
    with os_errors("write-failed", folder):
        fs.mkdir(folder, parents=True, exist_ok=True)


def present(folder: Path, items: Mapping[str, Item]) -> set[str]:
    """The `names.key` of each listed VEO that is in the folder, at its size."""
    listed = [name for name in fs.listdir(folder) if names.key(name) in items]
    statuses = fs.each(fs.status, [folder / name for name in listed])
    pairs = zip(map(names.key, listed), statuses, strict=True)
    return {key for key, status in pairs if status and not compare_size(items[key], status.st_size)}


def copy(stream: Stream, temporary: Path, advance: Advance) -> None:
    """A read error is left for the caller to blame on the volume; a write error is not."""
    with os_errors("write-failed", temporary.parent):
        file = fs.open(temporary, "xb", buffering=0)
    with file:
        for chunk in chunks(stream, advance):
            with os_errors("write-failed", temporary.parent):
                while chunk:
                    chunk = chunk[file.write(chunk) :]


def publish(temporary: Path, name: str) -> None:
    if names.problem(name) or (os.name == "nt" and not names.suits_windows(name)):
        raise failure("name-refused", "it cannot be stored under its name on this system")
    final = temporary.parent / name
    with os_errors("write-failed", final):
        if not fs.lexists(final):
            fs.sync(temporary)
            try:
                fs.link(temporary, final)  # unlike a rename, fails if the name has just been taken
            except OSError:
                if not fs.lexists(final):  # a file system without links
                    fs.rename(temporary, final)
                    return
            else:
                return
        if fs.is_link(final) or not fs.is_file(final):
            raise failure("extract-conflict", f"{final} is a link or a folder")
        with fs.open(temporary, "rb") as ours, fs.open(final, "rb") as theirs:
            is_same = sha256(ours) == sha256(theirs)
        if not is_same:
            raise failure("extract-conflict", f"{final} is already there, and differs")
