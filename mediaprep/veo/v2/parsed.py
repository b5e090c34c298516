"""What the rules need to know of a Version 2 VEO, worked out once."""

from typing import NamedTuple

from lxml import etree

from mediaprep.base import xmlfile
from mediaprep.base.xmlfile import Element, attribute
from mediaprep.veo.v2 import links

_UNUSUAL = (b"&", b"'", b"!", b"?", b"CertificateReference")


class Unpacking(NamedTuple):
    """PROV's ingest saves the latest revision's content, and follows its links to earlier ones."""

    saved: dict[Element, Element]  # each vers:DocumentData, with the latest one that it serves
    unlinked: list[Element]  # of earlier revisions
    unfollowed: list[str]  # links that lead to no earlier revision, or repeat one
    every: list[Element]  # but for those of an embedded VEO


class Parsed(NamedTuple):
    skeleton: bytes
    root: Element
    is_layered: bool
    has_plain_blocks: bool  # of signatures: in the usual spelling, and all before its one object
    commented: dict[Element, str]  # elements that hold a comment, and their text with it as a space
    unpacking: Unpacking

    @classmethod
    def of(cls, skeleton: bytes, root: Element, is_layered: bool) -> "Parsed":
        start = skeleton.find(b"<vers:SignatureBlock")
        blocks = skeleton[start : skeleton.find(b"<vers:SignedObject")]
        is_plain = blocks.isascii() and not any(map(blocks.__contains__, _UNUSUAL))
        is_plain &= not is_layered and b"SignatureBlock" not in skeleton[-300:]
        commented, unpacking = _commented(skeleton, root), _unpack(root, is_layered)
        return cls(skeleton, root, is_layered, is_plain, commented, unpacking)


def _commented(skeleton: bytes, root: Element) -> dict[Element, str]:
    if b"<!--" not in skeleton:
        return {}
    marked = xmlfile.with_markup(skeleton)
    for comment in marked.iter(etree.Comment):
        comment.tail = " " + (comment.tail or "")
    return {
        element: "".join([twin.text or "", *(child.tail or "" for child in twin)])
        for element, twin in zip(root.iter("*"), marked.iter("*"), strict=False)
        if next(twin.iterchildren(etree.Comment), None) is not None
    }


def _unpack(root: Element, is_layered: bool) -> Unpacking:
    found = Unpacking({}, [], [], [])
    wanted: dict[str, Element] = {}
    for data in root.iter("{*}DocumentData"):
        above = data.iterancestors("{*}OriginalVEO", "{*}DocumentData") if is_layered else ()
        layers = {xmlfile.local(layer) for layer in above}
        if "DocumentData" in layers:
            continue
        found.every.append(data)
        if layers:
            if (latest := wanted.pop(attribute(data, "id") or links.place(data), None)) is None:
                found.unlinked.append(data)
            else:
                found.saved[data] = latest
        elif targets := [value for name, value in sorted(links.links(data)) if "Contents" in name]:
            found.unfollowed.extend(wanted.keys() & targets)
            wanted[targets[0]] = data
        else:
            found.saved[data] = data
    found.unfollowed.extend(wanted)
    return found
