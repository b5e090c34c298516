"""Read RDF/XML into plain nodes, so that its equivalent spellings give the same values.

Names lose their namespaces and letter case, which vary between PROV's own templates. Values keep
their document order, which an RDF library would not, and the first one counts in the manifest.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from mediaprep.base.xmlfile import Element, text

NAMESPACE = "http://www.w3.org/1999/02/22-rdf-syntax-ns"
_SYNTAX = {"about", "id", "nodeid", "parsetype", "datatype", "resource", "lang", "base", "space"}
_HOLDS_PROPERTIES = [(f"{{{NAMESPACE}#}}parseType", "Resource")]
_CONTAINERS = {"bag", "seq", "alt"}


class Node:
    __slots__ = ("about", "properties", "types")

    def __init__(self, about: str = "") -> None:
        self.about = about
        self.types: tuple[str, ...] = ()
        self.properties: dict[str, list[Node | str]] = {}

    def _reach(self, path: tuple[str, ...]) -> list["Node | str"]:
        reached: list[Node | str] = [self]
        for name in _normal_path(path):
            parents, reached = reached, []
            for parent in parents if len(parents) < 2 else dict.fromkeys(parents):
                for value in () if isinstance(parent, str) else parent.properties.get(name, ()):
                    if isinstance(value, str) or _CONTAINERS.isdisjoint(value.types):
                        reached.append(value)
                    else:
                        reached += (item for items in value.properties.values() for item in items)
        return reached

    def all(self, *path: str) -> list["Node"]:
        """The nodes reached through these property names."""
        return [value for value in dict.fromkeys(self._reach(path)) if isinstance(value, Node)]

    def values(self, *path: str) -> list[str]:
        """The text reached through these property names."""
        texts = [v if isinstance(v, str) else v._text() for v in self._reach(path)]
        return [value for value in texts if value]

    def first(self, *path: str) -> str:
        for value in self._reach(path):
            if found := value if isinstance(value, str) else value._text():
                return found
        return ""

    def children(self) -> list["Node"]:
        return [v for values in self.properties.values() for v in values if isinstance(v, Node)]

    def _text(self) -> str:
        named = (v for name in ("value", "label") for v in self.properties.get(name, ()))
        return next((value for value in named if isinstance(value, str)), self.about)


def _normal(name: object) -> str:
    return str(name).rpartition("}")[2].lower().replace("-", "")


normal: Callable[[Any], str] = lru_cache(maxsize=4096)(_normal)


@lru_cache(maxsize=256)
def _normal_path(path: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(map(normal, path))


def subjects(root: Element) -> list[Node]:
    """The nodes described at the top of an rdf:RDF element."""
    graph = _Graph()
    return list(dict.fromkeys(graph.node(element) for element in root))


class _Graph:
    def __init__(self) -> None:
        self._named: dict[tuple[str, str], Node] = {}

    def node(self, element: Element) -> Node:
        node = self._described(element, _attributes(element), "about")
        node.types += (normal(element.tag),)
        return node

    def _described(self, element: Element, attributes: dict[str, str], naming: str) -> Node:
        """The one node for a URI or blank-node name, with this element's properties added."""
        about = attributes.get(naming) or ("#" + attributes["id"] if "id" in attributes else "")
        blank = attributes.get("nodeid", "")
        node = self._named.setdefault((about, blank), Node(about)) if about or blank else Node()
        properties = node.properties
        for name, literal in attributes.items():
            if name not in _SYNTAX and literal:
                properties.setdefault(name, []).append(literal)
        return self._add_children(element, node)

    def _add_children(self, element: Element, node: Node) -> Node:
        properties = node.properties
        for child in element:
            name = normal(child.tag)
            value: Node | str
            if not len(child):
                value = " ".join((child.text or "").split()) or self._object(child)
            elif child.items() == _HOLDS_PROPERTIES:  # the usual spelling, the short way
                value = self._add_children(child, Node())
            else:
                value = self._object(child)
            if name == "type" and NAMESPACE in str(child.tag) and isinstance(value, Node):
                node.types += (normal(re.split("[/#]", value.about)[-1]),)
            else:
                properties.setdefault(name, []).append(value)
        return node

    def _object(self, element: Element) -> Node | str:
        attributes = _attributes(element)
        kind = attributes.get("parsetype")
        if kind == "Literal":
            return text(element)
        if kind is None and len(element) == 1 and _is_node(element[0]):
            return self.node(element[0])
        # Properties directly inside, with rdf:parseType="Resource" or with it forgotten.
        return self._described(element, attributes, "resource")


def _attributes(element: Element) -> dict[str, str]:
    return {
        normal(name): " ".join(value.split())
        for name, value in element.items()
        if "XMLSchema-instance" not in name
    }


def _is_node(element: Element) -> bool:
    if NAMESPACE in str(element.tag):
        return normal(element.tag) in {"description", *_CONTAINERS}
    is_property = not {"parsetype", "resource"}.isdisjoint(_attributes(element))
    return not is_property and not (element.text or "").strip()
