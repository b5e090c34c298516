"""Find the things in a Version 2 VEO that `quirks` lists."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from pathlib import Path

from mediaprep.base import fs
from mediaprep.base.xmlfile import attribute, child_text, local
from mediaprep.veo import declaration
from mediaprep.veo.v2 import encodings, links, rules
from mediaprep.veo.v2.parsed import Parsed as Parsed
from mediaprep.veo.v2.words import SPACE, name_of, quoted, where

Found = Iterator[str]

_LONG_NUMBER = re.compile(rb"-[0-9]{10}")
_LONGEST_NAME = 255  # of the file in which the ingest saves a document


def declarations(veo: Parsed) -> Found:
    return declaration.unknown(veo.skeleton)


def date_schemes(veo: Parsed) -> Found:
    for element in veo.root.iter("*") if b"scheme" in veo.skeleton else ():
        if (scheme := element.get("scheme")) is not None and local(element) in rules.DATED:
            is_null = (element.text or "").strip(SPACE).lower() == "null"
            if scheme.strip(SPACE).lower() not in ("iso 8061", "iso8061") and not is_null:
                yield f"{where(element)}{name_of(element)} has scheme={quoted(scheme)}"


def split_values(veo: Parsed) -> Found:
    """The ingest reads a comment as a space."""
    for element, value in veo.commented.items():
        parent = element.getparent()
        ruled = parent if local(element) == "Text" and parent is not None else element
        if not len(element) and rules.refuses(ruled, value.strip(SPACE)):
            whole = (element.text or "").strip(SPACE)
            if whole and not rules.refuses(ruled, whole):
                yield name_of(ruled)


def large_numbers(veo: Parsed) -> Found:
    for element in veo.root.iter("*") if _LONG_NUMBER.search(veo.skeleton) else ():
        if (given := attribute(element, "id")) and local(element) != "RevisedVEO":
            numbers = re.findall("-0*([0-9]{10,11})", given)
            if any(int(number) >= 2**31 for number in numbers):
                yield quoted(given)


def subordinates(veo: Parsed) -> Found:
    for document in veo.root.iter("{*}Document") if b"subordinate" in veo.skeleton else ():
        if len((named := attribute(document, "subordinateDocuments") or "").split()) > 1:
            yield quoted(named)


def embedded_veos(veo: Parsed) -> Found:
    return (name_of(data) for data in veo.unpacking.saved if len(data))


def singular_links(veo: Parsed) -> Found:
    for data in veo.unpacking.saved if b"ContentSee" in veo.skeleton else ():
        yield from (f"vers:{name}" for name, _ in links.links(data) if "Contents" not in name)


def unknown_formats(veo: Parsed) -> Found:
    """The keyword becomes the ending of a file's name, unless it is a media type that has one."""
    for data, latest in veo.unpacking.saved.items():
        last = encodings.keywords(latest)[-1]
        ending = last.removeprefix(".")
        if not last or (last != ending and ("b64" in last or "B64" in last)):
            source = child_text(latest.getprevious(), "SourceFileIdentifier")
            last = ending = "".join(re.split(r"[/\\]", source)[-1].split(".")[1:][-1:])
        if "/" in ending or len(ending) >= 50:
            name = f"{attribute(data, 'id') or links.place(data)}.{ending}"
            is_no_name = "/" in ending or len(name.encode()) > _LONGEST_NAME
            if is_no_name and ending.lower() not in _media_types():
                yield quoted(last)


@cache
def _media_types() -> frozenset[str]:
    text = fs.read_bytes(Path(__file__).with_name("media_types.txt")).decode()
    rows = (line.split() for line in text.splitlines() if not line.startswith("#"))
    return frozenset(start + rest for start, *others in rows for rest in others)


def unlinked_content(veo: Parsed) -> Found:
    for data in veo.unpacking.unlinked:
        if data is not veo.unpacking.every[-1]:
            yield attribute(data, "id") or links.place(data)


def unfollowed_links(veo: Parsed) -> Found:
    if veo.unpacking.unfollowed and not any(links.check(veo.unpacking.every, veo.commented)):
        yield from veo.unpacking.unfollowed


def untyped_revisions(veo: Parsed) -> Found:
    for revised in veo.root.iter("{*}ModifiedVEO") if veo.is_layered else ():
        if attribute(revised, "OriginalVEOType") is None:
            yield name_of(revised)


def nameless_values(veo: Parsed) -> Found:
    for element, value in veo.commented.items():
        is_read = local(element) in ("EventType", "SourceFileIdentifier", "RenderingKeywords")
        if is_read and not value.strip(SPACE) and not where(element):
            yield name_of(element)
    for data in veo.unpacking.saved.values():
        with suppress(IndexError):  # the DTD objects to any other form
            document, about = [*islice(data.iterancestors(), 2)][1], data.getprevious()
            source = about[1] if about is not None and len(about) > 2 else document[0][-1][0]
            if (value := (source.text or "").strip(SPACE)) and not value.strip("/\\"):
                yield "vers:SourceFileIdentifier or vers:DocumentSource"
