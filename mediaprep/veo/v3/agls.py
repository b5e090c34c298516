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
# Of a repeated property it reads the first or, among more statements than this, any one.
_IN_ORDER = 9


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
    is_small = sum(map(len, subject.properties.values())) <= _IN_ORDER
    for names in _MANDATORY:
        given = {name: values for name in names if (values := checking.values(subject, name))}
        if any(
            all(map(_is_filled, values[:1] if is_small else values)) for values in given.values()
        ):
            continue
        if given:
            fault = f"has an empty {PREFIX}:{next(iter(given))}"
        else:
            fault = f"has no {PREFIX}:{names[0]}" + f", nor any of {', '.join(DATES[1:])}" * bool(
                names[1:]
            )
        yield Finding("metadata-missing", f"its AGLS package {fault}")
    for name in DATES:
        for value in checking.texts(subject, name):
            if not all(dates.is_iso(day, any_precision=True) for day in period(value) if day):
                message = (
                    f"its AGLS {PREFIX}:{name} is '{value}'; the AGLS manual, appendix 5, "
                    "asks for a date like 2026-12-17"
                )
                yield Finding("metadata-doubtful", message)


def _is_filled(value: Resource | str) -> bool:
    return isinstance(value, Resource) or bool(value.strip(SPACE))
