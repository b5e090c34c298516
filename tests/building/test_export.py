"""`export`, judged by rdflib."""

import hashlib
from urllib.parse import unquote

import rdflib
from support import OK, build, run, shared, veo

QUERY = """
PREFIX tna: <http://nationalarchives.gov.uk/metadata/tna#>
PREFIX dcterms: <http://purl.org/dc/terms/>
SELECT * WHERE {
  ?veo a ?kind; tna:cataloguing ?about;
       tna:digitalFile [ a tna:DigitalFile; tna:filePathAndName ?path; tna:sha256Checksum ?sha256 ].
  ?about a tna:Cataloguing; dcterms:title ?title; tna:departmentIdentifier ?agency.
  OPTIONAL { ?about tna:parentIdentifier ?parent }
  OPTIONAL { ?about dcterms:rights ?rights }
  OPTIONAL { ?about dcterms:accessRights ?access }
  OPTIONAL { ?about dcterms:coverage [ a tna:CoveringDates; tna:startDate ?start ] }
  OPTIONAL { ?about dcterms:coverage [ tna:endDate ?end ] }
}"""


def exported(out):
    answer = run("export", out, "-o", "records.rdf")
    assert answer.outcome == OK
    found = rdflib.Graph().parse("records.rdf", format="xml").query(QUERY)
    rows = [{key: str(value) for key, value in row.asdict().items()} for row in found]
    assert len(rows) == answer["folders"] + answer["records"]
    return answer, {unquote(row["path"]).partition("/")[2]: row for row in rows}


def test_the_samples(records, discs):
    answer, rows = exported(discs)
    assert (answer["folders"], answer["records"]) == (4, 9)
    for name, row in rows.items():
        assert row["sha256"] == hashlib.sha256((records / name).read_bytes()).hexdigest()
        assert (row["rights"], row["agency"]) == ("Copyright State of Victoria", "2876")
        assert (discs / row["path"].partition("/")[0]).is_file()
        if "-file" in name:
            assert row["kind"].endswith("#DigitalFolder") and "parent" not in row
            assert row["start"] < row["end"]
        else:
            [file] = [r for n, r in rows.items() if n.startswith(name[:7] + "-file")]
            assert row["kind"].endswith("#BornDigitalRecord") and "end" not in row
            assert file["veo"] == f"urn:uuid:{row['parent']}"


def test_text_stays_text_and_no_parent_is_guessed(folder, out):
    title = '</dcterms:title> & "é" ]]>'
    veo(folder, "a #%&é.veo", title=title, file="absent")
    for name, record in (("one.veo", None), ("two.veo", None), ("b.veo", "B")):
        veo(folder, name, record=record, title=name)
    build(folder, out)
    answer, rows = exported(out)
    assert rows["a #%&é.veo"]["title"] == title and not any("parent" in r for r in rows.values())
    assert answer.warnings == {"file-veo-absent", "duplicate-identifier"}
    assert run("export", out, "-o", out / "manifest.xml").outcome == (2, {"output-refused"})


def test_what_real_veos_do_not_say_is_left_unsaid(out):
    build(shared("veos"), out, "--no-images")
    _, rows = exported(out)
    assert len(rows) == 15 and "access" not in rows["v2-000-minVEO-F.veo"]
    with open("records.rdf", encoding="utf-8") as file:
        assert not any("Not specified" in line or "No classification" in line for line in file)
