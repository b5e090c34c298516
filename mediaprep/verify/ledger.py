"""Remember the pieces that have been verified, for an archivist with one drive."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from mediaprep import record
from mediaprep.base import fs, limits, names
from mediaprep.base.catalogue import CATALOGUE
from mediaprep.base.dates import now
from mediaprep.base.findings import Finding, failure, has_errors
from mediaprep.manifest.model import Manifest
from mediaprep.transfer import Label
from mediaprep.verify import labels
from mediaprep.verify.result import DEPTHS, UNRECORDED, Failed, Issue, Seen
from mediaprep.verify.volume import ReadVolume

_MOST_UNKNOWN = 20


class Rows(NamedTuple):
    """All that a ledger holds."""

    pieces: list[Seen]
    failed: list[Failed]
    unknown: list[Failed]  # those of which too little could be read to tell which piece they are
    issued: list[Issue]


def read_ledger(path: Path, manifest: Manifest) -> Rows:
    """The ledger is only read, and may not exist."""
    return _read(path, manifest, fingerprint(manifest))


def read_rows(path: Path) -> Rows:
    """The same, whatever manifest it was begun with."""
    return _parse(path)[1]


def _read(path: Path, manifest: Manifest, expected: str) -> Rows:
    begun_with, rows = _parse(path)
    listed = {names.key(item.name) for item in manifest.items}
    if begun_with not in (None, expected) or not all(
        listed.issuperset(p.veos) for p in rows.pieces
    ):
        raise failure("ledger-invalid", "it was begun with another manifest", path)
    return rows


def _parse(path: Path) -> tuple[str | None, Rows]:
    if fs.is_absent(path) or not fs.stat(path).st_size:
        return None, Rows([], [], [], [])
    with record.stored(path, "ledger-invalid") as data:
        begun_with = str(data["manifest_sha256"])
        labelled = (_seen(Label.parse(row["label"]), row) for row in data["pieces"])
        pieces = [*{piece.number: piece for piece in labelled}.values()]
        pieces += (_seen(None, row) for row in data.get("unlabelled", ()))
        failed, unknown = ([*map(_failed, data.get(name, ()))] for name in ("failed", "unknown"))
        if odd := {depth for piece in pieces for depth in piece.depths} - DEPTHS.keys():
            raise ValueError(f"'{odd.pop()}' is no depth")
        issued = list(map(_issue, data.get("issued", ())))
    return begun_with, Rows(_in_order(pieces), failed, unknown, issued)


def _failed(row: Any) -> Failed:
    number = None if row["number"] is None else int(row["number"])
    veos, damaged = ([*map(str, row[name])] for name in ("veos", "damaged"))
    findings = [
        Finding(found["code"], str(found["message"]), str(found["file"]), number)
        for found in row.get("findings", ())
        if found["code"] in CATALOGUE
    ]
    sound, depths = ([*map(str, row.get(name, ()))] for name in ("sound", "depths"))
    where = str(row["time"]), str(row["path"]), _stamp(row)
    return Failed(
        number, veos, damaged, *where, findings, sound, [d for d in depths if d in DEPTHS]
    )


def _issue(row: Any) -> Issue:
    time, path, digest, reference = (str(row[name]) for name in Issue._fields[:4])
    others = {str(name): str(why) for name, why in row["not_acknowledged"].items()}
    return Issue(
        time, path, digest, reference, int(row["acknowledged"]), others, row["is_latest"] is True
    )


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
    if isinstance(piece, Failed):
        kept = piece.findings[: limits.FAULTS]
        row["findings"] = [{"code": f.code, "message": f.message, "file": f.file} for f in kept]
    return row


def _in_order(pieces: list[Seen]) -> list[Seen]:
    return sorted(pieces, key=lambda piece: (not piece.label, piece.number or 0))


def is_same(piece: Seen, reading: ReadVolume) -> bool:
    """A piece is known by its number or, without a label, by the VEOs that it holds."""
    if piece.number and reading.number:
        return piece.number == reading.number
    return set(piece.veos) == set(reading.veos)


class Ledger:
    def __init__(self, path: Path, manifest: Manifest) -> None:
        self._path = path
        self._manifest = manifest
        self._fingerprint = fingerprint(manifest)
        self._load()

    def _load(self) -> None:
        rows = _read(self._path, self._manifest, self._fingerprint)
        self.pieces, self.failed, self.unknown, self._issued = rows

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with fs.locked(self._path.with_name(f".{self._path.name}.lock"), wait=60):
            self._load()  # a second drive may have added to it
            yield
            rows = [{**_row(p), "label": p.label and str(p.label)} for p in self.pieces]
            data = {
                "format": record.FORMAT,
                "manifest_sha256": self._fingerprint,
                "pieces": [row for row in rows if row["label"]],
                "unlabelled": [row for row in rows if not row["label"]],
                "failed": list(map(_row, self.failed)),
                "unknown": list(map(_row, self.unknown)),
                "issued": [issue._asdict() for issue in self._issued],
            }
            fs.write_text(self._path, [json.dumps(data, indent=1), "\n"])

    def note(self, issue: Issue) -> None:
        with self._changing():
            self._issued.append(issue)

    def update(self, readings: Sequence[ReadVolume]) -> None:
        """A piece that fails now no longer counts, whatever it did before."""
        readings = [reading for reading in readings if not self._is_of_another_build(reading)]
        if not readings:
            return
        with self._changing():
            readings = [reading for reading in readings if not self._would_hide_a_piece(reading)]
            readings = [s for s in readings if not any(_repeats(s, piece) for piece in self.pieces)]
            self._issued = [issue._replace(is_latest=False) for issue in self._issued]
            for reading in readings:
                self._add(reading)
                self.failed = [*filter(None, (_after(piece, reading) for piece in self.failed))]
            for reading in readings:
                if has_errors(reading.findings):
                    self.pieces = [piece for piece in self.pieces if not _touches(piece, reading)]
            self.failed += filter(None, (reading.failure for reading in readings))
            unknown = [s.as_failed for s in readings if has_errors(s.findings) and not s.failure]
            read = {reading.path for reading in readings}
            self.unknown = [*(p for p in self.unknown if p.path not in read), *unknown][
                -_MOST_UNKNOWN:
            ]

    def _is_of_another_build(self, reading: ReadVolume) -> bool:
        """By a label that can be read. It says nothing of our pieces, though it shares names."""
        if not reading.label or not any(labels.label_faults(reading.label, self._manifest)):
            return False
        return not any(_has_rotted(piece, reading) for piece in self.pieces)

    def _would_hide_a_piece(self, reading: ReadVolume) -> bool:
        """An image, sound or not, changes nothing of what was seen on the disc itself."""
        rows: list[Seen | Failed] = [*self.pieces, *self.failed]
        is_image = reading.is_piece is False and not reading.is_target
        return is_image and any(r.build and _touches(r, reading) for r in rows)

    def _add(self, reading: ReadVolume) -> None:
        if not reading.number and not (reading.is_unlabelled and reading.veos):
            return
        veos = set(reading.veos)
        if not (self._manifest.pieces or reading.label or "quick" in reading.depths):
            # An upload has no pieces: a folder takes the place of any that held only part of it.
            self.pieces = [p for p in self.pieces if p.label or not veos > set(p.veos)]
        for piece in self.pieces:
            read = f"the piece read on {piece.time[:10]}"
            if is_same(piece, reading):
                if veos and piece.veos and veos.isdisjoint(piece.veos):
                    message = f"{read} had the same number, and other VEOs"
                    reading.findings.append(Finding("volume-doubled", message))
                    return
                if "quick" in reading.depths and veos == set(piece.veos):
                    return
            elif not (piece.number and reading.number) and not has_errors(reading.findings):
                reading.findings += (
                    Finding("veo-doubled", f"it is also on {read}, which holds other VEOs", key)
                    for key in sorted(veos.intersection(piece.veos))
                )
        warnings = sorted({finding.code for finding in reading.findings})
        depths = sorted(reading.depths)
        seen = Seen(
            reading.label, depths, reading.veos, now(), reading.path, warnings, reading.build
        )
        self.pieces = _in_order([*(p for p in self.pieces if not is_same(p, reading)), seen])


def _is_excerpt(reading: ReadVolume, piece: Seen | Failed) -> bool:
    """Copies of only some of a piece's VEOs, while the piece is still where it was read."""
    is_elsewhere = fs.exists(piece.path) and fs.real(piece.path) != fs.real(reading.path)
    is_fewer = not reading.label and not set(reading.veos).issuperset(piece.veos)
    is_whole = all(finding.code != "volume-damaged" for finding in reading.findings)
    return is_elsewhere and is_fewer and is_whole and "quick" not in reading.depths


def _repeats(reading: ReadVolume, piece: Seen) -> bool:
    is_known = bool(reading.veos) and not reading.damaged and set(reading.veos) < set(piece.veos)
    return is_known and _is_excerpt(reading, piece)


def _after(piece: Failed, reading: ReadVolume) -> Failed | None:
    """What still stands of a failure. VEOs that came again leave what is known of the rest."""
    # A quick look can't see the damage that an earlier run found.
    is_blind = "quick" in reading.depths and not ("quick" in piece.depths and reading.failure)
    if is_blind or not _touches(piece, reading):
        return piece
    if not _is_excerpt(reading, piece):
        return None
    again = set(reading.sound)
    findings = [f for f in piece.findings if names.key(f.file or "") not in again]
    return piece._replace(damaged=[k for k in piece.damaged if k not in again], findings=findings)


def _has_rotted(piece: Seen, reading: ReadVolume) -> bool:
    """The very same VEOs, under a job or agency that is one character out: likelier damage."""
    slips = sum(a != b for a, b in zip_longest(str(piece.label), str(reading.label)))
    return reading.is_foreign and slips == 1 and set(piece.veos) == set(reading.veos)


def _touches(piece: Seen | Failed, reading: ReadVolume) -> bool:
    """Its VEOs tell which piece it is, where the damage has reached its label."""
    has_its_number = piece.number is not None and piece.number == reading.number
    return has_its_number or not set(reading.veos).isdisjoint(piece.veos)


def fingerprint(manifest: Manifest) -> str:
    """Of the content, so that the same manifest saved by another program is still the same."""
    digest = hashlib.sha256()
    head = (manifest.created, manifest.job, manifest.agency, manifest.series, manifest.consignment)
    encode = json.JSONEncoder(default=str, check_circular=False).encode
    for row in (head, *manifest.pieces, *manifest.items):
        digest.update(encode(row).encode())
    return digest.hexdigest()
