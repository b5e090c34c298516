"""Files that earlier releases stored still open."""

import json
import shutil
from pathlib import Path

import pytest
from support import OK, ROOT, run

import mediaprep


@pytest.fixture
def stored(out):
    return shutil.copytree(ROOT / "tests/stored/format-1", out)


def test_format_1(stored):
    build = mediaprep.load_build(stored)
    assert [str(volume.label) for volume in build.volumes] == [
        f"TR 2026/0001 VA2876 20261217 {number}/2" for number in (1, 2)
    ]
    assert build.veos[0].description.title == "Mill Creek culvert renewal"
    assert run("tape", stored, "--device", "aws:x", "--dry-run")["remaining"] == [2]
    answer = run("verify", stored / "manifest.xml", "--ledger", stored / "ledger.json")
    assert (answer.errors, answer["remaining"]) == ({"volumes-remaining"}, [2])
    assert run("report", stored, "-o", "page.html").outcome == OK


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data.update(format=2),
        lambda data: data.pop("veos"),
        lambda data: data["veos"][0].update(name="../a.veo"),
        lambda data: data["volumes"][0].update(file="../../a.veo"),
    ],
)
def test_a_record_that_is_newer_or_damaged_is_refused(stored, spoil):
    data = json.loads((stored / "transfer.json").read_text())
    spoil(data)
    (stored / "transfer.json").write_text(json.dumps(data))
    assert run("report", stored, "-o", "page.html").outcome == (2, {"record-unreadable"})


@pytest.fixture
def two_sets(tmp_path):
    shutil.copytree(ROOT / "tests/stored/two-sets", tmp_path, dirs_exist_ok=True)


@pytest.mark.usefixtures("two_sets")
@pytest.mark.parametrize("where", [(), ("--set", "set")])
def test_two_sets_stand_as_they_did_in_version_0_2(where):
    then, now = json.loads(Path("status.json").read_text()), run("status", ".", *where)
    assert now["complete"] and now.warnings == (set() if where else {"veo-not-found"})
    for old, new in zip(then["sets"], now["sets"], strict=True):
        same = old.keys() - {"next", "command", "reports"}
        assert {field: new[field] for field in same} == {field: old[field] for field in same}


@pytest.mark.usefixtures("two_sets")
def test_a_report_that_version_0_2_may_have_misfiled_needs_a_word_before_it_clears():
    def kept():
        return [row.name for row in mediaprep.make_register(".", set_paths="set").keep]

    assert kept() == ["b.veo"]  # the two Sets hold different bytes for it
    assert run(*run("status", "second", "--set", "set")["sets"][0]["command"]).outcome == OK
    assert kept() == []
