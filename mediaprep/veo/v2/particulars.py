"""A Version 2 VEO's documents, history and signers, as far as they can be read."""

import binascii
import mimetypes
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from xml.parsers import expat

from mediaprep.base.findings import MediaprepError, failure
from mediaprep.base.streams import CHUNK, Extent, Stream, Window, chunks
from mediaprep.base.xmlfile import Element, attribute, child, child_text, local, salvage, text
from mediaprep.veo import signing
from mediaprep.veo.particulars import (
    Document,
    Event,
    Particulars,
    Signature,
    ending_of,
    safely_named,
)
from mediaprep.veo.v2 import describe, encodings, links
from mediaprep.veo.v2.scan import scan

_FACTS = {
    "Description": "Description",
    "Made by": "Agent/CorporateName",
    "Created": "Date/DateTimeCreated",
    "Security": "RightsManagement/SecurityClassification",
    "Disposal authority": "Disposal/DisposalAuthorisation",
}
_EVENTS = {"ManagementEvent": "Event", "Use": "Use", "Action": "Action"}  # their parts' prefixes
_OFFICE = "application/vnd.openxmlformats-officedocument."
_ENDINGS = {
    f"{_OFFICE}wordprocessingml.document": ".docx",
    f"{_OFFICE}spreadsheetml.sheet": ".xlsx",
    f"{_OFFICE}presentationml.presentation": ".pptx",
    "application/xml": ".xml",
    "application/vnd.ms-outlook": ".msg",
}
_DECLARATION = re.compile(rb"<\?xml\s[^<>]*>")
_NOT_BASE64 = bytes(b for b in range(256) if not re.match(rb"[A-Za-z0-9+/=]", bytes([b])))


def read(stream: Stream) -> Particulars:
    extents: list[Extent | None] = []
    skeleton = scan(stream, documents=extents).skeleton
    if (root := salvage(skeleton)) is None or local(root) != describe.ROOT:
        return Particulars()
    description, facts, history = None, {}, list[Event]()
    with suppress(MediaprepError):
        metadata = describe.own_metadata(root)
        description = describe.describe_root(root)
        paths = {label: "{*}" + path.replace("/", "/{*}") for label, path in _FACTS.items()}
        facts = {label: "; ".join(map(text, metadata.findall(p))) for label, p in paths.items()}
        history += _events(metadata)
    changes = [time for time in root.iter("{*}DateTimeModified") if not _is_embedded(time)]
    history += (Event(text(time), "Modified", "", "Signed again") for time in reversed(changes))

    every = list(root.iter("{*}DocumentData"))
    # Where damage has hidden a tag from one reader, no content can be told from another's.
    places = dict(zip(every, extents, strict=False)) if len(every) == len(extents) else {}
    named = {(attribute(data, "id") or links.place(data)).strip(): data for data in every}
    own = [data for data in every if not describe.is_foreign(data)]
    declaration = found[0] if (found := _DECLARATION.search(skeleton[:200])) else b""
    holders = (_holder(data, named) for data in own)
    return Particulars(
        description,
        facts,
        safely_named(map(_document, own)),
        [partial(_content, stream, data, places.get(data), declaration) for data in holders],
        history,
        [_signature(block) for block in root.iter("{*}SignatureBlock") if not _is_embedded(block)],
        bool(changes),
    )


def _is_embedded(element: Element) -> bool:
    return next(element.iterancestors("{*}DocumentData"), None) is not None


def _events(metadata: Element) -> Iterator[Event]:
    for event in metadata.iter(*(f"{{*}}{name}" for name in _EVENTS)):
        prefix = _EVENTS[local(event)]
        parts = (child_text(event, prefix + part) for part in ("DateTime", "Type", "Description"))
        time, what, said = parts
        yield Event(time, what, "", said)


def _signature(block: Element) -> Signature:
    first = next(block.iter("{*}Certificate", "{*}SignersCertificate"), None)
    named = child_text(child(block, "SignatureAlgorithm"), "SignatureAlgorithmIdentifier")
    return Signature(
        child_text(block, "Signer"),
        *signing.parties(signing.certificate(first)),
        child_text(block, "SignatureDate"),
        signing.algorithm_name(named),
        "an earlier version" if describe.is_foreign(block) else "the whole VEO",
    )


def _document(data: Element) -> Document:
    about = child(next(data.iterancestors("{*}Document"), None), "DocumentMetadata")
    title = child_text(about, "DocumentTitle")
    source = child_text(child(data.getparent(), "EncodingMetadata"), "SourceFileIdentifier")
    source = re.split(r"[\\/]", source)[-1]
    stated = "xml" if len(data) else _format(encodings.keywords(data)[-1]) or ending_of(source)
    return Document(source or title, title, stated)


def _format(keyword: str) -> str:
    """It is an ending or a media type."""
    if "/" in (keyword := keyword.lower()):
        known = _ENDINGS.get(keyword) or _media_types().guess_extension(keyword, strict=False)
        return ending_of(known or f".{keyword.rpartition('/')[2]}")
    return "" if "b64" in keyword else ending_of(f".{keyword}")


@cache
def _media_types() -> mimetypes.MimeTypes:
    return mimetypes.MimeTypes()  # Python's own table, which is the same on every system


def _holder(data: Element, named: dict[str, Element]) -> Element:
    """A revision may borrow its content from an earlier one, and that from another."""
    seen = set()
    while data not in seen and (linked := links.links(data)):
        seen.add(data)
        data = named.get(linked[0][1].strip(), data)
    return data


def _content(
    stream: Stream, data: Element, extent: Extent | None, declaration: bytes
) -> Iterator[bytes]:
    if not extent or links.links(data):
        raise failure("veo-unreadable", "a document's content is cut off, or can't be found")
    raw = chunks(Window(stream, [extent]))
    if len(data):  # a whole VEO
        return raw
    characters = _characters(raw, declaration)
    return _decoded(characters) if encodings.is_base64(data) else characters


def _characters(raw: Iterable[bytes], declaration: bytes) -> Iterator[bytes]:
    """As UTF-8, without comments and with references filled in."""
    parser, parts = expat.ParserCreate(), list[str]()
    parser.buffer_text, parser.buffer_size, parser.CharacterDataHandler = True, CHUNK, parts.append
    try:
        parser.Parse(declaration + b"<a>")
        for chunk in raw:
            parser.Parse(chunk)
            yield "".join(parts).encode()
            parts.clear()
        parser.Parse(b"</a>", True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise failure("veo-unreadable", f"a document's content is damaged: {error}") from None
    yield "".join(parts).encode()


def _decoded(characters: Iterable[bytes]) -> Iterator[bytes]:
    """Some systems pad each line, or each block that they encode."""
    held = b""
    try:
        for chunk in characters:
            *padded, held = (held + chunk.translate(None, _NOT_BASE64)).split(b"=")
            whole = len(held) // 4 * 4
            yield b"".join(binascii.a2b_base64(run + b"==") for run in (*padded, held[:whole]))
            held = held[whole:]
        yield binascii.a2b_base64(held + b"==")
    except binascii.Error:
        raise failure("veo-unreadable", "a document's Base64 is damaged") from None
