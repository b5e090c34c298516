"""`status`, and the reports that `custody reconcile --keep` leaves for it."""

import shutil
from pathlib import Path

import pytest
from lxml import html
from support import (
    DETAILS,
    OK,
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


def sent(*folders):
    for folder in folders:
        assert run("mark", folder, "sent").outcome == OK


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


@pytest.mark.parametrize("kept", [True, False])
def test_a_resubmission_settles_what_was_refused(pair, out, kept):
    reports = []

    def arrives(path, folder):
        if kept:
            assert len(keep(path, folder)["kept"]) == 1
        else:
            reports.extend(["--report", path])

    sent(out)
    arrives(saved("first.xml", "A"), out)
    one = status(out, *reports)
    assert (one["stage"], one["outstanding"]) == ("partly-accepted", ["b.veo"])
    assert run(*one["command"])["outstanding"] == ["b.veo"]

    veo(pair, "b.veo", record="B", title="Mended")
    assert run("build", "--files-from", "again.txt", "--out", "second", *DETAILS).outcome == OK
    first, second = status("second", out, *reports)
    assert (first["action"], second["stage"], second["folder"]) == ("follow", "built", "second")

    sent("second")
    arrives(saved("second.xml", "B"), "second")
    if not kept:  # both Sets hold all that it names
        assert [one["stage"] for one in status(".", *reports)] == ["in-doubt"] * 2
        keep("second.xml", "second")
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
    sent(out, "second")
    first, second = status(out, "second", "--report", saved("first.xml", "A", "B"))
    assert (first["accepted"], second["accepted"]) == (["a.veo"], [])
    assert first["doubted"] == second["doubted"] == ["b.veo"]


@pytest.mark.parametrize(
    ("path", "record", "has_left", "reference", "is_settled"),
    [
        ("set/b.veo", "C", True, "TR 2026/1", True),
        ("other/renamed.veo", "B", True, "TR 2026/1", True),
        ("other/b.veo", "B", False, "TR 2026/1", False),
        ("other/b.veo", "C", True, "TR 2026/1", False),
        ("set/b.veo", "B", True, "unknown", False),
    ],
)
def test_what_settles_a_veo(pair, out, path, record, has_left, reference, is_settled):
    keep(saved("first.xml", "A"), out)
    if has_left:
        (pair / "b.veo").unlink()
    build(veo(".", path, record=record, date="2001"), "second")
    sent("second")
    keep(saved("second.xml", record, reference=reference), "second")
    assert status(out)["outstanding"] == ([] if is_settled else ["b.veo"])
    assert run("custody", "reconcile", "--transfer", out).status == (not is_settled)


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


def test_a_kept_report_stays_with_the_bytes_that_it_was_kept_for(pair, out):
    keep(saved("report.xml", "A", "B"), out, "--any-report")
    build(pair, out, *ON_TAPES, "--force")
    assert status(out)["stage"] == "accepted"
    veo(pair, "b.veo", record="B", title="Never sent")
    build(pair, out, "--force")
    one = status(out)
    assert (one["accepted"], one["outstanding"], one["action"]) == (["a.veo"], ["b.veo"], "burn")
    shutil.rmtree(out / "editions")  # as version 0.2 left it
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
    build(records, "other", "--no-check")
    assert status("other")["rejected"] is None and "Unchecked" in text_run("status", "other").stdout


def test_a_report_that_fits_two_sets_of_different_bytes_accepts_neither(folder, out):
    veo(folder, "a.veo", record="A")
    build(folder, out)
    veo("other", "a.veo", record="A", title="Never sent")
    build("other", "second")
    sent(out, "second")
    sets = status(out, "second", "--report", saved("first.xml", "A"), "--any-report")
    assert [one["stage"] for one in sets] == ["in-doubt"] * 2
    keep("first.xml", out)
    assert [one["action"] for one in status(out, "second")] == ["compare"] * 2
    run("mark", out, "held")
    sets = status(out, "second", "--report", "first.xml")
    assert [one["stage"] for one in sets] == ["accepted", "written"]


def test_a_list_cannot_mean_a_namesake_that_was_never_sent(pair, out):
    veo("other", "a.veo", record="Unrelated")
    build("other", "second")
    sent(out)
    Path("list.csv").write_text("Item,Status\na.veo,Custody Accepted\nb.veo,PROCESSING\n")
    sets = status(out, "second", "--report", "list.csv", "--any-report")
    assert [one["doubted"] for one in sets] == [["a.veo"], []]
    run(*sets[0]["command"])
    assert [one["accepted"] for one in status(out, "second")] == [["a.veo"], []]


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


def test_a_late_report_is_not_given_to_the_likelier_set(pair, out):
    sent(out)
    keep(saved("first.xml", "A"), out)
    veo("mended", "b.veo", record="B", title="Never sent")
    build("mended", "second")
    assert mediaprep.keep_report(saved("late.xml", "B"), [out, "second"]) == out
    first, second = status(out, "second")
    assert (first["stage"], second["stage"]) == ("in-doubt", "built")
    Path("away").mkdir()
    Path("second").rename("away/second")
    assert status(out)["stage"] == "in-doubt"
    assert run(*first["command"]).outcome == OK and status(out)["stage"] == "accepted"
