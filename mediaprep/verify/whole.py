"""What shows only across all the pieces of a shipment: gaps and doubles."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from mediaprep.base import names
from mediaprep.base.findings import Finding, has_errors
from mediaprep.manifest import compare
from mediaprep.manifest.model import Item, Manifest
from mediaprep.store.ledger_rows import Failed, Seen
from mediaprep.transfer import Label
from mediaprep.verify.result import PieceState
from mediaprep.verify.volume import ReadVolume


def check(
    manifest: Manifest, readings: Sequence[ReadVolume], earlier: Sequence[Seen], has_ledger: bool
) -> tuple[list[int], list[Finding]]:
    """The numbers of the pieces that remain, and the findings."""
    labels = _labels(readings, earlier)
    total = _total(manifest, labels)
    failed = {s.number for s in readings if has_ledger and has_errors(s.findings)}
    remaining = sorted(set(range(1, total + 1)) - ({label.number for label in labels} - failed))
    places = [(s.path, s.veos) for s in readings]
    places += [(str(p.label or p.path), p.veos) for p in earlier]
    findings = list(_doubles(readings, places))
    if not manifest.pieces and len({(label.date, label.total) for label in labels}) > 1:
        message = f"the labels disagree: {names.some(list(map(str, labels)))}"
        findings.append(Finding("label-differs", message))

    # An unlabelled tape could be any piece, so it is the VEOs that say whether all are there.
    counted = [s for s in readings if not (has_ledger and has_errors(s.findings))]
    unlabelled = sum(s.is_unlabelled and bool(s.veos) for s in counted)
    unlabelled += sum(not piece.label for piece in earlier)
    held = {key for s in counted for key in s.veos} | {key for p in earlier for key in p.veos}
    if unlabelled and (unlabelled >= len(remaining) or len(held) == len(manifest.items)):
        remaining = []
    which = names.some(list(map(str, remaining)), 40)
    which = f"{len(remaining) - unlabelled} of the pieces {which}" if unlabelled else which
    if has_ledger and remaining:
        message = f"still to verify: {which} (of {total})"
        return remaining, [*findings, Finding("volumes-remaining", message)]
    findings += (
        Finding("piece-had-warnings", ", ".join(p.warnings), None if p.label else p.path, p.number)
        for p in earlier
        if p.warnings
    )
    if unlabelled and remaining:
        findings.append(Finding("volume-missing", f"{which} could not be found"))
    else:
        findings += (
            Finding("volume-missing", f"piece {number} of {total} was not found", None, number)
            for number in remaining
        )
    found = {key for _, keys in places for key in keys}
    findings += (compare.missing(i) for i in manifest.items if names.key(i.name) not in found)
    return remaining, findings


def less_those_seen(gaps: Sequence[Finding], failed: Sequence[Failed]) -> list[Finding]:
    """A VEO on a piece that failed earlier is not missing. That piece is still to pass."""
    on = {key: piece for piece in failed for key in piece.veos}
    found = []
    for gap in gaps:
        if gap.code == "veo-missing" and (piece := on.get(names.key(gap.file or ""))):
            gap = Finding("volumes-remaining", f"it failed on {piece.time[:10]}", piece.path)
        found.append(gap)
    return list(dict.fromkeys(found))


def states(
    manifest: Manifest,
    readings: Sequence[ReadVolume],
    earlier: Sequence[Seen],
    failed: Sequence[Failed],
    is_complete: bool,
) -> list[PieceState]:
    """The pieces in order, and then those whose numbers aren't known."""
    sound = [s for s in readings if not s.failure and (s.number or (s.is_unlabelled and s.veos))]
    seen = [
        *(PieceState(piece.number, "earlier") for piece in earlier),
        *(PieceState(reading.number, "passed") for reading in sound),
        *(PieceState(piece.number, "failed") for piece in failed),
    ]
    numbers = range(1, _total(manifest, _labels(readings, earlier)) + 1)
    known = {piece.number: piece for piece in seen}
    unknown = [piece for piece in seen if piece.number is None]
    if not unknown:
        return [known.get(number, PieceState(number, "unseen")) for number in numbers]
    pieces = [known[number] for number in numbers if number in known] + unknown
    return pieces + [PieceState(None, "unseen")] * (
        0 if is_complete else len(numbers) - len(pieces)
    )


def implied(readings: Sequence[ReadVolume], pieces: Sequence[PieceState]) -> frozenset[str]:
    """The codes that say nothing new, once it has been said that a piece can't be opened."""
    shut = sum(not reading.is_open for reading in readings)
    unseen = sum(piece.state == "unseen" for piece in pieces)
    if shut and (0 < unseen <= shut or (shut == len(readings) and (unseen or not pieces))):
        return frozenset({"nothing-to-check", "volume-missing", "veo-missing"})
    return frozenset({"nothing-to-check"} if shut else ())


def _labels(readings: Sequence[ReadVolume], earlier: Sequence[Seen]) -> list[Label]:
    labels = [s.label for s in readings if s.label and s.number]
    return labels + [piece.label for piece in earlier if piece.label]


def _total(manifest: Manifest, labels: Sequence[Label]) -> int:
    return len(manifest.pieces) or max((label.total for label in labels), default=0)


def _doubles(
    readings: Sequence[ReadVolume], places: list[tuple[str, list[str]]]
) -> Iterator[Finding]:
    for number, times in Counter(reading.number for reading in readings if reading.number).items():
        if times > 1:
            paths = " and ".join(reading.path for reading in readings if reading.number == number)
            yield Finding("volume-doubled", f"{paths} have the same number", None, number)
    first: dict[str, str] = {}
    for place, keys in places:
        for key in keys:
            if key in first:
                again = "twice" if first[key] == place else f"and again on {place}"
                yield Finding("veo-doubled", f"it is on {first[key]}, {again}", key)
            first.setdefault(key, place)


def alike(items: Iterable[Item]) -> Iterator[Finding]:
    """VEOs that only a checksum could tell apart."""
    first: dict[object, str] = {}
    for item in items:
        if (other := first.setdefault(item[1:], item.name)) != item.name:
            yield Finding("veos-alike", f"its entry is the same as that of {other}", item.name)
