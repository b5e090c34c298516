"""Find the standard metadata packages, AS/NZS 5478 and AGLS, in an Information Object."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from mediaprep.base.xmlfile import Element, child_text
from mediaprep.veo.v3 import rdf

AGLS_DATES = ("date", "created", "issued")
_PERIOD_PART = re.compile(r"\b(start|end)\s*=\s*([^;]*)", re.I)


class Package(NamedTuple):
    # PROS 25/02 puts the Record inside an rdf:Description; PROS 19/05 has it at the top.
    form: Literal["25/02", "19/05", "AGLS"]
    about: str
    records: list[rdf.Node]  # exactly one, in a sound package
    element: Element


def standard_packages(information_object: Element) -> list[Package]:
    """AS/NZS 5478 before AGLS."""
    packages = (_read(element) for element in information_object.iterchildren("{*}MetadataPackage"))
    return sorted(filter(None, packages), key=lambda package: package.form == "AGLS")


def _read(element: Element) -> Package | None:
    root = next(element.iterchildren("{*}RDF"), None)
    if root is None:
        return None
    subjects = rdf.subjects(root)
    schema = child_text(element, "MetadataSchemaIdentifier").lower()
    if "5478" in schema or "agrkms" in schema or ("agls" not in schema and _uses(root, "5478")):
        found = list(_records(subjects))
        if not found:
            return None
        subject, record = found[0]
        form: Literal["25/02", "19/05"] = "19/05" if subject is record else "25/02"
        return Package(form, subject.about or record.about, [r for _, r in found], element)
    if subjects and ("agls" in schema or _uses(root, "agls|purl.org/dc")):
        own = _unreferenced(subjects)
        titled = [subject for subject in own if subject.first("title")] or own
        return Package("AGLS", titled[0].about, titled[:1], element)
    return None


def _uses(root: Element, namespace: str) -> bool:
    names = {str(name) for element in root.iter() for name in (element.tag, *element.keys())}
    return any(re.search(namespace, name.partition("}")[0], re.I) for name in names)


def _unreferenced(subjects: list[rdf.Node]) -> list[rdf.Node]:
    """Leave out nodes that are only parts of another, written beside it instead of inside."""
    if len(subjects) < 2:
        return subjects
    referenced = {child for s in subjects for child in s.children() if child is not s}
    pending = list(referenced)
    while pending:
        fresh = set(pending.pop().children()) - referenced
        referenced |= fresh
        pending += fresh
    return [subject for subject in subjects if subject not in referenced] or subjects


def _records(subjects: list[rdf.Node]) -> Iterator[tuple[rdf.Node, rdf.Node]]:
    def is_record(node: rdf.Node) -> bool:
        return "record" in node.types or node.first("EntityType").lower() == "record"

    candidates = [s for s in subjects if is_record(s) or s.all("Record")]
    for subject in _unreferenced(candidates):
        yield from ((subject, record) for record in subject.all("Record") or [subject])


def period(value: str) -> tuple[str | None, str | None]:
    """The start and end of a DCMI Period. A plain date is a start."""
    parts = {name.lower(): part.strip() for name, part in _PERIOD_PART.findall(value)}
    if parts:
        return parts.get("start") or None, parts.get("end") or None
    return value or None, None
