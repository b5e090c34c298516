"""What an AS/NZS 5478 package must hold, as a table. Sections are those of PROS 25/02 S5."""

from collections.abc import Iterator
from typing import NamedTuple

from mediaprep.base import dates
from mediaprep.base.findings import Finding
from mediaprep.veo.v3.rdfxml import Resource

PREFIX = "anzs5478"
ENTITIES = ("Record", "Agent", "Business", "Mandate", "Relationship")
_VPA = "VPA"
_MANY = 1_000_000


class Rule(NamedTuple):
    names: tuple[str, ...]  # counted together
    least: int
    most: int
    source: str  # who objects
    allowed: tuple[str, ...] = ()


def _entity(kind: str, *more: Rule) -> tuple[Rule, ...]:
    return (
        Rule(("EntityType",), 1, 1, _VPA, (kind,)),
        Rule(("Category",), 1, 1, _VPA),
        Rule(("Identifier",), 1, _MANY, _VPA),
        Rule(("Name",), 1, _MANY, _VPA),
        Rule(("DateRange",), 1, 1, _VPA),
        *more,
    )


_RELATIONSHIPS = Rule(("Relationship",), 0, _MANY, _VPA)
_AUTHORITY = ("RetentionAndDisposalAuthority", "RecordsAuthority")
_TOP_RELATIONSHIP = "Relationship outside any entity"
# A property that has rules here holds other properties. Any other holds text.
_RULES: dict[str, tuple[Rule, ...]] = {
    "Record": _entity("Record", Rule(("Disposal",), 1, 1, _VPA), _RELATIONSHIPS),
    "Agent": _entity("Agent", _RELATIONSHIPS),
    "Business": _entity("Business", _RELATIONSHIPS),
    "Mandate": _entity("Mandate", _RELATIONSHIPS),
    "Relationship": _entity("Relationship", Rule(("RelatedEntity",), 1, 1, _VPA)),
    _TOP_RELATIONSHIP: _entity("Relationship", Rule(("RelatedEntity",), 2, 2, _VPA)),
    "Identifier": (Rule(("IdentifierString",), 1, 1, _VPA),),
    "Name": (Rule(("NameWords",), 1, 1, _VPA),),
    "DateRange": (Rule(("StartDate",), 1, 1, _VPA),),
    "Disposal": (
        Rule(_AUTHORITY, 1, 2, _VPA),
        *(Rule((name,), 0, 1, _VPA) for name in _AUTHORITY),
    ),
    "RelatedEntity": (
        Rule(("AssignedEntityID", "Agent", "Business", "Mandate"), 1, 1, _VPA),
        Rule(("Record",), 0, 0, _VPA),
        Rule(("RelationshipRole",), 1, 1, _VPA, ("1", "2")),
    ),
}
# Some releases of PROV's checker let these pass. The specification (4.3) and the others don't.
_UNDER_AN_AUTHORITY = (
    Rule(("DisposalClassID",), 1, _MANY, _VPA),
    Rule(("DisposalAction",), 1, _MANY, _VPA),
)


class _Check:
    """`current` is false for the form of PROS 19/05, whose templates asked for less."""

    def __init__(self, namespace: str, current: bool) -> None:
        self._namespace, self._current = f"{{{namespace}}}", current
        self._pending: list[tuple[Resource, str, str]] = []
        self.findings: list[Finding] = []

    def run(self, subjects: list[Resource]) -> None:
        for subject in subjects:
            for kind in ENTITIES:
                if self._namespace + kind in subject.properties:
                    most = _MANY if kind == "Relationship" else 1
                    self._apply(Rule((kind,), 0, most, _VPA), subject, "")
        seen = set()  # resources can refer to each other in a circle
        for resource, kind, path in self._pending:  # which grows on the way
            if (resource, kind) not in seen:
                seen.add((resource, kind))
                for rule in _RULES[kind]:
                    self._apply(rule, resource, path)
                self._apply_conditions(resource, kind, path)

    def _apply(self, rule: Rule, resource: Resource, path: str) -> None:
        count = 0
        for name in rule.names:
            for value in resource.properties.get(self._namespace + name, ()):
                count += 1
                if not rule.most:
                    continue
                if name in _RULES:
                    if isinstance(value, Resource):
                        top = name == "Relationship" and not path
                        below = f"{path[-100:]}/{name}" if path else name
                        self._pending.append((value, _TOP_RELATIONSHIP if top else name, below))
                    else:
                        needs = 'hold properties, with rdf:parseType="Resource"'
                        self._add("missing", path, f"has a {name} that must {needs}")
                elif isinstance(value, Resource) or not value.strip():
                    self._add("missing", path, f"has a {name} with no text")
                elif rule.allowed and value.strip() not in rule.allowed:
                    allowed = " or ".join(rule.allowed)
                    fault = f"has the {name} '{value.strip()}', which must be exactly {allowed}"
                    self._add("invalid", path, fault)
        if not rule.least <= count <= rule.most:
            self._add(*self._miscounted(rule, resource, count, path))

    def _miscounted(
        self, rule: Rule, resource: Resource, count: int, path: str
    ) -> tuple[str, str, str]:
        names = " or ".join(rule.names)
        if not rule.most:
            return "invalid", path, f"holds a {names}; give its AssignedEntityID instead"
        if count:
            limit = "exactly" if rule.least == rule.most else "at most"
            times = "once" if count == 1 else f"{count} times"
            return "invalid", path, f"has {names} {times}, but must have {limit} {rule.most}"
        wanted = {(self._namespace + name).lower() for name in rule.names}
        near = [tag.partition("}")[2] for tag in resource.properties if tag.lower() in wanted]
        hint = f" ({near[0]} won't do: letter case counts)" if near else ""
        return "missing", path, f"has no {names}{hint}"

    def _apply_conditions(self, resource: Resource, kind: str, path: str) -> None:
        """The rules that depend on values."""
        if kind == "DateRange":
            for name in ("StartDate", "EndDate"):
                for value in self._texts(resource, name):
                    if not dates.is_iso(value) and (self._current or not _is_older_date(value)):
                        message = (
                            f"its {path}/{name} is '{value}'; PROS 25/02 S5, section 6.3, asks "
                            "for a date like 2026-12-17 or 2026-12-17T09:30:00+11:00"
                        )
                        self.findings.append(Finding("metadata-doubtful", message))
        elif kind == "Disposal" and self._current:
            stated = [value for name in _AUTHORITY for value in self._texts(resource, name)]
            if stated and stated[0].lower() != "no disposal coverage":
                for rule in _UNDER_AN_AUTHORITY:
                    self._apply(rule, resource, path)
        elif kind == _TOP_RELATIONSHIP:
            ends = resource.properties.get(self._namespace + "RelatedEntity", ())
            roles = [self._texts(e, "RelationshipRole") for e in ends if isinstance(e, Resource)]
            if len(roles) == 2 and roles[0] == roles[1]:
                message = f"its {path} needs a RelatedEntity in each RelationshipRole, 1 and 2"
                self.findings.append(Finding("metadata-invalid", message))

    def _texts(self, resource: Resource, name: str) -> list[str]:
        values = resource.properties.get(self._namespace + name, ())
        return [value.strip() for value in values if isinstance(value, str) and value.strip()]

    def _add(self, kind: str, path: str, fault: str) -> None:
        message = f"its AS/NZS 5478 {path or 'rdf:Description'} {fault}"
        self.findings.append(Finding(f"metadata-{kind}", message))


def _is_older_date(value: str) -> bool:
    return dates.is_compact(value) or dates.is_iso(value, any_precision=True)


def check(subjects: list[Resource], namespace: str, current: bool) -> Iterator[Finding]:
    """`subjects` are the package's named resources."""
    checking = _Check(namespace, current)
    checking.run(subjects)
    yield from checking.findings
    held = [tag for subject in subjects for tag in subject.properties]
    records = sum(f"{{{namespace}}}Record" in subject.properties for subject in subjects)
    if records > 1:
        message = f"its package describes {records} Records; PROV's desktop checker expects one"
        yield Finding("metadata-doubtful", message)
    elif not records and any(f"{{{namespace}}}{kind}" in held for kind in ENTITIES):
        message = "an AS/NZS 5478 package has no Record; PROV's desktop checker expects one"
        yield Finding("metadata-doubtful", message)
    elif not records:
        kinds = ", ".join(f"{PREFIX}:{kind}" for kind in ENTITIES)
        yield Finding("metadata-missing", f"its AS/NZS 5478 package has none of {kinds}")
