"""Describe a Version 2 VEO (section 4.2)."""

import re
from collections.abc import Iterable, Iterator
from sys import intern

from mediaprep.base.findings import failure
from mediaprep.base.streams import Stream, read_at
from mediaprep.base.xmlfile import Element, child_text, children, local, text
from mediaprep.veo import wellformed
from mediaprep.veo.model import COPYRIGHT, NO_CLASSIFICATION, NOT_SPECIFIED, Description, Identifier
from mediaprep.veo.v2.scan import Scan, scan

ROOT = "VERSEncapsulatedObject"
NAMESPACE = "http://www.prov.vic.gov.au/gservice/standard/pros99007.htm"
_TAIL_BYTES = (2048, 256 * 1024)
_END_TAG = re.compile(rb"</(?:[^\s<>:]+:)?VERSEncapsulatedObject\s*>")
_TRAILER = re.compile(rb"(?:\s++|<!--.*?-->|<\?.*?\?>)*+", re.S)
_DESCRIPTORS = ("FunctionDescriptor", "ActivityDescriptor", "ThirdLevelDescriptor")

Parts = dict[str, list[Element]]


def describe(stream: Stream, size: int) -> Description:
    found = scan(stream, metadata_only=True)
    if ROOT.encode() not in found.skeleton:
        raise failure("veo-unreadable", f"it is neither a ZIP file nor a vers:{ROOT}")
    _check_tail(stream, size)
    return describe_root(parse(found))


def parse(found: Scan) -> Element:
    root = wellformed.parse(found.skeleton, unfinished=found.stopped_early)
    if local(root) != ROOT:
        raise failure("veo-unreadable", f"its root element is {local(root)}, not vers:{ROOT}")
    return root


def describe_root(root: Element) -> Description:
    metadata = own_metadata(root)
    is_record = local(metadata) == "RecordMetadata"
    parts = children(metadata)

    identifier = read_identifier(next(iter(parts.get("VEOIdentifier", ())), ()))
    usage = (c for r in parts.get("RightsManagement", ()) for c in r.iter("{*}UsageCondition"))
    # Most of a Set repeats the values that are interned, which saves memory and pickling.
    return Description(
        version=2,
        is_record=is_record,
        identifier=identifier,
        title=_first(parts, "Title", "TitleWords"),
        classification=intern(_classification(parts)),
        access=intern(_first(parts, "RightsManagement", "AccessStatus")) or NOT_SPECIFIED,
        disposal=intern(_first(parts, "Disposal", "Sentence")) or NOT_SPECIFIED,
        start=_first(parts, "Date", "DateTimeRegistered") or None,
        end=None if is_record else _first(parts, "Date", "DateTimeClosed") or None,
        rights=intern("; ".join(filter(COPYRIGHT.search, map(text, usage)))),
        filed_in=identifier.files if is_record else (),
    )


def _check_tail(stream: Stream, size: int) -> None:
    fault = None
    for tail in _tails(stream, size):
        ends = list(_END_TAG.finditer(tail))
        if ends and _TRAILER.fullmatch(tail, ends[-1].end()):
            return
        fault = "something follows its last" if ends else "it does not end with"
        if tail.strip() and not tail.rstrip().endswith((b"-->", b"?>")):
            break  # no comment hides the end
    raise failure("veo-truncated", f"{fault} </vers:{ROOT}>")


def _tails(stream: Stream, size: int) -> Iterator[bytes]:
    for most in _TAIL_BYTES:
        length = min(size, most)
        yield read_at(stream, size - length, length)
    yield scan(stream).skeleton  # which has every comment emptied


def is_foreign(element: Element) -> bool:
    """Whether the element belongs to an earlier revision, or to a VEO embedded as content."""
    return next(element.iterancestors("{*}OriginalVEO", "{*}DocumentData"), None) is not None


def own_metadata(root: Element) -> Element:
    for metadata in root.iter("{*}RecordMetadata", "{*}FileMetadata"):
        if not is_foreign(metadata):
            return metadata
    raise failure("metadata-missing", "it has no vers:RecordMetadata or vers:FileMetadata")


def read_identifier(element: Iterable[Element]) -> Identifier:
    """A vers:VEOIdentifier, in a VEO or in a custody report."""
    values: dict[str, list[str]] = {}
    for child in element:
        if value := text(child):
            values.setdefault(local(child), []).append(value)
    agency, series, record = (
        values[name][0] if name in values else None
        for name in ("AgencyIdentifier", "SeriesIdentifier", "VERSRecordIdentifier")
    )
    files = tuple(values.get("FileIdentifier", ()))
    return Identifier(agency and intern(agency), series and intern(series), files, record)


def _first(parts: Parts, parent: str, name: str) -> str:
    return child_text(parts[parent][0], name) if parent in parts else ""


def _classification(parts: Parts) -> str:
    functions = " ".join(filter(None, _descriptors(parts.get("Function", []))))
    subjects = " ".join(_subject(subject) for subject in parts.get("Subject", ()))
    return functions or subjects or NO_CLASSIFICATION


def _descriptors(functions: list[Element]) -> Iterator[str]:
    for function in map(children, functions):
        for name in _DESCRIPTORS:
            yield from map(text, function.get(name, ()))


def _subject(subject: Element) -> str:
    parts = children(subject)
    words = (text(word) for name in ("KeywordLevel", "Keyword") for word in parts.get(name, ()))
    inner = " ".join([_subject(narrower) for narrower in parts.get("Subject", ())])
    return f"({' '.join(filter(None, words))}{inner})"
