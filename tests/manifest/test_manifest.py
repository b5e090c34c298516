"""Writing the manifest, and our schema against PROV's."""

import copy
import re

import pytest
from lxml import etree
from support import DETAILS, OK, ON_DISCS, SAMPLES, run, shared, text_run, tool, veo

from mediaprep.manifest import schema
from mediaprep.manifest.read import read_manifest

VALUES = [
    *("", " ", "0", "-1", "+7", " 7 ", "1.0", "x", "999000000", "999000001", "-0"),
    *("VPRS", " VPRS", "P", "PQ", "PQR", "p", "CD", "DVD", "DDS TAPE", "LTO TAPE", "LTO", "CD "),
    *("TR 2026/0001", "TR\t2026/0001", "TR 6/2006", "tr 2026/0001", "TR 2026/00011"),
    *("2026-12-17", "2026-02-30", "2026-12-17T10:00:00", "2026-12-17T10:00+10:00"),
    *("é" * length for length in (15, 16, 22, 23, 256, 257, 1024, 1025)),
]


def mutations(root):
    yield root
    for index in range(1, len(list(root.iter()))):
        changes = [
            lambda e: e.getparent().remove(e),
            lambda e: e.addnext(copy.deepcopy(e)),
            lambda e: e.getparent().append(e),
            lambda e: e.append(etree.Element(e.tag)),
            lambda e: e.set("extra", "1"),
            lambda e: setattr(e, "tag", etree.QName(e).localname),
            lambda e: (e.clear(), e.set("{http://www.w3.org/2001/XMLSchema-instance}nil", "true")),
            *(lambda e, v=v: (e.attrib.clear(), setattr(e, "text", v)) for v in VALUES),
        ]
        for change in changes:
            mutant = copy.deepcopy(root)
            change(list(mutant.iter())[index])
            yield mutant


@pytest.mark.parametrize("options", [(), ON_DISCS])
def test_our_schema_accepts_and_rejects_what_provs_does(folder, options):
    theirs, ours = etree.XMLSchema(file=str(shared("specs/manifest.xsd"))), schema.load()
    veo(folder, "a.veo")
    root = etree.fromstring(run("manifest", folder, *DETAILS, *options)["xml"].encode())
    verdicts = []
    for mutant in mutations(root):
        verdicts.append(theirs.validate(mutant))
        assert (not schema.violations([etree.tostring(mutant)], ours)) == verdicts[-1], (
            etree.tostring(mutant)
        )
    assert verdicts[0] and 100 < sum(verdicts) < len(verdicts) - 100


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--electronic"], "<dam:electronic_transfer>"),
        ([], "<dam:media_item_total_number>3<"),
        (["--media", "dds2"], ">DDS TAPE<"),
        (["--media", "lto5"], ">LTO TAPE<"),
        (["--media", "drive"], "<dam:electronic_transfer>"),
    ],
)
def test_standard_output_is_a_valid_manifest(options, expected):
    result = text_run("manifest", SAMPLES, *options)
    assert result.stdout.startswith('<?xml version="1.0" encoding="UTF-8" standalone="no"?>')
    assert expected in result.stdout and "<dam:consignment_number>0001<" in result.stdout
    tool(
        "xmllint",
        "--noout",
        "--schema",
        shared("specs/manifest.xsd"),
        "-",
        input=result.stdout_bytes,
    )


def test_long_values_are_cut_by_characters_with_warnings(folder, tmp_path):
    for name in ("north", "south"):
        veo(folder, f"{name}.veo", record=f"{name}-2009-BRIDGES-000123", title="<&é" * 400)
    veo(folder, "vague.veo", date="some time in the winter of 2003")
    answer = run("manifest", folder, *DETAILS, "-o", "m.xml")
    assert answer.warnings == {"identifier-truncated", "identifier-collision", "text-truncated"}
    north, _, vague = read_manifest(tmp_path / "m.xml")[0].items
    assert (north.record, north.title, vague.start) == (
        "-BRIDGES-000123",
        ("<&é" * 400)[:1024],
        None,
    )
    assert run("verify", folder, "--manifest", "m.xml").outcome == OK


def test_subfolders_as_an_existing_split(folder):
    for name in ("disc10/c.veo", "disc2/a.veo", "disc2/deep/b.veo"):
        veo(folder, name)
    result = text_run("manifest", folder, *DETAILS, "--media", "cd")
    assert re.findall(r"media_item_number>(\d+)<", result.stdout) == ["1", "2"]
    assert "piece 2 is the folder disc10" in result.stderr
    too_small = run("manifest", folder, *DETAILS, "--media", "cd", "--capacity", "80kB")
    assert too_small.files("volume-too-big") == ["disc2"]
    veo(folder, "loose.veo")
    (folder / "disc3").mkdir()
    assert len(run("manifest", folder, *DETAILS, "--media", "cd").found("split-unclear")) == 2


def test_another_schema(records, out, tmp_path):
    provs = shared("specs/manifest.xsd")
    assert run("manifest", records, *DETAILS, "--schema", provs).outcome == OK
    (tmp_path / "strict.xsd").write_text(provs.read_text().replace('"1024"', '"5"'))
    answer = run("build", records, "--out", out, *DETAILS, "--schema", "strict.xsd")
    assert answer.outcome == (1, {"manifest-invalid"}) and not out.exists()
    (tmp_path / "junk.xsd").write_text("<a/>")
    assert run("manifest", records, *DETAILS, "--schema", "junk.xsd").status == 2


@pytest.mark.parametrize(
    "target", ["records/09-0114-file.veo", "out/manifest.xml", "out", "a/b.xml"]
)
def test_the_output_never_replaces_a_veo_or_a_build(records, discs, target):
    assert run("manifest", records, *DETAILS, "-o", target).outcome == (2, {"output-refused"})
