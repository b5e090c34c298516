"""Record in a ledger the pieces that a run has read."""

import os
from collections.abc import Sequence
from pathlib import Path

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import Finding, has_errors
from mediaprep.manifest.model import Manifest
from mediaprep.standing.receiving import Receiving, where_receipt_stands
from mediaprep.store.ledger import in_order
from mediaprep.store.ledger_rows import Failed, Ledger, LedgerSet, PieceRead, Seen
from mediaprep.verify import strays
from mediaprep.verify.volume import ReadVolume

_MOST_UNKNOWN = 20


def is_same(piece: Seen, reading: ReadVolume) -> bool:
    """Whether a reading is of this piece: by its number or, without a label, by its VEOs."""
    if piece.number and reading.number:
        return piece.number == reading.number
    return set(piece.veos) == set(reading.veos)


def record(
    readings: Sequence[ReadVolume],
    manifest: Manifest,
    ours: LedgerSet,
    ledger: Ledger,
    to: Path | None,
) -> None:
    """Add a run's readings to the Set `ours`. `to` is the folder that they were extracted into."""
    readings = [reading for reading in readings if not _would_hide_a_piece(reading, ours)]
    before = where_receipt_stands(ledger)
    of_pieces = [r for r in readings if not any(_repeats(r, piece) for piece in ours.pieces)]

    for reading in of_pieces:
        _drop_strays_read_earlier(reading, ours)
        _add_as_passed(reading, manifest, ours)
        ours.failed = [left for piece in ours.failed if (left := _what_stands_of(piece, reading))]
    for reading in of_pieces:
        if has_errors(reading.findings):
            _add_as_failed(reading, ours)

    for reading in readings:
        if reading.number or reading.veos:
            ledger.history.append(_event(reading, ours, before, to))
    ledger.issued = [issue._replace(is_latest=False) for issue in ledger.issued]


# The pieces as they now stand


def _would_hide_a_piece(reading: ReadVolume, ours: LedgerSet) -> bool:
    """An image, sound or not, changes nothing of what a sender saw on the disc itself."""
    is_image = reading.is_piece is False and not reading.is_target
    return is_image and any(piece.build and _touches(piece, reading) for piece in ours.rows)


def _drop_strays_read_earlier(reading: ReadVolume, ours: LedgerSet) -> None:
    """Forget pieces of another run. `strays.is_stray` has found this one to outrank them."""
    if reading.label and reading.number and strays.is_of_another_run(reading.label, ours):
        run = reading.label.date, reading.label.total
        ours.pieces = [
            p for p in ours.pieces if not p.label or (p.label.date, p.label.total) == run
        ]
        ours.failed = [
            p for p in ours.failed if not p.label or (p.label.date, p.label.total) == run
        ]


def _add_as_passed(reading: ReadVolume, manifest: Manifest, ours: LedgerSet) -> None:
    """Put a reading in its piece's place, unless it clashes with one that is there."""
    if not reading.number and not (reading.is_unlabelled and reading.veos):
        return
    veos = set(reading.veos)
    is_quick = "quick" in reading.depths
    if not (manifest.pieces or reading.label or is_quick):
        # An upload has no pieces: a folder takes the place of any that held only part of it.
        ours.pieces = [piece for piece in ours.pieces if piece.label or not veos > set(piece.veos)]

    for piece in ours.pieces:
        when = f"the piece read on {piece.time[:10]}"
        if not is_same(piece, reading):
            _note_veos_on_both(reading, piece, when)
        elif veos and piece.veos and veos.isdisjoint(piece.veos):
            message = f"{when} had the same number, and other VEOs"
            reading.findings.append(Finding("volume-doubled", message))
            return
        elif is_quick and veos == set(piece.veos):
            return  # a quick look adds nothing to what is known

    seen = Seen(
        label=reading.label,
        depths=sorted(reading.depths),
        veos=reading.veos,
        time=dates.now(),
        path=reading.path,
        warnings=sorted({finding.code for finding in reading.findings}),
        build=reading.build,
    )
    ours.pieces = in_order([*(p for p in ours.pieces if not is_same(p, reading)), seen])


def _note_veos_on_both(reading: ReadVolume, piece: Seen, when: str) -> None:
    if (piece.number and reading.number) or has_errors(reading.findings):
        return
    for key in sorted(set(reading.veos).intersection(piece.veos)):
        message = f"it is also on {when}, which holds other VEOs"
        reading.findings.append(Finding("veo-doubled", message, key))


def _add_as_failed(reading: ReadVolume, ours: LedgerSet) -> None:
    """A piece that fails now no longer counts as passed, whatever it did before."""
    ours.pieces = [piece for piece in ours.pieces if not _touches(piece, reading)]
    if failure := reading.failure:
        ours.failed.append(failure)
    else:
        others = [piece for piece in ours.unknown if piece.path != reading.path]
        ours.unknown = [*others, reading.as_failed][-_MOST_UNKNOWN:]


def _what_stands_of(piece: Failed, reading: ReadVolume) -> Failed | None:
    """Return what is left of a failure. VEOs that came again leave what is known of the rest."""
    # A quick look can't see the damage that an earlier run found.
    is_blind = "quick" in reading.depths and not ("quick" in piece.depths and reading.failure)
    if is_blind or not _touches(piece, reading):
        return piece
    if not _is_excerpt(reading, piece):
        return None
    again = set(reading.sound)
    findings = [f for f in piece.findings if names.key(f.file or "") not in again]
    return piece._replace(damaged=[k for k in piece.damaged if k not in again], findings=findings)


def _repeats(reading: ReadVolume, piece: Seen) -> bool:
    is_known = bool(reading.veos) and not reading.damaged and set(reading.veos) < set(piece.veos)
    return is_known and _is_excerpt(reading, piece)


def _is_excerpt(reading: ReadVolume, piece: Seen | Failed) -> bool:
    """Whether it has copies of only some of a piece's VEOs, and the piece is still where it was."""
    is_fewer = not reading.label and not set(reading.veos).issuperset(piece.veos)
    is_whole = not reading.is_damaged and "quick" not in reading.depths
    return is_fewer and is_whole and _is_elsewhere(piece.path, reading)


def _is_elsewhere(path: str, reading: ReadVolume) -> bool:
    return fs.exists(path) and fs.real(path) != fs.real(reading.path)


def _touches(piece: Seen | Failed, reading: ReadVolume) -> bool:
    """Its VEOs tell which piece it is, where the damage has reached its label."""
    has_its_number = piece.number is not None and piece.number == reading.number
    return has_its_number or not set(reading.veos).isdisjoint(piece.veos)


# The history


def _event(reading: ReadVolume, ours: LedgerSet, before: Receiving, to: Path | None) -> PieceRead:
    """Return what a reading showed of each VEO."""
    is_inbox = reading.is_inbox and not to and not fs.is_mount(reading.path)  # which is a disk
    folder = to or (reading.path if is_inbox else None)
    is_tested = "quick" not in reading.depths and not reading.is_foreign
    sound = {key: reading.checksums.get(key) for key in reading.sound} if is_tested else {}
    places = reading.paths if is_inbox else reading.places
    return PieceRead(
        time=dates.now(),
        set=ours.number,
        number=reading.number,
        path=_lasting(reading.path),
        has_passed=not has_errors(reading.findings),
        sound=sound,
        damaged=_newly_damaged(reading, ours, before),
        folder=os.path.abspath(folder) if folder else None,
        places={key: places[key] for key in sound if key in places},
        is_inbox=is_inbox,
    )


def _newly_damaged(reading: ReadVolume, ours: LedgerSet, before: Receiving) -> dict[str, str]:
    """Return the VEOs that this reading leaves the archivist without, and why.

    A damaged double takes nothing away while the piece that passed is still at hand.
    """
    damaged = reading.as_failed.reasons
    earlier = [a for a in before.arrivals.items() if a[1].has_passed and a[1].set == ours.number]
    if reading.number and reading.is_damaged:
        listed = set(reading.veos)
        for key, arrival in earlier:
            if arrival.piece == reading.number and key not in listed:
                damaged[key] = f"it can no longer be read on piece {reading.number}"

    for key, arrival in earlier:
        if key in damaged and arrival.source and _is_elsewhere(arrival.source, reading):
            del damaged[key]
    return damaged


def _lasting(path: str) -> str:
    """Return a path that a run in another folder could still follow."""
    is_drive = path.startswith(names.AWS_PREFIX) or path.endswith(":")
    return path if is_drive else os.path.abspath(path)
