"""Version 3 VEOs: the rules for Information Objects, their metadata and the history."""

import re

import pytest
from lxml import etree
from support import run, swap, veo
from veo_factory import AS5478, V3_NAMESPACE, Metadata, as5478_package, tag, v3_package, write_v3

from mediaprep.veo import integrity
from mediaprep.veo.v3 import rules
from mediaprep.veo.v3.check import Document

MISSING, INVALID, DOUBTFUL = "metadata-missing", "metadata-invalid", "metadata-doubtful"
STRUCTURE = "structure-invalid"
GOOD = as5478_package(Metadata())


def findings(folder, **options):
    path = write_v3(folder / "a.veo.zip", Metadata(), **options)
    with open(path, "rb") as file:
        return integrity.faults(Document(file, path.stat().st_size), path.name)


def codes(folder, **options):
    return {finding.code for finding in findings(folder, **options)}


def holder(depth, package=GOOD):
    fields = tag("vers:InformationObjectType", "Part") + tag("vers:InformationObjectDepth", depth)
    return tag("vers:InformationObject", fields, package)


def then(*holders):
    return swap("</vers:VEOContent>", "".join(holders) + "</vers:VEOContent>")


def _element(name, change, which):
    def edit(text):
        found = list(re.finditer(rf"<anzs5478:{name}[ >].*?</anzs5478:{name}>", text, re.S))[which]
        return text[: found.start()] + change(found[0]) + text[found.end() :]

    return edit


def without(name, which=0):
    return _element(name, lambda xml: "", which)


def twice(name, which=0):
    return _element(
        name,
        lambda xml: (
            xml
            + (xml if "parseType" in xml else re.sub("( [^>]*)?>", ' xml:lang="en">', xml, count=1))
        ),
        which,
    )


def instead(name, xml):
    return _element(name, lambda _: xml, 0)


def inner(name, *parts):
    return tag(f"anzs5478:{name}", *parts, attributes='rdf:parseType="Resource"')


def leaf(name, value):
    return tag(f"anzs5478:{name}", value)


def entity(kind, *more):
    return inner(
        kind,
        leaf("EntityType", kind) + leaf("Category", "C"),
        inner("Identifier", leaf("IdentifierString", "I")) + inner("Name", leaf("NameWords", "N")),
        inner("DateRange", leaf("StartDate", "2020")),
        *more,
    )


def related(role):
    return inner("RelatedEntity", leaf("AssignedEntityID", "I"), leaf("RelationshipRole", role))


def described(xml, about='rdf:about="urn:x:1"'):
    return tag("rdf:Description", xml, attributes=about)


def in_record(xml):
    return swap("</anzs5478:Record>", xml + "</anzs5478:Record>")


def custom(xml):
    fields = tag("vers:MetadataSchemaIdentifier", "https://example.org/s")
    fields += tag("vers:MetadataSyntaxIdentifier", "https://www.w3.org/TR/xml/")
    return lambda text: text + tag("vers:MetadataPackage", fields, xml)


def custom_rdf(xml):
    return lambda text: text + v3_package("https://example.org/s", xml, 'xmlns:o="urn:o:"')


def beside(xml):
    return lambda text: text + v3_package(AS5478, described(xml))


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        *(
            (change(name, which), code)
            for name in ("EntityType", "Category", "IdentifierString", "NameWords", "DateRange")
            for which in (0, 1)  # in the Record, and in its Relationship
            for change, code in ((without, MISSING), (twice, INVALID))
        ),
        *(
            (change(name), code)
            for name in ("StartDate", "Disposal", "RelatedEntity", "AssignedEntityID")
            for change, code in ((without, MISSING), (twice, INVALID))
        ),
        (_element("Category", lambda xml: xml * 2, 0), None),
        (twice("Identifier"), None),
        (twice("Name"), None),
        (twice("Relationship"), None),
        (twice("Record"), {INVALID, DOUBTFUL}),
        (without("Name"), MISSING),
        (without("RetentionAndDisposalAuthority"), MISSING),
        (without("RelationshipRole"), MISSING),
        (without("DisposalClassID"), DOUBTFUL),
        (
            lambda t: without("DisposalClassID")(t.replace("PROS 07/01", "No Disposal Coverage")),
            None,
        ),
        (instead("Category", leaf("Category", " ")), MISSING),
        (instead("Name", leaf("Name", "Minutes")), MISSING),
        (instead("RelationshipRole", leaf("RelationshipRole", "3")), INVALID),
        (swap(">Relationship<", ">relationship<"), INVALID),
        (swap("anzs5478:Record", "anzs5478:record", -1), MISSING),
        (instead("AssignedEntityID", entity("Mandate")), None),
        (instead("AssignedEntityID", twice("Category")(entity("Agent"))), INVALID),
        (instead("AssignedEntityID", without("NameWords")(entity("Business"))), MISSING),
        (instead("AssignedEntityID", entity("Agent") + leaf("AssignedEntityID", "I")), INVALID),
        (instead("AssignedEntityID", entity("Record") + leaf("AssignedEntityID", "I")), DOUBTFUL),
        (beside(entity("Agent")), DOUBTFUL),
        (beside(entity("Relationship", related("1"), related("2"))), DOUBTFUL),
        (beside(entity("Relationship", related("1"), related("1"))), {INVALID, DOUBTFUL}),
        (beside(without("Category")(entity("Mandate"))), {MISSING, DOUBTFUL}),
        (swap("2024-03-06T15:10:04+11:00", "2024-02-30"), DOUBTFUL),
        (swap("15:10:04+", "15:10:04.5+"), DOUBTFUL),
        (swap("2024-03-06T15:10:04+11:00", "2024-03"), None),
        (swap('about="https://', 'about="not a uri '), INVALID),
        (swap('about="https://', 'about="'), INVALID),
        (swap("%2F", "%Z"), INVALID),
        (swap("rdf:about=", "about="), "structure-irregular"),
        (lambda t: re.sub(' rdf:about=".*?"', "", t), MISSING),
        (swap("VPRS13181/", "VPRSTRIAL/"), DOUBTFUL),
        (swap("rdf-syntax-ns#</", "other</"), INVALID),
        (swap("rdf-syntax-ns#</", "rdf-syntax-ns</"), None),
        (lambda t: t.replace("rdf:", "r:").replace("xmlns:rdf", "xmlns:r"), MISSING),
        (
            lambda t: in_record("<versterms:contextPath/>")(
                t.replace("xmlns:", 'xmlns:versterms="urn:v:" xmlns:', 1)
            ),
            MISSING,
        ),
        (custom("<vers:UseFor>Filtering</vers:UseFor><Colour>red</Colour>"), None),
        (custom("<ContentFile>plan.dwg</ContentFile>"), None),
        (custom("<vers:UseFor/>"), DOUBTFUL),
        (custom(tag("vers:ContextPath", tag("vers:ContextPathDomain", "BCS"))), DOUBTFUL),
        (custom("<vers:Colour>red</vers:Colour>"), DOUBTFUL),
        (custom(""), STRUCTURE),
        (custom_rdf(described("<o:a>x</o:a>")), None),
        (custom_rdf(described("<o:a><o:b>x</o:b></o:a>")), STRUCTURE),
        (custom_rdf(described("<o:a>x</o:a>", 'rdf:about="1"')), INVALID),
        (custom_rdf('<o:Thing rdf:about="urn:x:1"/>'), STRUCTURE),
        (custom_rdf(""), STRUCTURE),
        (custom_rdf(described(tag("o:a", described("<o:b>x</o:b>", "")))), None),
    ],
)
def test_a_package_in_the_first_object_or_a_later_one(folder, edit, expected):
    expected = expected if isinstance(expected, set) else {expected} - {None}
    assert codes(folder, package=edit(GOOD)) == expected
    assert codes(folder, edit=then(holder("0", edit(GOOD)))) == expected


def test_entities_that_refer_to_each_other_in_a_circle(folder):
    agent = entity("Agent", '<anzs5478:Relationship rdf:resource="urn:x:r"/>')
    link = inner("RelatedEntity", agent, leaf("RelationshipRole", "1"))
    body = entity("Relationship", link).partition(">")[2].rpartition("<")[0]
    nested = leaf("Relationship", described(body, 'rdf:about="urn:x:r"'))
    assert codes(folder, package=in_record(nested)(GOOD)) == set()


def test_a_fault_is_worded_the_same_wherever_it_is_and_said_once(folder):
    bad = without("Category")(GOOD)
    [first] = findings(folder, package=bad)
    assert first.message == "its AS/NZS 5478 Record has no Category"
    assert findings(folder, package="\n\n" + bad.replace("0001", "0002")) == [first]
    [later] = findings(folder, edit=then(*[holder("0", bad)] * 3))
    assert later.message == f"Information Object 2 and others: {first.message}"


def test_only_the_first_object_must_have_a_package(folder):
    assert codes(folder, package="") == {MISSING}
    assert codes(folder, edit=then(holder("0", ""))) == {"metadata-outdated"}


@pytest.mark.parametrize(
    ("depths", "is_good"),
    [
        (d, d in ("000", "111", "12321", "1231"))
        for d in ["000", "111", "12321", "1231", "001", "120", "2", "13", "1213"]
    ],
)
def test_depths(folder, depths, is_good):
    def edit(text):
        return then(*map(holder, depths[1:]))(swap("Depth>0", f"Depth>{depths[0]}")(text))

    assert codes(folder, edit=edit) == (set() if is_good else {STRUCTURE})


def test_an_unknown_hash_is_said_once(folder):
    [finding] = findings(folder, edit=swap(">SHA-256<", ">CRC32<"))
    assert finding.code == "algorithm-unknown" and "SHA-512" in finding.message


def test_a_piece_needs_one_file_in_a_long_term_format():
    def warned(*paths):
        files = (tag("vers:ContentFile", tag("vers:PathName", path)) for path in paths)
        xml = holder("0", GOOD + tag("vers:InformationPiece", *files))
        content = etree.fromstring(tag("vers:VEOContent", xml, attributes=V3_NAMESPACE))
        return [finding.code for finding in rules.check_objects(content)]

    assert warned("a.exe", "b.PDF") == []
    assert warned("a.exe") == warned("a.pdf/b") == warned("pdf") == ["format-unsustainable"]


@pytest.mark.parametrize(
    ("date", "is_good"),
    [
        *(
            (d, True)
            for d in ("2024", "2024-03", "2024-02-29", "2024-03-06T15", "2024-03-06T15:10Z")
        ),
        *((f"2024-03-06T15:10:04{end}", True) for end in ("", ".25", ".25-03:30", "+11")),
        *((d, False) for d in ("", "20240306", "2023-02-29", "2024-13", "2024-03-06 15:10")),
        *((f"2024-03-06T{time}", False) for time in ("", "25:00", "151004", "15:10:04+1100")),
    ],
)
def test_the_date_of_every_event(date, is_good):
    rest = "".join(tag(f"vers:{name}", "x") for name in ("EventType", "Initiator", "Description"))
    events = (tag("vers:Event", tag("vers:EventDateTime", d), rest) for d in ("2020", date))
    xml = tag("vers:VEOHistory", tag("vers:Version", "3.0"), *events, attributes=V3_NAMESPACE)
    found = rules.check_file(etree.fromstring(xml), "VEOHistory", "VEOHistory.xml")
    assert [finding.code for finding in found] == ([] if is_good else [INVALID])


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (swap("2007", "2007-07-16T19:20+10:00"), None),
        (swap("dcterms:date>", "dcterms:modified>", -1), None),
        (swap("2007", "1/2/2007"), DOUBTFUL),
        *((swap(f":{n}>", ":other>", -1), MISSING) for n in ("creator", "title", "date")),
        (swap(":identifier>", ":Identifier>", -1), MISSING),
        (swap(">I<", "> <"), MISSING),
        (
            swap(">C<", '><rdf:Description rdf:about="urn:x:2" dcterms:title="C"/><'),
            "ingest-may-fail",
        ),
        (
            swap("</rdf:RDF>", described("<dcterms:subject>S</dcterms:subject>") + "</rdf:RDF>"),
            None,
        ),
        (swap("dcterms", "d", -1), STRUCTURE),
    ],
)
def test_agls(folder, edit, expected):
    values = {"creator": "C", "title": "T", "identifier": "I", "date": "2007"}
    xml = described("".join(tag(f"dcterms:{name}", value) for name, value in values.items()))
    package = v3_package(
        "http://prov.vic.gov.au/vers/schema/AGLS", xml, 'xmlns:dcterms="http://purl.org/dc/terms/"'
    )
    assert codes(folder, package=edit(package)) - {"metadata-outdated"} == {expected} - {None}


@pytest.mark.parametrize("wrapper", ["r:RDF", None])
def test_custom_rdf_with_another_prefix_or_wrapper_is_not_read(folder, wrapper):
    inner = "<o:a><o:b>x</o:b><o:c>y</o:c></o:a>"
    rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    spaces = f'xmlns:r="{rdf}" xmlns:o="urn:o:"'
    body = tag("r:Description", inner, attributes=f'{spaces} r:about="urn:x:1"')
    package = tag(
        "vers:MetadataPackage",
        tag("vers:MetadataSchemaIdentifier", "https://example.org/s"),
        tag("vers:MetadataSyntaxIdentifier", rdf),
        tag(wrapper, body, attributes=spaces) if wrapper else body,
    )
    end = "</vers:MetadataPackage>"
    answer = run("check", veo(folder, "a.veo.zip", edit=swap(end, end + package)))
    assert answer["ok"] and "structure-irregular" in answer.warnings
