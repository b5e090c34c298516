"""`show`: what a VEO is, and its documents, against lxml's and zipfile's own reading."""

import base64
import random
import zipfile
from pathlib import Path

import pytest
from lxml import etree
from support import OK, contents, flip, rewrite, run, shared, swap, text_run, veo
from veo_factory import Metadata, write_v2

import mediaprep
from mediaprep.veo.particulars import Document, safely_named


def held_in(path):
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as packed:
            return {packed.read(name) for name in packed.namelist()}
    tree = etree.parse(path, etree.XMLParser(huge_tree=True, load_dtd=False, recover=True))
    texts = [data.text or "" for data in tree.iter("{*}DocumentData")]
    return {text.encode() if "." in text else base64.b64decode(text) for text in texts}


def test_the_documents_of_provs_own_veos(tmp_path):
    saved = 0
    for path in sorted(shared("veos").glob("v[23]/*")):
        shown = mediaprep.show_veo(path, among=[], documents=tmp_path / path.stem)
        assert shown.title and shown.identifier and shown.history and shown.signatures[0].issuer
        assert [file.stat().st_size for file in shown.saved] == [d.size for d in shown.documents]
        assert {file.read_bytes() for file in shown.saved} <= held_in(path) - {b""}
        saved += len(shown.saved)
    assert saved > 15


@pytest.mark.parametrize(
    ("name", "related"),
    [
        ("09-0114-file.veo", [f"09-0114-record-{n}.veo" for n in (1, 2, 3)]),
        ("09-0114-record-2.veo", ["09-0114-file.veo"]),
        ("23-0450-file.veo.zip", [f"23-0450-record-{n}.veo.zip" for n in (1, 2)]),
        ("23-0450-record-1.veo.zip", ["23-0450-file.veo.zip"]),
    ],
)
def test_its_file_veo_or_its_records(records, name, related):
    answer = run("show", records / name)
    assert answer.outcome == OK and answer["related"] == related
    assert answer["signatures"][0]["certificate"] == "Example Water Authority"
    Path("alone").mkdir()
    alone = (records / name).rename(Path("alone", name))
    assert related[0] in text_run("show", alone, "--set", records).output


@pytest.mark.parametrize("filler", ["<!-- a -->", "&#10;", "<![CDATA[ ]]>", "<?a b?>", "\r\n"])
def test_content_is_decoded_across_chunks_and_markup(tmp_path, filler):
    data = random.Random(1).randbytes(1_600_001)
    path = write_v2(tmp_path / "a.veo", Metadata(), data)
    line = base64.b64encode(data[570:627])
    rewrite(path, line, line[:7] + filler.encode() + line[7:])
    shown = mediaprep.show_veo(path)
    assert b"".join(shown.read(shown.documents[0].name)) == data


def test_it_shows_what_it_can_of_a_faulty_veo(folder):
    path = veo(folder, "cut.veo", 9000, title="Minutes")
    path.write_bytes(path.read_bytes()[:-3000])
    answer = run("show", path, "--documents", "got")
    assert answer.errors == {"veo-truncated", "document-unsaved"} and answer["title"] == "Minutes"
    assert answer["documents"][0]["size"] is None and answer["signatures"] and not contents("got")
    flip(path := veo(folder, "bad.veo.zip", 9000), 4000)
    answer = run("show", path, "--documents", "got")
    assert "content-damaged" in answer.errors and answer["history"] and not contents("got")
    for data in (b"", b"PK\3\4", b"<a>", b"\xff" * 99):
        path.write_bytes(data)
        answer = run("show", path)
        assert answer.status == 1 and answer["documents"] == answer["signatures"] == []
    assert run("show", folder).status == run("show", "absent.veo").status == 2


def test_no_file_is_replaced(folder):
    one, other = veo(folder, "a.veo", title="Same"), veo(folder, "b.veo", title="Same")
    for path in (one, other, one):
        assert run("show", path, "--documents", "got").outcome == OK
    assert sorted(contents("got")) == ["Same (2).txt", "Same.txt"]


def test_a_hostile_name_stays_in_the_folder(folder):
    source = "<vers:SourceFileIdentifier>..\\..//../x\u202e.veo</vers:SourceFileIdentifier>"
    path = veo(folder, "a.veo", edit=swap("<vers:FileRendering>", f"{source}<vers:FileRendering>"))
    assert run("show", path, "--documents", "got")["saved"] == [str(Path("got/x_.veo.txt"))]
    typed = ("../a", "A", "con", "transfer.toml", "x.veo", ".", "é" * 300, "a:b", "Thumbs.db", "a")
    assert [d.name for d in safely_named(Document(name, "", "") for name in typed)] == [
        *("_a", "A", "document con", "document transfer.toml", "x.veo.bin", "document"),
        *("é" * 50, "a_b", "document Thumbs.db", "a (2)"),
    ]
