"""The links by which one vers:DocumentData borrows the content of another."""

from collections.abc import Container, Iterator, Sequence

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, attribute
from mediaprep.veo.v2.words import SPACE, quoted, where

# The standard spells each both ways. The second kind points into a version 1.2 layer.
_BY_ID = ("forContentSeeElement", "forContentsSeeElement")
_BY_PLACE = (
    "forContentSeeOriginalDocumentAndEncoding",
    "forContentsSeeOriginalDocumentAndEncoding",
)


def links(data: Element) -> list[tuple[str, str]]:
    """Each linking attribute's name and value."""
    named = ((key.rpartition("}")[2], value) for key, value in data.items() if "See" in key)
    return [(name, value) for name, value in named if name in _BY_ID + _BY_PLACE]


def place(data: Element) -> str:
    """Version 1.2 has no ids, so its content is named as a first revision's would be."""
    numbers = [
        1 + len(list(holder.itersiblings(name, preceding=True)))
        for name in ("{*}Document", "{*}Encoding")
        for holder in [next(data.iterancestors(name), data)]
    ]
    return "Revision-1-Document-{}-Encoding-{}-DocumentData".format(*numbers)


def check(every: Sequence[Element], commented: Container[Element]) -> Iterator[Finding]:
    linking = [(data, link) for data in every for link in links(data)]
    if not linking:
        return
    ids = {data: attribute(data, "id") for data in every}
    by_id = {given.strip(SPACE): data for data, given in ids.items() if given}
    by_place = {place(data): data for data, given in ids.items() if not given and not len(data)}
    for data, (name, value) in linking:
        target = by_id.get(value.strip(SPACE)) if name in _BY_ID else by_place.get(value)
        if target is None and name in _BY_ID:
            fault = "it must be the vers:id of a vers:DocumentData"
        elif target is None:
            fault = "it must name a vers:DocumentData of a version 1.2 layer"
        elif not (target.text or len(target) or target in commented):
            fault = "the vers:DocumentData that it names must have content"
        elif data.text or len(data) or data in commented:
            fault = "a link must have no content of its own, not even white space"
        else:
            continue
        message = f"{where(data)}vers:DocumentData has vers:{name}={quoted(value)}; {fault}"
        yield Finding("metadata-invalid", message)
