"""Validate a Version 2 VEO against the DTD, and say in plain words where it departs from it.

libxml2 gives the verdict. Its messages quote whole content models and stop after a hundred, so
the explanation comes from comparing each element with its declaration.
"""

import re
import threading
from collections import Counter
from collections.abc import Iterator
from functools import cache, lru_cache
from io import BytesIO
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from lxml import etree

from mediaprep.base import fs
from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element
from mediaprep.veo.v2.words import SPACE, either, name_of, quoted, where

_INVALID = "structure-invalid"
_LOCK = "lock-signature-unmatched"
_NOT_THE_INGEST = "(PROV's desktop checker V2Check rejects this; its ingest does not)"
_ID = re.compile(r"[^\W\d][-.\w]*")
_MODEL = expat.model


class _Slot(NamedTuple):
    """One place in an element's sequence of children."""

    names: list[str]
    required: bool
    repeats: bool
    mixes: bool  # whether different names may share it


class _Declaration(NamedTuple):
    slots: list[_Slot]
    takes_text: bool
    attributes: dict[str, str]  # each one's type


def check(root: Element) -> list[Finding]:
    dtd = _dtd(threading.get_ident())
    if dtd.validate(root):
        return []
    if root.prefix != "vers":
        message = f"its root element is {name_of(root)}; the prefix must be 'vers'"
        return [Finding(_INVALID, message)]
    _trim_ids(root)
    # PROV's ingest never sees standalone="yes", which forbids white space between elements.
    is_standalone = root.getroottree().docinfo.standalone
    if dtd.validate(etree.fromstring(etree.tostring(root)) if is_standalone else root):
        return []
    broken = [Finding(_INVALID, f"it breaks the DTD: {dtd.error_log[0].message}")]
    outermost = [Finding(*fault) for fault in _faults(root, _declarations()[name_of(root)])]
    _drop_strays(root)
    excused = {*outermost, *(Finding(*f) for f in _faults(root, _declarations()[name_of(root)]))}
    faults = [fault for fault in explain(root) if fault not in excused or _binds(fault)]
    faults += (
        Finding("structure-irregular", f"{fault.message} {_NOT_THE_INGEST}")
        for fault in outermost
        if not _binds(fault)
    )
    return [fault for fault in faults or broken if fault.code != _LOCK]  # the signatures say that


def _drop_strays(root: Element) -> None:
    """PROV's ingest validates a copy of the root that has just its known parts, in their order."""
    known = [slot.names[0] for slot in _declarations()[name_of(root)].slots]
    for child in list(root):
        name = name_of(child)
        is_overruled = name in known[:2] and any(name_of(c) == name for c in child.itersiblings())
        if name not in known or is_overruled:
            root.remove(child)


def _binds(fault: Finding) -> bool:
    return fault.code != _INVALID or "more than one vers:LockSignatureBlock" in fault.message


def explain(root: Element) -> list[Finding]:
    faults = dict.fromkeys(_id_faults(root))
    for element in root.iter():
        if declared := _declarations().get(name_of(element)):  # or else its parent objects
            for code, message in _faults(element, declared):
                faults[Finding(code, where(element) + message)] = None
    return list(faults)


def _faults(element: Element, declared: _Declaration) -> Iterator[tuple[str, str]]:
    name, present = name_of(element), [name_of(child) for child in element]
    for attribute in _attribute_names(element):
        if attribute not in declared.attributes:
            allowed = either(list(declared.attributes)) or "none"
            yield _INVALID, f"{name} has the attribute {attribute}; it may have {allowed}"
    places = {child: place for place, slot in enumerate(declared.slots) for child in slot.names}
    allowed = either(["text"] * declared.takes_text + list(places))
    stray = "".join([element.text or "", *(child.tail or "" for child in element)]).strip(SPACE)
    if stray and not declared.takes_text:
        yield _INVALID, f"{name} holds the bare text {quoted(stray)}; it may hold only {allowed}"
    counts = Counter(present)
    for child in counts:
        if child not in places:
            yield _INVALID, f"{name} holds {child}; it may hold only {allowed}"
    for slot in declared.slots:
        found = [child for child in slot.names if child in counts]
        if slot.required and not found and not (stray and slot.names == ["vers:Text"]):
            yield "metadata-missing", f"{name} has no {either(slot.names)}"
        elif len(found) > 1 and not slot.mixes:
            yield _INVALID, f"{name} holds {' and '.join(found)}; it may hold only one of them"
        elif found and counts[found[0]] > 1 and not slot.repeats:
            yield _INVALID, f"{name} holds more than one {found[0]}; it may hold only one"
    for first, second in pairwise(child for child in present if child in places):
        if places[first] > places[second]:
            yield _INVALID, f"{name} has its elements out of order: {second} must precede {first}"
            break


def _attribute_names(element: Element) -> Iterator[str]:
    """To a DTD, namespace declarations are attributes too."""
    for _, declared in etree.iterwalk(element, events=("start-ns", "start")):
        if not isinstance(declared, tuple):  # the element itself, which follows its declarations
            break
        yield f"xmlns:{declared[0]}".rstrip(":")
    yield from (_prefixed(element, key) for key in element.attrib)


def _prefixed(element: Element, key: str) -> str:
    if not key.startswith("{"):
        return key
    namespace, _, name = key[1:].rpartition("}")
    prefixes = (prefix for prefix, uri in element.nsmap.items() if prefix and uri == namespace)
    return f"{next(prefixes, 'xml')}:{name}"


def _ids(root: Element) -> Iterator[tuple[Element, str, str]]:
    """Each attribute that is an id or refers to one: its element, its key and its type."""
    for element in root.iter():
        if element.attrib and (declared := _declarations().get(name_of(element))):
            for key in element.attrib:
                if (kind := declared.attributes.get(_prefixed(element, key), "")).startswith("ID"):
                    yield element, key, kind


def _trim_ids(root: Element) -> None:
    """As a parser does that has read the DTD first, such as PROV's."""
    for element, key, _ in list(_ids(root)):
        element.set(key, " ".join(filter(None, element.attrib[key].split(" "))))


def _id_faults(root: Element) -> Iterator[Finding]:
    uses = list(_ids(root))
    ids = Counter(element.attrib[key] for element, key, kind in uses if kind == "ID")
    for element, key, kind in uses:
        attribute, whole = _prefixed(element, key), element.attrib[key]
        for value in whole.split(" ") if kind == "IDREFS" else [whole]:
            said = f"{attribute} of {name_of(element)} is {quoted(value)}"
            if kind != "ID" and value not in ids:
                code = _LOCK if attribute == "vers:signsSignatureBlock" else _INVALID
                yield Finding(code, f"{said}; it must be the vers:id of an element in the VEO")
            elif not _ID.fullmatch(value):
                yield Finding(_INVALID, f"{said}; it must be one word that starts with a letter")
            elif kind == "ID" and ids[value] > 1:
                message = f"more than one element has the vers:id {quoted(value)}; each must differ"
                yield Finding(_INVALID, message)


def _source() -> bytes:
    return fs.read_bytes(Path(__file__).with_name("structure.dtd"))


@lru_cache(maxsize=16)
def _dtd(thread: int) -> etree.DTD:
    """Its log is not safe to share."""
    return etree.DTD(BytesIO(_source()))


@cache
def _declarations() -> dict[str, _Declaration]:
    """Read with expat, because lxml's view of a content model drops the prefixes."""
    found: dict[str, _Declaration] = {}

    def element(name: str, model: Any) -> None:
        parts = model[3] if model[0] == _MODEL.XML_CTYPE_SEQ else [model]
        found[name] = _Declaration([*map(_slot, parts)], model[0] == _MODEL.XML_CTYPE_MIXED, {})

    def attribute(owner: str, name: str, kind: str, *_: object) -> None:
        found[owner].attributes[name] = kind

    document = expat.ParserCreate()
    document.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
    parser = document.ExternalEntityParserCreate(None)
    parser.ElementDeclHandler, parser.AttlistDeclHandler = element, attribute
    parser.Parse(_source(), True)
    return found


def _slot(model: Any) -> _Slot:
    kind, quantity, name, choices = model
    many = (_MODEL.XML_CQUANT_REP, _MODEL.XML_CQUANT_PLUS)
    optional = quantity in (_MODEL.XML_CQUANT_OPT, _MODEL.XML_CQUANT_REP)
    return _Slot(
        names=[name] if name else [choice[2] for choice in choices],
        required=not optional and kind != _MODEL.XML_CTYPE_MIXED,
        repeats=any(part[1] in many for part in (model, *choices)),
        mixes=quantity in many,
    )
