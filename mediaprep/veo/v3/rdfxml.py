"""Read RDF/XML strictly, as PROV's RDF library does: the graph, and each fault in its spelling.

rdf.py forgives whatever it can, for the manifest's sake. This follows the grammar of RDF 1.1 XML
Syntax, section 7, and reads on past a fault so that one run reports them all.
"""

import re
from contextlib import suppress
from urllib.parse import urljoin

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, text
from mediaprep.veo.v3.schema import written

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
_URI = re.compile(r"(?!.*%(?![0-9A-Fa-f]{2}))[A-Za-z][-+.A-Za-z0-9]*:[^\x00-\x1f<>\"{}|\\^`]+")
_NAME = re.compile(r"[^\W\d][-.\w\xb7\u0300-\u036f]*")
_SPACE = " \t\r\n"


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

    def fault(self, message: str) -> None:
        self.findings.append(Finding("structure-invalid", f"its RDF is not valid: {message}"))

    def node(self, element: Element, holds_properties: bool = False) -> Resource:
        """Read an element that stands for a resource. `holds_properties` lets it say so."""
        self._check_name(element, _NOT_NODES)
        attributes = dict(element.items())
        if "about" in attributes and ABOUT not in attributes:  # a spelling from before 2004
            attributes[ABOUT] = attributes.pop("about")
        if holds_properties and attributes.get(_PARSE_TYPE) == "Resource":
            del attributes[_PARSE_TYPE]
        resource = self._identified(element, attributes, (ABOUT, _ID, _NODE_ID))
        self._add_attributes(element, attributes, resource)
        self._add_properties(element, resource)
        return resource

    def refuse_text(self, element: Element, found: str | None) -> None:
        if found and found.strip(_SPACE):
            self.fault(f"{written(element)} holds text where only elements may be")

    def _add_properties(self, element: Element, resource: Resource) -> Resource:
        properties = resource.properties
        loose = element.text or ""
        for child in element:
            tag = str(child.tag)
            if tag in _NOT_PROPERTIES or tag[0] != "{":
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
                value = self._value(child, dict(given))
            properties.setdefault(tag, []).append(value)
            loose += child.tail or ""
        self.refuse_text(element, loose)
        return resource

    def _value(self, element: Element, attributes: dict[str, str]) -> Resource | str:
        """Read a property element of any form."""
        if _ID in attributes:  # names the statement, not its value
            self._new_id(element, attributes.pop(_ID))
        value: Resource | str
        if (form := attributes.pop(_PARSE_TYPE, None)) is not None:
            value, beside = self._parsed(element, form), "rdf:parseType"
        elif len(element):
            value, beside = self._nested(element), "elements inside it"
        elif element.text or _DATATYPE in attributes or all(map(_is_xml, attributes)):
            datatype = attributes.pop(_DATATYPE, None)
            if datatype is not None and self._uri(element, _DATATYPE, datatype) == datatype:
                self._datatypes.add(datatype)
            value, beside = element.text or "", "text or rdf:datatype"
        else:
            value = self._identified(element, attributes, (_RESOURCE, _NODE_ID))
            self._add_attributes(element, attributes, value)
            return value
        for name in attributes:
            if not _is_xml(name):
                self.fault(f"{written(element)} can't have both {_shown(name)} and {beside}")
        return value

    def _parsed(self, element: Element, form: str) -> Resource | str:
        if form == "Literal":
            return text(element)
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
        is_property = (inner.text or "").strip(_SPACE) or any(
            name in (_PARSE_TYPE, _DATATYPE, _RESOURCE) for name in inner.attrib
        )
        if len(element) > 1 or (is_property and inner.tag != DESCRIPTION):
            self.fault(f'{written(element)} holds properties, so it needs rdf:parseType="Resource"')
            return self._add_properties(element, Resource())
        self.refuse_text(element, (element.text or "") + (inner.tail or ""))
        if inner.tag == DESCRIPTION and ABOUT not in inner.attrib:  # valid RDF, but not to PROV
            message = (
                f"{written(element)} holds an rdf:Description with no rdf:about; give it one, or "
                'use rdf:parseType="Resource" instead'
            )
            self.findings.append(Finding("metadata-missing", message))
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
            if _is_xml(name):
                continue
            if name[0] != "{":
                self.fault(f"the attribute {name} of {written(element)} needs a namespace prefix")
            elif name in _NOT_ATTRIBUTES:
                self.fault(f"{written(element)} can't have {_shown(name)} where it stands")
            else:
                to.properties.setdefault(name, []).append(value)

    def _check_name(self, element: Element, refused: set[str]) -> None:
        if element.tag in refused:
            self.fault(f"{written(element)} is not allowed where it stands")
        elif not str(element.tag).startswith("{"):
            self.fault(f"the element {written(element)} needs a namespace")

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
        if not _URI.fullmatch(uri):
            with suppress(ValueError):
                uri = urljoin(element.base or "", value)
            if not _URI.fullmatch(uri):
                message = (
                    f"{_shown(way)} of {written(element)} is '{value}', but must be an absolute "
                    "URI, like https://example.org/records/1"
                )
                self.findings.append(Finding("metadata-invalid", message))
        return uri


def _tails(element: Element) -> list[str]:
    return [child.tail or "" for child in element]


def _is_xml(attribute: str) -> bool:
    return attribute.startswith(_XML) or attribute[:3].lower() == "xml"


def _shown(attribute: str) -> str:
    return attribute.replace(RDF, "rdf:").rpartition("}")[2]
