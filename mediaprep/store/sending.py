"""What has been sent from a build folder: the one place that records it, and the one that tells.

`record_sent` is called by whatever writes a piece, uploads, verifies a piece or takes a person's
word. `read_sent` gathers the history, written.json and the build's own ledger into one answer.
"""

import hashlib
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import Finding, MediaprepError, collecting
from mediaprep.base.fs import StrPath
from mediaprep.manifest.read import read_manifest
from mediaprep.plan import Volume
from mediaprep.store import editions, history, ledger, legacy, record, written
from mediaprep.store.events import AnyEvent, Sending, UnknownPieceWritten, UploadClosed
from mediaprep.store.ledger_rows import Failed, Seen
from mediaprep.store.record import Build


@dataclass(frozen=True)
class SentFrom:
    """All that a build folder records of its editions and what became of them."""

    built: Build | None  # the build in it now; None while that is unfinished
    editions: Sequence[Build]  # every one that it has held, the first made first
    events: Sequence[AnyEvent]
    pieces: Mapping[int, str]  # those of `built` that are on sound media, and since when
    has_lost_sending: bool  # something went from it, and nothing shows which bytes
    findings: Sequence[Finding]  # warnings about the pieces


def read_sent(folder: Path) -> SentFrom:
    """Say what has been sent from a build folder.

    Raises `MediaprepError` if a record or the history is damaged. Damage to written.json or the
    ledger is only a warning, since the history has each sending too.
    """
    built = None if record.is_unfinished(folder) else record.read_record(folder)
    every = editions.held_by(folder, built)
    stored = history.read(folder)
    findings: list[Finding] = []
    pieces = sound_pieces(built, findings) if built else {}

    unrecorded = _unrecorded_events(built, pieces, stored) if built else []
    events = legacy.with_uploads_closed(
        [*stored, *unrecorded],
        built.edition if built else None,
        [one.edition for one in every if built and _has_manifest_of(one, built)],
    )

    went = {event.edition for event in events if isinstance(event, Sending | UnknownPieceWritten)}
    has_lost_record = not went <= {edition.edition for edition in every}
    has_stored_sending = any(isinstance(event, Sending) for event in stored)
    has_lost_history = bool(pieces) and not has_stored_sending and len(every) > 1
    return SentFrom(
        built=built,
        editions=every,
        events=events,
        pieces=pieces,
        has_lost_sending=has_lost_record or has_lost_history,
        findings=findings,
    )


def record_sent(build: Build, event: Sending | UploadClosed) -> AnyEvent:
    """Record that bytes of an edition have left, and return the event as it is stored."""
    return history.add(build, event)


def preserve(build: Build) -> None:
    """Copy into the history any sending that only written.json or the ledger knows of.

    Call this before either is changed, or the build replaced: their rows lapse, and a history's
    never do.
    """
    stored = history.read(build.folder)
    history.append(build.folder, _unrecorded_events(build, sound_pieces(build, []), stored))


def _unrecorded_events(
    build: Build, pieces: Mapping[int, str], stored: Sequence[AnyEvent]
) -> list[AnyEvent]:
    lapsed: Mapping[int, str] = {}
    with suppress(MediaprepError):  # `sound_pieces` has said why
        lapsed = written.pieces_of_other_builds(build)
    return [
        *legacy.pieces_of_lost_builds(lapsed, stored),
        *legacy.pieces_without_events(build.edition, pieces, stored),
    ]


def _has_manifest_of(edition: Build, built: Build) -> bool:
    return edition is not built and edition.created == built.created


def build_of_manifest(manifest: StrPath, folder: Path | None = None) -> Build | None:
    """Return the finished build whose own manifest this is, by whatever path it is named.

    Given a build `folder`, only that is asked about, and a copy of its manifest counts too.
    """
    paths = (Path(manifest), Path(fs.real(manifest)))
    homes = [path.parent for path in paths if path.name.lower() == names.MANIFEST]
    for home in [folder] if folder else homes:
        with suppress(MediaprepError, OSError):
            if record.is_build(home) and _is_same_manifest(home / names.MANIFEST, manifest):
                return record.load_build(home)
    return None


def _is_same_manifest(own: Path, other: StrPath) -> bool:
    if fs.same(own, other):
        return True
    return ledger.fingerprint(read_manifest(own)[0]) == ledger.fingerprint(read_manifest(other)[0])


# Which pieces are on sound media now


def stamp(build: Build) -> str:
    """Return what ties a ledger's row to a build, so that the row lapses if the build changes."""
    parts = (build.edition, build.created, build.media.name)
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def sound_pieces(build: Build, findings: list[Finding]) -> dict[int, str]:
    """Return the numbers of a build's pieces that read back whole, and since when.

    written.json has those that mediaprep wrote, and the build's own ledger those that another
    program did. Warnings are added to `findings`.
    """
    rows: dict[int, written.WrittenRow] = {}
    passed: list[Seen] = []
    failed: list[Failed] = []
    faults: list[Finding] = []
    with collecting(faults):
        rows = written.good_pieces(build)
    with collecting(faults):
        passed, failed = _pieces_in_own_ledger(build)
    findings += (Finding("pieces-unknown", fault.message, fault.file) for fault in faults)

    sound = {}
    for volume in build.volumes:
        row = rows.get(volume.number)
        if row and not _has_failed_since(row.time, volume, failed):
            sound[volume.number] = row.time
        elif seen := _passing_of(volume, passed):
            sound[volume.number] = seen.time
        elif row:
            message = "it read back when it was written, but has failed a verification since"
            where = str(build.folder / names.LEDGER)
            findings.append(Finding("piece-failed", message, where, volume.number))
    return sound


def _has_failed_since(time: str, volume: Volume, failed: Sequence[Failed]) -> bool:
    for piece in failed:
        is_this_piece = piece.number == volume.number or not _keys(volume).isdisjoint(piece.veos)
        if is_this_piece and dates.instant(piece.time) >= dates.instant(time):
            return True
    return False


def _passing_of(volume: Volume, passed: Sequence[Seen]) -> Seen | None:
    for piece in passed:
        if piece.label == volume.label and set(piece.veos) == _keys(volume):
            return piece
    return None


def _keys(volume: Volume) -> set[str]:
    return {names.key(veo.name) for veo in volume.veos}


def _pieces_in_own_ledger(build: Build) -> tuple[list[Seen], list[Failed]]:
    """Return the real pieces of this build that passed, and those that failed."""
    path = build.folder / names.LEDGER
    stored = ledger.read(path)
    if not stored.sets or not (every := stored.sets[0].rows):
        return [], []
    rows = stored.sets[0]

    ours = stamp(build)
    manifest = build.folder / names.MANIFEST
    is_unjudged = not all(piece.is_judged for piece in every)
    has_none_of_ours = all(piece.build != ours for piece in every)
    if is_unjudged or (has_none_of_ours and fs.exists(manifest)):
        ledger.join(stored, path, read_manifest(manifest)[0], manifest)  # fails if it is another's

    def counts(piece: Seen | Failed) -> bool:
        if piece.is_judged:
            return piece.build == ours
        if isinstance(piece, Seen) and not {"checksums", "deep"}.issuperset(piece.depths):
            return False
        folder_name = os.path.basename(os.path.abspath(build.folder))
        is_in_a_build = record.is_build(Path(piece.path).parent)
        return legacy.was_real_piece(piece.path, folder_name, is_in_a_build)

    return list(filter(counts, rows.pieces)), list(filter(counts, rows.failed))
