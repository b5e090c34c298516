"""Remember the pieces that have been verified, for an archivist with one drive."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path

from mediaprep import record
from mediaprep.base import files, names, outputs
from mediaprep.base.dates import now
from mediaprep.base.findings import Finding, failure, has_errors
from mediaprep.manifest.model import Manifest
from mediaprep.transfer import Label
from mediaprep.verify.result import DEPTHS, Seen
from mediaprep.verify.survey import Survey


def passed_pieces(path: Path, manifest: Manifest) -> list[Seen]:
    """The pieces that a ledger holds, in order. It is only read, and may not exist yet."""
    return [piece for _, piece in sorted(_read(path, manifest, _fingerprint(manifest)).items())]


def _read(path: Path, manifest: Manifest, fingerprint: str) -> dict[int, Seen]:
    if not path.exists() or not path.stat().st_size:
        return {}
    with record.stored(path, "ledger-invalid") as data:
        is_ours = data["manifest_sha256"] == fingerprint
        pieces = [
            Seen(
                Label.parse(row["label"]),
                [*row["depths"]],
                [*map(str, row["veos"])],
                str(row["time"]),
                row["path"],
                [*row["warnings"]],
            )
            for row in data["pieces"]
        ]
        if unknown := {depth for piece in pieces for depth in piece.depths} - DEPTHS.keys():
            raise ValueError(f"'{unknown.pop()}' is no depth")
    listed = {names.key(item.name) for item in manifest.items}
    if not is_ours or not all(listed.issuperset(piece.veos) for piece in pieces):
        raise failure("ledger-invalid", "it was begun with another manifest", path)
    return {piece.label.number: piece for piece in pieces}


class Ledger:
    def __init__(self, path: Path, manifest: Manifest) -> None:
        outputs.guard(path)
        self._path = path
        self._manifest = manifest
        self._fingerprint = _fingerprint(manifest)
        self.pieces = self._read()

    def _read(self) -> dict[int, Seen]:
        return _read(self._path, self._manifest, self._fingerprint)

    def update(self, surveys: Sequence[Survey]) -> None:
        """A piece that fails now is forgotten, whatever it did before."""
        with files.locked(self._path.with_name(f".{self._path.name}.lock"), wait=60):
            self.pieces = self._read()  # a second drive may have added to it
            for survey in surveys:
                self._add(survey)
            for survey in surveys:
                if has_errors(survey.findings):
                    self._forget(survey)
            rows = [
                {**piece._asdict(), "label": str(piece.label)}
                for _, piece in sorted(self.pieces.items())
            ]
            data = {"format": record.FORMAT, "manifest_sha256": self._fingerprint, "pieces": rows}
            files.write_text(self._path, [json.dumps(data, indent=1), "\n"])

    def _add(self, survey: Survey) -> None:
        if not survey.label or not survey.number:
            return
        earlier, veos = self.pieces.get(survey.number), set(survey.veos)
        if earlier and veos and veos.isdisjoint(earlier.veos) and earlier.veos:
            message = f"the piece read on {earlier.time[:10]} had the same number, and other VEOs"
            survey.findings.append(Finding("volume-doubled", message))
        elif not (earlier and "quick" in survey.depths and veos == set(earlier.veos)):
            self.pieces[survey.number] = Seen(
                survey.label,
                sorted(survey.depths),
                survey.veos,
                now(),
                survey.path,
                sorted({finding.code for finding in survey.findings}),
            )

    def _forget(self, failed: Survey) -> None:
        """Its VEOs tell which piece it is, where the damage has reached its label."""
        veos = set(failed.veos)
        self.pieces = {
            number: piece
            for number, piece in self.pieces.items()
            if number != failed.number and veos.isdisjoint(piece.veos)
        }


def _fingerprint(manifest: Manifest) -> str:
    """Of the content, so that the same manifest saved by another program is still the same."""
    digest = hashlib.sha256()
    head = (manifest.created, manifest.job, manifest.agency, manifest.series, manifest.consignment)
    encode = json.JSONEncoder(default=str, check_circular=False).encode
    for row in (head, *manifest.pieces, *manifest.items):
        digest.update(encode(row).encode())
    return digest.hexdigest()
