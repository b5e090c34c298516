"""Where an archivist's own files lie, and whether they have changed."""

from contextlib import suppress
from pathlib import Path

import platformdirs

from mediaprep.base import fs, names
from mediaprep.base.findings import MediaprepError
from mediaprep.manifest.compare import by_name
from mediaprep.manifest.model import Manifest
from mediaprep.store import record
from mediaprep.store.ledger import is_ledger, read_ledger


def home_of(manifest: Path, listed: Manifest, name: str) -> Path:
    """Where the archivist's own files go: beside the manifest, unless that is in a volume."""
    here = set(map(names.key, fs.listdir(manifest.parent)))
    is_volume = not here.isdisjoint(by_name(listed)) or any(map(names.is_label, here))
    if not is_volume or _ledgers(manifest.parent):  # VEOs may have been extracted there since
        return manifest.parent
    return platformdirs.user_documents_path() / "mediaprep" / name


def ledger_of(manifest: Path, home: Path, listed: Manifest) -> Path:
    """The one in `home` that was begun with this manifest, or else a new one.

    A build folder's ledger.json is the sender's word, which the receiver doesn't take.
    """
    ledgers = _ledgers(home)
    if record.is_build(home):
        ledgers = [path for path in ledgers if path.name != names.LEDGER]
    for path in ledgers:
        with suppress(MediaprepError, OSError):
            read_ledger(path, listed)
            if fs.stat(path).st_size:
                return path
    new, number = home / f"{manifest.stem}-ledger.json", 1
    while fs.lexists(new):
        number += 1
        new = home / f"{manifest.stem}-ledger-{number}.json"
    return new


def _ledgers(home: Path) -> list[Path]:
    """Whatever `verify --ledger` was told to call them."""
    found = []
    for path in (p for p in (fs.children(home) if fs.is_dir(home) else ()) if p.suffix == ".json"):
        with suppress(OSError):
            if fs.is_file(path) and is_ledger(path):
                found.append(path)
    return found


def has_stamp(stamp: object, manifest: Path, home: Path, to: Path) -> bool:
    return stamp == stamp_of(manifest, home, to)


def stamp_of(manifest: Path, home: Path, to: Path) -> object:
    marks: list[object] = []
    for path in (manifest, manifest.with_name(names.CHECKSUMS), to, *_ledgers(home)):
        with suppress(OSError):
            found = fs.stat(path)
            marks.append((path, found.st_size, found.st_mtime_ns, found.st_ino))
    return marks
