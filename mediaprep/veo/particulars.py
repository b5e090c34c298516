"""What a person wants to know of a VEO beyond its description, alike for both versions."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.base.wording import UNPRINTABLE
from mediaprep.veo.model import Description

_UNSAFE = re.compile(r'[\\/:*?"<>|\ufffe\uffff]')
_LONGEST_STEM = 100  # bytes


class Document(NamedTuple):
    name: str  # safe to save it under on any system, and unique in its VEO
    title: str
    format: str  # the ending of such files, without the dot; empty if it is not stated
    size: int | None = None  # None if it can't be read


class Event(NamedTuple):
    time: str
    what: str
    who: str
    text: str


class Signature(NamedTuple):
    """What the VEO states. Nobody has vouched for these names."""

    signer: str
    certificate: str  # its subject
    issuer: str
    time: str
    algorithm: str
    covers: str


class Particulars(NamedTuple):
    description: Description | None = None
    facts: Mapping[str, str] = {}
    documents: Sequence[Document] = ()
    readers: Sequence[Callable[[], Iterator[bytes]]] = ()  # of each, while the stream is open
    history: Sequence[Event] = ()
    signatures: Sequence[Signature] = ()
    is_modified: bool = False  # it holds an earlier version of itself
    failures: Sequence[Finding] = ()  # what stopped the reading, unless it was a known fault


def ending_of(name: str) -> str:
    found = re.search(r"\.([A-Za-z0-9]{1,10})$", name.strip())
    return found[1].lower() if found else ""


def safely_named(documents: Iterable[Document]) -> list[Document]:
    """No name leads out of a folder, or is taken there for a VEO or a file of the system's."""
    found: dict[str, Document] = {}
    counts: dict[str, int] = {}
    for document in documents:
        ending = f".{document.format}" if document.format else ""
        stem = _UNSAFE.sub("_", UNPRINTABLE.sub("_", names.key(document.name)))
        stem = stem[: -len(ending)] if ending and stem.lower().endswith(ending) else stem
        stem = stem.encode()[:_LONGEST_STEM].decode(errors="ignore").strip(". ").lstrip("-~ ")
        name = f"{stem or 'document'}{ending}"
        if names.is_own(name) or names.is_litter(name) or not names.suits_windows(name):
            name = f"document {name}"
        if names.is_veo(name) or names.is_own(name):
            name += ".bin"
        first = name
        while name.casefold() in found:
            counts[first] = counts.get(first, 1) + 1
            name = numbered(first, counts[first])
        found[name.casefold()] = document._replace(name=name)
    return list(found.values())


def numbered(name: str, number: int) -> str:
    stem, dot, ending = name.rpartition(".")
    return f"{stem} ({number}).{ending}" if dot else f"{name} ({number})"
