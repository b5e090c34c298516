"""PROV's rules for the values in a Version 3 VEO's XML files, and for its Information Objects."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, child_text, text
from mediaprep.veo import formats
from mediaprep.veo.v3 import metadata, moments, schema
from mediaprep.veo.v3.schema import SPACE, VERS

_HASHES = ("SHA-1", "SHA-256", "SHA-384", "SHA-512")
_SIGNATURES = (
    *(f"SHA{bits}withRSA" for bits in (1, 224, 256, 384, 512)),
    *(f"SHA{bits}withDSA" for bits in (1, 224, 256)),
    *(f"SHA{bits}withECDSA" for bits in (256, 384, 512)),
)
_MOMENT = "an ISO 8601 date with separators, like 2026-12-17 or 2026-12-17T09:30:00+11:00"
_DEPTH = re.compile(r"[-+]?\d{1,100}", re.A)

Findings = Iterator[Finding]


class _Rule(NamedTuple):
    element: str
    accepts: Callable[[str], bool]
    code: str
    source: str  # who objects
    wanted: str

    def finding(self, path: str, value: str) -> Finding:
        message = f"vers:{self.element} is '{value}', but {self.source} needs {self.wanted}"
        return Finding(self.code, f"{path}: {message}")


def _one_of(element: str, values: tuple[str, ...]) -> _Rule:
    wanted = f"exactly one of {', '.join(values)}"
    return _Rule(element, values.__contains__, "algorithm-unknown", "PROV", wanted)


_VERSION = _Rule("Version", "3.0".__eq__, "structure-irregular", "PROV's desktop checker", "3.0")
HASH = _one_of("HashFunctionAlgorithm", _HASHES)
_VALUES = {
    "VEOContent": (_VERSION, HASH),
    "VEOHistory": (
        _VERSION,
        _Rule("EventDateTime", moments.is_known, "metadata-invalid", "PROV", _MOMENT),
        _Rule("EventDateTime", moments.is_no_near_miss, "metadata-doubtful", "PROS 19/05", _MOMENT),
    ),
    "SignatureBlock": (
        _VERSION,
        _one_of("SignatureAlgorithm", _SIGNATURES),
        _Rule("SignatureDateTime", moments.has_plain_year, "metadata-invalid", "PROV", _MOMENT),
    ),
}


def check_file(root: Element, kind: str, path: str) -> list[Finding]:
    """The structure and values of one XML file, whose root element must be `kind`."""
    findings = schema.check(root, kind, path)
    # A metadata package may hold anything, and only VEOContent.xml has those.
    find = root.iterchildren if kind == "VEOContent" else root.iter
    for rule in _VALUES[kind]:
        for element in find(VERS + rule.element):
            if not rule.accepts(value := (element.text or "").strip(SPACE)):
                findings.append(rule.finding(path, value))
    return findings


def check_objects(content: Element) -> list[Finding]:
    """A fault that many Information Objects share is reported once."""
    places: dict[Finding, list[int]] = {}
    before = None
    for number, holder in enumerate(content.iterchildren("{*}InformationObject"), 1):
        stated = child_text(holder, "InformationObjectDepth")
        depth = int(stated) if _DEPTH.fullmatch(stated) else None  # the schema refuses the rest
        found = [*_packages(holder, number == 1, depth in (0, 1)), *_formats(holder)]
        if depth is not None and (fault := _depth_fault(depth, before, number == 1)):
            message = f"vers:InformationObjectDepth is {depth}, but {fault}"
            found.append(Finding("structure-invalid", message))
        before = depth
        for finding in dict.fromkeys(found):
            places.setdefault(finding, []).append(number)
    return [_placed(finding, numbers) for finding, numbers in places.items()]


def _placed(finding: Finding, numbers: list[int]) -> Finding:
    if numbers == [1]:
        return finding
    others = " and others" if numbers[1:] else ""
    return Finding(finding.code, f"Information Object {numbers[0]}{others}: {finding.message}")


def _depth_fault(depth: int, before: int | None, is_first: bool) -> str | None:
    if is_first and depth > 1:
        return "the first must be 0 (a flat list) or 1 (a tree)"
    if before is None:
        return None
    if (depth == 0) != (before == 0):
        return f"the one before is {before}; either all are 0, or none is"
    if depth > before + 1:
        return f"the one before is {before}, and it may rise by only 1"
    return None


def _packages(holder: Element, is_first: bool, is_root: bool) -> Findings:
    standards = []
    for package in holder.iterchildren("{*}MetadataPackage"):
        is_standard, findings = metadata.check(package, is_first or is_root)
        standards.append(is_standard)
        yield from findings
    if is_first and not standards:
        message = "its first Information Object has no vers:MetadataPackage, but must have one"
        yield Finding("metadata-missing", message)
    elif not any(standards):
        message = "it has no AS/NZS 5478 or AGLS package, which PROS 25/02 S5 asks for"
        yield Finding("metadata-doubtful" if is_first else "metadata-outdated", message)


def _formats(holder: Element) -> Findings:
    for piece in holder.iterchildren("{*}InformationPiece"):
        endings = {_extension(text(path)) for path in piece.iter("{*}PathName")}
        if endings and endings.isdisjoint(formats.EXTENSIONS):
            kinds = ", ".join(sorted(ending or "no extension" for ending in endings))
            message = (
                f"an Information Piece has no file in a long-term format (it has: {kinds}), "
                "which PROV's desktop checker rejects"
            )
            yield Finding("format-unsustainable", message)


def _extension(path: str) -> str:
    _, dot, ending = path.replace("\\", "/").rpartition("/")[2].rpartition(".")
    return dot + ending.lower() if dot else ""
