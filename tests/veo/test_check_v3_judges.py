"""Version 3 VEOs: our schemas against PROV's, and our reading of RDF/XML against rdflib's."""

import copy
import random
import zipfile

import pytest
import rdflib
from lxml import etree
from support import shared, veo
from veo_factory import RDF

from mediaprep.base.findings import has_errors
from mediaprep.veo.v3 import schema as v3_schema
from mediaprep.veo.v3.rdfxml import Graph, Resource

VERS = v3_schema.VERS
XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
VALUES = [
    "",
    "0",
    "+1",
    "-1",
    "one",
    "1.0",
    "2024-03-06",
    "2024-03-06T15:10:04",
    "2024-03-06T15:10Z",
]
FILES = {
    "VEOContent": ("VEOContent.xml", "vers3-content.xsd"),
    "VEOHistory": ("VEOHistory.xml", "vers3-history.xsd"),
    "SignatureBlock": ("VEOContentSignature1.xml", "vers3-signature.xsd"),
}


def member(path, name):
    with zipfile.ZipFile(path) as archive:
        return etree.fromstring(archive.read(f"{path.stem}/{name}"))


def mutate(root, generator):
    elements = [*root.iterdescendants(VERS + "*"), *root.iter("{*}RDF")]
    element, other = generator.choice(elements), generator.choice([root, *elements])
    match generator.randrange(8):
        case 0:
            element.getparent().remove(element)
        case 1:
            element.addnext(copy.deepcopy(element))
        case 2:
            element.getparent().insert(0, element)
        case 3:
            other.insert(generator.randrange(len(other) + 1), copy.deepcopy(element))
        case 4:
            element.tag = generator.choice(
                [other.tag, *(VERS + n for n in ("Label", "Error", "X"))]
            )
        case 5:
            other.text = generator.choice(VALUES)
        case 6:
            other.set(generator.choice(["id", XSI + "nil", XSI + "schemaLocation"]), "true")
        case 7:
            element.addnext(etree.Element(VERS + generator.choice(["Label", "Error"])))


@pytest.mark.parametrize("kind", FILES)
def test_our_schemas_accept_what_provs_do(kind):
    name, schema = FILES[kind]
    theirs = etree.XMLSchema(etree.parse(shared(f"specs/{schema}")))
    original, generator = member(shared("veos/v3/v3-agls-min.veo.zip"), name), random.Random(kind)
    accepted = 0
    for _ in range(1500):
        root = copy.deepcopy(original)
        for _ in range(generator.randint(1, 2)):
            mutate(root, generator)
        findings = v3_schema.check(root, kind, name)
        assert (not findings) == theirs.validate(root), etree.tostring(root)
        assert not any("Element '" in finding.message for finding in findings), findings
        accepted += not findings
    assert 100 < accepted < 1400


def test_a_schema_that_a_veo_names_is_not_loaded(folder):
    strict = folder / "strict.xsd"
    strict.write_text(
        '<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:o">'
        '<element name="a" type="int"/></schema>',
        "utf-8",
    )
    root = member(veo(folder, "a.veo.zip"), "VEOContent.xml")
    own = etree.SubElement(root.find(f".//{VERS}MetadataPackage"), "{urn:o}a")
    own.text = "not a number"
    for element in (root, own):
        element.set(XSI + "schemaLocation", f"urn:o {strict.as_uri()}")
    assert v3_schema.check(root, "VEOContent", "VEOContent.xml") == []


def document(properties):
    return etree.fromstring(
        f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:o="urn:o:"><rdf:Description rdf:about="urn:x:1">'
        f"{properties}</rdf:Description></rdf:RDF>"
    )


def ours(root):
    """The plain text in the graph, or None if it is not valid."""
    graph = Graph()
    seen = [graph.node(root[0])]
    texts = set()
    for resource in seen:
        for value in (v for values in resource.properties.values() for v in values):
            if not isinstance(value, Resource):
                texts.add(value.strip())
            elif value not in seen:
                seen.append(value)
    return None if has_errors(graph.findings) else texts


def rdflibs(root):
    try:
        graph = rdflib.Graph().parse(data=etree.tostring(root), format="xml")
    except Exception:
        return None
    return {str(value).strip() for value in graph.objects() if isinstance(value, rdflib.Literal)}


SPELLINGS = [
    "<o:a>x</o:a><o:a/>",
    '<o:a xml:lang="en">x</o:a><o:b rdf:datatype="urn:t">y</o:b>',
    '<o:a rdf:resource="urn:x:2"/><o:b rdf:nodeID="n"/><o:c o:d="x"/>',
    '<o:a rdf:resource="urn:x:2" o:d="x"/>',
    '<o:a rdf:parseType="Resource"><o:b>x</o:b><o:c rdf:parseType="Resource"/></o:a>',
    '<o:a rdf:parseType="Literal">x</o:a>',
    '<o:a rdf:parseType="Collection"><o:T o:b="x"/><rdf:Description rdf:about="urn:x:2"/></o:a>',
    '<o:a rdf:parseType="Resource"><o:b>x</o:b></o:a>',
    '<o:a><o:T rdf:nodeID="n" o:c="y"><o:b>x</o:b></o:T></o:a>',
    "<o:a><rdf:Bag><rdf:li>x</rdf:li><rdf:_2>y</rdf:_2></rdf:Bag></o:a>",
    '<o:a xml:base="https://example.org/" rdf:ID="s"><o:T rdf:about="2" o:b="x"/></o:a>',
]


@pytest.mark.parametrize("properties", SPELLINGS)
def test_valid_spellings_read_as_rdflib_reads_them(properties):
    assert ours(document(properties)) == rdflibs(document(properties)) is not None


@pytest.mark.parametrize(
    "properties",
    [
        "<o:a><o:b>x</o:b></o:a>",
        "text<o:a>x</o:a>",
        '<o:a rdf:resource="urn:x:2">x</o:a>',
        '<o:a rdf:parseType="resource"><o:b>x</o:b></o:a>',
        '<o:a rdf:resource="relative"/>',
        "<a>x</a>",
    ],
)
def test_what_the_grammar_forbids_and_rdflib_passes_over(properties):
    assert ours(document(properties)) is None


ATTRIBUTES = [
    *(("parseType", form) for form in ("Resource", "Collection")),
    *(("about", "urn:x:3"), ("resource", "urn:x:3"), ("datatype", "urn:t")),
    *(("nodeID", "m"), ("nodeID", "1 2"), ("li", "x"), ("bagID", "b")),
]


def mutate_rdf(root, generator):
    element = generator.choice(list(root[0].iterdescendants()))
    match generator.randrange(5):
        case 0:
            name, value = generator.choice(ATTRIBUTES)
            element.set(f"{{{RDF}}}{name}", value)
        case 1:
            element.attrib.clear()
        case 2:
            name = generator.choice(["Description", "li", "about", "RDF", "Seq", "value"])
            element.tag = f"{{{RDF}}}{name}"
        case 3:
            element.addnext(copy.deepcopy(element))
        case 4:
            element.extend(document(generator.choice(SPELLINGS[:5]))[0])


def is_passed_over(root):
    """Whether it has one of the faults that the grammar forbids and rdflib lets through."""
    if len(root.xpath("//@*[local-name() = 'ID']")) > 1:
        return True
    for element in root[0].iterdescendants():
        names = {name.rpartition("}")[2] for name in element.attrib} - {"lang", "base", "ID"}
        parent = element.getparent()
        is_node = parent is not root[0] and parent.get(f"{{{RDF}}}parseType") != "Resource"
        if element.text and (len(element) or is_node or names - {"datatype"}):
            return True
        if element.get(f"{{{RDF}}}about") == "2" and not element.base:
            return True  # rdflib completes it with the current folder
        if "datatype" in names and (len(element) or len(names) > 1):
            return True
        if len(element) and names - {"parseType"}:
            return True
    return False


def test_mutated_rdf_is_judged_as_rdflib_judges_it():
    generator, verdicts = random.Random(5), []
    for _ in range(700):
        root = document(generator.choice([s for s in SPELLINGS if "Literal" not in s]))
        for _ in range(generator.randint(1, 2)):
            mutate_rdf(root, generator)
        mine, judge = ours(root), rdflibs(root)
        if mine is not None or not is_passed_over(root):
            assert mine == judge, etree.tostring(root[0])
            verdicts.append(mine is None)
    assert min(verdicts.count(True), verdicts.count(False)) > 100
