"""A ledger as it is stored."""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

from mediaprep.base import fs, limits, names
from mediaprep.base.catalogue import CATALOGUE
from mediaprep.base.findings import Finding, failure
from mediaprep.manifest.model import Manifest
from mediaprep.store import record
from mediaprep.transfer import Label
from mediaprep.verify.result import DEPTHS, UNRECORDED, Failed, Issue, Seen


class Rows(NamedTuple):
    """All that a ledger holds."""

    pieces: list[Seen]
    failed: list[Failed]
    unknown: list[Failed]  # those of which too little could be read to tell which piece they are
    issued: list[Issue]


def read_ledger(path: Path, manifest: Manifest) -> Rows:
    """The ledger is only read, and may not exist."""
    return read(path, manifest, fingerprint(manifest))


def read_rows(path: Path) -> Rows:
    """The same, whatever manifest it was begun with."""
    return _parse(path)[1]


def read(path: Path, manifest: Manifest, expected: str) -> Rows:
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
    return begun_with, Rows(in_order(pieces), failed, unknown, issued)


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


def write(path: Path, begun_with: str, rows: Rows) -> None:
    passed = [{**_row(p), "label": p.label and str(p.label)} for p in in_order(rows.pieces)]
    data = {
        "format": record.FORMAT,
        "manifest_sha256": begun_with,
        "pieces": [row for row in passed if row["label"]],
        "unlabelled": [row for row in passed if not row["label"]],
        "failed": list(map(_row, rows.failed)),
        "unknown": list(map(_row, rows.unknown)),
        "issued": [issue._asdict() for issue in rows.issued],
    }
    fs.write_text(path, [json.dumps(data, indent=1), "\n"])


def in_order(pieces: list[Seen]) -> list[Seen]:
    return sorted(pieces, key=lambda piece: (not piece.label, piece.number or 0))


def fingerprint(manifest: Manifest) -> str:
    """Of the content, so that the same manifest saved by another program is still the same."""
    digest = hashlib.sha256()
    head = (manifest.created, manifest.job, manifest.agency, manifest.series, manifest.consignment)
    encode = json.JSONEncoder(default=str, check_circular=False).encode
    for row in (head, *manifest.pieces, *manifest.items):
        digest.update(encode(row).encode())
    return digest.hexdigest()
