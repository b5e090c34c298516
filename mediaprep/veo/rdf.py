"""Read RDF/XML into plain nodes, so that its equivalent spellings give the same values.

Names lose their namespaces and letter case, which vary between PROV's own templates. Values keep
their document order, which an RDF library would not, and the first one counts in the manifest.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mediaprep.xmlfile import Element, local, text

NAMESPACE = "http://www.w3.org/1999/02/22-rdf-syntax-ns"
_SYNTAX = {"about", "id", "nodeid", "parsetype", "datatype", "resource", "lang", "base", "space"}
_CONTAINERS = {"bag", "seq", "alt"}


@dataclass(eq=False)
class Node:
    about: str = ""
    literal: str = ""
    types: set[str] = field(default_factory=set)
    properties: list[tuple[str, "Node"]] = field(default_factory=list)

    def all(self, *path: str) -> list["Node"]:
        """The nodes reached through these property names."""
        nodes = [self]
        for step in map(normal, path):
            values = (value for node in nodes for name, value in node.properties if name == step)
            nodes = list(dict.fromkeys(member for value in values for member in value._members()))
        return nodes

    def values(self, *path: str) -> list[str]:
        return [value for node in self.all(*path) if (value := node.value)]

    def first(self, *path: str) -> str:
        return next(iter(self.values(*path)), "")

    @property
    def value(self) -> str:
        named = (v.literal for name, v in self.properties if name in ("value", "label"))
        return self.literal or next(named, "") or self.about

    def _members(self) -> list["Node"]:
        return [value for _, value in self.properties] if self.types & _CONTAINERS else [self]


def normal(name: str) -> str:
    return name.rpartition("}")[2].lower().replace("-", "")


def subjects(root: Element) -> list[Node]:
    """The nodes described at the top of an rdf:RDF element."""
    graph = _Graph()
    return list(dict.fromkeys(graph.node(element) for element in root))


class _Graph:
    def __init__(self) -> None:
        self._named: dict[tuple[str, str], Node] = {}

    def _find(self, element: Element, attribute: str) -> Node:
        """The one node for a URI or blank-node name, however often it is mentioned."""
        attributes = {normal(name): value.strip() for name, value in element.items()}
        about = attributes.get(attribute) or ("#" + attributes["id"] if "id" in attributes else "")
        blank = attributes.get("nodeid", "")
        if not about and not blank:
            return Node()
        return self._named.setdefault((about, blank), Node(about))

    def node(self, element: Element) -> Node:
        node = self._find(element, "about")
        node.types.add(normal(local(element)))
        return self._fill(node, element)

    def _fill(self, node: Node, element: Element) -> Node:
        for name, value in _property_attributes(element):
            node.properties.append((name, Node(literal=" ".join(value.split()))))
        for child in element:
            name, value_node = normal(local(child)), self._object(child)
            if name == "type" and NAMESPACE in str(child.tag):
                node.types.add(normal(re.split("[/#]", value_node.about)[-1]))
            else:
                node.properties.append((name, value_node))
        return node

    def _object(self, element: Element) -> Node:
        kind = next((v for name, v in element.items() if normal(name) == "parsetype"), None)
        if kind == "Literal" or (not len(element) and text(element)):
            return Node(literal=text(element))
        if kind is None and len(element) == 1 and _is_node(element[0]):
            return self.node(element[0])
        # Properties directly inside, with rdf:parseType="Resource" or with it forgotten.
        return self._fill(self._find(element, "resource"), element)


def _property_attributes(element: Element) -> Iterator[tuple[str, str]]:
    for name, value in element.items():
        if normal(name) not in _SYNTAX and "XMLSchema-instance" not in name:
            yield normal(name), value


def _is_node(element: Element) -> bool:
    if NAMESPACE in str(element.tag):
        return normal(local(element)) in {"description", *_CONTAINERS}
    is_property = any(normal(name) in ("parsetype", "resource") for name in element.attrib)
    return not is_property and not (element.text or "").strip()
