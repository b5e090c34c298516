"""Remember the pieces that have been verified, for an archivist with one drive."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from mediaprep import files, outputs, record
from mediaprep.findings import failure
from mediaprep.manifest.model import Manifest, now
from mediaprep.transfer import Label
from mediaprep.verify.result import DEPTHS


class Seen(NamedTuple):
    """A piece on which nothing was wrong."""

    label: Label
    depths: list[str]
    veos: list[str]
    time: str


class Ledger:
    def __init__(self, path: Path, manifest: Manifest) -> None:
        outputs.guard(path)
        self._path = path
        self._manifest = _fingerprint(manifest)
        self.pieces = self._read()

    def _read(self) -> dict[int, Seen]:
        if not self._path.exists() or not self._path.stat().st_size:
            return {}
        with record.stored(self._path, "ledger-invalid") as data:
            is_ours = data["manifest_sha256"] == self._manifest
            pieces = [
                Seen(Label.parse(row["label"]), [*row["depths"]], [*row["veos"]], row["time"])
                for row in data["pieces"]
            ]
            if unknown := {depth for piece in pieces for depth in piece.depths} - DEPTHS.keys():
                raise ValueError(f"'{unknown.pop()}' is no depth")
        if not is_ours:
            raise failure("ledger-invalid", "it was begun with another manifest", self._path)
        return {piece.label.number: piece for piece in pieces}

    def update(self, good: Iterable[tuple[Label, set[str], list[str]]], bad: Iterable[int]) -> None:
        """A piece that fails now is forgotten, whatever it did before."""
        with files.locked(self._path.with_name(f".{self._path.name}.lock"), wait=60):
            self.pieces = self._read()  # a second drive may have added to it
            for label, depths, veos in good:
                earlier = self.pieces.get(label.number)
                if not (earlier and "quick" in depths and sorted(earlier.veos) == sorted(veos)):
                    self.pieces[label.number] = Seen(label, sorted(depths), veos, now())
            for number in bad:
                self.pieces.pop(number, None)
            rows = [
                {**piece._asdict(), "label": str(piece.label)}
                for _, piece in sorted(self.pieces.items())
            ]
            data = {"format": record.FORMAT, "manifest_sha256": self._manifest, "pieces": rows}
            files.write_text(self._path, [json.dumps(data, indent=1), "\n"])


def _fingerprint(manifest: Manifest) -> str:
    """Of the content, so that the same manifest saved by another program is still the same."""
    digest = hashlib.sha256()
    head = (manifest.created, manifest.job, manifest.agency, manifest.series, manifest.consignment)
    for row in (head, *manifest.pieces, *manifest.items):
        digest.update(json.dumps(row, default=str).encode())
    return digest.hexdigest()
