"""What an AGLS package must hold. PROV's ingest asks for less than the AGLS manual's table 1."""

from collections.abc import Iterator

from mediaprep.base import dates
from mediaprep.base.findings import Finding
from mediaprep.veo.v3.packages import AGLS_DATES, period
from mediaprep.veo.v3.rdfxml import Resource

PREFIX = "dcterms"
_DATES = (*AGLS_DATES, "modified", "available", "valid", "dateCopyrighted", "dateLicensed")
# VPA needs one property of each row.
_MANDATORY = (("creator",), ("title",), ("identifier",), _DATES)


def check(subjects: list[Resource], dcterms: str, aglsterms: str | None) -> Iterator[Finding]:
    """`subjects` are the package's named resources; the rest are namespaces."""
    yield Finding("metadata-outdated", "it uses AGLS, which PROV has deprecated")
    creators = {c for s in subjects for c in s.properties.get(f"{{{dcterms}}}creator", ())}
    described = [subject for subject in subjects if subject not in creators] or subjects
    if len(described) != 1:
        code = "metadata-invalid" if described else "metadata-missing"
        message = (
            f"its AGLS package describes {len(described)} resources, but must describe exactly "
            "one, named by rdf:about"
        )
        yield Finding(code, message)
    for subject in described:
        found = {
            name: subject.properties.get(f"{{{dcterms}}}{name}", [])
            for names in _MANDATORY
            for name in names
        }
        licensed = subject.properties.get(f"{{{aglsterms}}}dateLicensed", [])
        found["dateLicensed"] = found["dateLicensed"] + licensed
        yield from _properties(found)


def _properties(found: dict[str, list[Resource | str]]) -> Iterator[Finding]:
    for names in _MANDATORY:
        if not any(isinstance(v, Resource) or v.strip() for name in names for v in found[name]):
            others = f", nor any of {', '.join(names[1:])}" if names[1:] else ""
            message = f"its AGLS package has no {PREFIX}:{names[0]} with a value{others}"
            yield Finding("metadata-missing", message)
    for name, values in found.items():
        for value in values:
            if isinstance(value, Resource):
                message = (
                    f"its AGLS {PREFIX}:{name} is a resource instead of text, which makes some "
                    "builds of PROV's checkers crash"
                )
                yield Finding("metadata-doubtful", message)
            elif name in _DATES and not _is_date(value.strip()):
                message = (
                    f"its AGLS {PREFIX}:{name} is '{value.strip()}'; the AGLS manual, appendix 5, "
                    "asks for a date like 2026-12-17"
                )
                yield Finding("metadata-doubtful", message)


def _is_date(value: str) -> bool:
    return all(dates.is_iso(date, any_precision=True) for date in filter(None, period(value)))
