"""What shows only across all the pieces of a shipment: gaps and doubles."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from mediaprep.base import names
from mediaprep.base.findings import Finding, has_errors
from mediaprep.manifest import compare
from mediaprep.manifest.model import Item, Manifest
from mediaprep.verify.result import Seen
from mediaprep.verify.survey import Survey


def check(
    manifest: Manifest, surveys: Sequence[Survey], earlier: Sequence[Seen], has_ledger: bool
) -> tuple[list[int], list[Finding]]:
    """The numbers of the pieces that remain, and the findings."""
    labels = [s.label for s in surveys if s.label and s.number] + [p.label for p in earlier]
    total = len(manifest.pieces) or max((label.total for label in labels), default=0)
    failed = {s.number for s in surveys if has_ledger and has_errors(s.findings)}
    remaining = sorted(set(range(1, total + 1)) - ({label.number for label in labels} - failed))
    places = [(s.path, s.veos) for s in surveys] + [(str(p.label), p.veos) for p in earlier]
    findings = list(_doubles(surveys, places))
    if not manifest.pieces and len({(label.date, label.total) for label in labels}) > 1:
        message = f"the labels disagree: {names.some(list(map(str, labels)))}"
        findings.append(Finding("label-differs", message))
    if has_ledger and remaining:
        message = f"still to verify: {names.some(list(map(str, remaining)), 40)} (of {total})"
        return remaining, [*findings, Finding("volumes-remaining", message)]
    findings += (
        Finding("piece-had-warnings", ", ".join(piece.warnings), None, piece.label.number)
        for piece in earlier
        if piece.warnings
    )
    findings += (
        Finding("volume-missing", f"piece {number} of {total} was not found", None, number)
        for number in remaining
    )
    found = {key for _, keys in places for key in keys}
    findings += (compare.missing(i) for i in manifest.items if names.key(i.name) not in found)
    return remaining, findings


def _doubles(surveys: Sequence[Survey], places: list[tuple[str, list[str]]]) -> Iterator[Finding]:
    for number, times in Counter(survey.number for survey in surveys if survey.number).items():
        if times > 1:
            paths = " and ".join(survey.path for survey in surveys if survey.number == number)
            yield Finding("volume-doubled", f"{paths} have the same number", None, number)
    first: dict[str, str] = {}
    for place, keys in places:
        for key in keys:
            if key in first:
                yield Finding("veo-doubled", f"it is on {first[key]}, and again on {place}", key)
            first.setdefault(key, place)


def alike(items: Iterable[Item]) -> Iterator[Finding]:
    """VEOs that only a checksum could tell apart."""
    first: dict[object, str] = {}
    for item in items:
        if (other := first.setdefault(item[1:], item.name)) != item.name:
            yield Finding("veos-alike", f"its entry is the same as that of {other}", item.name)
