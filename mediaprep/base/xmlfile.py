"""Parse XML without ever loading a DTD, an entity or anything from the network."""

import codecs
import re
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from typing import Any

from lxml import etree

from mediaprep.base import fs, limits, textfile, wording
from mediaprep.base.findings import MediaprepError, failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.streams import CHUNK

Element = etree._Element

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n'
SAFE: dict[str, Any] = {
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
}
_ODD_NAMESPACE = "WAR_NS_URI"  # one that is no URI, which XML itself allows
_PARSER_LIMIT = re.compile("excessive depth|resource limit|huge|amplification", re.I)
_DECLARED_ENCODING = re.compile(r"""\A(<\?xml[^>]*encoding\s*=\s*["'])[^"']*""")
_SURROGATE_LIKE = rb"&#(?:0*(5[5-7]\d{3})|x0*([dD][89a-fA-F][0-9a-fA-F]{2}));"
_SURROGATE_RUN = re.compile(rb"(?:%b)+" % _SURROGATE_LIKE)


def parse(data: bytes, code: str, *, unfinished: bool = False) -> Element:
    """Parse a document, or with `unfinished` the start of one. A fault is a finding with `code`."""
    if len(data) > limits.METADATA_TAGS and data.count(b"<") > limits.METADATA_TAGS:
        raise limits.exceeded("its metadata", limits.METADATA_TAGS, "tags")
    if b"\0" in data and b"\0" not in data[:4]:  # at which libxml2 on Windows would stop
        raise malformed(code, "it holds a zero byte")
    parser = _parser(unfinished, threading.get_ident())
    try:
        root: Element | None = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if {fault.type_name for fault in parser.error_log.filter_from_errors()} != {_ODD_NAMESPACE}:
            raise malformed(code, str(error.msg)) from None
        root = etree.fromstring(data, _parser(True, threading.get_ident()))
    for fault in parser.error_log.filter_from_errors() if unfinished else ():
        if fault.type_name not in ("ERR_TAG_NOT_FINISHED", _ODD_NAMESPACE):
            raise malformed(code, f"{fault.message}, line {fault.line}")
    if root is None:
        raise malformed(code, "there is no element")
    refuse_entities(root, code)
    return root


def salvage(data: bytes) -> Element | None:
    """As much of a damaged document as can be read: to show, and never to judge."""
    if data.count(b"<") <= limits.METADATA_TAGS:
        with suppress(etree.XMLSyntaxError):
            return etree.fromstring(without_surrogates(data), _parser(True, threading.get_ident()))
    return None


def without_surrogates(data: bytes) -> bytes:
    """Join each character that is written as two references, one for each half of its UTF-16.

    A half on its own becomes U+FFFD. A recovering parser would keep the halves, as text that
    Python can't decode.
    """

    def joined(run: re.Match[bytes]) -> bytes:
        references = re.findall(_SURROGATE_LIKE, run[0])
        units = [int(decimal) if decimal else int(hexa, 16) for decimal, hexa in references]
        if not any(0xD800 <= unit <= 0xDFFF for unit in units):
            return run[0]
        whole = b"".join(unit.to_bytes(2) for unit in units).decode("utf-16-be", "replace")
        return whole.encode("ascii", "xmlcharrefreplace")

    return _SURROGATE_RUN.sub(joined, data)


@lru_cache(maxsize=16)
def _parser(recover: bool, thread: int) -> etree.XMLParser:
    """Making a parser costs as much as parsing a small VEO. Its log is not safe to share."""
    parser: etree.XMLParser = etree.XMLParser(recover=recover, **SAFE)
    return parser


def with_markup(data: bytes) -> Element:
    """A document that has been parsed before, with its comments, instructions and CDATA."""
    kept: dict[str, Any] = SAFE | {"remove_comments": False, "remove_pis": False}
    parser: etree.XMLParser = etree.XMLParser(recover=True, strip_cdata=False, **kept)
    return etree.fromstring(data, parser)


def malformed(code: str, detail: str, file: object = None) -> MediaprepError:
    detail = " ".join(detail.split())
    if _PARSER_LIMIT.search(detail):
        message = "its XML nests deeper than 256 levels, or has a value over 10 MB"
        return failure("limit-exceeded", message, file)
    if "encoding" in detail.lower():
        detail += "; it may have been saved as Windows-1252 (ANSI) instead of UTF-8"
    return failure(code, f"it is not well-formed XML: {detail}", file)


def refuse_entities(element: Element, code: str, file: object = None) -> None:
    for entity in element.iter(etree.Entity):
        raise failure(code, f"it uses the entity {entity.text}, and no DTD is ever loaded", file)


def file_chunks(path: StrPath) -> Iterator[bytes]:
    """A document that an editor may have saved again: UTF-16, or blank lines at the top."""
    with os_errors("path-unreadable", path), fs.open(path, "rb") as file:
        if file.seek(0, 2) > limits.DOCUMENT_BYTES:
            raise limits.exceeded("the file", limits.DOCUMENT_BYTES, "bytes", path)
        file.seek(0)
        head = file.read(CHUNK)
        rest = iter(lambda: file.read(CHUNK), b"")
        if encoding := textfile.marked_encoding(head):
            texts = codecs.iterdecode(chain([head], rest), encoding, "replace")
            head = _DECLARED_ENCODING.sub(r"\1UTF-8", next(texts, "").lstrip()).encode()
            rest = (text.encode() for text in texts)
        yield head.lstrip()
        yield from rest


def refuse_many(path: StrPath, name: str) -> None:
    """Counting a document's entries takes a small part of the time that parsing them does."""
    tags, end = 0, f"{name}>".encode()
    for chunk in file_chunks(path):
        if (tags := tags + chunk.count(end)) > 2 * limits.VEOS_IN_SET:
            raise limits.exceeded("the file", limits.VEOS_IN_SET, "VEOs", path)


def stream(
    chunks: Iterable[bytes], names: Sequence[str], code: str, path: object
) -> Iterator[Element]:
    """Each element called one of `names`, dropped once seen; last of all, what remains."""
    parser = etree.XMLPullParser(("end",), tag=[f"{{*}}{name}" for name in names], **SAFE)
    unseen = unseen_bytes = kept = 0
    try:
        for chunk in chunks:
            parser.feed(chunk)
            for fault in parser.feed_error_log.filter_from_errors():
                raise malformed(code, f"{fault.message}, line {fault.line}", path)
            unseen += chunk.count(b"<")
            held = unseen_bytes = unseen_bytes + len(chunk)
            seen = [element for _, element in parser.read_events()]
            for element in seen:
                refuse_entities(element, code, path)
                yield element
                unseen = unseen_bytes = 0
            if unseen > limits.METADATA_TAGS:
                raise limits.exceeded("one entry", limits.METADATA_TAGS, "tags", path)
            if kept + unseen_bytes > limits.METADATA_BYTES:
                what = "one entry, or what lies between entries,"
                raise limits.exceeded(what, limits.METADATA_BYTES, "bytes", path)
            for element in seen:
                element.clear()
                # The parser may still be adding to the newest element's tail, so that one stays.
                before, parent = element.getprevious(), element.getparent()
                if before is not None and parent is not None and before.tag == element.tag:
                    parent.remove(before)
                elif before is not None:  # something else, which stays in memory
                    kept, held = kept + held, 0
        root = parser.close()
    except etree.XMLSyntaxError as error:
        raise malformed(code, str(error.msg), path) from None
    refuse_entities(root, code, path)
    yield root


def local(element: Element) -> str:
    """The element's name, whatever its prefix and namespace."""
    return _local(element.tag)


_local: Callable[[Any], str] = lru_cache(maxsize=1024)(lambda tag: str(tag).rpartition("}")[2])


def children(element: Element) -> dict[str, list[Element]]:
    found: dict[str, list[Element]] = {}
    for one in element:
        found.setdefault(_local(one.tag), []).append(one)
    return found


def whole_text(element: Element) -> str:
    """All the text inside. `itertext` is several times as slow."""
    return etree.tostring(element, method="text", encoding=str, with_tail=False)


def text(element: Element | None) -> str:
    """All the text inside, with white space collapsed."""
    if element is None:
        return ""
    whole = whole_text(element) if len(element) else element.text
    return " ".join(whole.split()) if whole else ""


def child(element: Element | None, name: str) -> Element | None:
    """The first of this name. lxml's own search costs more than this loop over a few."""
    for found in () if element is None else element:
        if _local(found.tag) == name:
            return found
    return None


def child_text(element: Element | None, name: str) -> str:
    return text(child(element, name))


def attribute(element: Element, name: str) -> str | None:
    """An attribute, whatever its prefix and namespace."""
    for key, value in element.items():
        if _local(key) == name:
            return value
    return None


def escape(value: str) -> str:
    """A parser gets the exact value back, and a terminal gets nothing that could drive it."""
    value = value.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    if value.isprintable():
        return value
    return wording.UNPRINTABLE.sub(lambda match: f"&#x{ord(match[0]):X};", value)
