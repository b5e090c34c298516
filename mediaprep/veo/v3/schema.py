"""Validate a Version 3 VEO's XML files against our schemas, and say plainly what is wrong."""

import re
import threading
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from lxml import etree

from mediaprep.base import fs
from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, local

NAMESPACE = "http://www.prov.vic.gov.au/VERS"
VERS = f"{{{NAMESPACE}}}"
SPACE = " \t\r\n"  # all that PROV trims from a value
_SCHEMAS = {
    "VEOContent": "content.xsd",
    "VEOHistory": "history.xsd",
    "SignatureBlock": "signature.xsd",
}
_MOST = 20  # different faults shown for one file

_ELEMENT = r"Element '(?P<element>[^']*)'"
_EXPECTED = r" Expected is (?:one of )?\( (?P<expected>.*) \)\."
# libxml2's messages, and ours for them.
_PLAIN = [
    (re.compile(_ELEMENT + theirs, re.S), ours)
    for theirs, ours in (
        (
            r": This element is not expected\." + _EXPECTED,
            "{element} stands where {expected} must come",
        ),
        (r": This element is not expected", "{element} is not allowed where it stands"),
        (r": Missing child element\(s\)\." + _EXPECTED, "{element} lacks {expected}"),
        (
            r", attribute '(?P<attribute>[^']*)': The attribute .* is not allowed",
            "{element} has the attribute {attribute}, but may have none",
        ),
        (r": The element is not 'nillable'", "{element} has xsi:nil, but may have no attribute"),
        (r": Character content other than", "{element} holds text, but may hold only elements"),
        (r": Element content is not allowed", "{element} holds an element, but may hold only text"),
        (
            r": '(?P<value>.*)' is not a valid value of the atomic type 'xs:dateTime'",
            "{element} is '{value}', but must be a date and time like 2026-12-17T09:30:00+11:00",
        ),
        (
            r": '(?P<value>.*)' is not a valid value of the atomic type 'xs:nonNegativeInteger'",
            "{element} is '{value}', but must be a whole number, 0 or more",
        ),
    )
]


def check(root: Element, kind: str, path: str) -> list[Finding]:
    """`kind` is the name that the root element must have."""
    faults = list(dict.fromkeys(_faults(root, kind)))[:_MOST]
    return [Finding("structure-invalid", f"{path}: {fault}") for fault in faults]


def written(element: Element) -> str:
    """An element's name with the prefix that the VEO gives it."""
    return f"{element.prefix}:{local(element)}" if element.prefix else local(element)


def _faults(root: Element, kind: str) -> Iterator[str]:
    if root.tag != VERS + kind:
        if local(root) != kind:
            yield f"its root element is {written(root)}, but must be vers:{kind}"
        else:
            namespace = root.nsmap.get(root.prefix, "")
            yield f"the namespace of {written(root)} is '{namespace}', but must be {NAMESPACE}"
        return
    is_passed_over = kind == "VEOHistory" and root.nsmap.get("vers") == NAMESPACE  # by PROV
    for element in () if is_passed_over else root.iter(VERS + "*"):
        if element.prefix != "vers" and not _is_metadata(element):
            yield f"{written(element)} must be written with the prefix vers, as must the rest"
            break
    for element in root.iterchildren(VERS + "SignatureDateTime"):
        # XML Schema allows white space before a date. libxml2 does not.
        element.text = (element.text or "").strip(SPACE)
    schema = _schema(kind, threading.get_ident())
    if not schema.validate(root):
        yield from (_plain(entry.message) for entry in schema.error_log)


def _is_metadata(element: Element) -> bool:
    own = local(element) in ("MetadataSchemaIdentifier", "MetadataSyntaxIdentifier")
    return not own and next(element.iterancestors(VERS + "MetadataPackage"), None) is not None


@lru_cache(maxsize=48)
def _schema(kind: str, thread: int) -> etree.XMLSchema:
    """One for each thread, as its log is not safe to share. It never follows xsi:schemaLocation."""
    return etree.XMLSchema(
        etree.fromstring(fs.read_bytes(Path(__file__).with_name(_SCHEMAS[kind])))
    )


def _plain(message: str) -> str:
    message = " ".join(message.replace(VERS, "vers:").split())
    for theirs, ours in _PLAIN:
        if match := theirs.match(message):
            parts = match.groupdict()
            expected = parts.get("expected", "").replace(", ", " or ")
            return ours.format(**parts | {"expected": "metadata" if "*" in expected else expected})
    return message
