"""Where an archivist's own files lie, and whether they have changed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import platformdirs

from mediaprep.base import fs, names
from mediaprep.base.findings import MediaprepError
from mediaprep.manifest.compare import by_name
from mediaprep.manifest.model import Manifest
from mediaprep.store import ledger as ledger_file
from mediaprep.store.ledger_rows import SetDetails


def job_name(first: Manifest | SetDetails) -> str:
    """Return the start of the names of a job's folder and report, from its first manifest."""
    made = re.sub(r"\D", "", first.created)
    return re.sub(r"[^\w ]", "-", f"{first.job} {first.consignment} {made[:8]}-{made[8:14]}")


def ledger_of(manifest: Path, listed: Manifest) -> Path:
    """Return the ledger beside a manifest that has its Set or its job, or else a new one's name."""
    home = _home_of(manifest, listed)
    if found := among(_ledgers(home), listed):
        return found
    new, number = home / f"{manifest.stem}-ledger.json", 1
    while fs.lexists(new):
        number += 1
        new = home / f"{manifest.stem}-ledger-{number}.json"
    return new


def among(ledgers: Iterable[Path], listed: Manifest) -> Path | None:
    """Return the first of these ledgers that has a manifest's Set, or else the first of its job.

    A build folder's ledger.json is the sender's word, which the receiver doesn't take.
    """
    of_the_job = None
    for path in ledgers:
        with suppress(MediaprepError, OSError):
            if ledger_file.is_a_builds_own(path):
                continue
            ledger = ledger_file.read(path)
            if ledger_file.find_set(ledger, listed):
                return path
            if not of_the_job and ledger_file.is_of_job(ledger, listed):
                of_the_job = path
    return of_the_job


def _home_of(manifest: Path, listed: Manifest) -> Path:
    """Return where the archivist's own files go: beside the manifest, unless that is a volume."""
    here = set(map(names.key, fs.listdir(manifest.parent)))
    is_volume = not here.isdisjoint(by_name(listed)) or any(map(names.is_label, here))
    if not is_volume or _ledgers(manifest.parent):  # VEOs may have been extracted there since
        return manifest.parent
    return platformdirs.user_documents_path() / "mediaprep" / job_name(listed)


def _ledgers(home: Path) -> list[Path]:
    """Return a folder's ledgers, whatever `verify --ledger` was told to call them."""
    found = []
    with suppress(OSError):
        for path in fs.children(home):
            with suppress(OSError):
                if path.suffix == ".json" and fs.is_file(path) and ledger_file.is_ledger(path):
                    found.append(path)
    return found


def stamp_of(manifest: Path, ledger: Path, folders: Iterable[Path]) -> object:
    """Return something that changes whenever a manifest, a ledger or one of these folders does."""
    marks: list[object] = []
    watched = (manifest, manifest.with_name(names.CHECKSUMS), *folders, *_ledgers(ledger.parent))
    for path in watched:
        with suppress(OSError):
            found = fs.stat(path)
            marks.append((path, found.st_size, found.st_mtime_ns, found.st_ino))
    return marks
