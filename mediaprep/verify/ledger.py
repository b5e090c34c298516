"""Remember the pieces that have been verified, for an archivist with one drive."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.dates import now
from mediaprep.base.findings import Finding, has_errors
from mediaprep.manifest.model import Manifest
from mediaprep.store import ledger as stored
from mediaprep.store.ledger import Failed, Rows, Seen, in_order
from mediaprep.verify import labels
from mediaprep.verify.volume import ReadVolume

_MOST_UNKNOWN = 20


def is_same(piece: Seen, reading: ReadVolume) -> bool:
    """A piece is known by its number or, without a label, by the VEOs that it holds."""
    if piece.number and reading.number:
        return piece.number == reading.number
    return set(piece.veos) == set(reading.veos)


class Ledger:
    def __init__(self, path: Path, manifest: Manifest) -> None:
        self._path = path
        self._manifest = manifest
        self._take(stored.read_ledger(path, manifest))

    def _take(self, rows: Rows) -> None:
        self.pieces = rows.pieces
        self.failed = rows.failed
        self.unknown = rows.unknown
        self._issued = rows.issued

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with stored.changing(self._path, self._manifest) as rows:
            self._take(rows)
            yield
            rows.pieces = self.pieces
            rows.failed = self.failed
            rows.unknown = self.unknown
            rows.issued = self._issued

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
            self.unknown = [*(p for p in self.unknown if p.path not in read), *unknown]
            del self.unknown[:-_MOST_UNKNOWN]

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
        self.pieces = in_order([*(p for p in self.pieces if not is_same(p, reading)), seen])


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
