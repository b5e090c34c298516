"""`custody register` and `mark`: what may be destroyed, and what only a person knows."""

import csv
import hashlib
import os
import shutil
from datetime import date
from pathlib import Path

import pytest
from lxml import html
from support import DETAILS, OK, ROOT, build, contents, run, text_run, veo
from test_status import keep, saved, sent, status

import mediaprep


@pytest.fixture(autouse=True)
def _pair(folder, out):
    for name in "ab":
        veo(folder, f"{name}.veo", record=name.upper(), title=f"=<b>{name}</b>")
    build(folder, out, "--media", "drive", "--capacity", "1MB", "--date", "2026-03-19")


def cleared(*arguments):
    answer = run("custody", "register", *(arguments or ["out"]))
    assert answer.outcome == OK
    return [row["name"] for row in answer["destroy"]]


def export_again(path, **metadata):
    """With the size and time that it had."""
    before = path.stat()
    veo(path.parent, path.name, **metadata)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size


def test_the_register_has_every_file_as_csv_and_as_a_page_to_sign(folder, out):
    sent(out)
    keep(saved("report.xml", "A", reference="TR 2026/0001 batch 4"), out)
    veo(folder, "late.veo", record="L", title="Late")
    (folder / "notes.txt").write_text("no VEO")
    before = contents(folder)
    answer = run("custody", "register", out, "-o", "r.csv", "--html", "r.html")
    assert (answer.outcome, answer.warnings) == (OK, {"veo-unsent", "files-unlisted"})
    b, late, a = csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines())
    assert a == {
        "action": "destroy",
        "why": "Accepted by PROV",
        "path": str(folder / "a.veo"),
        "name": "a.veo",
        "title": "'=<b>a</b>",
        "identifier": "agency 2876, series 13181, file 24/0001, record A",
        "sha256": hashlib.sha256(before["a.veo"]).hexdigest(),
        "set": "out",
        "piece": "TR 2026/0001 VA2876 20260319 1/1",
        "reference": "TR 2026/0001 batch 4",
        "accepted": str(date.today()),
        "word": f"Marked as sent on {date.today()}",
    }
    assert (b["action"], b["why"], b["set"]) == ("keep", "Not accepted by PROV", "out")
    assert (late["action"], late["title"], late["set"]) == ("keep", "Late", "")
    page = html.parse("r.html").getroot()
    assert len(page.xpath("//table[@class='whole']/tbody/tr")) == 3
    assert "=<b>a</b>" in page.text_content() and "Signature" in page.text_content()
    assert contents(folder) == before


def test_only_the_bytes_count(folder, out, tmp_path):
    sent(out)
    keep(saved("report.xml", "A", "B"), out)
    (folder / "a.veo").rename(folder / "renamed.veo")
    export_again(folder / "b.veo", record="B", title="=<b>B</b>")
    assert cleared() == ["renamed.veo"]
    folder.rename("moved")
    assert cleared() == [] and cleared("out", "--set", "moved") == ["renamed.veo"]
    assert run("custody", "register", out, "--set", "absent").outcome == (2, {"path-unreadable"})


def test_a_report_that_came_before_any_piece_clears_nothing_until_a_person_speaks(out):
    assert keep(saved("practice.xml", "A", "B"), out, "--strict").outcome == OK
    assert "nothing is recorded as sent" in text_run("status", out).stdout
    Path("usb").mkdir()
    run("copy", out, "--to", "usb")
    assert cleared() == []
    run(*status(out)["command"])
    assert cleared() == ["a.veo", "b.veo"]


def test_what_is_not_found_is_a_warning_until_it_is_marked_destroyed(folder, out):
    sent(out)
    keep(saved("report.xml", "A"), out)
    shutil.rmtree(folder)
    assert "a.veo, b.veo" in run("status", out).says("veo-not-found")
    assert "b.veo" in run("mark", out, "destroyed").says("mark-doubtful")
    assert "1 VEO (b.veo)" in run("status", out).says("veo-not-found")
    run("mark", out, "withdrawn", "--veo", "b.veo", "--why", "Shredded\nin error")
    assert run("status", out, "--strict")["complete"]
    assert run("custody", "reconcile", "--transfer", out, "--strict").outcome == OK
    one = status(out)
    assert one["action"] == "closed" and one["history"][-1]["text"].endswith("Shredded in error")
    assert [e["what"] for e in one["history"]] == [
        "built",
        "sent",
        "report",
        "destroyed",
        "withdrawn",
    ]


@pytest.mark.parametrize(
    "command", [("status", "out"), ("custody", "reconcile", "--transfer", "out")]
)
def test_a_set_that_has_moved_is_not_called_complete_until_it_is_named(folder, out, command):
    sent(out)
    keep(saved("report.xml", "A", "B"), out)
    folder.rename("moved")
    assert text_run(*command).stdout.splitlines()[-1].startswith("NOT COMPARED")
    assert run(*command, "--strict").status == 1
    assert run(*command, "--strict", "--set", "moved").outcome == OK


@pytest.mark.parametrize("is_confirmed", [False, True])
def test_a_confirmed_list_withdraws_what_is_no_record(out, is_confirmed):
    sent(out)
    Path("list.csv").write_text("Item,Status\na.veo,Custody Accepted\nb.veo,NOT A RECORD \n")
    keep("list.csv", out, *["--any-report"] * is_confirmed)
    assert status(out)["withdrawn"] == ["b.veo"] * is_confirmed
    assert cleared() == ["a.veo"] * is_confirmed


def test_a_withdrawn_veo_is_kept_and_is_owed_again_once_it_is_built_again(folder, out):
    sent(out)
    keep(saved("report.xml", "A"), out)
    veo(folder, "late.veo")
    assert run("mark", out, "withdrawn", "--veo", "b.veo", "--veo", "late.veo").outcome == OK
    said = text_run("status", out, "--strict")
    assert not said.exit_code and "Keep 2 files" in said.stdout and cleared() == ["a.veo"]
    build(folder / "b.veo", "second")
    assert status("second")["outstanding"] == ["b.veo"]


@pytest.mark.parametrize(
    "words",
    [
        ("withdrawn",),
        ("withdrawn", "--veo", "absent.veo"),
        ("withdrawn", "--veo", "a.veo"),
        ("sent", "--veo", "b.veo"),
        ("sent", "--edition", "2"),
    ],
)
def test_a_word_that_cannot_be_right_is_not_recorded(out, words):
    keep(saved("report.xml", "A"), out)
    assert (
        run("mark", out, *words).outcome == (2, {"usage"}) and not (out / "history.json").exists()
    )


def test_a_discarded_build_is_owed_nothing_and_disputes_no_report(folder, out):
    veo(folder, "b.veo", record="B", title="Corrected")
    build(folder, "second")
    report = ("--report", saved("report.xml", "A", "B"))
    assert not run("status", out, "second", *report)["complete"]
    run("mark", out, "discarded")
    answer = run("status", out, "second", *report)
    assert answer["complete"] and [one["discarded"] for one in answer["sets"]] == [True, False]


def test_discarding_a_build_that_went_hands_its_report_to_no_other(folder, out):
    sent(out)
    veo(folder, "b.veo", record="B", title="Lost in the post")
    build(folder, "second")
    sent("second")
    keep(saved("report.xml", "A", "B"), out)
    assert run("mark", out, "discarded").warnings == {"mark-doubtful"}
    assert "b.veo" not in cleared("second")


def test_a_report_on_an_edition_that_a_rebuild_replaced(folder, out):
    sent(out)
    veo(folder, "b.veo", record="B", title="Never sent")
    build(folder, out, "--force")
    assert keep(saved("report.xml", "A", "B"), out)["doubted"] == ["b.veo"]
    assert cleared() == ["a.veo"]

    command = status(out)["command"]
    assert command[2:] == ["held", "--edition", "1", "--veo", "b.veo"]
    assert run(*command).outcome == OK
    one = status(out)
    assert (one["doubted"], one["states"]["b.veo"]) == ([], "built")
    assert cleared() == ["a.veo"]


def test_confirming_a_report_never_chooses_between_two_copies(folder, out):
    shutil.copytree(folder, "other")
    veo("other", "b.veo", record="B", title="Another record")
    build("other", "second")
    sent(out, "second")
    keep(saved("report.xml", "A", "B"), out)
    for named in ("out", "second"):
        assert keep("report.xml", named, "--any-report")["doubted"] == ["b.veo"]
        assert cleared("out") == cleared("second") == ["a.veo"]

    keep("report.xml", "second", "--edition", "1")
    assert (cleared("out"), cleared("second")) == (["a.veo"], ["a.veo", "b.veo"])


def test_a_damaged_build_of_the_job_beside_it_leaves_doubt(folder, out):
    sent(out)
    keep(saved("report.xml", "A", "B"), out)
    for name, job in (("another job", "2020/1"), ("second", "2026/1")):
        assert cleared() == ["a.veo", "b.veo"]
        build(folder, name, "--job", job)
        Path(name, "transfer.json").write_text("{")
    assert cleared() == [] and run("status", out).warnings == {"build-unreadable"}


def test_a_set_without_a_build_is_judged_by_the_checksums_beside_its_manifest(folder, out):
    Path("mail").mkdir()
    run("manifest", folder, *DETAILS, "-o", "mail/m.xml")
    command = ("custody", "reconcile", saved("report.xml", "A", "B"), "--transfer", folder)
    answer = run(*command, "--manifest", "mail/m.xml")
    assert answer["in_doubt"] and answer.warnings == {"bytes-unknown"}
    shutil.copy(out / "SHA256SUMS", "mail")
    assert run(*command, "--manifest", "mail/m.xml", "--strict").outcome == OK
    (folder / "b.veo").write_bytes((folder / "b.veo").read_bytes() + b"\n")
    assert run(*command, "--manifest", "mail/m.xml")["outstanding"] == ["b.veo"]


def test_the_register_tells_its_progress(out):
    steps = []
    mediaprep.make_register(out, progress=steps.append)
    assert any(step.unit == "bytes" and step.done == step.total > 0 for step in steps)


@pytest.mark.parametrize("lost", [["editions"], ["history.json"], ["editions", "history.json"]])
def test_a_sending_of_unknown_bytes_leaves_doubt(folder, out, lost):
    """Version 0.2 left neither behind when it rebuilt."""
    for disk in ("first", "second")[: 3 - len(lost)]:
        Path(disk).mkdir()
        run("copy", out, "--to", disk)
        if disk == "first":
            veo(folder, "b.veo", record="B", title="Lost in the post")
            build(folder, out, "--force", "--media", "drive", "--capacity", "1MB")
    for name in lost:
        (out / name).rename(name)
    sent(*[out] * (len(lost) - 1))
    assert keep(saved("report.xml", "A", "B"), out)["in_doubt"] and cleared() == []


def test_a_record_stays_owed_when_a_rebuild_gives_its_name_to_another(out):
    sent(out)
    build(veo("other", "a.veo", record="Z"), out, "--force")
    sent(out)
    assert keep(saved("report.xml", "Z"), out)["outstanding"] == ["a.veo (edition 1)", "b.veo"]
    assert run("mark", out, "withdrawn", "--veo", "set/a.veo").outcome == OK
    assert status(out)["withdrawn"] == ["a.veo (edition 1)"]


def test_a_piece_of_an_unknown_build_is_remembered_and_bears_on_the_whole_job(folder, out):
    shutil.copy(ROOT / "tests/stored/two-sets/first/written.json", out)
    Path("usb").mkdir()
    run("copy", out, "--to", "usb")
    build(folder, "second")
    assert keep(saved("report.xml", "A", "B"), "second")["in_doubt"]
    assert keep("report.xml", out, "--any-report")["in_doubt"] and cleared() == []
    assert run("mark", out, "held").outcome == OK and len(cleared()) == 2


def test_what_is_accepted_later_was_not_destroyed_before(folder, out):
    sent(out)
    keep(saved("first.xml", "A"), out)
    run("mark", out, "destroyed")
    shutil.rmtree(folder)
    assert keep(saved("second.xml", "B"), out)["not_found"] == ["b.veo"]


def test_another_job_at_the_same_path_settles_nothing(folder, out):
    veo(folder, "a.veo", record="Z")
    build(folder, "second", "--job", "2027/9")
    keep(saved("report.xml", "Z", "B", reference="TR 2027/0009"), "second")
    assert status(out, "second")[0]["outstanding"] == ["a.veo"]


def test_a_discarded_build_is_not_reconciled(out):
    run("mark", out, "discarded")
    assert keep(saved("report.xml", "A"), out).outcome == (2, {"build-discarded"})


@pytest.mark.parametrize("name", ["history.json", "custody/kept.json"])
def test_a_damaged_history_is_mended_as_its_advice_says(out, name):
    for is_damaged in (True, False):
        sent(out)
        keep(saved("report.xml", "A", "B"), out)
        if is_damaged:
            (out / name).write_text('{"format": 1, "events": [1], "reports": [1]}')
            assert run("custody", "register", out).errors == {"history-unreadable"}
            (out / name).unlink()
    assert cleared() == ["a.veo", "b.veo"]


def test_the_sets_folder_is_remembered_when_its_files_are_built_again_by_name(folder, out):
    assert run("build", *folder.iterdir(), "--out", out, *DETAILS, "--force").outcome == OK
    late = veo(folder, "late.veo")
    assert run("status", out).files("veo-unsent") == [str(late)]
