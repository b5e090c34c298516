"""Hold RDF resources to a table that says how often each property must come."""

from collections.abc import Mapping
from typing import NamedTuple

from mediaprep.base.findings import Finding
from mediaprep.veo.v3.rdfxml import Resource
from mediaprep.veo.v3.schema import SPACE

MANY = 1_000_000
Prefixes = Mapping[str | None, str]


class Rule(NamedTuple):
    name: str  # with a prefix, unless that is the table's own
    least: int
    most: int
    allowed: tuple[str, ...] = ()
    binds: bool = True  # PROV's ingest applies it, and not only the specification


# A property that has rules in a table holds other properties. Any other holds text.
Table = Mapping[str, tuple[Rule, ...]]

CONTEXT_PATHS = (Rule("versterms:contextPath", 0, MANY), Rule("vers:ContextPath", 0, MANY))
IN_CONTEXT_PATHS = {
    rule.name: (Rule(f"{rule.name}Domain", 0, 1), Rule(f"{rule.name}Value", 1, 1))
    for rule in CONTEXT_PATHS
}


class Place(NamedTuple):
    resource: Resource
    kind: str  # its row in the table
    path: str
    binds: bool  # whether PROV's ingest looks here


class Check:
    def __init__(self, standard: str, table: Table, prefixes: Prefixes, own: str) -> None:
        self._standard, self._table, self._prefixes = standard, table, prefixes
        self._own = f"{{{prefixes[own]}}}"
        self.places: list[Place] = []  # those reached so far
        self.findings: list[Finding] = []

    def _tag(self, name: str) -> str:
        if ":" not in name:
            return self._own + name
        prefix, _, rest = name.partition(":")
        return f"{{{self._prefixes.get(prefix)}}}{rest}"

    def values(self, resource: Resource, name: str) -> list[Resource | str]:
        return resource.properties.get(self._tag(name) if ":" in name else self._own + name, [])

    def texts(self, resource: Resource, name: str) -> list[str]:
        values = self.values(resource, name)
        return [text for value in values if isinstance(value, str) and (text := value.strip(SPACE))]

    def apply(self, rule: Rule, at: Place, kind: str = "") -> None:
        """What holds properties joins `places`, as `kind` if that is not its name."""
        name, binds = rule.name, at.binds and rule.binds
        values = self.values(at.resource, name)
        for value in values:
            if name in self._table:
                if isinstance(value, Resource):
                    below = f"{at.path[-100:]}/{name}" if at.path else name
                    self.places.append(Place(value, kind or name, below, binds))
                else:
                    needs = 'hold properties, with rdf:parseType="Resource"'
                    self.add("missing", at, f"has a {name} that must {needs}", binds)
            elif isinstance(value, Resource) or not (text := value.strip(SPACE)):
                self.add("missing", at, f"has a {name} with no text", binds)
            elif rule.allowed and text not in rule.allowed:
                fault = (
                    f"has the {name} '{text}', which must be exactly {' or '.join(rule.allowed)}"
                )
                self.add("invalid", at, fault, binds)
        if len(values) > rule.most:
            limit = "exactly" if rule.least == rule.most else "at most"
            fault = f"has {name} {len(values)} times, but must have {limit} {rule.most}"
            self.add("invalid", at, fault, binds)
        elif len(values) < rule.least:
            wanted = self._tag(name).lower()
            near = [
                tag.partition("}")[2] for tag in at.resource.properties if tag.lower() == wanted
            ]
            hint = f" ({near[0]} won't do: letter case counts)" if near else ""
            self.add("missing", at, f"has no {name}{hint}", binds)

    def add(self, kind: str, at: Place, fault: str, binds: bool = True) -> None:
        message = f"its {self._standard} {at.path or 'rdf:Description'} {fault}"
        if binds and at.binds:
            self.findings.append(Finding(f"metadata-{kind}", message))
        else:
            message += " (PROS 25/02 S5 objects to this; PROV's ingest does not)"
            self.findings.append(Finding("metadata-doubtful", message))
