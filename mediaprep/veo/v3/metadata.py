"""Judge one metadata package. Sections are those of PROS 25/02 S5.

PROV tells the kinds of package apart by their identifiers, and finds elements by their prefixes.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from mediaprep.base.findings import Finding, has_errors
from mediaprep.base.xmlfile import Element, local, text
from mediaprep.veo.v3 import agls, as5478, rdf, uris
from mediaprep.veo.v3.rdfxml import ABOUT, DESCRIPTION, NAMESPACE, RDF, Graph, Resource
from mediaprep.veo.v3.schema import SPACE, VERS, written

_STANDARDS = {
    "AS/NZS 5478": re.compile(r".*ANZS5478#?|http://www\.prov\.vic\.gov\.au/VERS-as5478", re.S),
    "AGLS": re.compile(
        r".*AGLS|http://www\.vic\.gov\.au/blog/wp-content/uploads/2013/11/"
        r"AGLS-Victoria-2011-V4-Final-2011\.pdf",
        re.S,
    ),
}
_OLDER_TOPS = {f"{as5478.PREFIX}:{kind}" for kind in as5478.ENTITIES}
_URL = re.compile(r"[A-Za-z][-+.\w]*:\S+")
_IDENTIFIERS = ("MetadataSchemaIdentifier", "MetadataSyntaxIdentifier")
_EXTRAS = ("ContextPath", "contextPath", "UseFor", "useFor", "CanUseFor", "canUseFor")
_WATCHED = (VERS + "*", *("{*}" + name for name in _EXTRAS))
_JUDGED_HOLDERS = ("Record", "Description")  # whose context paths the standards' rules judge
_SPECIFICATION = "PROS 25/02 S5"

Findings = Iterator[Finding]


def check(package: Element, is_root: bool) -> tuple[bool, list[Finding]]:
    """Whether the package says that it follows a standard, and its faults."""
    follows, is_rdf, faults = identified(package)
    inside = _rdf(package, follows) if follows or is_rdf else ()
    return bool(follows), [*faults, *inside, *_extras(package, is_root, bool(follows))]


def identified(package: Element) -> tuple[str | None, bool, tuple[Finding, ...]]:
    """The standard that a package follows, whether it is RDF, and its identifiers' faults."""
    found = (next(package.iterchildren("{*}" + name), package).text for name in _IDENTIFIERS)
    return _identified(*((value or "").strip(SPACE) for value in found))


def roots(package: Element) -> list[Element]:
    """The RDF that PROV reads."""
    return [root for root in package.iterchildren("{*}RDF") if root.prefix == "rdf"]


@lru_cache(maxsize=16)
def _identified(schema: str, syntax: str) -> tuple[str | None, bool, tuple[Finding, ...]]:
    follows = next((name for name, named in _STANDARDS.items() if named.fullmatch(schema)), None)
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
    if not (found := roots(package)):
        if follows:
            message = f"its {follows} package has no rdf:RDF element, written with the prefix rdf"
            yield Finding("metadata-missing", message)
        else:
            message = "a package says that it is RDF, but has no rdf:RDF, so PROV won't read it"
            yield Finding("structure-irregular", message)
        return
    for root in found:
        if root.tag != RDF + "RDF":
            message = f"the rdf namespace is '{root.nsmap['rdf']}', but must be {NAMESPACE}"
            yield Finding("structure-invalid", message)
            return
    graph, tops, subjects = Graph(), list[Element](), list[Resource]()
    for root in found:
        is_judged = True  # PROV looks no further than the first entity of PROS 19/05
        for top in graph.enter(root):
            subjects.append(_subject(graph, top) if is_judged else graph.node(top))
            tops += [top] * is_judged
            is_judged &= written(top) not in _OLDER_TOPS
    subjects = [s for s in dict.fromkeys([*subjects, *graph.named.values()]) if s.uri]
    yield from graph.findings
    for subject in subjects:
        if (odd := uris.ODD.search(subject.uri)) and not uris.fault(subject.uri):
            sign = "a space" if odd[0] == " " else repr(odd[0])
            fault = f"the URI '{subject.uri}' has {sign}, which should be %{ord(odd[0]):02X}"
            yield _doubtful(fault, "6.2")
        if follows and "TRIAL/" in subject.uri:
            yield _doubtful(f"rdf:about is '{subject.uri}', which marks a trial", "6.2")
    if follows and tops and (subjects or not has_errors(graph.findings)):
        yield from _standard(follows, tops, [s for s in subjects if s.properties])


def _subject(graph: Graph, top: Element) -> Resource:
    """Read a child of rdf:RDF. The form of PROS 19/05 has an entity there, with no wrapper."""
    name = written(top)
    if name in _OLDER_TOPS:
        if top.get(ABOUT) is None:
            graph.findings.append(Finding("metadata-doubtful", f"{name} has no rdf:about"))
        return graph.entity(top)
    if name != "rdf:Description":
        message = f"rdf:RDF holds {name}, but PROV takes only rdf:Description there"
        graph.findings.append(Finding("structure-invalid", message))
    elif top.get(ABOUT) is None and top.get("about") is not None:
        message = f"{name} has about instead of rdf:about, which PROV's desktop checker objects to"
        graph.findings.append(Finding("structure-irregular", message))
    elif top.get(ABOUT) is None:
        message = f"{name} has no rdf:about, which must name the resource by an absolute URI"
        graph.findings.append(Finding("metadata-missing", message))
    return graph.node(top)


def _standard(follows: str, tops: list[Element], subjects: list[Resource]) -> Findings:
    # Where PROV looks for the prefixes: on the last of the outermost properties.
    outermost = [e for top in tops for e in (top[-1:] if top.tag == DESCRIPTION else [top])]
    prefixes = outermost[-1].nsmap if outermost else {}
    prefix = agls.PREFIX if follows == "AGLS" else as5478.PREFIX
    if prefix not in prefixes:
        message = f"its {follows} package must use the prefix {prefix}, declared on rdf:RDF"
        yield Finding("structure-invalid" if outermost else "metadata-missing", message)
    elif follows == "AGLS":
        yield from agls.check(subjects, prefixes)
    else:
        current = all(top.tag == DESCRIPTION for top in tops)
        if not current:
            yield Finding("metadata-outdated", "its AS/NZS 5478 package has the form of PROS 19/05")
        yield from as5478.check(subjects, prefixes, current)


def _extras(package: Element, is_root: bool, is_standard: bool) -> Findings:
    """What PROV adds to any package, and its namespace. Only the specification minds these."""
    for element in package.iterdescendants(*_WATCHED):
        name = rdf.normal(element.tag)
        if name in ("usefor", "canusefor"):
            if not text(element):
                yield _doubtful(f"{written(element)} is empty, but should name a use", "3.1")
        elif name == "contextpath":
            yield from _context_path(element, is_root, is_standard)
        elif not name.startswith(("metadatas", "contextpath")):
            yield _doubtful(f"custom metadata ({local(element)}) uses the vers namespace", "5.4")


def _context_path(element: Element, is_root: bool, is_standard: bool) -> Findings:
    if not is_root:
        yield _doubtful("a ContextPath belongs in the root Information Object only", "3.2")
    parent = element.getparent()
    is_spelt = written(element) in ("versterms:contextPath", "vers:ContextPath")
    if is_standard and is_spelt and parent is not None and local(parent) in _JUDGED_HOLDERS:
        return
    parts = [(rdf.normal(e.tag), text(e)) for e in element.iterdescendants()]
    parts += [(rdf.normal(name), value) for e in element.iter() for name, value in e.items()]
    values = [value for name, value in parts if name == "contextpathvalue"]
    if not any(values) and not any(name in ("nodeid", "resource") for name, _ in parts):
        yield _doubtful(f"{written(element)} has no ContextPathValue", "3.2")
    if len(values) > 1 or sum(name == "contextpathdomain" for name, _ in parts) > 1:
        yield _doubtful(f"{written(element)} has more than one value or domain", "3.2")
