"""Check the links by which one vers:DocumentData borrows the content of another."""

from collections.abc import Iterator

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, attribute, local, text
from mediaprep.veo.v2.describe import ROOT
from mediaprep.veo.v2.words import SPACE, quoted, where

# The standard spells each both ways. The second kind points into a version 1.2 layer.
_BY_ID = ("forContentSeeElement", "forContentsSeeElement")
_BY_PLACE = (
    "forContentSeeOriginalDocumentAndEncoding",
    "forContentsSeeOriginalDocumentAndEncoding",
)


def links(data: Element) -> list[tuple[str, str]]:
    """Each linking attribute's name and value."""
    named = ((key.rpartition("}")[2], value.strip(SPACE)) for key, value in data.items())
    return [(name, value) for name, value in named if name in _BY_ID + _BY_PLACE]


def check(root: Element) -> Iterator[Finding]:
    linking = [(data, link) for data in root.iter("{*}DocumentData") for link in links(data)]
    if not linking:
        return
    by_id, by_place = _targets(root)
    for data, (name, value) in linking:
        target = (by_id if name in _BY_ID else by_place).get(value)
        if target is None and name in _BY_ID:
            fault = "it must be the vers:id of a vers:DocumentData"
        elif target is None:
            fault = "it must name a vers:DocumentData of a version 1.2 layer"
        elif not _has_content(target):
            fault = "the vers:DocumentData that it names must have content"
        elif _has_content(data):
            fault = "a link must have no content of its own"
        else:
            continue
        message = f"{where(data)}vers:DocumentData has vers:{name}={quoted(value)}; {fault}"
        yield Finding("metadata-invalid", message)


def _has_content(data: Element) -> bool:
    return bool(len(data) or text(data))


def _targets(root: Element) -> tuple[dict[str, Element], dict[str, Element]]:
    """Version 1.2 has no ids, so its content is named as a first revision's would be."""
    by_id, by_place = {}, {}
    document = encoding = 0
    for element in root.iter(
        *(f"{{*}}{n}" for n in (ROOT, "Document", "Encoding", "DocumentData"))
    ):
        name, given = local(element), attribute(element, "id")
        if name == ROOT:
            document = encoding = 0
        elif given is not None:
            if name == "DocumentData":
                by_id[given.strip(SPACE)] = element
        elif name == "Document":
            document, encoding = document + 1, 0
        elif name == "Encoding":
            encoding += 1
        elif not len(element):
            by_place[f"Revision-1-Document-{document}-Encoding-{encoding}-DocumentData"] = element
    return by_id, by_place
