"""Long lists, a page at a time, and findings by their causes."""

import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from flask import request, url_for

import mediaprep
from mediaprep import Finding, display
from mediaprep.app import advice

_PAGE = 25


class Shown(NamedTuple):
    """One page of a list. Its `name` tells its arguments from those of another on the page."""

    name: str
    rows: Sequence[Any]
    query: str
    first: int
    matches: int
    total: int
    number: int
    pages: int

    def url(self, number: int) -> str:
        args: dict[str, Any] = {**self.kept, f"{self.name}-page": number}
        args |= {f"{self.name}-q": self.query or None, **(request.view_args or {})}
        return f"{url_for(request.endpoint or '', **args)}#{self.name}"

    @property
    def kept(self) -> dict[str, str]:
        """The page's other arguments, which a search or a turn of the page must not lose."""
        own = (f"{self.name}-", "_", "job", "endpoint")
        return {name: value for name, value in request.args.items() if not name.startswith(own)}


class Record(NamedTuple):
    """A row of a list of VEOs."""

    title: str
    identifier: str
    name: str
    state: str
    is_bad: bool = False


def record(veo: mediaprep.Veo, state: str) -> Record:
    return Record(veo.description.title, veo.description.identifier.brief, veo.name, state)


class Listing:
    def __init__(self, rows: Sequence[Sequence[Any]]) -> None:
        self.rows = rows

    @cached_property
    def _texts(self) -> list[str]:
        return [_plain(" ".join([c for c in row if isinstance(c, str)])) for row in self.rows]

    def page(self, name: str, size: int = _PAGE) -> Shown:
        query = request.args.get(f"{name}-q", "").strip()[:200]
        rows = self.rows
        if terms := _plain(query).split():
            texts, found = self._texts, list(range(len(rows)))
            for term in terms:
                found = [index for index in found if term in texts[index]]
            rows = [rows[index] for index in found]
        pages = max(1, -(-len(rows) // size))
        number = min(max(1, request.args.get(f"{name}-page", 1, int)), pages)
        first = (number - 1) * size
        part = rows[first : first + size]
        return Shown(name, part, query, first + 1, len(rows), len(self.rows), number, pages)


def _plain(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFD", text.casefold())
    return "".join([part for part in parts if not unicodedata.combining(part)])


class Problems:
    """Findings, sorted once however often they are shown."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        self.findings = findings

    @cached_property
    def groups(self) -> "list[mediaprep.display.Group]":
        return display.by_cause(self.findings)

    @cached_property
    def listing(self) -> Listing:
        found = (finding for group in self.groups for finding in group.findings)
        return Listing([(f.severity, f.file or "", advice.message(f), f.code) for f in found])
