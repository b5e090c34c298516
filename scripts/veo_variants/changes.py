"""How a change to a draft is named and listed."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple


class Inapplicable(Exception):
    """This draft has nothing to which the change could be made."""


class Change(NamedTuple):
    kind: str
    name: str
    apply: Callable[[Any], None]
    is_chosen: bool  # `check` differs from PROV's ingest here on purpose: see docs/checking.md


class Changes:
    """A decorator that lists a function once for each value."""

    def __init__(self, version: str) -> None:
        self.all: list[Change] = []
        self._version = version

    def __call__(
        self, *values: object, chosen: Collection[object] = ()
    ) -> Callable[[Callable[[Any, Any], None]], None]:
        def register(function: Callable[[Any, Any], None]) -> None:
            kind = function.__name__.strip("_").replace("_", " ")
            for value in (*values, *chosen):
                name = f"{self._version} {kind}: {_short(value)}"
                apply = partial(lambda value, draft: function(draft, value), value)
                self.all.append(Change(kind, name, apply, value in chosen))

        return register


def _short(value: object) -> str:
    text = ascii(value)
    return text if len(text) < 200 else f"{text[:60]}... ({len(text)})"
