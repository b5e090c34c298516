"""Tell a piece of another Set or job from one of this Set, before anything is recorded of it.

A replacement has the same job, the same file names and often the same day as the Set that it
mends. Taken for one of that Set's pieces, it would undo what is known of the real one.
"""

from itertools import zip_longest

from mediaprep.base import names
from mediaprep.manifest.model import Manifest
from mediaprep.store.ledger_rows import Failed, Ledger, LedgerSet, Seen
from mediaprep.transfer import Label
from mediaprep.verify import labels
from mediaprep.verify.volume import ReadVolume


def is_stray(reading: ReadVolume, manifest: Manifest, ours: LedgerSet, ledger: Ledger) -> bool:
    """Whether a piece that has been listed belongs to some other Set than `ours`."""
    if not reading.label:
        return False
    if any(labels.label_faults(reading.label, manifest)):
        return not any(_has_rotted(piece, reading) for piece in ours.pieces)
    if _is_all_of_another_set(reading, ours, ledger) or _holds_only_strangers(reading):
        return True
    if _belongs_to_a_larger_set(reading, ours, ledger):
        return True
    if is_of_another_run(reading.label, ours):
        return _has_labels_of_another_set(reading, ledger) or not _outranks(reading, ours)
    return any(_contradicts(reading, piece, ours) for piece in ours.rows)


def is_of_another_run(label: Label, ours: LedgerSet) -> bool:
    """Whether a label's day or total differs from those recorded, where the manifest has none."""
    recorded = (piece.label for piece in ours.rows if piece.label)
    return any((other.date, other.total) != (label.date, label.total) for other in recorded)


def _has_rotted(piece: Seen, reading: ReadVolume) -> bool:
    """The very same VEOs, under a job or agency that is one character out: likelier damage."""
    slips = sum(a != b for a, b in zip_longest(str(piece.label), str(reading.label)))
    return reading.is_foreign and slips == 1 and set(piece.veos) == set(reading.veos)


def _is_all_of_another_set(reading: ReadVolume, ours: LedgerSet, ledger: Ledger) -> bool:
    """Whether it says that it is a whole Set, and holds just what another of the job's lists."""
    held = set(reading.veos)
    if not reading.label or reading.label.total != 1 or len(held) == len(ours.names):
        return False
    return any(held == set(map(names.key, one.names)) for one in ledger.sets)


def _has_labels_of_another_set(reading: ReadVolume, ledger: Ledger) -> bool:
    """Whether its day, total and VEOs fit a Set of the job that has pieces recorded."""
    assert reading.label
    return any(
        not is_of_another_run(reading.label, one)
        and set(map(names.key, one.names)).issuperset(reading.veos)
        for one in ledger.sets
        if any(piece.label for piece in one.rows)
    )


def _belongs_to_a_larger_set(reading: ReadVolume, ours: LedgerSet, ledger: Ledger) -> bool:
    """Whether it is a late piece of another Set, which lists all that is on it.

    Its VEOs may have the names and entries of ours, and yet be the copies that ours replace.
    """
    assert reading.label
    strangers = set(map(names.key, _unlisted_veos(reading)))
    held = strangers.union(reading.veos)
    others = [
        one
        for one in ledger.sets
        if one is not ours
        and held.issubset(map(names.key, one.names))
        and not is_of_another_run(reading.label, one)
    ]
    if not others:
        return False
    is_one_of_several = reading.label.total > 1
    if strangers or (is_one_of_several and len(held) == len(ours.names)):
        return True

    # Both Sets could have this piece. Without checksums, it is the one that is known to lack it.
    has_checksums = ours.details and ours.details.expected
    if has_checksums or ours.rows or not is_one_of_several:
        return False
    return any(
        one.rows and all(piece.number != reading.number for piece in one.rows) for one in others
    )


def _unlisted_veos(reading: ReadVolume) -> list[str]:
    unlisted = (f.file or "" for f in reading.findings if f.code == "file-unlisted")
    return [path.rpartition("/")[2] for path in unlisted if names.is_veo(path)]


def _holds_only_strangers(reading: ReadVolume) -> bool:
    return not reading.veos and bool(_unlisted_veos(reading))


def _outranks(reading: ReadVolume, ours: LedgerSet) -> bool:
    """Whether the recorded pieces are the strays: a replacement was read before the Set itself."""
    assert reading.label
    recorded = {key for piece in ours.rows for key in piece.veos}
    totals = [piece.label.total for piece in ours.rows if piece.label]
    brings_more = not recorded.issuperset(reading.veos)
    return brings_more and (reading.label.total > max(totals) or recorded < set(reading.veos))


def _contradicts(reading: ReadVolume, piece: Seen | Failed, ours: LedgerSet) -> bool:
    """Whether it has a recorded piece's label, and lacks VEOs that the piece had."""
    held = set(reading.veos)
    if piece.number != reading.number or held.issuperset(piece.veos) or reading.is_damaged:
        return False
    has_wrong_number = any(held == set(other.veos) for other in ours.rows)
    return not has_wrong_number
