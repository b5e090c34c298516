"""How far the receiving of a Set has come, from its manifest and the files beside it."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

from mediaprep import record
from mediaprep.base import fs, names
from mediaprep.base.findings import MediaprepError, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.manifest.compare import by_name
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.read import read_manifest
from mediaprep.verify import extract
from mediaprep.verify.ledger import read_ledger
from mediaprep.verify.result import Verified
from mediaprep.verify.shipment import verify_volumes


@dataclass(frozen=True)
class Receipt:
    """A Set that is being received."""

    manifest: Path
    ledger: Path
    checksums: Path | None  # the agency's, if they lie beside the manifest
    to: Path  # where its VEOs are extracted
    report: Path  # a name for its custody report
    verified: Verified  # on the ledger's word
    veos: Sequence[tuple[str, str]]  # the name and title of each
    extracted: frozenset[str]  # the names of those that are in `to`, at their listed size
    _stamp: object = field(repr=False)

    @property
    def is_whole(self) -> bool:
        """Whether the ledger shows every VEO to have passed."""
        return self.verified.ok and len(self.verified.verified) == len(self.veos) > 0

    @property
    def to_extract(self) -> list[str]:
        """Where the pieces that passed were read, for those whose VEOs are not all extracted."""
        there = set(map(names.key, self.extracted))
        pieces = (piece for piece in self.verified.earlier if not there.issuperset(piece.veos))
        return list(dict.fromkeys(piece.path for piece in pieces))

    def is_current(self) -> bool:
        return self._stamp == _stamp(self.manifest, self.ledger.parent, self.to)


def follow_receipt(manifest: StrPath, to: StrPath | None = None) -> Receipt:
    """Say which pieces have passed and which VEOs are extracted. Reads no piece; writes nothing."""
    path = Path(os.path.abspath(manifest))
    listed, findings = read_manifest(path)
    raise_if_failed(findings)
    # A resubmission has the same job and consignment, so the manifest's time tells them apart.
    made = re.sub(r"\D", "", listed.created)
    name = re.sub(r"[^\w ]", "-", f"{listed.job} {listed.consignment} {made[:8]}-{made[8:14]}")
    home = _home(path, listed, name)
    folder = Path(to) if to else home / f"{name} VEOs"
    stamp, ledger = _stamp(path, home, folder), _ledger(path, home, listed)
    sums = path.with_name(names.CHECKSUMS)
    items, there = by_name(listed), set()
    with suppress(OSError):
        there = extract.present(folder, items)
    return Receipt(
        path,
        ledger,
        sums if fs.is_file(sums) else None,
        folder,
        home / f"{name} custody.xml",
        _so_far(path, ledger),
        [(item.name, item.title) for item in listed.items],
        frozenset(items[key].name for key in there),
        stamp,
    )


def _home(manifest: Path, listed: Manifest, name: str) -> Path:
    """Where the archivist's own files go: beside the manifest, unless that is in a volume."""
    here = set(map(names.key, fs.listdir(manifest.parent)))
    is_volume = not here.isdisjoint(by_name(listed)) or any(map(names.is_label, here))
    if not is_volume or _ledgers(manifest.parent):  # VEOs may have been extracted there since
        return manifest.parent
    return platformdirs.user_documents_path() / "mediaprep" / name


def _so_far(manifest: Path, ledger: Path) -> Verified:
    """Until the ledger has a piece, none is missed."""
    if fs.exists(ledger):
        result = verify_volumes((), manifest, ledger=ledger)
        if any(piece.state != "unseen" for piece in result.pieces):
            return result
    return verify_volumes((), manifest)


def _ledger(manifest: Path, home: Path, listed: Manifest) -> Path:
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
            if fs.is_file(path):
                with fs.open(path, "rb") as file:
                    found += [path] if b'"manifest_sha256"' in file.read(200) else []
    return found


def _stamp(manifest: Path, home: Path, to: Path) -> object:
    marks: list[object] = []
    for path in (manifest, manifest.with_name(names.CHECKSUMS), to, *_ledgers(home)):
        with suppress(OSError):
            found = fs.stat(path)
            marks.append((path, found.st_size, found.st_mtime_ns, found.st_ino))
    return marks
