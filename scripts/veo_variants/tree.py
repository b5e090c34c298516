"""XML that keeps every odd spelling: text is written as it is given, without escaping."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from veo_variants.changes import Inapplicable

Item = TypeVar("Item")


@dataclass(eq=False)
class Node:
    name: str
    parts: list["Node | str"] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)
    quote: str = '"'
    spell: Callable[[str], str] = str  # applied to its content when it is written

    @property
    def children(self) -> list["Node"]:
        return [part for part in self.parts if isinstance(part, Node)]

    @property
    def text(self) -> str:
        return "".join(part for part in self.parts if isinstance(part, str))

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def find(self, *names: str) -> list["Node"]:
        """By name without its prefix."""
        return [one for one in self.walk() if one.name.rpartition(":")[2] in names]

    def parent_of(self, wanted: "Node") -> "Node":
        return first([one for one in self.walk() if wanted in one.parts])

    def render(self, indent: str, depth: int = 0) -> str:
        quote = self.quote
        start = self.name + "".join(f" {k}={quote}{v}{quote}" for k, v in self.attributes.items())
        holds_text = any(isinstance(part, str) for part in self.parts)
        line = "" if holds_text or not self.parts or not indent else "\n" + indent * depth
        inner = "".join(
            part
            if isinstance(part, str)
            else (line and line + indent) + part.render(indent, depth + 1)
            for part in self.parts
        )
        inner = self.spell(inner)
        return f"<{start}>{inner}{line}</{self.name}>" if inner else f"<{start}/>"


def node(name: str, *parts: Node | str, **attributes: str) -> Node:
    """In an attribute's name, an underscore stands for the colon."""
    return Node(name, list(parts), {key.replace("_", ":"): v for key, v in attributes.items()})


def first(items: Sequence[Item]) -> Item:
    if not items:
        raise Inapplicable
    return items[0]


class Choosing:
    """What the drafts of both versions share."""

    def __init__(self, generator: random.Random, stem: str) -> None:
        self.random, self.stem = generator, stem
        self.indent = generator.choice(["", " ", "  ", "\t"])
        self.roots: list[Node] = []

    def any(self, items: Sequence[Item]) -> Item:
        first(items)
        return self.random.choice(items)

    def all(self, *names: str) -> list[Node]:
        return [one for root in self.roots for one in (root.find(*names) if names else root.walk())]

    def pick(self, *names: str) -> Node:
        return self.any(self.all(*names))

    def parent_of(self, wanted: Node) -> Node:
        return first([one for one in self.all() if wanted in one.parts])

    def leaf(self, *names: str) -> Node:
        """An element that holds text, at or below one of these."""
        return self.any([one for top in self.all(*names) for one in top.walk() if one.text])

    def restructure(self, target: Node, how: str) -> None:
        """Drop, repeat, move or rename an element, or put something beside it."""
        parts = self.parent_of(target).parts
        at = parts.index(target)
        if how == "drop":
            del parts[at]
        elif how == "repeat":
            parts.insert(at, copy(target))
        elif how in ("first", "last"):
            parts.insert(0 if how == "first" else len(parts), parts.pop(at))
        elif how == "lower":
            target.name = target.name.lower()
        elif how == "empty":
            target.parts = []
        else:
            parts.insert(at + self.random.randrange(2), how)


def copy(original: Node) -> Node:
    parts = [part if isinstance(part, str) else copy(part) for part in original.parts]
    return Node(original.name, parts, dict(original.attributes), original.quote, original.spell)
