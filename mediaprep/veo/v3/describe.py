"""Describe a Version 3 VEO. The manifest predates it; docs/specification.md gives the mapping."""

from collections.abc import Iterator
from sys import intern
from typing import NamedTuple
from urllib.parse import unquote

from mediaprep.base.streams import Stream
from mediaprep.base.xmlfile import Element, text
from mediaprep.veo import wellformed
from mediaprep.veo.model import COPYRIGHT, NO_CLASSIFICATION, NOT_SPECIFIED, Description, Identifier
from mediaprep.veo.v3 import rdf
from mediaprep.veo.v3.packages import AGLS_DATES, period, standard_packages
from mediaprep.veo.v3.zip import CONTENT, Container


class _Values(NamedTuple):
    identifier: str
    title: str
    classification: list[str]
    access: str
    disposal: str
    dates: tuple[str | None, str | None]
    rights: str
    filed_in: list[str]


def describe(stream: Stream, size: int) -> Description:
    data = Container(stream, size).whole(CONTENT, "veo-unreadable")
    return describe_content(wellformed.parse(data))


def describe_content(content: Element) -> Description:
    first = next(content.iterchildren("{*}InformationObject"), content)
    packages = standard_packages(first)
    values = _as5478(rdf.Node())  # nothing, unless a standard package says more
    for package in packages[:1]:
        values = (_agls if package.form == "AGLS" else _as5478)(package.records[0])
        values = values._replace(identifier=values.identifier or _last_segment(package.about))
    files = (identifier,) if (identifier := values.identifier) else ()
    has_content = next(content.iter("{*}ContentFile"), None) is not None
    classification = "; ".join(values.classification)
    return Description(
        version=3,
        is_record=has_content,
        identifier=Identifier(None, None, files, identifier if files and has_content else None),
        title=values.title,
        classification=intern(classification or next(_context_paths(first), NO_CLASSIFICATION)),
        access=intern(values.access) or NOT_SPECIFIED,
        disposal=intern(values.disposal) or NOT_SPECIFIED,
        start=values.dates[0],
        end=values.dates[1],
        rights=intern(values.rights),
        filed_in=tuple(values.filed_in) if has_content else (),
    )


def _as5478(record: rdf.Node) -> _Values:
    authority = (
        record.first("Disposal", "RetentionAndDisposalAuthority")
        or record.first("Disposal", "RecordsAuthority"),
        record.first("Disposal", "DisposalClassID") or record.first("Disposal", "DisposalClass"),
    )
    return _Values(
        identifier=record.first("Identifier", "IdentifierString"),
        title=record.first("Name", "NameWords"),
        classification=record.values("Keyword", "KeywordTerm"),
        access=record.first("Rights", "RightsStatus"),
        disposal=" ".join(filter(None, authority)) or record.first("Disposal", "DisposalAction"),
        dates=(
            record.first("DateRange", "StartDate") or None,
            record.first("DateRange", "EndDate") or None,
        ),
        rights="; ".join(
            rights.first("RightsStatement")
            for rights in record.all("Rights")
            if COPYRIGHT.search(rights.first("RightsType") + rights.first("RightsStatement"))
        ),
        # Role 1 makes the related entity the container (PROS 25/02 S5, section 4.7.1).
        filed_in=[
            container
            for relationship in record.all("Relationship")
            if relationship.first("Name", "NameWords").lower() == "contains"
            for entity in relationship.all("RelatedEntity")
            if entity.first("RelationshipRole") == "1"
            for container in entity.values("AssignedEntityID")
        ],
    )


def _agls(record: rdf.Node) -> _Values:
    return _Values(
        identifier=record.first("identifier"),
        title=record.first("title"),
        classification=record.values("function") or record.values("subject"),
        access=record.first("accessRights"),
        disposal=record.first("disposalReference") or record.first("disposalAction"),
        dates=period(next(filter(None, map(record.first, AGLS_DATES)), "")),
        rights=record.first("rightsHolder") or record.first("rights"),
        filed_in=record.values("isPartOf"),
    )


def _last_segment(about: str) -> str:
    segment = unquote(about.rstrip("/#").replace("#", "/").rpartition("/")[2])
    return " ".join("".join(c if c.isprintable() else " " for c in segment).split())


def _context_paths(information_object: Element) -> Iterator[str]:
    """A context path may be in any package, as an element or as an RDF attribute."""
    for element in information_object.iter():
        found = [text(element)] if rdf.normal(element.tag) == "contextpathvalue" else []
        found += (v for name, v in element.items() if rdf.normal(name) == "contextpathvalue")
        yield from filter(None, (" ".join(value.split()) for value in found))
