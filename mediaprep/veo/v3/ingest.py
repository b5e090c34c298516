"""Find the things in a Version 3 VEO that `quirks` lists."""

import re
import unicodedata
from collections.abc import Iterator

from lxml import etree

from mediaprep.base import xmlfile
from mediaprep.base.xmlfile import Element, local, whole_text
from mediaprep.veo import declaration
from mediaprep.veo.v3 import agls, layout, metadata, moments, uris
from mediaprep.veo.v3.parsed import Parsed as Parsed
from mediaprep.veo.v3.rdfxml import RDF
from mediaprep.veo.v3.schema import SPACE, VERS, written
from mediaprep.veo.v3.zip import CONTENT, in_unicode, member_key, spelling

Found = Iterator[str]

_READ_PLAINLY = (
    *("HashFunctionAlgorithm", "InformationObjectDepth", "PathName", "HashValue", "EventDateTime"),
    *("MetadataSchemaIdentifier", "MetadataSyntaxIdentifier", "SignatureAlgorithm", "Signature"),
    *("SignatureDateTime", "Certificate"),
)
_MARKUP = re.compile(rb"<[!?]")
_STARTS_WITH_CDATA = re.compile(rb"[^>]*><!\[CDATA\[")
# These, and marks, join the character before them.
_JOINING = re.compile(
    "[\u09be\u09d7\u0b3e\u0b56\u0b57\u0bbe\u0bd7\u0cc2\u0cd5\u0cd6\u0d3e\u0d57\u0dcf\u0ddf"
    "\u0fb5\u0fb7\u102e\u1161-\u1175\u11a8-\u11c2]"
)
_URIS = (RDF + "about", RDF + "resource", RDF + "datatype", "about")
_DOS = 0  # the system on which the ingest takes a backslash for a slash


def declarations(veo: Parsed) -> Found:
    for path, data, root in veo.files:
        if data.startswith(declaration.USUAL) and data.isascii() and b"!" not in data:
            continue
        is_signature = local(root) == "SignatureBlock"
        if not declaration.is_utf8(data):
            yield f"{path} is not in UTF-8"
        for setting in declaration.unknown(data, ("version", "encoding")[: 2 - is_signature]):
            yield f"{path} begins with {setting}"
        if b"<!DOCTYPE" in data and root.getroottree().docinfo.system_url:
            yield f"{path} names an external DTD"


def hidden_values(veo: Parsed) -> Found:
    """The ingest reads an element's first run of plain text."""
    for path, data, _ in veo.files:
        if not _MARKUP.search(data, 5):
            continue
        for element in xmlfile.with_markup(data).iter(*(VERS + name for name in _READ_PLAINLY)):
            chain = element.getparent()
            if chain is not None and local(chain) == "CertificateChain":
                before = chain.itersiblings("{*}CertificateChain", preceding=True)
                if next(before, None) is not None:
                    continue
            rest = "".join(child.tail or "" for child in element).strip(SPACE)
            read = (element.text or "").strip(SPACE)
            is_enough = local(element) == "EventDateTime" and moments.is_known(read)
            is_enough |= local(element) == "MetadataSchemaIdentifier" and bool(read)
            if (rest and not is_enough) or _STARTS_WITH_CDATA.match(etree.tostring(element)):
                yield f"{written(element)} in {path}"


def refused_dates(veo: Parsed) -> Found:
    for path, _, root in veo.files[1:]:
        for element in root.iter(VERS + "EventDateTime", VERS + "SignatureDateTime"):
            if moments.is_wrongly_refused(value := (element.text or "").strip(SPACE)):
                yield f"{written(element)} in {path} is '{value}'"


def _packages(content: Element, follows: str | None = None) -> Iterator[Element]:
    """The rdf:RDF elements that the ingest reads, or those of one standard."""
    for package in content.iter(VERS + "MetadataPackage"):
        standard, is_rdf, _ = metadata.identified(package)
        if is_rdf and follows in (None, standard):
            yield from metadata.roots(package)


def _is_literal(element: Element) -> bool:
    return element.get(RDF + "parseType") == "Literal"


def unnormalised_text(veo: Parsed) -> Found:
    _, data, content = veo.files[0]
    for root in () if data.isascii() and b"&#" not in data else _packages(content):
        for element in root.iter():
            values = [value for name, value in element.items() if not name.startswith(RDF)]
            values.append(whole_text(element) if _is_literal(element) else element.text or "")
            for value in filter(None, values):
                is_joining = unicodedata.combining(value[0]) or _JOINING.match(value)
                if is_joining or not unicodedata.is_normalized("NFC", value):
                    yield written(element)


def instructions(veo: Parsed) -> Found:
    data = veo.files[0].data
    for root in _packages(xmlfile.with_markup(data)) if data.find(b"<?", 5) > 0 else ():
        for instruction in root.iter(etree.ProcessingInstruction):
            holders = list(instruction.iterancestors())
            if not any(map(_is_literal, holders)):
                yield written(holders[0])


def dot_segments(veo: Parsed) -> Found:
    _, data, content = veo.files[0]
    for root in _packages(content) if b"/." in data else ():
        for element in root.iter():
            given = () if element.base else filter(None, map(element.get, _URIS))
            yield from (f"'{uri}'" for uri in given if uris.has_dot_segment(uri))


def old_names(veo: Parsed) -> Found:
    members = veo.container.members
    if not all(map(in_unicode, veo.container.entries)):
        for path in (CONTENT, *(path for path, _ in layout.listed_files(veo.files[0].root))):
            if (info := members.get(member_key(path))) and not in_unicode(info):
                yield spelling(info)


def backslash_folders(veo: Parsed) -> Found:
    """The ingest unpacks one as a file, and can then put nothing in it."""
    entries = veo.container.entries
    for info in entries:
        name = info.orig_filename
        if name.endswith("\\") and (info.create_system != _DOS or "/" in name):
            folder = spelling(info)
            is_used = any(o is not info and spelling(o).startswith(folder) for o in entries)
            if is_used and folder.count("/") > 1:
                yield name


def taken_names(veo: Parsed) -> Found:
    """The ingest moves the content to where it has a file of its own."""
    _, data, content = veo.files[0]
    for path, _ in layout.listed_files(content) if b"SAMS" in data else ():
        if path.partition("/")[0] == "SAMS.csv":
            yield "SAMS.csv"


def empty_dates(veo: Parsed) -> Found:
    _, data, content = veo.files[0]
    for holder in content if b"dcterms:created" in data else ():
        is_dated = False
        for element in (e for root in _packages(holder, "AGLS") for top in root for e in top):
            is_filled = not len(element) and bool((element.text or "").strip(SPACE))
            if written(element) == "dcterms:created" and is_dated and not is_filled:
                yield written(element)
            is_dated |= is_filled and written(element) in ("dcterms:date", "dcterms:created")


def resources_for_text(veo: Parsed) -> Found:
    _, data, content = veo.files[0]
    for root in _packages(content, "AGLS") if b"AGLS" in data else ():
        for element in (element for top in root for element in top):
            if local(element) in ("creator", "title", "identifier", "publisher", *agls.DATES):
                names = {key for key in element.attrib if key.startswith(RDF)} - {RDF + "datatype"}
                is_described = not element.text and set(element.attrib) - {RDF + "datatype"}
                if (len(element) or names or is_described) and not _is_literal(element):
                    yield written(element)


def unread_categories(veo: Parsed) -> Found:
    """It remembers the last Category that it read, so only the first Record counts."""
    content = veo.files[0].root
    for record in content.iter("{*}Record"):
        if record.prefix != "anzs5478":
            continue
        category = next(record.iterchildren("{*}Category"), None)
        if category is not None and category.prefix == record.prefix and not len(category):
            return
        if category is None and record.find(RDF + "Description") is None and len(record):
            continue  # it has none at all, which is an error
        holders = list(record.iterancestors())[:2]
        if not set(holders).isdisjoint(_packages(content, "AS/NZS 5478")):
            yield written(record)


def bare_packages(veo: Parsed) -> Found:
    for use in veo.files[0].root.iter(VERS + "CanUseFor"):
        package = use.getparent()
        if package is not None and local(package) == "MetadataPackage" and package[2:] == [use]:
            yield written(use)
