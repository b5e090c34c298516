"""Read RDF/XML strictly, as PROV's RDF library does: the graph, and each fault in its spelling.

rdf.py forgives whatever it can, for the manifest's sake. This follows the grammar of RDF 1.1 XML
Syntax, section 7, and reads on past a fault so that one run reports them all.
"""

import re
from contextlib import suppress
from functools import lru_cache
from urllib.parse import urljoin

from lxml import etree

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, whole_text
from mediaprep.veo.v3 import uris
from mediaprep.veo.v3.schema import SPACE, written

NAMESPACE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDF = f"{{{NAMESPACE}}}"
ABOUT, DESCRIPTION = RDF + "about", RDF + "Description"
_ID, _NODE_ID, _RESOURCE = RDF + "ID", RDF + "nodeID", RDF + "resource"
_PARSE_TYPE, _DATATYPE, _LI = RDF + "parseType", RDF + "datatype", RDF + "li"
_XML = "{http://www.w3.org/XML/1998/namespace}"
_RESERVED = {ABOUT, _ID, _NODE_ID, _RESOURCE, _PARSE_TYPE, _DATATYPE}
_RESERVED |= {RDF + name for name in ("RDF", "aboutEach", "aboutEachPrefix", "bagID")}
_NOT_NODES, _NOT_PROPERTIES = _RESERVED | {_LI}, _RESERVED | {DESCRIPTION}
_NOT_ATTRIBUTES = _NOT_NODES | _NOT_PROPERTIES
_HOLDS_PROPERTIES = [(_PARSE_TYPE, "Resource")]
_NAME = re.compile(r"[^\W\d][-.\w\xb7\u0300-\u036f]*")
_RDF_NAME = re.compile(
    "Bag|Seq|Alt|List|XMLLiteral|Property|Statement|type|subject|predicate|object|value|first|rest"
    "|nil|li|Description|(?P<member>_0*[1-9][0-9]*)"
)
_LANGUAGE = re.compile(r"|(?!und$)[a-z]{1,8}(?:-[a-z0-9]{1,8})*", re.I | re.A)

_Attributes = list[tuple[str, str]]


class Resource:
    """`properties` goes by lxml's full names. A value is text, or another resource."""

    __slots__ = ("properties", "uri")

    def __init__(self, uri: str = "") -> None:
        self.uri = uri
        self.properties: dict[str, list[Resource | str]] = {}


class Graph:
    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self.named: dict[str, Resource] = {}
        self._blank: dict[str, Resource] = {}
        self._ids: set[str] = set()
        self._datatypes: set[str] = set()  # those already judged
        self._said: set[object] = set()

    def fault(self, message: str) -> None:
        self.findings.append(Finding("structure-invalid", f"its RDF is not valid: {message}"))

    def enter(self, root: Element) -> list[Element]:
        """Judge an rdf:RDF element itself, and the namespaces within it. Returns its children."""
        tops = list(root)
        self.refuse_text(root, "".join([root.text or "", *_tails(root)]))
        if not tops:
            self.fault("rdf:RDF is empty, but must hold an rdf:Description")
        for name in self._without_xml(root):
            self.fault(f"{written(root)} can't have the attribute {_shown(name)}")
        for _, declared in etree.iterwalk(root, events=("start-ns",)):
            prefix, uri = declared or ("", "")
            if prefix == "rdf" and uri != NAMESPACE:
                self.fault(f"the rdf namespace is '{uri}', but must be {NAMESPACE}")
            elif uri and (fault := _namespace_fault(uri)):
                self.fault(fault)
        return tops

    def node(self, element: Element) -> Resource:
        """Read an element that stands for a resource."""
        self._check_name(element, _NOT_NODES)
        attributes = self._without_xml(element)
        if "about" in attributes and ABOUT not in attributes:  # a spelling from before 2004
            parent = element.getparent()
            if element.tag == DESCRIPTION and parent is not None and parent.tag == RDF + "RDF":
                attributes[ABOUT] = attributes.pop("about")
        resource = self._identified(element, attributes, (ABOUT, _ID, _NODE_ID))
        if element.tag != DESCRIPTION:
            resource.properties.setdefault(RDF + "type", [])
        self._add_attributes(element, attributes, resource)
        return self._add_properties(element, resource)

    def entity(self, element: Element) -> Resource:
        """Read an entity of PROS 19/05. PROV makes it a property of a resource with its name."""
        attributes = self._without_xml(element)
        if element.get(_XML + "base") and not uris.is_absolute(attributes.get(ABOUT, "a:")):
            self.fault(f"xml:base can't complete the rdf:about of {written(element)}")
        subject = self._identified(element, attributes, (ABOUT,))
        value = self._value(element, {_PARSE_TYPE: "Resource"} | attributes)
        subject.properties.setdefault(str(element.tag), []).append(value)
        return subject

    def _without_xml(self, element: Element) -> dict[str, str]:
        """The element's attributes, less those of XML itself, which are judged here."""
        attributes = dict(element.items())
        for name in [name for name in attributes if _is_xml(name)]:
            value, own = attributes.pop(name), name.removeprefix(_XML)
            if own == "lang" and not _LANGUAGE.fullmatch(value):
                self.fault(f"xml:lang is '{value}', but must be a language tag like en or en-AU")
            elif own == "base":
                self._uri(element, name, value)
            elif own not in ("lang", "space", "id"):
                self.fault(f"{written(element)} has the unknown attribute {own}")
        return attributes

    def refuse_text(self, element: Element, found: str | None) -> None:
        if found and found.strip(SPACE):
            self.fault(f"{written(element)} holds text where only elements may be")

    def _add_properties(self, element: Element, resource: Resource) -> Resource:
        properties = resource.properties
        loose, first = element.text or "", dict[str, _Attributes]()
        for child in element:
            tag = str(child.tag)
            if tag in _NOT_PROPERTIES or _name_fault(tag):
                self._check_name(child, _NOT_PROPERTIES)
            given = child.items()
            value: Resource | str
            if given == _HOLDS_PROPERTIES:  # this and the next are nearly all there are
                value = self._add_properties(child, Resource())
            elif not len(child) and (
                not given
                or (len(given) == 1 and given[0][0] == _DATATYPE and given[0][1] in self._datatypes)
            ):
                value = child.text or ""
            else:
                value = self._value(child, self._without_xml(child))
            if (values := properties.get(tag)) is None:
                properties[tag], first[tag] = [value], given
            elif self._is_new(resource, tag, value, given, first.get(tag, given)):
                values.append(value)
            loose += child.tail or ""
        self.refuse_text(element, loose)
        return resource

    def _is_new(
        self, of: Resource, tag: str, value: Resource | str, given: _Attributes, first: _Attributes
    ) -> bool:
        """A graph holds a statement once. A text's attributes are part of it."""

        def said(value: Resource | str, given: _Attributes) -> object:
            return (of, tag, value, *(given if isinstance(value, str) else ()))

        self._said.update(said(earliest, first) for earliest in of.properties[tag][:1])
        is_new = said(value, given) not in self._said
        self._said.add(said(value, given))
        return is_new

    def _value(self, element: Element, attributes: dict[str, str]) -> Resource | str:
        """Read a property element of any form."""
        if _ID in attributes:  # names the statement, not its value
            self._new_id(element, attributes.pop(_ID))
        value: Resource | str
        if (form := attributes.pop(_PARSE_TYPE, None)) is not None:
            value, beside = self._parsed(element, form), "rdf:parseType"
        elif len(element):
            value, beside = self._nested(element), "elements inside it"
        elif element.text or _DATATYPE in attributes or not attributes:
            datatype = attributes.pop(_DATATYPE, None)
            if datatype is not None and self._uri(element, _DATATYPE, datatype) == datatype:
                self._datatypes.add(datatype)
            value, beside = element.text or "", "text or rdf:datatype"
        else:
            value = self._identified(element, attributes, (_RESOURCE, _NODE_ID))
            self._add_attributes(element, attributes, value)
            return value
        for name in attributes:
            self.fault(f"{written(element)} can't have both {_shown(name)} and {beside}")
        return value

    def _parsed(self, element: Element, form: str) -> Resource | str:
        if form == "Literal":
            return whole_text(element).strip(SPACE) or "(markup)" * bool(len(element))
        if form == "Collection":
            self.refuse_text(element, "".join([element.text or "", *_tails(element)]))
            members = Resource()
            members.properties[_LI] = [self.node(child) for child in element]
            return members
        if form != "Resource":
            self.fault(
                f"rdf:parseType of {written(element)} is '{form}', but must be Resource, Literal "
                "or Collection"
            )
        return self._add_properties(element, Resource())

    def _nested(self, element: Element) -> Resource:
        inner = element[0]
        is_property = (inner.text or "").strip(SPACE) or any(
            name in (_PARSE_TYPE, _DATATYPE, _RESOURCE) for name in inner.attrib
        )
        if len(element) > 1 or (is_property and inner.tag != DESCRIPTION):
            self.fault(f'{written(element)} holds properties, so it needs rdf:parseType="Resource"')
            return self._add_properties(element, Resource())
        self.refuse_text(element, (element.text or "") + (inner.tail or ""))
        return self.node(inner)

    def _identified(
        self, element: Element, attributes: dict[str, str], ways: tuple[str, ...]
    ) -> Resource:
        """The resource that one of these attributes names. They are taken out of `attributes`."""
        given = [(way, attributes.pop(way)) for way in ways if way in attributes]
        if not given:
            return Resource()
        if len(given) > 1:
            both = " and ".join(_shown(way) for way, _ in given)
            self.fault(f"{written(element)} has {both}, but may have only one")
        way, value = given[0]
        if way == _NODE_ID:
            self._check_id(element, way, value)
            return self._blank.setdefault(value, Resource())
        uri = self._new_id(element, value) if way == _ID else self._uri(element, way, value)
        return self.named.setdefault(uri, Resource(uri))

    def _add_attributes(self, element: Element, attributes: dict[str, str], to: Resource) -> None:
        for name, value in attributes.items():
            if name[0] != "{":
                self.fault(f"the attribute {name} of {written(element)} needs a namespace prefix")
            elif name in _NOT_ATTRIBUTES:
                self.fault(f"{written(element)} can't have {_shown(name)} where it stands")
            elif fault := _name_fault(name):
                self.fault(fault)
            else:
                if name == RDF + "type":
                    self._uri(element, name, value)
                to.properties.setdefault(name, []).append(value)

    def _check_name(self, element: Element, refused: set[str]) -> None:
        if element.tag in refused:
            self.fault(f"{written(element)} is not allowed where it stands")
        elif not str(element.tag).startswith("{"):
            self.fault(f"the element {written(element)} needs a namespace")
        elif fault := _name_fault(str(element.tag), is_node=refused is _NOT_NODES):
            self.fault(fault)

    def _check_id(self, element: Element, way: str, value: str) -> None:
        if not _NAME.fullmatch(value):
            self.fault(f"{_shown(way)} of {written(element)} is '{value}', not an XML name")

    def _new_id(self, element: Element, value: str) -> str:
        self._check_id(element, _ID, value)
        uri = self._uri(element, _ID, "#" + value)
        if uri in self._ids:
            self.fault(f"rdf:ID '{value}' is used twice")
        self._ids.add(uri)
        return uri

    def _uri(self, element: Element, way: str, value: str) -> str:
        """A VEO has no address of its own, so only xml:base can complete a relative URI."""
        uri = value
        if not uris.is_absolute(uri) and way != _XML + "base":
            with suppress(ValueError):
                uri = urljoin(element.base or "", value)
        if fault := uris.fault(uri):
            message = f"{_shown(way)} of {written(element)} is '{value}', but {fault}"
            self.findings.append(Finding("metadata-invalid", message))
        return uri


@lru_cache(maxsize=1024)
def _name_fault(tag: str, is_node: bool = False) -> str | None:
    namespace, _, name = tag[1:].partition("}")
    if tag[0] != "{":
        return f"{tag} needs a namespace"
    if namespace != NAMESPACE:
        fault = uris.fault(namespace)
        return f"the namespace '{namespace}' {fault}" if fault else _namespace_fault(namespace)
    known = _RDF_NAME.fullmatch(name)
    return None if known and not (is_node and known["member"]) else f"RDF has no rdf:{name} there"


@lru_cache(maxsize=64)
def _namespace_fault(uri: str) -> str | None:
    if any(uri.startswith(own) and uri != own for own in (NAMESPACE, _XML[1:-1])):
        return f"the namespace '{uri}' extends that of RDF or XML"
    if not uris.is_absolute(uri) or uris.ODD.search(uri) or not uri.isascii():
        return f"the namespace '{uri}' must be an absolute URI in ASCII, with no space"
    return f"the namespace '{uri}' {uris.NO_HOST}" if uris.fault(uri) == uris.NO_HOST else None


def _tails(element: Element) -> list[str]:
    return [child.tail or "" for child in element]


def _is_xml(attribute: str) -> bool:
    return attribute.startswith(_XML) or attribute[:3].lower() == "xml"


def _shown(attribute: str) -> str:
    return attribute.replace(RDF, "rdf:").replace(_XML, "xml:").rpartition("}")[2]
