"""Read and write a ledger, and keep its Sets' manifests beside it.

The first Set's pieces lie at the top of the file, where they always have, and each later Set's in
`later_sets`.
"""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

import msgspec

from mediaprep.base import dates, fs, limits, names
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.manifest.model import Manifest
from mediaprep.store import codec, legacy, record
from mediaprep.store.ledger_rows import (
    AnyLedgerEvent,
    Failed,
    Issue,
    Ledger,
    LedgerSet,
    Seen,
    SetAdded,
    SetDetails,
)
from mediaprep.store.record import StoredFinding, known_findings
from mediaprep.transfer import Label

_CODE = "ledger-invalid"

Depth = Literal["manifest", "quick", "checksums", "signatures", "deep", "mixed"]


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
    label: str | None = None


class _StoredIssue(msgspec.Struct):
    time: str
    path: str
    sha256: str
    reference: str
    acknowledged: int
    not_acknowledged: dict[str, str]
    is_latest: bool


class _StoredSet(msgspec.Struct):
    manifest_sha256: str
    pieces: list[_StoredSeen]
    unlabelled: list[_StoredSeen] = []
    failed: list[_StoredFailed] = []
    unknown: list[_StoredFailed] = []
    details: SetDetails | None = None


class _StoredLedger(_StoredSet):
    later_sets: list[_StoredSet] = []
    issued: list[_StoredIssue] = []
    history: list[AnyLedgerEvent] | None = None


def read(path: Path) -> Ledger:
    """Read a ledger. One that does not exist yet is empty."""
    if fs.is_absent(path) or not fs.stat(path).st_size:
        return Ledger()
    stored = codec.read(path, _StoredLedger, _CODE, legacy.ledger_row)
    with codec.reading(path, _CODE):
        sets = [_set_of(one, n) for n, one in enumerate([stored, *stored.later_sets], 1)]
        issued = [Issue(**msgspec.structs.asdict(row)) for row in stored.issued]
        history = stored.history
        if history is None:
            history = legacy.ledger_history(sets[0], issued)
        if not all(1 <= getattr(event, "set", 1) <= len(sets) for event in history):
            raise ValueError("its history speaks of a Set that it does not have")
    return Ledger(sets, issued, history)


@contextmanager
def changing(path: Path) -> Iterator[Ledger]:
    """Give a ledger as it is now, and store it as the block leaves it.

    It is locked meanwhile, since a run on a second drive may be adding to it too.
    """
    with fs.locked(path.with_name(f".{path.name}.lock"), wait=60):
        ledger = read(path)
        yield ledger
        if ledger.sets:
            _write(path, ledger)


def find_set(ledger: Ledger, manifest: Manifest) -> LedgerSet | None:
    """Return the Set that has this manifest, if the ledger has it."""
    wanted = fingerprint(manifest)
    return next((one for one in ledger.sets if one.manifest_sha256 == wanted), None)


def is_of_job(ledger: Ledger, manifest: Manifest) -> bool:
    """Whether a ledger is known to be that of a manifest's job."""
    return any(one.owner == (manifest.job, manifest.agency) for one in ledger.sets)


def join(
    ledger: Ledger,
    path: Path,
    manifest: Manifest,
    manifest_file: StrPath,
    checksums: Mapping[str, str] | None = None,
) -> LedgerSet:
    """Return a manifest's Set in the ledger read from `path`, adding it if it is new to the job.

    `checksums` are the agency's for that Set. Fails if the ledger is another job's. A build's own
    ledger serves that one build.
    """
    listed = [item.name for item in manifest.items]
    keys = {names.key(name) for name in listed}
    found = find_set(ledger, manifest)
    if found and not all(keys.issuperset(piece.veos) for piece in found.pieces):
        raise failure(_CODE, "it has VEOs that this manifest does not list", path)
    if not found:
        _require_room_for(manifest, ledger, path)
        found = LedgerSet(len(ledger.sets) + 1, fingerprint(manifest))
        ledger.sets.append(found)
        ledger.history.append(SetAdded(time=dates.now(), set=found.number))

    expected = dict(found.details.expected) if found.details else {}
    expected |= {key: digest for key, digest in (checksums or {}).items() if key in keys}
    found.details = SetDetails(
        manifest=found.details.manifest if found.details else os.path.abspath(manifest_file),
        job=manifest.job,
        agency=manifest.agency,
        series=manifest.series,
        consignment=manifest.consignment,
        created=manifest.created,
        total=len(manifest.pieces),
        names=listed,
        expected=expected,
    )
    return found


def _require_room_for(manifest: Manifest, ledger: Ledger, path: Path) -> None:
    if not ledger.sets:
        return
    if is_a_builds_own(path):
        raise failure(_CODE, "it was begun with another manifest", path)
    if owner := ledger.sets[0].owner:
        if not is_of_job(ledger, manifest):
            raise failure(_CODE, f"it is the ledger of another job, {owner[0]}", path)
        return
    message = "it was begun with another manifest, and does not say of which job; "
    raise failure(_CODE, message + "verify a piece with that manifest once more", path)


def is_a_builds_own(path: Path) -> bool:
    """Whether a ledger is the one in which a sender verifies a build's own pieces."""
    return path.name.lower() == names.LEDGER and record.is_build(path.parent)


def is_ledger(path: Path) -> bool:
    """Whether a file begins as a ledger does."""
    with fs.open(path, "rb") as file:
        return b'"manifest_sha256"' in file.read(200)


def fingerprint(manifest: Manifest) -> str:
    """Return a digest of a manifest's values, which stays the same if another program saves it."""
    digest = hashlib.sha256()
    head = (manifest.created, manifest.job, manifest.agency, manifest.series, manifest.consignment)
    encode = json.JSONEncoder(default=str, check_circular=False).encode
    for row in (head, *manifest.pieces, *manifest.items):
        digest.update(encode(row).encode())
    return digest.hexdigest()


def kept_manifest(path: Path, one: LedgerSet) -> Path:
    """Return where a copy of a Set's manifest is kept, beside the ledger at `path`."""
    return path.with_name(f"{path.stem}-manifests") / one.manifest_sha256[:12] / names.MANIFEST


def keep_papers(path: Path, one: LedgerSet, manifest: Path, checksums: Path | None) -> None:
    """Keep copies of a Set's manifest and checksums, since the next Set's have the same names."""
    copy = kept_manifest(path, one)
    with os_errors("write-failed", copy.parent):
        fs.mkdir(copy.parent, parents=True, exist_ok=True)
        for source, target in ((checksums, copy.with_name(names.CHECKSUMS)), (manifest, copy)):
            if source and not fs.exists(target):
                fs.copy(source, target)


def in_order(pieces: list[Seen]) -> list[Seen]:
    """Sort pieces by their numbers, with the unlabelled ones last."""
    return sorted(pieces, key=lambda piece: (not piece.label, piece.number or 0))


def _set_of(stored: _StoredSet, number: int) -> LedgerSet:
    labelled = [_seen(row, Label.parse(row.label or "")) for row in stored.pieces]
    last_of_each = {piece.number: piece for piece in labelled}
    unlabelled = [_seen(row, None) for row in stored.unlabelled]
    return LedgerSet(
        number=number,
        manifest_sha256=stored.manifest_sha256,
        details=stored.details,
        pieces=in_order([*last_of_each.values(), *unlabelled]),
        failed=[_failed(row) for row in stored.failed],
        unknown=[_failed(row) for row in stored.unknown],
    )


def _seen(row: _StoredSeen, label: Label | None) -> Seen:
    fields = msgspec.structs.asdict(row)
    fields["label"] = label
    return Seen(**fields)


def _failed(row: _StoredFailed) -> Failed:
    fields = msgspec.structs.asdict(row)
    fields["findings"] = known_findings(row.findings, row.number)
    fields["label"] = Label.parse(row.label) if row.label else None
    return Failed(**fields)


def _write(path: Path, ledger: Ledger) -> None:
    first, *later = map(_set_json, ledger.sets)
    issued = [issue._asdict() for issue in ledger.issued]
    codec.write(path, {**first, "issued": issued, "later_sets": later, "history": ledger.history})


def _set_json(one: LedgerSet) -> codec.Json:
    passed = [_piece_json(piece) for piece in in_order(one.pieces)]
    return {
        "manifest_sha256": one.manifest_sha256,
        "pieces": [row for row in passed if row["label"]],
        "unlabelled": [row for row in passed if not row["label"]],
        "failed": [_piece_json(piece) for piece in one.failed],
        "unknown": [_piece_json(piece) for piece in one.unknown],
        "details": one.details,
    }


def _piece_json(piece: Seen | Failed) -> codec.Json:
    """Return a row's fields. One that was never judged is written back without `build`."""
    fields = piece._asdict()
    fields["label"] = str(piece.label) if piece.label else None
    if not fields.pop("is_judged"):
        del fields["build"]
    if isinstance(piece, Failed):
        fields["findings"] = [StoredFinding.of(f) for f in piece.findings[: limits.FAULTS]]
    return fields
