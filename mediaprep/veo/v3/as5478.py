"""What an AS/NZS 5478 package must hold, as a table. Sections are those of PROS 25/02 S5."""

from collections.abc import Iterator

from mediaprep.base import dates
from mediaprep.base.findings import Finding
from mediaprep.veo.v3.properties import (
    CONTEXT_PATHS,
    IN_CONTEXT_PATHS,
    MANY,
    Check,
    Place,
    Prefixes,
    Rule,
    Table,
)
from mediaprep.veo.v3.rdfxml import Resource

PREFIX = "anzs5478"
ENTITIES = ("Record", "Agent", "Business", "Mandate", "Relationship")


def _entity(kind: str, *more: Rule) -> tuple[Rule, ...]:
    return (
        Rule("EntityType", 1, 1, (kind,)),
        Rule("Category", 1, 1),
        Rule("Identifier", 1, MANY),
        Rule("Name", 1, MANY),
        Rule("DateRange", 1, 1),
        *more,
    )


_ROLES = ("1", "2")
_RELATED = ("AssignedEntityID", "Agent", "Business", "Mandate")
_UNREAD = Rule("Relationship", 0, MANY, binds=False)
_BETWEEN, _END = "Relationship outside any entity", "RelatedEntity of such a one"
_RULES: Table = {
    "Record": _entity(
        "Record", Rule("Disposal", 1, 1), Rule("Relationship", 0, MANY), *CONTEXT_PATHS
    ),
    "Agent": _entity("Agent", _UNREAD),
    "Business": _entity("Business", _UNREAD),
    "Mandate": _entity("Mandate", _UNREAD),
    "Relationship": _entity("Relationship", Rule("RelatedEntity", 1, 1)),
    _BETWEEN: _entity("Relationship"),
    _END: (Rule("RelationshipRole", 1, 1, _ROLES),),
    "Identifier": (Rule("IdentifierString", 1, 1),),
    "Name": (Rule("NameWords", 1, 1),),
    "DateRange": (Rule("StartDate", 1, 1),),
    "Disposal": (),
    "RelatedEntity": tuple(Rule(name, 0, 1) for name in _RELATED),
    **IN_CONTEXT_PATHS,
}
_UNDER_AN_AUTHORITY = (  # section 4.3
    Rule("DisposalClassID", 1, MANY, binds=False),
    Rule("DisposalAction", 1, MANY, binds=False),
)


def check(subjects: list[Resource], prefixes: Prefixes, current: bool) -> Iterator[Finding]:
    """`subjects` are the package's named resources.

    `current` is false for the form of PROS 19/05, whose templates asked for less.
    """
    checking = Check("AS/NZS 5478", _RULES, prefixes, PREFIX)
    for subject in subjects:
        binds = True  # PROV's ingest reads only the first kind of entity that it finds
        for kind in ENTITIES:
            if values := checking.values(subject, kind):
                most, row = (MANY, _BETWEEN) if kind == "Relationship" else (1, kind)
                checking.apply(Rule(kind, 0, most), Place(subject, "", "", binds), row)
                binds &= not any(isinstance(value, Resource) for value in values)
    kinds = [place.kind for place in checking.places]
    seen = set()  # resources can refer to each other in a circle
    for place in checking.places:  # which grows on the way
        if (key := (place.resource, place.kind, place.binds)) not in seen:
            seen.add(key)
            for rule in _RULES[place.kind]:
                checking.apply(rule, place)
            if condition := _CONDITIONS.get(place.kind):
                condition(checking, place, current)
    yield from checking.findings
    if (records := kinds.count("Record")) > 1:
        message = f"its package describes {records} Records; PROV's desktop checker expects one"
        yield Finding("metadata-doubtful", message)
    elif not records and kinds:
        message = "an AS/NZS 5478 package has no Record; PROV's desktop checker expects one"
        yield Finding("metadata-doubtful", message)
    elif not records and not checking.findings:
        names = ", ".join(f"{PREFIX}:{kind}" for kind in ENTITIES)
        yield Finding(
            "metadata-missing", f"its AS/NZS 5478 package has none of {names}, with a URI"
        )


def _dates(checking: Check, at: Place, current: bool) -> None:
    for name in ("StartDate", "EndDate"):
        for value in checking.texts(at.resource, name):
            if dates.is_iso(value):
                continue
            if current or not (dates.is_compact(value) or dates.is_iso(value, any_precision=True)):
                message = (
                    f"its {at.path}/{name} is '{value}'; PROS 25/02 S5, section 6.3, asks "
                    "for a date like 2026-12-17 or 2026-12-17T09:30:00+11:00"
                )
                checking.findings.append(Finding("metadata-doubtful", message))


def _authority(checking: Check, at: Place, current: bool) -> None:
    """PROV's ingest reads the newer name only where the older is absent."""
    has_older = bool(checking.values(at.resource, "RecordsAuthority"))
    name = "RecordsAuthority" if has_older else "RetentionAndDisposalAuthority"
    checking.apply(Rule(name, 1, 1), at)
    stated = checking.texts(at.resource, name)
    if current and stated and stated[0].lower() != "no disposal coverage":
        for rule in _UNDER_AN_AUTHORITY:
            checking.apply(rule, at)


def _related(checking: Check, at: Place, current: bool) -> None:
    held = [name for name in _RELATED if checking.values(at.resource, name)]
    if len(held) > 1:
        checking.add("invalid", at, f"has {' and '.join(held)}, but must have only one of them")
    if checking.values(at.resource, "Record"):
        checking.add("invalid", at, "holds a Record; give its AssignedEntityID instead", not held)
    elif not held:
        checking.add("missing", at, f"has no {' or '.join(_RELATED)}")
    has_role = not set(_ROLES).isdisjoint(checking.texts(at.resource, "RelationshipRole"))
    checking.apply(Rule("RelationshipRole", 1, 1, _ROLES, binds=not has_role), at)


def _ends(checking: Check, at: Place, current: bool) -> None:
    checking.apply(Rule("RelatedEntity", 0, MANY), at, _END)
    ends = [
        end for end in checking.values(at.resource, "RelatedEntity") if isinstance(end, Resource)
    ]
    roles = [role for end in ends for role in checking.texts(end, "RelationshipRole")]
    if tuple(sorted(roles)) != _ROLES:
        checking.add("invalid", at, "needs one RelatedEntity in each RelationshipRole, 1 and 2")


_CONDITIONS = {
    "DateRange": _dates,
    "Disposal": _authority,
    "RelatedEntity": _related,
    _BETWEEN: _ends,
}
