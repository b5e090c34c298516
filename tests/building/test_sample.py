"""`sample`: a few sound VEOs that stand for the Set."""

import email
import email.policy
from pathlib import Path

from support import DETAILS, OK, contents, rewrite, run, shared, swap, tool, veo, veos_in
from veo_factory import Metadata, signer, write_v2


def sample(source, *options):
    return run("sample", source, "--out", "sample", *DETAILS, *options)


def test_it_covers_the_set_with_few(records):
    veo(records, "pdf.veo", 9000, edit=swap(".txt", ".pdf"))
    rewrite(veo(records, "tif.veo", 1, edit=swap(".txt", ".tif"), title="Hello"), "Hello", "Jello")
    write_v2(records / "old.veo", Metadata(), b"abc" * 9000, by=signer("SHA1withRSA"))
    before, answer = contents(records), sample(records, "--email", "draft.eml")
    assert answer.outcome == OK and not answer.warnings and answer["passed_over"] == 1
    assert {"pdf.veo", "old.veo"} < set(answer["veos"]) and len(answer["veos"]) == 5
    assert len(answer["covers"]["Kinds"]) == 4 and answer["covers"]["Formats"] == ["pdf", "txt"]
    assert veos_in("sample") == {name: before[name] for name in answer["veos"]}
    assert run("verify", "sample").outcome == OK and contents(records) == before
    assert run("status", ".").errors == {"record-unreadable"}
    draft = email.message_from_bytes(Path("draft.eml").read_bytes(), policy=email.policy.default)
    assert {p.get_filename(): p.get_content() for p in draft.iter_attachments()} == contents(
        "sample"
    )
    assert sample(records, "--email", "draft.eml").outcome == OK


def test_its_manifest_is_valid_by_provs_schema(records):
    assert sample(records).outcome == OK
    schema = shared("specs/manifest.xsd")
    assert (
        b"validates" in tool("xmllint", "--noout", "--schema", schema, "sample/manifest.xml").stderr
    )


def test_what_it_lacks_is_said(folder):
    assert sample(folder).errors == {"set-empty"}
    (folder / "cut.veo").touch()
    assert sample(folder).errors == {"sample-impossible"} and not Path("sample").exists()
    veo(folder, "a.veo")
    assert sample(folder, "--strict").status == 1 and not Path("sample").exists()
    assert "no sound File VEO" in sample(folder).says("sample-incomplete")


def test_it_goes_neither_into_the_set_nor_over_other_files(records, discs):
    veo("other", "09-0114-file.veo")
    for out in (records, records / "sample", "other", discs):
        before = contents(".")
        answer = run("sample", records, "--out", out, *DETAILS)
        assert answer.status == 2 and contents(".") == before
    assert sample(records, "--email", discs / "labels.txt").errors == {"output-refused"}


def test_a_real_manifest_beside_its_veos_is_never_replaced(records):
    chosen = sample(records)["veos"]
    Path("sample/manifest.xml").unlink()
    run("manifest", records, *DETAILS, "-o", "sample/manifest.xml")
    before = contents("sample")
    for given in ([records], [Path("sample", name) for name in chosen]):
        assert run("sample", *given, "--out", "sample", *DETAILS).errors == {"output-refused"}
    assert contents("sample") == before
