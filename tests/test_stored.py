"""Files that earlier releases stored still open."""

import json
import shutil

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
