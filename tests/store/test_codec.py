"""Every stored file is decoded in one place, and a fault in one names the file."""

import json
import os
import shutil
from pathlib import Path

import pytest
from support import OK, ROOT, WINDOWS, build, run, veo

JOB = ROOT / "tests/stored/job-0.3/open/builds"


@pytest.mark.parametrize("wrong", ["missing", "mistyped"])
@pytest.mark.parametrize(
    ("file", "rows", "field"),
    [
        ("transfer.json", "veos", "size"),
        ("transfer.json", "veos", "sha256"),
        ("transfer.json", "volumes", "bytes"),
        ("history.json", "events", "edition"),
        ("history.json", "events", "what"),
        ("custody/kept.json", "reports", "any_report"),
        ("written.json", "pieces", "time"),
    ],
)
def test_a_missing_field_or_a_wrong_type_is_a_finding_that_names_the_file(file, rows, field, wrong):
    path = shutil.copytree(JOB / "first", Path("first")) / file
    data = json.loads(path.read_text("utf-8"))
    if wrong == "missing":
        del data[rows][0][field]
    else:
        data[rows][0][field] = ["a list"]
    path.write_text(json.dumps(data), "utf-8")

    findings = run("status", "first")["findings"]
    assert str(path) in [finding["file"] for finding in findings]
    assert "internal-error" not in [finding["code"] for finding in findings]


def test_adding_to_a_history_leaves_its_earlier_rows_as_they_are():
    path = shutil.copytree(JOB / "first", Path("first")) / "history.json"
    before = json.loads(path.read_text("utf-8"))["events"]
    assert run("mark", "first", "sent").outcome == OK
    *earlier, added = json.loads(path.read_text("utf-8"))["events"]
    assert earlier == before and before[0].keys() <= added.keys()


@pytest.mark.skipif(WINDOWS, reason="its file names are always Unicode")
def test_a_path_that_is_not_utf_8_is_stored_and_read_back():
    odd = Path(os.fsdecode(b"caf\xe9"))
    path = veo(odd, "a.veo")
    build(odd, "out")
    assert run("mark", "out", "withdrawn", "--veo", path).outcome == OK
    assert run("status", "out")["sets"][0]["withdrawn"] == ["a.veo"]
