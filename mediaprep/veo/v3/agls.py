"""What an AGLS package must hold. PROV's ingest asks for less than the AGLS manual's table 1."""

from collections.abc import Iterator

from mediaprep.base import dates
from mediaprep.base.findings import Finding
from mediaprep.veo.v3.packages import AGLS_DATES, period
from mediaprep.veo.v3.properties import CONTEXT_PATHS, IN_CONTEXT_PATHS, Check, Place, Prefixes
from mediaprep.veo.v3.rdfxml import Resource
from mediaprep.veo.v3.schema import SPACE

PREFIX = "dcterms"
DATES = (*AGLS_DATES, "modified", "available", "valid", "dateCopyrighted", "dateLicensed")
# VPA needs one property of each row.
_MANDATORY = (("creator",), ("title",), ("identifier",), (*DATES, "aglsterms:dateLicensed"))


def check(subjects: list[Resource], prefixes: Prefixes) -> Iterator[Finding]:
    """`subjects` are the package's named resources."""
    yield Finding("metadata-outdated", "it uses AGLS, which PROV has deprecated")
    checking = Check("AGLS", IN_CONTEXT_PATHS, prefixes, PREFIX)
    creators = {creator for s in subjects for creator in checking.values(s, "creator")}
    described = [subject for subject in subjects if subject not in creators] or subjects
    if len(described) != 1:
        code = "metadata-invalid" if described else "metadata-missing"
        message = (
            f"its AGLS package describes {len(described)} resources, but must describe exactly "
            "one, named by rdf:about"
        )
        yield Finding(code, message)
    for subject in described:
        yield from _properties(checking, subject)
        for rule in CONTEXT_PATHS:
            checking.apply(rule, Place(subject, "", "", True))
    for place in checking.places:
        for rule in IN_CONTEXT_PATHS[place.kind]:
            checking.apply(rule, place)
    yield from checking.findings


def _properties(checking: Check, subject: Resource) -> Iterator[Finding]:
    for names in _MANDATORY:
        if not any(_is_filled(checking.values(subject, name)) for name in names):
            others = f", nor any of {', '.join(DATES[1:])}" if names[1:] else ""
            fault = "an empty" if any(checking.values(subject, name) for name in names) else "no"
            yield Finding(
                "metadata-missing", f"its AGLS package has {fault} {PREFIX}:{names[0]}{others}"
            )
    for name in DATES:
        for value in checking.texts(subject, name):
            if not all(dates.is_iso(day, any_precision=True) for day in period(value) if day):
                message = (
                    f"its AGLS {PREFIX}:{name} is '{value}'; the AGLS manual, appendix 5, "
                    "asks for a date like 2026-12-17"
                )
                yield Finding("metadata-doubtful", message)


def _is_filled(values: list[Resource | str]) -> bool:
    """VPA reads only the first."""
    return any(isinstance(value, Resource) or value.strip(SPACE) for value in values[:1])
