"""Files that earlier releases stored still open."""

import json
import shutil
from pathlib import Path

import pytest
from support import OK, ROOT, run
from webdav_server import PASSWORD, USER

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


@pytest.fixture
def enter(tmp_path, monkeypatch):
    """Go into a copy of a folder that version 0.3 stored. Its README.md says what happened."""

    def enter_copy(name):
        copy = shutil.copytree(ROOT / "tests/stored/job-0.3" / name, tmp_path / "moved")
        monkeypatch.chdir(copy)

    return enter_copy


def stored_answer(name):
    return json.loads(Path(name).read_text("utf-8"))


def pick(row, fields):
    return {field: row[field] for field in fields.split()}


def standing(one):
    """What `status --json` says of one Set, without its prose or this system's way with paths."""
    return {
        **pick(one, "job stage accepted outstanding withdrawn discarded"),
        **pick(one, "rejected left_out not_found"),
        "folder": Path(one["folder"]).name,
        "settled": {name: Path(folder).name for name, folder in one["settled"].items()},
        "pieces": [pick(piece, "number label written") for piece in one["pieces"]],
        "reports": [Path(report).name for report in one["reports"]],
        "history": [entry["what"] for entry in one["history"]],
    }


def file_names(paths):
    return sorted(Path(path).name for path in paths)


CLOSED_JOBS = ["closed", "closed-one-report"]


@pytest.mark.parametrize("job", ["open", *CLOSED_JOBS])
def test_a_job_stands_as_it_did_in_version_0_3(enter, job):
    enter(job)
    then = stored_answer("status.json")
    now = run("status", "builds", "--set", "records")

    assert now.outcome == OK
    assert now["complete"] == then["complete"]
    assert file_names(now["keep"]) == file_names(then["keep"])
    assert [standing(one) for one in now["sets"]] == [standing(one) for one in then["sets"]]


@pytest.mark.parametrize("job", ["open", "changed-upload", *CLOSED_JOBS])
def test_the_register_clears_what_it_did_in_version_0_3(enter, job):
    def cleared(register):
        fields = "title identifier sha256 reference accepted"
        return {row["name"]: pick(row, fields) for row in register["destroy"]}

    def kept(register):
        return {row["name"]: row["sha256"] for row in register["keep"]}

    enter(job)
    then = stored_answer("register.json")
    now = run("custody", "register", "builds", "--set", "records")

    assert now.outcome == OK
    assert now["in_doubt"] == then["in_doubt"]
    assert cleared(now) == cleared(then)
    assert kept(now) == kept(then)


@pytest.mark.parametrize("set_paths", [None, "records"])
@pytest.mark.parametrize("job", CLOSED_JOBS)
def test_a_job_that_was_closed_stays_closed(enter, job, set_paths):
    """Each sent two copies under every identifier, but nothing is left to ask about."""
    enter(job)
    status = mediaprep.transfer_status("builds", set_paths=set_paths)

    assert status.is_closed
    assert not status.in_doubt
    assert not status.findings


def test_a_job_that_was_open_stays_open(enter):
    enter("open")
    status = mediaprep.transfer_status("builds", set_paths="records")

    assert not status.is_closed
    assert not status.in_doubt


def test_a_job_from_version_0_3_can_be_carried_on(enter):
    enter("open")
    before = [standing(one) for one in stored_answer("status.json")["sets"]]

    marked = run("mark", "builds/uploaded", "withdrawn", "--veo", "memo.veo", "--set", "records")
    assert marked.outcome == OK

    [uploaded] = [one for one in before if one["folder"] == "uploaded"]
    uploaded.update(stage="accepted", outstanding=[], withdrawn=["memo.veo", "notice.veo"])
    uploaded["history"].append("withdrawn")
    assert [standing(one) for one in run("status", "builds", "--set", "records")["sets"]] == before


def test_what_version_0_3_uploaded_is_still_known_to_differ_from_the_build(enter):
    """The stage is not compared: that version called this Set `built`, although it had gone."""
    enter("changed-upload")
    [then] = stored_answer("status.json")["sets"]
    [now] = run("status", "builds", "--set", "records")["sets"]

    fields = "accepted outstanding settled withdrawn history"
    assert pick(standing(now), fields) == pick(standing(then), fields)


def test_an_upload_by_version_0_3_is_not_sent_twice(enter, server, monkeypatch):
    enter("open")
    uploads = Path("builds/uploaded/mediaprep-uploads.json")
    [trigger] = stored_answer(uploads)["triggers"]
    # That inbox was on another port.
    uploads.write_text(uploads.read_text().replace(trigger["typed"].rstrip("/"), server.url))
    monkeypatch.setenv("MEDIAPREP_PASSWORD", PASSWORD)

    inbox = ("--url", server.url, "--user", USER)
    answer = run("upload", "records/late", "--manifest", "builds/uploaded/manifest.xml", *inbox)

    assert answer.errors == {"already-uploaded"}
    assert not server.puts()


@pytest.mark.parametrize("name", ["first", "resent"])
def test_a_ledger_says_what_it_did_in_version_0_3(enter, name):
    enter(f"archivist/{name}")
    then = stored_answer("verify.json")
    now = run("verify", "--manifest", "manifest.xml", "--ledger", "manifest-ledger.json")

    fields = "ok depth listed verified remaining resend"
    assert pick(now, fields) == pick(then, fields)
    assert now.errors == {finding["code"] for finding in then["findings"]}
    assert now["reasons"].keys() == then["reasons"].keys()
    assert [pick(piece, "number state") for piece in now["pieces"]] == then["pieces"]


@pytest.mark.parametrize(("name", "is_whole"), [("first", False), ("resent", True)])
def test_a_receipt_keeps_what_version_0_3_extracted_and_issued(enter, name, is_whole):
    enter(f"archivist/{name}")
    receipt = mediaprep.follow_receipt("manifest.xml")

    assert receipt.is_whole == is_whole
    assert receipt.ledger.name == "manifest-ledger.json"
    assert sorted(receipt.extracted) == stored_answer("verify.json")["verified"]
    assert [issue.reference for issue in receipt.issued] == ["TR 2026/0001"]
