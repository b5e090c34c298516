"""Judge one metadata package. Sections are those of PROS 25/02 S5.

PROV tells the kinds of package apart by their identifiers, and finds elements by their prefixes.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, child_text, local, text
from mediaprep.veo.v3 import agls, as5478, rdf
from mediaprep.veo.v3.rdfxml import ABOUT, DESCRIPTION, NAMESPACE, RDF, Graph, Resource
from mediaprep.veo.v3.schema import VERS, written

_STANDARDS = {
    "AS/NZS 5478": ("ANZS5478", "http://www.prov.vic.gov.au/VERS-as5478"),
    "AGLS": ("AGLS", "/AGLS-Victoria-2011-V4-Final-2011.pdf"),
}
_OLDER_TOPS = {f"{as5478.PREFIX}:{kind}" for kind in as5478.ENTITIES}
_URL = re.compile(r"[A-Za-z][-+.\w]*:\S+")
_IDENTIFIERS = ("MetadataSchemaIdentifier", "MetadataSyntaxIdentifier")
_EXTRAS = ("ContextPath", "contextPath", "UseFor", "useFor", "CanUseFor", "canUseFor")
_WATCHED = (VERS + "*", *("{*}" + name for name in _EXTRAS))
_SPECIFICATION = "PROS 25/02 S5"

Findings = Iterator[Finding]


def check(package: Element, is_root: bool) -> tuple[bool, list[Finding]]:
    """Whether the package says that it follows a standard, and its faults."""
    schema, syntax = (child_text(package, name) for name in _IDENTIFIERS)
    follows, is_rdf, faults = _identified(schema, syntax)
    inside = _rdf(package, follows) if follows or is_rdf else ()
    return bool(follows), [*faults, *inside, *_extras(package, is_root)]


@lru_cache(maxsize=16)
def _identified(schema: str, syntax: str) -> tuple[str | None, bool, tuple[Finding, ...]]:
    follows = next((name for name, ends in _STANDARDS.items() if schema.endswith(ends)), None)
    is_rdf = syntax in (NAMESPACE, rdf.NAMESPACE)  # PROS 19/05 wrote it without its `#`
    return follows, is_rdf, tuple(_identifiers(schema, syntax, None if is_rdf else follows))


def _identifiers(schema: str, syntax: str, needs_rdf: str | None) -> Findings:
    for name, value in zip(_IDENTIFIERS, (schema, syntax), strict=True):
        if not value:
            yield Finding("metadata-missing", f"a metadata package has no value for vers:{name}")
        elif not _URL.fullmatch(value):
            yield _doubtful(f"vers:{name} is '{value}', but should be a URL", "5.2")
    if needs_rdf and syntax:
        message = f"vers:{_IDENTIFIERS[1]} is '{syntax}', but for {needs_rdf} must be {NAMESPACE}"
        yield Finding("metadata-invalid", message)


def _doubtful(fault: str, section: str) -> Finding:
    return Finding("metadata-doubtful", f"{fault} ({_SPECIFICATION}, section {section})")


def _rdf(package: Element, follows: str | None) -> Findings:
    roots = [root for root in package.iterchildren("{*}RDF") if root.prefix == "rdf"]
    if follows and not roots:
        message = f"its {follows} package has no rdf:RDF element, written with the prefix rdf"
        yield Finding("metadata-missing", message)
    elif not roots:
        yield from _unusual_rdf(package)
    for root in roots:
        if root.tag != RDF + "RDF":
            message = f"the rdf namespace is '{root.nsmap['rdf']}', but must be {NAMESPACE}"
            yield Finding("structure-invalid", message)
            return
    graph = Graph()
    tops = [top for root in roots for top in _tops(graph, root)]
    subjects = dict.fromkeys([_subject(graph, top) for top in tops])
    subjects |= dict.fromkeys(graph.named.values())
    yield from graph.findings
    for subject in subjects:
        if " " in subject.uri and _URL.match(subject.uri):
            yield _doubtful(f"the URI '{subject.uri}' has a space, which should be %20", "6.2")
        if follows and "TRIAL/" in subject.uri:
            yield _doubtful(f"rdf:about is '{subject.uri}', which marks a trial", "6.2")
    if follows and tops:
        yield from _standard(follows, tops, [s for s in subjects if s.properties])


def _unusual_rdf(package: Element) -> Findings:
    """Custom RDF with another prefix, or with no rdf:RDF around it, must still be valid."""
    graph = Graph()
    for element in package.iterchildren(RDF + "*"):
        for top in _tops(graph, element) if element.tag == RDF + "RDF" else [element]:
            graph.node(top)
    yield from graph.findings
    message = "a package says that it is RDF, but has no rdf:RDF, where PROV's checkers look for it"
    yield Finding("structure-irregular", message)


def _tops(graph: Graph, root: Element) -> list[Element]:
    tops = list(root)
    graph.refuse_text(root, "".join([root.text or "", *(top.tail or "" for top in tops)]))
    if not tops:
        graph.fault("rdf:RDF is empty, but must hold an rdf:Description")
    return tops


def _subject(graph: Graph, top: Element) -> Resource:
    """Read a child of rdf:RDF. The form of PROS 19/05 has an entity there, with no wrapper."""
    name = written(top)
    if name != "rdf:Description" and name not in _OLDER_TOPS:
        message = f"rdf:RDF holds {name}, but PROV takes only rdf:Description there"
        graph.findings.append(Finding("structure-invalid", message))
    elif top.get(ABOUT) is None and top.get("about") is not None:
        message = f"{name} has about instead of rdf:about, which PROV's desktop checker objects to"
        graph.findings.append(Finding("structure-irregular", message))
    elif top.get(ABOUT) is None:
        message = f"{name} has no rdf:about, which must name the resource by an absolute URI"
        graph.findings.append(Finding("metadata-missing", message))
    if name not in _OLDER_TOPS:
        return graph.node(top)
    entity = graph.node(top, holds_properties=True)
    subject = Resource(entity.uri)  # the wrapper takes the entity's name
    subject.properties[str(top.tag)] = [entity]
    graph.named.pop(entity.uri, None)
    return subject


def _standard(follows: str, tops: list[Element], subjects: list[Resource]) -> Findings:
    # Where PROV looks for the prefixes: on the outermost properties.
    outermost = [e for top in tops for e in (top[-1:] if top.tag == DESCRIPTION else [top])]
    prefixes = {prefix: uri for e in outermost for prefix, uri in e.nsmap.items()}
    prefix = agls.PREFIX if follows == "AGLS" else as5478.PREFIX
    namespace = prefixes.get(prefix)
    if namespace is None:
        message = f"its {follows} properties must be elements written with the prefix {prefix}"
        yield Finding("structure-invalid" if outermost else "metadata-missing", message)
    elif follows == "AGLS":
        yield from agls.check(subjects, namespace, prefixes.get("aglsterms"))
    else:
        others = [e for top in tops for e in top.iter(f"{{{namespace}}}*") if e.prefix != prefix]
        if others:
            message = f"{written(others[0])} must be written with the prefix {prefix}"
            yield Finding("structure-invalid", message)
        current = all(top.tag == DESCRIPTION for top in tops)
        if not current:
            yield Finding("metadata-outdated", "its AS/NZS 5478 package has the form of PROS 19/05")
        yield from as5478.check(subjects, namespace, current)


def _extras(package: Element, is_root: bool) -> Findings:
    """What PROV adds to any package, and its namespace. Only the specification minds these."""
    for element in package.iterdescendants(*_WATCHED):
        name = rdf.normal(element.tag)
        if name in ("usefor", "canusefor"):
            if not text(element):
                yield _doubtful(f"{written(element)} is empty, but should name a use", "3.1")
        elif name == "contextpath":
            yield from _context_path(element, is_root)
        elif not name.startswith(("metadatas", "contextpath")):
            yield _doubtful(f"custom metadata ({local(element)}) uses the vers namespace", "5.4")


def _context_path(element: Element, is_root: bool) -> Findings:
    parts = [(rdf.normal(e.tag), text(e)) for e in element.iterdescendants()]
    parts += [(rdf.normal(name), value) for e in element.iter() for name, value in e.items()]
    values = [value for name, value in parts if name == "contextpathvalue"]
    faults = {}
    if not any(values) and not any(name in ("nodeid", "resource") for name, _ in parts):
        faults["metadata-missing"] = "has no ContextPathValue"
    if len(values) > 1 or sum(name == "contextpathdomain" for name, _ in parts) > 1:
        faults["metadata-invalid"] = "has more than one value or domain"
    parent = element.getparent()
    # The one spelling, in the one place, that VPA reads.
    is_read = written(element) == "versterms:contextPath" and (
        parent is not None and written(parent) == f"{as5478.PREFIX}:Record"
    )
    for code, fault in faults.items():
        message = f"{written(element)} {fault}"
        yield Finding(code, message) if is_read else _doubtful(message, "3.2")
    if not is_root:
        yield _doubtful("a ContextPath belongs in the root Information Object only", "3.2")
