"""Reading a VEO's metadata for the manifest."""

import io
import json
import re
import zipfile

import pytest
from support import DETAILS, OK, rewrite, run, shared, swap, veo
from veo_factory import AS5478, Metadata, v2_signed_object, v3_package, write_v3

from mediaprep.manifest.read import read_manifest
from mediaprep.veo.describe import describe

AGLS = 'xmlns:dc="http://purl.org/dc/terms/" xmlns:agls="http://www.agls.gov.au/agls/terms/"'


def described(path):
    with open(path, "rb") as file:
        return describe(file, path.stat().st_size)


def with_rdf(folder, rdf, schema=AS5478, namespaces=f'xmlns:a="{AS5478}"', record="R1"):
    package = v3_package(schema, rdf, namespaces)
    return described(write_v3(folder / "a.veo.zip", Metadata(record=record), package=package))


def test_provs_veos_give_the_expected_values(tmp_path):
    expected = json.loads(shared("veos/expected.json").read_text())
    assert run("manifest", shared("veos"), *DETAILS, "-o", "m.xml").outcome == OK
    manifest, findings = read_manifest(tmp_path / "m.xml")
    actual = {item.name: [list(item.files), *item[2:]] for item in manifest.items}
    assert actual == {name: list(values.values()) for name, values in expected.items()}
    assert len(actual) == 15 and not findings


def test_several_file_identifiers_and_subjects(folder):
    def edit(text):
        subject = "<vers:Subject><vers:KeywordLevel>1</vers:KeywordLevel><vers:Keyword>{}</vers:Keyword></vers:Subject>"
        text = re.sub(
            "<naa:Function>.*</naa:Function>",
            subject.format("A") + subject.format("B"),
            text,
            flags=re.S,
        )
        extra = "<vers:FileIdentifier><vers:Text> second\n id </vers:Text></vers:FileIdentifier>"
        return swap("<vers:VERSRecordIdentifier>", extra + "<vers:VERSRecordIdentifier>")(text)

    description = described(veo(folder, "a.veo", edit=edit))
    assert description.identifier.files == ("24/0001", "second id")
    assert description.classification == "(1 A) (1 B)"


def test_metadata_after_the_content_and_after_an_embedded_veo(folder):
    def edit(text):
        metadata = re.search("<vers:RecordMetadata>.*</vers:RecordMetadata>", text, re.S)[0]
        inner = v2_signed_object(Metadata(title="Embedded"), "x")
        nested = f"<vers:VERSEncapsulatedObject>{inner}</vers:VERSEncapsulatedObject>"
        text = text.replace(metadata, "").replace("</vers:Record>", metadata + "</vers:Record>")
        return swap("</vers:DocumentData>", nested + "</vers:DocumentData>")(text)

    assert described(veo(folder, "a.veo", 900_000, edit, title="Own")).title == "Own"


def test_the_content_is_not_read(folder):
    class Counting(io.BytesIO):
        taken = 0

        def read(self, size=-1):
            data = super().read(size)
            self.taken += len(data)
            return data

    data = veo(folder, "a.veo", 3_000_000).read_bytes()
    stream = Counting(data)
    describe(stream, len(data))
    assert stream.taken < 50_000


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("UTF-8", "windows-1252").encode("cp1252"),
        lambda text: re.sub(r"\bvers(?=[:=])", "v", text).encode(),
        lambda text: (text + "\n<!-- exported -->\n\n").encode(),
        lambda text: (text + f"<!-- {'long ' * 1000} --><?note a?>").encode(),
        lambda text: (text + f"<!-- {'long ' * 7_000_000} -->").encode(),
        lambda text: (text + "<!-- </vers:VERSEncapsulatedObject> -->" + "\n" * 5000).encode(),
    ],
)
def test_other_savings_read_the_same(folder, save):
    path = veo(folder, "a.veo", title="Café")
    expected = described(path)
    path.write_bytes(save(path.read_text("utf-8")))
    assert described(path) == expected


@pytest.mark.parametrize(
    ("save", "code", "cause"),
    [
        (lambda text: text.encode("utf-16"), "veo-unreadable", "UTF-16"),
        (lambda text: text.encode("cp1252"), "veo-unreadable", "Windows-1252"),
        (lambda text: b"\n" + text.encode(), "veo-unreadable", "start of the document"),
        (lambda text: text.encode()[:-200], "veo-truncated", "does not end"),
        (lambda text: text.encode() + b"junk", "veo-truncated", "follows"),
        (lambda text: text.encode() + b"junk<!-- -->", "veo-truncated", "follows"),
        (lambda text: text.encode()[:-200] + b"<!-- -->", "veo-truncated", "does not end"),
        (lambda text: text.encode() + b"<!-- cut", "veo-truncated", "follows"),
        (lambda text: b"", "veo-truncated", "empty"),
        (lambda text: b"<html/>", "veo-unreadable", "neither"),
        (lambda text: text.replace("Café", " ").encode(), "metadata-missing", "TitleWords"),
        (lambda text: text.replace("</naa:Agent>", "").encode(), "veo-unreadable", "mismatch"),
    ],
)
def test_faulty_files_are_named_with_their_cause(folder, save, code, cause):
    path = veo(folder, "a.veo", title="Café")
    path.write_bytes(save(path.read_text("utf-8")))
    answer = run("plan", folder)
    assert answer.outcome == (1, {code})
    assert answer.files(code) == ["a.veo"] and cause in answer.says(code)


def test_no_dtd_or_entity_is_loaded(folder, tmp_path):
    (tmp_path / "vers.dtd").write_text("<!this would stop a parser")
    (tmp_path / "secret.txt").write_text("classified")
    path = veo(folder, "a.veo", title="TITLE")
    rewrite(path, '"vers.dtd"', f'"{tmp_path / "vers.dtd"}"')
    assert run("plan", folder).outcome == run("check", folder).outcome == OK
    rewrite(path, '.dtd">', f'.dtd" [<!ENTITY x SYSTEM "{(tmp_path / "secret.txt").as_uri()}">]>')
    rewrite(path, "TITLE", "&x;")
    answer = run("manifest", folder, *DETAILS)
    assert answer.errors == {"veo-unreadable"} and "classified" not in json.dumps(answer.data)


@pytest.mark.parametrize(
    "rdf",
    [
        """<rdf:Description rdf:about="u:x"><a:Record rdf:parseType="Resource">
           <a:Identifier rdf:parseType="Resource"><a:IdentifierString>I</a:IdentifierString></a:Identifier>
           <a:Name rdf:parseType="Resource"><a:NameWords>T</a:NameWords></a:Name>
           </a:Record></rdf:Description>""",
        """<a:Record rdf:about="u:x"><a:Identifier a:IdentifierString="I"/>
           <a:Name><rdf:Description><a:NameWords>T</a:NameWords></rdf:Description></a:Name></a:Record>""",
        f"""<rdf:Description rdf:nodeID="n" a:NameWords="T"/>
            <rdf:Description rdf:about="u:x"><rdf:type rdf:resource="{AS5478}#Record"/>
            <a:Name rdf:nodeID="n"/></rdf:Description>
            <rdf:Description rdf:about="u:x"><a:Identifier a:IdentifierString="I"/></rdf:Description>""",
        """<a:Agent rdf:about="u:a"><a:Name a:NameWords="Wrong"/></a:Agent>
           <a:Record rdf:about="https://example.org/series/I"><a:Name><a:NameWords>T</a:NameWords></a:Name>
           </a:Record>""",
        """<a:Record rdf:about="u:other"><a:Name a:NameWords="Wrong"/></a:Record>
           <a:Record rdf:about="u:x/I"><a:Name a:NameWords="T"/><a:Relationship rdf:parseType="Resource">
           <a:RelatedEntity rdf:resource="u:other"/></a:Relationship></a:Record>""",
    ],
)  # fmt: skip
def test_rdf_spellings_give_the_same_values(folder, rdf):
    description = with_rdf(folder, rdf)
    assert (description.identifier.files, description.title) == (("I",), "T")


def test_agls_mapping(folder):
    rdf = """<rdf:Description rdf:about="u:x" dc:title="T" dc:accessRights="Closed">
        <dc:identifier rdf:resource="https://example.org/1"/>
        <dc:subject><rdf:Bag><rdf:li>A</rdf:li><rdf:li>B</rdf:li></rdf:Bag></dc:subject>
        <dc:issued>1999</dc:issued><dc:created>start=2001-02-03; end=2002; name=x</dc:created>
        <agls:disposalAction>Keep</agls:disposalAction></rdf:Description>"""
    found = with_rdf(folder, rdf, "http://prov.vic.gov.au/vers/schema/AGLS", AGLS, record=None)
    assert found.identifier == (None, None, ("https://example.org/1",), None)
    assert found[3:9] == ("T", "A; B", "Closed", "Keep", "2001-02-03", "2002")


def test_context_path_is_the_last_resort_for_classification(folder):
    rdf = """<a:Record rdf:about="u:x"><a:Name a:NameWords="T"/><a:contextPath rdf:parseType="Resource">
        <a:contextPathValue>Roads/Bridges</a:contextPathValue></a:contextPath></a:Record>"""
    assert with_rdf(folder, rdf).classification == "Roads/Bridges"


def test_backslashes_and_a_renamed_file(folder):
    original = veo(folder.parent, "first name.veo.zip")
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(folder / "b.veo.zip", "w") as new:
        for name in old.namelist():
            new.writestr(name.replace("/", "\\"), old.read(name))
    assert described(folder / "b.veo.zip") == described(original)
    assert run("check", folder).outcome == (1, {"veo-renamed"})


def test_faulty_zips(folder):
    cut = veo(folder, "cut.veo.zip")
    cut.write_bytes(cut.read_bytes()[:-100])
    with zipfile.ZipFile(folder / "other.veo.zip", "w") as archive:
        archive.writestr("letter.txt", "hello")
    write_v3(folder / "bare.veo.zip", Metadata(), package="")
    assert {(f["file"], f["code"]) for f in run("plan", folder)["findings"]} == {
        ("cut.veo.zip", "veo-truncated"),
        ("other.veo.zip", "veo-unreadable"),
        ("bare.veo.zip", "metadata-missing"),
    }
