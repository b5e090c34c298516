"""A Version 3 VEO's documents, history and signers, as far as they can be read."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from mediaprep.base.findings import MediaprepError, failure
from mediaprep.base.streams import Stream
from mediaprep.base.xmlfile import Element, child_text, children, salvage, text
from mediaprep.veo import signing
from mediaprep.veo.particulars import (
    Document,
    Event,
    Particulars,
    Signature,
    ending_of,
    safely_named,
)
from mediaprep.veo.v3 import describe, layout
from mediaprep.veo.v3.packages import standard_packages
from mediaprep.veo.v3.signatures import HISTORY, README, SIGNATURE
from mediaprep.veo.v3.zip import CONTENT, Container, member_key

_FACTS: dict[str, list[tuple[str, ...]]] = {  # in AS/NZS 5478, and in AGLS
    "Description": [("Description",), ("description",)],
    "Made by": [("creator",)],
    "Security": [("SecurityClassification",), ("protectiveMarking",)],
    "Disposal action": [("Disposal", "DisposalAction"), ("disposalAction",)],
}


def read(stream: Stream, size: int) -> Particulars:
    container = Container(stream, size)
    content, history = _xml(container, CONTENT), _xml(container, HISTORY)
    listed = [] if content is None else layout.listed_files(content)
    files = [(path, child_text(file.getparent(), "Label") or path) for path, file in listed]
    known = {CONTENT, HISTORY, README, *(member_key(path) for path, _ in files)}
    others = (path for path in container.members if not SIGNATURE.fullmatch(path))
    files += ((path, "Not listed, so not signed") for path in others if path not in known)
    return Particulars(
        None if content is None else describe.describe_content(content),
        {} if content is None else _facts(content),
        safely_named(Document(p.rpartition("/")[2], title, ending_of(p)) for p, title in files),
        [partial(_content, container, member_key(path)) for path, _ in files],
        [] if history is None else list(map(_event, history.iter("{*}Event"))),
        [
            _signature(block, "the content" if named[1] == "VEOContent" else "the history")
            for named in map(SIGNATURE.fullmatch, sorted(container.members))
            if named and (block := _xml(container, named[0])) is not None
        ],
    )


def _xml(container: Container, path: str) -> Element | None:
    with suppress(MediaprepError, KeyError):
        return salvage(container.whole(path, "veo-unreadable"))
    return None


def _facts(content: Element) -> dict[str, str]:
    first = next(content.iterchildren("{*}InformationObject"), content)
    return {
        label: "; ".join(
            dict.fromkeys(v for path in paths for v in package.records[0].values(*path))
        )
        for package in standard_packages(first)[:1]
        for label, paths in _FACTS.items()
    }


def _content(container: Container, path: str) -> Iterator[bytes]:
    if path not in container.members:
        raise failure("member-missing", f"{path} is not in the VEO")
    return container.chunks(path, "content-damaged")


def _event(event: Element) -> Event:
    parts = children(event)
    said = (text(part) for name in ("Description", "Error") for part in parts.get(name, ()))
    time, what, who = (child_text(event, n) for n in ("EventDateTime", "EventType", "Initiator"))
    return Event(time, what, who, ". ".join(filter(None, said)))


def _signature(block: Element, covers: str) -> Signature:
    first = next(block.iter("{*}Certificate"), None)
    return Signature(
        child_text(block, "Signer"),
        *signing.parties(signing.certificate(first, loosely=True)),
        child_text(block, "SignatureDateTime"),
        child_text(block, "SignatureAlgorithm"),
        covers,
    )
