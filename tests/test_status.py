"""`status`, and the reports that `custody reconcile --keep` leaves for it."""

import shutil
from pathlib import Path

import pytest
from lxml import html
from support import (
    DETAILS,
    OK,
    ON_DISCS,
    ON_TAPES,
    build,
    contents,
    flip,
    rewrite,
    run,
    swap,
    text_run,
    veo,
)
from test_custody import identifier, report

import mediaprep


def status(*arguments):
    answer = run("status", *arguments)
    assert answer.outcome == OK, answer["findings"]
    return answer["sets"] if len(answer["sets"]) > 1 else answer["sets"][0]


def saved(name, *records, **options):
    Path(name).write_text(report(*map(identifier, records), **options), "utf-8")
    return name


def keep(path, folder, *options):
    return run("custody", "reconcile", path, "--transfer", folder, "--keep", *options)


def written(one):
    return [piece["number"] for piece in one["pieces"] if piece["written"]]


@pytest.fixture
def pair(folder, out):
    for name in "ab":
        veo(folder, f"{name}.veo", record=name.upper())
    build(folder, out)
    return folder


def test_from_built_to_written_and_it_writes_nothing(tapes):
    one = status(tapes)
    assert (one["stage"], one["action"], one["rejected"]) == ("built", "tape", [])
    assert len(one["outstanding"]) == 13 and "Email" in one["next"]
    for number in (1, 2, 3):
        run("tape", tapes, "--device", f"aws:{number}.aws", "--volume", number)
        assert written(status(tapes)) == list(range(1, number + 1))
    before = contents(tapes), tapes.stat().st_mtime_ns
    assert status(tapes)["stage"] == "written" and "--keep" in status(tapes)["next"]
    assert (contents(tapes), tapes.stat().st_mtime_ns) == before


def test_an_unfinished_build_and_no_build(records, discs):
    (discs / "manifest.xml").unlink()
    assert status(discs)["stage"] == "unfinished"
    (discs / "transfer.json").rename(discs / ".mediaprep-journal")
    assert status(discs)["stage"] == "unfinished"
    assert run("status", records, "absent").outcome == (2, {"record-unreadable", "path-unreadable"})


def test_the_ledger_counts_for_discs_but_not_for_their_images_nor_a_quick_look(records, out):
    veo(records, "cut.veo", record="LONG 12345678901234")  # is cut just before its space
    build(records, out, *ON_DISCS)
    ledger = ("--manifest", out / "manifest.xml", "--ledger", out / "ledger.json")
    for image in ("out", out, "out/volume-001.iso"):
        run("verify", image, *ledger)
        assert written(status(out)) == []
    (out / "ledger.json").unlink()
    Path("discs").mkdir()
    for image in out.glob("*.iso"):
        shutil.copy(image, "discs")
    run("verify", "discs/volume-001.iso", "--quick", *ledger)
    run("verify", "discs/volume-002.iso", *ledger)
    assert written(status(out)) == [2]
    run("verify", "discs", *ledger)
    assert status(out)["stage"] == "written"

    build(records, out, *ON_DISCS, "--date", "2030-01-01")
    answer = run("status", out)
    assert answer["sets"][0]["stage"] == "built" and answer.warnings == {"pieces-unknown"}


@pytest.mark.parametrize("kept", [True, False])
def test_a_resubmission_settles_what_was_refused(pair, out, kept):
    reports = []

    def arrives(path, folder):
        if kept:
            assert len(keep(path, folder)["kept"]) == 1
        else:
            reports.extend(["--report", path])

    arrives(saved("first.xml", "A"), out)
    one = status(out, *reports)
    assert (one["stage"], one["outstanding"]) == ("partly-accepted", ["b.veo"])
    assert run(*one["command"])["outstanding"] == ["b.veo"]

    veo(pair, "b.veo", record="B", title="Mended")
    assert run("build", "--files-from", "again.txt", "--out", "second", *DETAILS).outcome == OK
    first, second = status("second", out, *reports)
    assert (first["action"], second["stage"], second["folder"]) == ("follow", "built", "second")

    arrives(saved("second.xml", "B"), "second")
    first, second = status(".", *reports)
    assert (first["accepted"], first["settled"]) == (["a.veo"], {"b.veo": "second"})
    assert first["stage"] == second["stage"] == "accepted" and not first["outstanding"]
    said = text_run("status", out, "second", *reports, "--html", "page.html").stdout
    assert "settled by second" in said and "Complete" in said.splitlines()[-1]
    assert html.parse("page.html").getroot().find_class("verdict good")
    assert "second: accepted" in [heading.text for heading in html.parse("page.html").iter("h2")]


def test_one_acknowledgement_never_accepts_two_different_veos(pair, out):
    veo("other", "b.veo", record="B", title="Another record")
    build("other", "second")
    first, second = status(out, "second", "--report", saved("first.xml", "A", "B"))
    assert (first["stage"], second["outstanding"]) == ("accepted", ["b.veo"])


@pytest.mark.parametrize(
    ("name", "metadata", "options", "is_settled"),
    [
        ("renamed.veo", {"record": "B", "date": "2001"}, {}, True),
        ("renamed.veo", {"record": "B", "title": "Another record"}, {}, False),
        ("b.veo", {"record": "C"}, {}, False),
        ("b.veo", {"record": "B", "date": "2001"}, {"reference": "unknown"}, False),
    ],
)
def test_only_the_same_record_beyond_doubt_settles(pair, out, name, metadata, options, is_settled):
    keep(saved("first.xml", "A"), out)
    veo("other", name, **metadata)
    build("other", "second")
    keep(saved("second.xml", metadata["record"], **options), "second")
    assert status(out, "second")[0]["outstanding"] == ([] if is_settled else ["b.veo"])


def test_an_earlier_sets_acceptance_settles_nothing(pair, out):
    keep(saved("first.xml", "A", "B"), out)
    veo(pair, "b.veo", record="B", title="Changed since")
    build(pair / "b.veo", "second")
    first, second = status(out, "second")
    assert first["outstanding"] == second["outstanding"] == ["b.veo"]


def test_a_doubtful_report_stays_doubtful_until_it_is_confirmed(pair, out):
    keep(saved("report.xml", "A", "B", reference="PROV 17"), out)
    one = status(out)
    assert one["stage"] == "in-doubt" and "IN DOUBT" in text_run("status", out).stdout
    assert run("status", out, "--strict").status == 1 and not run("status", out)["complete"]
    assert run(*one["command"]).outcome == OK and status(out)["stage"] == "accepted"
    [copy] = (out / "custody").glob("*.xml")
    assert copy.read_bytes() == Path("report.xml").read_bytes()
    assert run("report", out, "-o", copy).outcome == (2, {"output-refused"})
    copy.write_bytes(copy.read_bytes() + b"\n")
    assert status(out)["stage"] == "in-doubt"


def test_a_report_that_counts_for_nothing_is_not_kept_and_leaves_doubt(pair, out):
    assert keep(saved("foreign.xml", "A", "B", reference="TR 2020/9"), out)["kept"] == []
    assert keep("foreign.xml", pair).outcome == (2, {"usage"})
    keep(saved("report.xml", "A", "B"), out)
    answer = run("status", out, "--report", "foreign.xml")
    assert answer.outcome == (1, {"report-foreign"}) and answer["sets"][0]["stage"] == "in-doubt"


def test_a_kept_report_lapses_when_other_veos_are_built_in_its_folder(pair, out):
    keep(saved("report.xml", "A", "B"), out, "--any-report")
    build(pair, out, *ON_TAPES, "--force")
    assert status(out)["stage"] == "accepted"
    veo(pair, "b.veo", record="B", title="Never sent")
    build(pair, out, "--force")
    answer = run("status", out)
    assert answer["sets"][0]["accepted"] == [] and answer.warnings == {"report-stale"}


def test_what_was_left_out_is_outstanding_until_a_later_set_has_it(pair, out):
    veo(pair, "b.veo", record="B", edit=swap("Item<", "Thing<"))
    (pair / "c.veo").write_text("unreadable")
    build(pair, out, "--force", "--leave-out", "list.txt")
    keep(saved("first.xml", "A"), out)
    one = status(out)
    assert (one["stage"], one["outstanding"]) == ("partly-accepted", ["b.veo", "c.veo"])
    for name in "bc":
        veo(pair, f"{name}.veo", record=name.upper())
    run("build", "--files-from", "list.txt", "--out", "second", *DETAILS)
    keep(saved("second.xml", "B", "C"), "second")
    assert mediaprep.transfer_status([out, "second"]).is_complete


def test_rejected_and_unchecked_builds(records, out):
    flip(records / "09-0114-record-1.veo", -2000)
    build(records, out)
    assert status(out)["action"] == "mend" and "would reject 1" in text_run("status", out).stdout
    build(records, out, "--no-check")
    assert status(out)["rejected"] is None and "Unchecked" in text_run("status", out).stdout


def test_a_report_that_fits_two_sets_of_different_bytes_accepts_neither(folder, out):
    veo(folder, "a.veo", record="A")
    build(folder, out)
    veo("other", "a.veo", record="A", title="Never sent")
    build("other", "second")
    sets = status(out, "second", "--report", saved("first.xml", "A"), "--any-report")
    assert [one["stage"] for one in sets] == ["in-doubt"] * 2
    keep("first.xml", out)
    sets = status(out, "second", "--report", "first.xml")
    assert [one["stage"] for one in sets] == ["accepted", "built"]


def test_a_lists_other_rows_show_which_set_it_is_for(pair, out):
    veo("other", "a.veo", record="Unrelated")
    build("other", "second")
    Path("list.csv").write_text("Item,Status\na.veo,Custody Accepted\nb.veo,PROCESSING\n")
    sets = status(out, "second", "--report", "list.csv", "--any-report")
    assert [one["accepted"] for one in sets] == [["a.veo"], []]


def test_a_file_that_now_holds_a_third_veo_is_not_settled(pair, out):
    shutil.copytree(pair, "copy")
    build("copy", "second")
    keep(saved("report.xml", "A", "B"), "second")
    assert status(out, "second")[0]["stage"] == "accepted"
    veo(pair, "b.veo", record="Never sent", size=900)
    assert status(out, "second")[0]["outstanding"] == ["b.veo"]


def test_other_bytes_in_another_job_settle_nothing(pair, out):
    veo("other", "b.veo", record="B", size=900)
    build("other", "second", "--job", "2027/9")
    keep(saved("report.xml", "B", reference="TR 2027/0009"), "second")
    assert status(out, "second")[0]["settled"] == {}


def test_a_piece_that_has_failed_since_it_was_written_must_be_written_again(pair, out):
    build(pair, out, "--media", "drive", "--capacity", "1MB", "--force")
    Path("disk").mkdir()
    run("copy", out, "--to", "disk")
    assert status(out)["stage"] == "written"
    flip(Path("disk/a.veo"), -200)
    ledger = ("--manifest", out / "manifest.xml", "--ledger", out / "ledger.json")
    assert run("verify", "disk", *ledger).status == 1
    answer = run("status", out)
    assert answer["sets"][0]["stage"] == "built" and answer.found("piece-failed")
    assert answer["sets"][0]["command"][-2:] == ["--volume", "1"]
    rewrite(out / "ledger.json", '"time": "2', '"time": "1')  # as if it were written again later
    assert status(out)["stage"] == "written"


def test_the_resubmission_keeps_the_medium(pair, out):
    build(pair, out, *ON_TAPES, "--force")
    reconciling = ("custody", "reconcile", saved("first.xml", "A"), "--transfer", out)
    said = text_run(*reconciling, "--resubmit", "again.txt").stdout
    assert "--media dds1 --capacity 150000" in said


def test_a_late_report_goes_to_the_set_that_was_written(pair, out):
    build(pair, out, *ON_TAPES, "--force")
    run("tape", out, "--device", "aws:1.aws")
    keep(saved("first.xml", "A"), out)
    veo("mended", "b.veo", record="B", title="Never sent")
    build("mended", "second")
    first, second = status(out, "second", "--report", saved("late.xml", "B"))
    assert (first["stage"], second["stage"]) == ("accepted", "built")
    assert mediaprep.keep_report("late.xml", [out, "second"]) == out
