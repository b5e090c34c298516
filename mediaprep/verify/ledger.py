"""Remember the pieces that have been verified, for an archivist with one drive."""

import hashlib
import json
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from mediaprep import record
from mediaprep.base import fs, names
from mediaprep.base.dates import now
from mediaprep.base.findings import Finding, failure, has_errors
from mediaprep.manifest.model import Manifest
from mediaprep.transfer import Label
from mediaprep.verify import labels
from mediaprep.verify.result import DEPTHS, UNRECORDED, Failed, Seen
from mediaprep.verify.volume import ReadVolume


def read_ledger(path: Path, manifest: Manifest) -> tuple[list[Seen], list[Failed]]:
    """The pieces that passed and failed. The ledger is only read, and may not exist."""
    return _read(path, manifest, fingerprint(manifest))


def read_rows(path: Path) -> tuple[list[Seen], list[Failed]]:
    """The same, whatever manifest it was begun with."""
    return _parse(path)[1:]


def _read(path: Path, manifest: Manifest, expected: str) -> tuple[list[Seen], list[Failed]]:
    begun_with, pieces, failed = _parse(path)
    listed = {names.key(item.name) for item in manifest.items}
    if begun_with not in (None, expected) or not all(listed.issuperset(p.veos) for p in pieces):
        raise failure("ledger-invalid", "it was begun with another manifest", path)
    return pieces, failed


def _parse(path: Path) -> tuple[str | None, list[Seen], list[Failed]]:
    if fs.is_absent(path) or not fs.stat(path).st_size:
        return None, [], []
    with record.stored(path, "ledger-invalid") as data:
        begun_with = str(data["manifest_sha256"])
        labelled = (_seen(Label.parse(row["label"]), row) for row in data["pieces"])
        pieces = [*{piece.number: piece for piece in labelled}.values()]
        pieces += (_seen(None, row) for row in data.get("unlabelled", ()))
        failed = [
            Failed(
                None if row["number"] is None else int(row["number"]),
                [*map(str, row["veos"])],
                [*map(str, row["damaged"])],
                str(row["time"]),
                str(row["path"]),
                _stamp(row),
            )
            for row in data.get("failed", ())
        ]
        if unknown := {depth for piece in pieces for depth in piece.depths} - DEPTHS.keys():
            raise ValueError(f"'{unknown.pop()}' is no depth")
    return begun_with, _in_order(pieces), failed


def _seen(label: Label | None, row: Any) -> Seen:
    veos, time, path = [*map(str, row["veos"])], str(row["time"]), str(row["path"])
    return Seen(label, [*row["depths"]], veos, time, path, [*row["warnings"]], _stamp(row))


def _stamp(row: Any) -> str | None:
    stamp = row.get("build", UNRECORDED)
    return None if stamp is None else str(stamp)


def _row(piece: Seen | Failed) -> dict[str, Any]:
    row = piece._asdict()
    if piece.build == UNRECORDED:
        del row["build"]
    return row


def _in_order(pieces: list[Seen]) -> list[Seen]:
    return sorted(pieces, key=lambda piece: (not piece.label, piece.number or 0))


def is_same(piece: Seen, survey: ReadVolume) -> bool:
    """A piece is known by its number or, without a label, by the VEOs that it holds."""
    if piece.number and survey.number:
        return piece.number == survey.number
    return set(piece.veos) == set(survey.veos)


class Ledger:
    def __init__(self, path: Path, manifest: Manifest) -> None:
        self._path = path
        self._manifest = manifest
        self._fingerprint = fingerprint(manifest)
        self.pieces, self.failed = _read(path, manifest, self._fingerprint)

    def update(self, surveys: Sequence[ReadVolume]) -> None:
        """A piece that fails now no longer counts, whatever it did before."""
        surveys = [survey for survey in surveys if not self._is_of_another_build(survey)]
        if not surveys:
            return
        with fs.locked(self._path.with_name(f".{self._path.name}.lock"), wait=60):
            # A second drive may have added to it.
            self.pieces, self.failed = _read(self._path, self._manifest, self._fingerprint)
            surveys = [survey for survey in surveys if not self._would_hide_a_piece(survey)]
            for survey in surveys:
                self._add(survey)
                # A quick look can't see the damage that an earlier run found.
                if "quick" not in survey.depths or survey.failure:
                    self.failed = [piece for piece in self.failed if not _touches(piece, survey)]
            for survey in surveys:
                if has_errors(survey.findings):
                    self.pieces = [piece for piece in self.pieces if not _touches(piece, survey)]
            self.failed += filter(None, (survey.failure for survey in surveys))
            rows = [{**_row(p), "label": p.label and str(p.label)} for p in self.pieces]
            data = {
                "format": record.FORMAT,
                "manifest_sha256": self._fingerprint,
                "pieces": [row for row in rows if row["label"]],
                "unlabelled": [row for row in rows if not row["label"]],
                "failed": list(map(_row, self.failed)),
            }
            fs.write_text(self._path, [json.dumps(data, indent=1), "\n"])

    def _is_of_another_build(self, survey: ReadVolume) -> bool:
        """By a label that can be read. It says nothing of our pieces, though it shares names."""
        if not survey.label or not any(labels.label_faults(survey.label, self._manifest)):
            return False
        return not any(_has_rotted(piece, survey) for piece in self.pieces)

    def _would_hide_a_piece(self, survey: ReadVolume) -> bool:
        """An image, sound or not, changes nothing of what was seen on the disc itself."""
        rows: list[Seen | Failed] = [*self.pieces, *self.failed]
        is_image = survey.is_piece is False and not survey.is_target
        return is_image and any(r.build and _touches(r, survey) for r in rows)

    def _add(self, survey: ReadVolume) -> None:
        if not survey.number and not (survey.is_unlabelled and survey.veos):
            return
        veos = set(survey.veos)
        for piece in self.pieces:
            read = f"the piece read on {piece.time[:10]}"
            if is_same(piece, survey):
                if veos and piece.veos and veos.isdisjoint(piece.veos):
                    message = f"{read} had the same number, and other VEOs"
                    survey.findings.append(Finding("volume-doubled", message))
                    return
                if "quick" in survey.depths and veos == set(piece.veos):
                    return
            elif not (piece.number and survey.number) and not has_errors(survey.findings):
                survey.findings += (
                    Finding("veo-doubled", f"it is also on {read}, which holds other VEOs", key)
                    for key in sorted(veos.intersection(piece.veos))
                )
        warnings = sorted({finding.code for finding in survey.findings})
        depths = sorted(survey.depths)
        seen = Seen(survey.label, depths, survey.veos, now(), survey.path, warnings, survey.build)
        self.pieces = _in_order([*(p for p in self.pieces if not is_same(p, survey)), seen])


def _has_rotted(piece: Seen, survey: ReadVolume) -> bool:
    """The very same VEOs, under a job or agency that is one character out: likelier damage."""
    slips = sum(a != b for a, b in zip_longest(str(piece.label), str(survey.label)))
    return survey.is_foreign and slips == 1 and set(piece.veos) == set(survey.veos)


def _touches(piece: Seen | Failed, survey: ReadVolume) -> bool:
    """Its VEOs tell which piece it is, where the damage has reached its label."""
    has_its_number = piece.number is not None and piece.number == survey.number
    return has_its_number or not set(survey.veos).isdisjoint(piece.veos)


def fingerprint(manifest: Manifest) -> str:
    """Of the content, so that the same manifest saved by another program is still the same."""
    digest = hashlib.sha256()
    head = (manifest.created, manifest.job, manifest.agency, manifest.series, manifest.consignment)
    encode = json.JSONEncoder(default=str, check_circular=False).encode
    for row in (head, *manifest.pieces, *manifest.items):
        digest.update(encode(row).encode())
    return digest.hexdigest()
