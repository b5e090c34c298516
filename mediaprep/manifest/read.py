"""Read a manifest, ours or anyone's, and say what is wrong with it."""

import datetime
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeVar

from mediaprep.base import dates, limits, names, xmlfile
from mediaprep.base.findings import Finding, MediaprepError, failure, keeping, located
from mediaprep.base.fs import StrPath
from mediaprep.base.xmlfile import Element, child_text, local, text
from mediaprep.manifest import schema as schemas
from mediaprep.manifest.model import IDENTIFIER_LENGTH, Item, Manifest, Piece
from mediaprep.transfer import parse_consignment, parse_job

T = TypeVar("T")

GENERATOR_IDENTIFIER_LENGTH = 32
_GENERATOR_DATE_LENGTH = 25
_LONG_DATES = "dates of 25 characters"
_LONG_IDENTIFIERS = "identifiers of over 15 characters"
_MEDIA_NAMES = "other names for the parts of media_item"
# The schema errors that each habit of PROV's generator causes.
_EXCUSED = {
    _LONG_DATES: re.compile(r"'veo_(start|end)_date'.*maxLength.*length of '2[345]'"),
    _LONG_IDENTIFIERS: re.compile(r"_identifier'.*maxLength.*length of '([12]\d|3[012])'"),
    _MEDIA_NAMES: re.compile(r"'media_written': This element is not expected"),
}


def read_manifest(path: StrPath, schema: StrPath | None = None) -> tuple[Manifest, list[Finding]]:
    """The manifest and its faults. Fails if it is too faulty to be used at all."""
    rules = schemas.load(schema)
    items: list[Item] = []
    if next(xmlfile.file_chunks(path), b"").startswith(b"PK\x03\x04"):
        raise failure("manifest-invalid", "it is a ZIP; unpack it, and use its manifest.xml", path)
    xmlfile.refuse_many(path, "manifest_object_item")
    chunks = xmlfile.file_chunks(path)
    hollow = 0
    for element in xmlfile.stream(chunks, ["manifest_object_item"], "manifest-invalid", path):
        if local(element) == "manifest_object_item":
            items.append(item := _item(element))
            hollow += not (item.name and item.files)
        if hollow > limits.FAULTS:
            raise limits.exceeded("the manifest", limits.FAULTS, "incomplete entries", path)
        if len(items) > limits.VEOS_IN_SET:
            raise limits.exceeded("the manifest", limits.VEOS_IN_SET, "VEOs", path)
    root = element
    if local(root) != "set_manifest" or not len(root):
        raise failure("manifest-invalid", f"its root is {local(root)}, not set_manifest", path)

    habits = set(_generator_habits(root[0], items))
    standalone = b"standalone" in next(xmlfile.file_chunks(path)).partition(b"?>")[0][:200]
    from_generator = len(habits) + (not standalone) >= 2
    excused = [_EXCUSED[habit] for habit in habits & _EXCUSED.keys() if from_generator]
    findings = [
        Finding("manifest-invalid", message + (f" ({times} times)" if times > 1 else ""))
        for message, times in Counter(schemas.violations(xmlfile.file_chunks(path), rules)).items()
        if not any(pattern.search(message) for pattern in excused)
    ][: limits.FAULTS]
    if from_generator:
        findings += [
            Finding("manifest-irregular", f"like those of PROV's generator, it has {habit}")
            for habit in sorted(habits)
        ]
    if not standalone:
        findings.append(Finding("manifest-irregular", 'its declaration lacks standalone="no"'))
    try:
        with keeping(findings):
            manifest = _manifest(root[0], items, from_generator)
    except MediaprepError as error:
        raise MediaprepError(located(error.findings, str(path))) from None
    contradictions = islice(_contradictions(manifest, root[0]), limits.FAULTS)
    findings += (Finding("manifest-inconsistent", message) for message in contradictions)
    return manifest, located(findings, str(path))


def _item(element: Element) -> Item:
    values: dict[str, str] = {}
    files = []
    for part in element.iterdescendants():
        name = local(part)
        if name == "file_identifier":
            files.append(text(part))
        elif name == "computer_filename":
            values[name] = (part.text or "").strip()  # spaces inside a name count
        elif name != "veo_date_range":
            values[name] = text(part)
    size = values.get("size_kb", "").removeprefix("+")
    return Item(
        values.get("computer_filename", ""),
        tuple(files),
        values.get("vers_record_identifier") or None,
        values.get("veo_title", ""),
        sys.intern(values.get("veo_classification", "")),
        sys.intern(values.get("veo_access_category", "")),
        sys.intern(values.get("veo_disposal_authority", "")),
        values.get("veo_start_date") or None,
        values.get("veo_end_date") or None,
        int(size) if size.isdecimal() and len(size) < 20 else 0,
    )


def _generator_habits(transfer: Element, items: list[Item]) -> Iterator[str]:
    if len(child_text(transfer, "consignment_number")) < 4:
        yield "a consignment number of fewer than four digits"
    if transfer.find("{*}media_list/{*}media_item/{*}media_written") is not None:
        yield _MEDIA_NAMES
    for item in items:
        longest_date = max(len(item.start or ""), len(item.end or ""))
        if dates.MANIFEST_LENGTH < longest_date <= _GENERATOR_DATE_LENGTH:
            yield _LONG_DATES
        longest = max(map(len, (*item.files, item.record or "")))
        if IDENTIFIER_LENGTH < longest <= GENERATOR_IDENTIFIER_LENGTH:
            yield _LONG_IDENTIFIERS
        if item.end == "Not closed":
            yield "'Not closed' for an end date"
        if item.access == "None":
            yield "'None' for an access category"


def _manifest(transfer: Element, items: list[Item], from_generator: bool) -> Manifest:
    kind = child_text(transfer, "consignment_type")
    return Manifest(
        child_text(transfer, "created_timestamp"),
        _value(transfer, parse_job, "job_id"),
        _value(transfer, int, "agency_id"),
        _value(transfer, int, "series_number"),
        _value(transfer, lambda n: parse_consignment(f"{kind}{int(n)}"), "consignment_number"),
        items,
        [
            Piece(
                _value(piece, int, "media_item_number", "media_item"),
                _value(piece, int, "media_item_total_number", "media_item_total"),
                _value(piece, _day, "media_written_date", "media_written"),
                child_text(piece, "media_type"),
            )
            for piece in transfer.iterfind("{*}media_list/{*}media_item")
        ],
        from_generator,
    )


def _day(value: str) -> datetime.date:
    return dates.parse_day(value[:10])


def _value(parent: Element, parse: Callable[[str], T], *spellings: str) -> T:
    value = next(filter(None, (child_text(parent, name) for name in spellings)), "")
    try:
        return parse(value)
    except ValueError:
        message = f"nothing can be checked against it, as its {spellings[0]} is '{value}'"
        raise failure("manifest-invalid", message) from None


def _contradictions(manifest: Manifest, transfer: Element) -> Iterator[str]:
    if not manifest.items:
        yield "it lists no VEO"
    for name, times in Counter(names.key(item.name) for item in manifest.items).items():
        if times > 1:
            yield f"it lists {name} {times} times"
        if problem := names.problem(name):
            yield f"it lists '{name}', which can't be a VEO: {problem}"
    pieces = manifest.pieces
    numbers = sorted(piece.number for piece in pieces)
    if numbers != list(range(1, len(pieces) + 1)):
        yield f"its pieces of media are numbered {names.some(list(map(str, numbers)))}"
    for total in {piece.total for piece in pieces} - {len(pieces)}:
        yield f"it gives a total of {total} pieces of media, but lists {len(pieces)}"
    if local(transfer) == "media_transfer" and not pieces:
        yield "it is a media transfer without media"
