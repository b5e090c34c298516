"""The metadata rules for Version 3 VEOs. Section numbers are those of PROS 25/02 S5."""

import re
from collections.abc import Iterator

from mediaprep import dates
from mediaprep.findings import Finding
from mediaprep.veo import rdf
from mediaprep.veo.v3_packages import AGLS_DATES, Package, period, standard_packages
from mediaprep.xmlfile import Element, child_text, local, text

_URI = re.compile(r"[A-Za-z][-+.\w]*:[^\s<>\"{}|\\^`]+")
_ENTITY_MINIMUM = (
    ("EntityType",),
    ("Category",),
    ("Identifier", "IdentifierString"),
    ("Name", "NameWords"),
    ("DateRange", "StartDate"),
)
_RELATED_KINDS = ("Agent", "Business", "Mandate", "Record")
_AGLS_OTHER_DATES = ("modified", "available", "valid", "dateCopyrighted", "dateLicensed")
_ALLOWED_ANYWHERE = {"usefor", "canusefor", "contextpath", "contextpathdomain", "contextpathvalue"}

Findings = Iterator[Finding]


def check(content: Element) -> list[Finding]:
    findings: list[Finding] = []
    for number, holder in enumerate(content.iterchildren("{*}InformationObject"), 1):
        findings += (
            f if number == 1 else Finding(f.code, f"Information Object {number}: {f.message}")
            for f in _information_object(holder, is_first=number == 1)
        )
    return list(dict.fromkeys(findings))


def _missing(message: str) -> Finding:
    return Finding("metadata-missing", message)


def _invalid(message: str) -> Finding:
    return Finding("metadata-invalid", message)


def _doubtful(message: str) -> Finding:
    return Finding("metadata-doubtful", message)


def _information_object(holder: Element, is_first: bool) -> Findings:
    packages = standard_packages(holder)
    if not packages:  # section 2.1, footnote 1; a first object without one can't even be described
        yield Finding("metadata-outdated", "it has no standard metadata package")
    for package in packages:
        yield from _rdf_basics(package)
        yield from _agls(package.records[0]) if package.form == "AGLS" else _as5478(package)
    is_root = is_first or child_text(holder, "InformationObjectDepth") in ("0", "1")
    for element in holder.iterchildren("{*}MetadataPackage"):
        yield from _any_package(element, is_root)


def _any_package(package: Element, is_root: bool) -> Findings:
    """Sections 2.3, 3 and 5."""
    for name in ("MetadataSchemaIdentifier", "MetadataSyntaxIdentifier"):
        found = package.findall(f"{{*}}{name}")
        if not found or not text(found[0]):
            yield _missing(f"a metadata package has no {name}")
        elif len(found) > 1:
            yield _invalid(f"a metadata package has more than one {name}")
        elif not _URI.fullmatch(text(found[0])):
            yield _doubtful(f"{name} is '{text(found[0])}', which is not a URL")
    namespace = str(package.tag).removesuffix(local(package))
    for element in package.iterdescendants():
        name = rdf.normal(element.tag)
        if name in ("usefor", "canusefor") and not text(element):
            yield _invalid("a UseFor is empty")
        elif name == "contextpath":
            yield from _context_path(element, is_root)
        elif (
            element.tag == namespace + local(element)
            and name not in _ALLOWED_ANYWHERE
            and not name.startswith("metadatas")
        ):
            yield _doubtful(f"custom metadata ({local(element)}) uses the vers namespace")


def _context_path(element: Element, is_root: bool) -> Findings:
    parts = [(rdf.normal(e.tag), text(e)) for e in element.iterdescendants()]
    parts += [(rdf.normal(name), value) for e in element.iter() for name, value in e.items()]
    values = [value for name, value in parts if name == "contextpathvalue"]
    if not any(values) and not any(name in ("nodeid", "resource") for name, _ in parts):
        yield _missing("a ContextPath has no ContextPathValue")
    if len(values) > 1 or sum(name == "contextpathdomain" for name, _ in parts) > 1:
        yield _invalid("a ContextPath has more than one value or domain")
    if not is_root:
        yield _doubtful("a ContextPath belongs in the root Information Object only")


def _rdf_basics(package: Package) -> Findings:
    """Sections 6.1 and 6.2. PROS 19/05 wrote the syntax identifier without its `#`."""
    syntax = child_text(package.element, "MetadataSyntaxIdentifier")
    if syntax and syntax.rstrip("#") != rdf.NAMESPACE:
        yield _invalid(f"MetadataSyntaxIdentifier is '{syntax}', not {rdf.NAMESPACE}#")
    if not package.about:
        yield _missing("the record has no rdf:about")
    elif not _URI.fullmatch(package.about):
        yield _invalid(f"rdf:about is '{package.about}', which is not a URI")
    elif "TRIAL/" in package.about:
        yield _doubtful(f"rdf:about is '{package.about}', which marks a trial, not a transfer")


def _as5478(package: Package) -> Findings:
    """Sections 4.3 and 4.7."""
    current = package.form == "25/02"
    if not current:
        yield Finding("metadata-outdated", "its AS/NZS 5478 package has the form of PROS 19/05")
    if len(package.records) > 1:
        yield _invalid(f"its package has {len(package.records)} Record entities instead of one")
    record = package.records[0]
    yield from _entity(record, "Record", current)
    authority = record.first("Disposal", "RetentionAndDisposalAuthority")
    if not authority:
        yield _missing("the Record has no Disposal/RetentionAndDisposalAuthority")
    elif current and authority.lower() != "no disposal coverage":
        for name in ("DisposalClassID", "DisposalAction"):
            if not record.first("Disposal", name):
                yield _missing(f"the Record has no Disposal/{name}")
    for relationship in record.all("Relationship"):
        yield from _entity(relationship, "Relationship", current)
        if not relationship.all("RelatedEntity"):
            yield _missing("a Relationship has no RelatedEntity")
        for related in relationship.all("RelatedEntity"):
            yield from _related_entity(related, current)


def _related_entity(related: rdf.Node, current: bool) -> Findings:
    included = [(kind, entity) for kind in _RELATED_KINDS for entity in related.all(kind)]
    if not included and not related.first("AssignedEntityID"):
        yield _missing("a RelatedEntity has neither an AssignedEntityID nor an entity inside")
    for kind, entity in included:
        yield from _entity(entity, kind, current)
    role = related.first("RelationshipRole")
    if not role:
        yield _missing("a RelatedEntity has no RelationshipRole")
    elif role not in ("1", "2"):
        yield _invalid(f"RelationshipRole is '{role}', but must be 1 or 2")


def _entity(entity: rdf.Node, kind: str, current: bool) -> Findings:
    for path in _ENTITY_MINIMUM:
        if not entity.first(*path):
            yield _missing(f"the {kind} has no {'/'.join(path)}")
    if (stated := entity.first("EntityType")) and stated.lower() != kind.lower():
        yield _invalid(f"the {kind} has the EntityType '{stated}'")
    for name in ("StartDate", "EndDate"):
        for value in entity.values("DateRange", name):
            older = dates.is_compact(value) or dates.is_iso(value, any_precision=True)
            if not dates.is_iso(value) and (current or not older):
                yield _invalid(f"the {kind}'s {name} is '{value}', not an ISO 8601 date (6.3)")


def _agls(record: rdf.Node) -> Findings:
    """Table 1 and appendix 5 of the AGLS implementation manual."""
    yield Finding("metadata-outdated", "it uses AGLS, which PROV has deprecated")
    all_dates = (*AGLS_DATES, *_AGLS_OTHER_DATES)
    for choices in (("creator",), ("title",), all_dates, ("identifier", "availability")):
        if not any(map(record.has, choices)):
            yield _missing(f"its AGLS package has no {choices[0]}")
    for name in all_dates:
        for value in record.values(name):
            for date in filter(None, period(value)):
                if not dates.is_iso(date, any_precision=True):
                    fault = _doubtful if dates.is_compact(date) else _invalid
                    yield fault(f"its AGLS {name} is '{value}', not a date like 2026-12-17")
