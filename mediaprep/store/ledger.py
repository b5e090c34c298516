"""A ledger: the pieces that an archivist has verified, and the custody reports issued for them."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

import msgspec

from mediaprep.base import fs, limits, names
from mediaprep.base.findings import Finding, failure
from mediaprep.manifest.model import Manifest
from mediaprep.store import codec, legacy
from mediaprep.store.record import StoredFinding, known_findings
from mediaprep.transfer import Label

_CODE = "ledger-invalid"

Depth = Literal["manifest", "quick", "checksums", "signatures", "deep", "mixed"]


class Seen(NamedTuple):
    """A piece in the ledger: one on which nothing was wrong."""

    label: Label | None  # None for a tape that has no label
    depths: list[str]
    veos: list[str]
    time: str
    path: str
    warnings: list[str]  # their codes
    build: str | None = None  # its stamp, if a real piece matched a build's checksums
    is_judged: bool = True  # or else nothing was recorded of whether it was a real piece

    @property
    def number(self) -> int | None:
        return self.label.number if self.label else None


class Failed(NamedTuple):
    """A piece on which something was wrong."""

    number: int | None
    veos: list[str]
    damaged: list[str]  # those of its VEOs that failed
    time: str
    path: str
    build: str | None = None  # its stamp, if this was a real piece
    findings: Sequence[Finding] = ()  # its errors, where they were recorded
    sound: Sequence[str] = ()  # those of its VEOs that were tested, and passed
    depths: Sequence[str] = ()
    is_judged: bool = True  # or else nothing was recorded of whether it was a real piece

    @property
    def title(self) -> str:
        return f"Piece {self.number}" if self.number else self.path


class Issue(NamedTuple):
    """A custody report that was issued for the Set."""

    time: str
    path: str
    sha256: str
    reference: str
    acknowledged: int
    not_acknowledged: dict[str, str]  # and why, by name; empty for one that was not there
    is_latest: bool = True  # no piece has been read since


@dataclass
class Rows:
    """All that a ledger holds."""

    pieces: list[Seen] = field(default_factory=list)
    failed: list[Failed] = field(default_factory=list)
    # Those of which too little could be read to tell which piece they are.
    unknown: list[Failed] = field(default_factory=list)
    issued: list[Issue] = field(default_factory=list)


# The file's shape


class _StoredSeen(msgspec.Struct, kw_only=True):
    label: str | None = None
    depths: list[Depth]
    veos: list[str]
    time: str
    path: str
    warnings: list[str]
    build: str | None = None
    is_judged: bool


class _StoredFailed(msgspec.Struct, kw_only=True):
    number: int | None
    veos: list[str]
    damaged: list[str]
    time: str
    path: str
    build: str | None = None
    findings: list[StoredFinding] = []
    sound: list[str] = []
    depths: list[Depth] = []
    is_judged: bool


class _StoredIssue(msgspec.Struct):
    time: str
    path: str
    sha256: str
    reference: str
    acknowledged: int
    not_acknowledged: dict[str, str]
    is_latest: bool


class _StoredLedger(msgspec.Struct):
    manifest_sha256: str
    pieces: list[_StoredSeen]
    unlabelled: list[_StoredSeen] = []
    failed: list[_StoredFailed] = []
    unknown: list[_StoredFailed] = []
    issued: list[_StoredIssue] = []


def read_ledger(path: Path, manifest: Manifest) -> Rows:
    """Read the ledger of this manifest. It need not exist yet."""
    begun_with, rows = _read(path)
    listed = {names.key(item.name) for item in manifest.items}
    has_strangers = not all(listed.issuperset(piece.veos) for piece in rows.pieces)
    if has_strangers or (begun_with and begun_with != fingerprint(manifest)):
        raise failure(_CODE, "it was begun with another manifest", path)
    return rows


def read_rows(path: Path) -> Rows:
    """Read a ledger, whatever manifest it was begun with. It need not exist yet."""
    return _read(path)[1]


@contextmanager
def changing(path: Path, manifest: Manifest) -> Iterator[Rows]:
    """Give a ledger's rows as they are now, and store them as the block leaves them.

    It is locked meanwhile, since a run on a second drive may be adding to it too.
    """
    with fs.locked(path.with_name(f".{path.name}.lock"), wait=60):
        rows = read_ledger(path, manifest)
        yield rows
        _write(path, fingerprint(manifest), rows)


def is_ledger(path: Path) -> bool:
    """Whether a file begins as a ledger does."""
    with fs.open(path, "rb") as file:
        return b'"manifest_sha256"' in file.read(200)


def in_order(pieces: list[Seen]) -> list[Seen]:
    """Sort pieces by their numbers, with the unlabelled ones last."""
    return sorted(pieces, key=lambda piece: (not piece.label, piece.number or 0))


def fingerprint(manifest: Manifest) -> str:
    """Return a digest of a manifest's values, which stays the same if another program saves it."""
    digest = hashlib.sha256()
    head = (manifest.created, manifest.job, manifest.agency, manifest.series, manifest.consignment)
    encode = json.JSONEncoder(default=str, check_circular=False).encode
    for row in (head, *manifest.pieces, *manifest.items):
        digest.update(encode(row).encode())
    return digest.hexdigest()


def _read(path: Path) -> tuple[str | None, Rows]:
    if fs.is_absent(path) or not fs.stat(path).st_size:
        return None, Rows()
    stored = codec.read(path, _StoredLedger, _CODE, legacy.ledger_row)
    with codec.reading(path, _CODE):
        labelled = [_seen(Label.parse(row.label or ""), row) for row in stored.pieces]
    last_of_each = {piece.number: piece for piece in labelled}
    unlabelled = [_seen(None, row) for row in stored.unlabelled]
    rows = Rows(
        pieces=in_order([*last_of_each.values(), *unlabelled]),
        failed=[_failed(row) for row in stored.failed],
        unknown=[_failed(row) for row in stored.unknown],
        issued=[Issue(**msgspec.structs.asdict(row)) for row in stored.issued],
    )
    return stored.manifest_sha256, rows


def _seen(label: Label | None, row: _StoredSeen) -> Seen:
    fields = msgspec.structs.asdict(row)
    fields["label"] = label
    return Seen(**fields)


def _failed(row: _StoredFailed) -> Failed:
    fields = msgspec.structs.asdict(row)
    fields["findings"] = known_findings(row.findings, row.number)
    return Failed(**fields)


def _write(path: Path, begun_with: str, rows: Rows) -> None:
    passed = [_seen_json(piece) for piece in in_order(rows.pieces)]
    document = {
        "manifest_sha256": begun_with,
        "pieces": [row for row in passed if row["label"]],
        "unlabelled": [row for row in passed if not row["label"]],
        "failed": [_failed_json(piece) for piece in rows.failed],
        "unknown": [_failed_json(piece) for piece in rows.unknown],
        "issued": [issue._asdict() for issue in rows.issued],
    }
    codec.write(path, document)


def _seen_json(piece: Seen) -> codec.Json:
    return _fields(piece) | {"label": piece.label and str(piece.label)}


def _failed_json(piece: Failed) -> codec.Json:
    findings = [StoredFinding.of(finding) for finding in piece.findings[: limits.FAULTS]]
    return _fields(piece) | {"findings": findings}


def _fields(piece: Seen | Failed) -> codec.Json:
    """Return a row's fields. One that was never judged is written back without `build`."""
    fields = piece._asdict()
    if not fields.pop("is_judged"):
        del fields["build"]
    return fields
