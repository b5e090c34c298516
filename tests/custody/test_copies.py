"""Which copy PROV accepted, when a job has made more than one: each step of the rule in turn."""

import email
import shlex
import shutil
from pathlib import Path

import pytest
from support import DETAILS, OK, WINDOWS, build, run, text_run, veo
from test_status import keep, saved, sent, status

import mediaprep
from mediaprep.base import dates

DRIVE = ("--media", "drive", "--capacity", "1MB")


@pytest.fixture(autouse=True)
def _first_set(folder, out):
    for name in "ab":
        veo(folder, f"{name}.veo", record=name.upper())
    build(folder, out, *DRIVE)


def cleared(*folders):
    return [row["name"] for row in run("custody", "register", *(folders or ["."]))["destroy"]]


def write_piece(build_folder):
    disk = Path(f"usb{len(list(Path().glob('usb*')))}")
    disk.mkdir()
    assert run("copy", build_folder, "--to", disk).outcome == OK


def send_mended_b():
    """Export b.veo again, send it alone in `second`, and return the build's answer."""
    answer = build(veo("set", "b.veo", record="B", title="Mended"), "second", *DRIVE)
    write_piece("second")
    return answer


def listed(name, **statuses):
    rows = "".join(f"{stem}.veo,{said}\n" for stem, said in statuses.items())
    Path(name).write_text(f"Item,Status\n{rows}")
    return name


@pytest.mark.parametrize("order", [("first", "second"), ("second", "first")])
def test_an_ordinary_resubmission_asks_nothing_in_whichever_order_the_reports_are_kept(order):
    write_piece("out")
    send_mended_b()
    reports = {"first": (saved("r1.xml", "A"), "out"), "second": (saved("r2.xml", "B"), "second")}
    for which in order:
        keep(*reports[which])
    assert cleared() == ["a.veo", "b.veo"] and run("status", ".", "--strict")["complete"]


def test_a_report_on_the_whole_job_may_be_accepting_the_first_copy_late():
    write_piece("out")
    keep(saved("r1.xml", "A"), "out")
    send_mended_b()

    answer = keep(saved("r2.xml", "A", "B"), "second")
    assert (answer["doubted"], answer["in_doubt"]) == (["b.veo"], True)
    assert answer.files("veo-in-doubt") == ["b.veo"]
    assert cleared("out") == ["a.veo"] and cleared("second") == []

    assert run("mark", "out", "returned", "--veo", "b.veo", "--why", "Their email").outcome == OK
    rows = {row["name"]: row for row in run("custody", "register", ".")["destroy"]}
    assert (rows["a.veo"]["set"], rows["a.veo"]["word"]) == ("out", "")
    assert rows["b.veo"]["set"] == "second" and "returned" in rows["b.veo"]["word"]
    assert "Their email" in rows["b.veo"]["word"]


@pytest.mark.parametrize(("said", "is_cleared"), [("Abandoned", True), ("Processing", False)])
def test_processing_turns_nothing_down(said, is_cleared):
    write_piece("out")
    keep(listed("l1.csv", a="Custody Accepted", b=said), "out", "--any-report")
    assert ("sent-with-other-bytes" in send_mended_b().warnings) != is_cleared
    keep(listed("l2.csv", b="Custody Accepted"), "second", "--any-report")
    assert ("b.veo" in cleared()) == is_cleared


@pytest.mark.parametrize("how", ["returned", "passed over"])
def test_a_copy_that_goes_again_is_no_longer_turned_down(how):
    write_piece("out")
    if how == "returned":
        run("mark", "out", "returned", "--veo", "b.veo")
    else:
        keep(saved("r1.xml", "A"), "out")
    assert status("out")["action"] == "resend"

    Path("again").mkdir()
    run("copy", "out", "--to", "again", "--volume", "1")
    assert status("out")["action"] == "wait"
    send_mended_b()
    assert keep(saved("r2.xml", "B"), "second")["doubted"] == ["b.veo"]


def test_a_returned_copy_that_its_own_report_names_after_all_is_not_turned_down():
    write_piece("out")
    run("mark", "out", "returned", "--veo", "b.veo")
    send_mended_b()
    keep(saved("r1.xml", "A", "B"), "out")
    keep(saved("r2.xml", "B"), "second")
    assert cleared() == ["a.veo"]


def test_a_second_copy_of_what_was_accepted_waits_for_the_archivist():
    write_piece("out")
    keep(saved("r1.xml", "A", "B"), "out")
    assert send_mended_b().files("sent-with-other-bytes") == ["b.veo"]
    assert run("mark", "out", "returned", "--veo", "b.veo").outcome == (2, {"usage"})
    keep(saved("r2.xml", "B"), "second")

    answer = run("status", "second", "--email", "question.eml")
    checksums = [mediaprep.load_build(name).checksums["b.veo"] for name in ("out", "second")]
    assert [copy["sha256"] for copy in answer["copies"]] == checksums
    message = email.message_from_bytes(Path("question.eml").read_bytes())
    attached = message.get_payload(1).get_payload(decode=True).decode()
    assert attached == "".join(f"{checksum}  b.veo\n" for checksum in checksums)

    assert run(*answer["sets"][0]["command"]).outcome == OK
    assert cleared() == ["a.veo", "b.veo"]
    assert run("mark", "second", "returned").outcome == OK  # the word "held" was a mistake
    assert cleared() == ["a.veo"] and status("second")["states"] == {"b.veo": "returned"}


def test_a_returned_copy_that_was_acknowledged_before_its_replacement_went_is_what_prov_has():
    write_piece("out")
    run("mark", "out", "returned")
    send_mended_b()
    build(veo("set", "a.veo", record="A", title="Mended"), "third", *DRIVE)
    keep(saved("r1.xml", "A", "B"), "second")

    write_piece("third")
    assert keep(saved("r2.xml", "A"), "third")["doubted"] == ["a.veo"]
    assert cleared() == ["b.veo"]


def test_a_copy_whose_own_piece_was_never_written_is_not_the_resubmission(folder):
    write_piece("out")
    keep(saved("r1.xml", "A"), "out")
    mended = [veo(folder, name, 50_000, record=name[0].upper()) for name in ("b.veo", "d.veo")]
    run("build", *mended, "--out", "second", *DETAILS, "--media", "drive", "--capacity", "100kB")
    Path("disk").mkdir()
    assert run("copy", "second", "--to", "disk", "--volume", "2")["remaining"] == [1]

    assert keep(saved("r2.xml", "B", "D"), "second")["doubted"] == ["b.veo"]
    assert cleared() == ["a.veo", "d.veo"]


@pytest.mark.parametrize("how", ["returned", "passed over"])
def test_a_report_from_before_the_replacement_went_is_on_the_first_copy(how):
    write_piece("out")
    if how == "returned":
        run("mark", "out", "returned", "--veo", "b.veo")
    else:
        keep(saved("r0.xml", "A"), "out")
    build(veo("set", "b.veo", record="B", title="Mended"), "second", *DRIVE)
    keep(saved("r1.xml", "B"), "second")

    write_piece("second")
    sent("second")
    keep(saved("r2.xml", "B", reference="TR 2026/0001 again"), "second")
    assert "b.veo" not in cleared() and status("second")["action"] == "compare"


def test_held_copies_that_share_an_identifier_still_need_an_acknowledgement_each(folder):
    twins = [veo(folder, name, record="X") for name in ("x.veo", "y.veo")]
    build(folder, "out", *DRIVE, "--force")
    write_piece("out")
    run("mark", "out", "held")
    keep(saved("r.xml", "A", "B", "X"), "out")
    for path in twins:
        path.unlink()
    build(folder, "out", *DRIVE, "--force")
    assert status("out")["outstanding"] == ["x.veo", "y.veo"]


def test_a_damaged_build_of_another_job_changes_no_answer(folder):
    write_piece("out")
    keep(saved("r.xml", "A", "B"), "out")
    for name in ("other", "other-2"):
        build(veo("elsewhere", "z.veo"), name, "--job", "2027/9")
    Path("other-2/transfer.json").write_text("{")
    assert cleared("out") == cleared("out", "other") == ["a.veo", "b.veo"]


def test_a_version_whose_file_is_accepted_bytes_again_is_withdrawn_and_not_sent_for_ever(folder):
    first = (folder / "b.veo").read_bytes()
    write_piece("out")
    keep(saved("r1.xml", "A", "B"), "out")
    send_mended_b()
    run("mark", "second", "returned")
    (folder / "b.veo").write_bytes(first)

    one = status("second")
    assert one["action"] == "withdraw" and run(*one["command"]).outcome == OK
    assert run("status", ".")["complete"] and cleared() == ["a.veo", "b.veo"]


def test_a_list_does_not_clear_another_record_under_a_name_that_was_only_passed_over():
    write_piece("out")
    keep(saved("r1.xml", "A"), "out")
    build(veo("later", "b.veo", record="Another"), "second", *DRIVE)
    write_piece("second")
    assert keep(listed("l.csv", b="Custody Accepted"), "second", "--any-report")["doubted"]


def test_held_never_stands_in_for_a_report():
    write_piece("out")
    run("mark", "out", "held")
    assert cleared() == [] and status("out")["action"] == "wait"


def test_a_doubt_outlasts_moving_the_other_build_away():
    write_piece("out")
    send_mended_b()
    Path("away").mkdir()
    Path("out").rename("away/out")
    assert keep(saved("r2.xml", "B"), "second")["doubted"] == ["b.veo"]


@pytest.mark.parametrize("is_stale", [True, False])
def test_a_copy_of_a_build_folder_is_the_same_set(is_stale):
    write_piece("out")
    if is_stale:
        shutil.copytree("out", "out - Copy")
    keep(saved("r1.xml", "A"), "out")
    if not is_stale:
        shutil.copytree("out", "out - Copy")
    assert [one["action"] for one in status(".")] == ["resend", "resend"]
    send_mended_b()
    keep(saved("r2.xml", "B"), "second")
    assert cleared() == ["a.veo", "b.veo"]


def test_a_word_answers_a_piece_that_was_written_from_a_copy_of_the_folder():
    shutil.copytree("out", "out - Copy")
    write_piece("out - Copy")
    run("mark", "out", "returned", "--veo", "b.veo")
    assert [one["states"]["b.veo"] for one in status(".")] == ["returned", "returned"]


def test_editions_are_numbered_in_the_order_they_were_made_whatever_the_clock(monkeypatch, folder):
    first = mediaprep.load_build("out").checksums["b.veo"]
    write_piece("out")
    veo(folder, "b.veo", record="B", title="Mended")
    monkeypatch.setattr(dates, "exactly_now", lambda: "2020-01-01T00:00:00.000000+00:00")
    assert build(folder, "out", *DRIVE, "--force")["kept_edition"] == 1
    write_piece("out")

    keep(saved("r.xml", "A", "B"), "out")
    copies = {copy["edition"]: copy["sha256"] for copy in run("status", "out")["copies"]}
    assert copies[1] == first and cleared() == ["a.veo"]


def test_build_warns_of_what_is_accepted_already_and_strict_stops_it(folder):
    write_piece("out")
    keep(saved("r1.xml", "A"), "out")
    assert build(folder, "second").files("accepted-already") == ["a.veo"]
    assert run("build", folder, "--out", "third", *DETAILS, "--strict").status == 1
    assert not Path("third/manifest.xml").exists()


@pytest.mark.parametrize("text", ["", "\n\n"])
def test_an_empty_list_is_never_taken_to_mean_every_veo(text):
    Path("again.txt").write_text(text)
    for word in ("held", "returned", "destroyed"):
        assert run("mark", "out", word, "--files-from", "again.txt").outcome == (2, {"usage"})


@pytest.mark.skipif(WINDOWS, reason="the commands are split as a Unix shell would")
def test_each_printed_command_leads_on_to_the_register():
    def run_last_printed(*arguments):
        lines = text_run(*arguments).stdout.splitlines()
        return [shlex.split(line)[1:] for line in lines if line.startswith("     mediaprep ")]

    sent("out")
    saved("r1.xml", "A")
    [keeping] = run_last_printed("custody", "reconcile", "r1.xml", "--transfer", "out")
    [register] = run_last_printed(*keeping)
    assert [row["name"] for row in run(*register)["destroy"]] == ["a.veo"]

    [listing] = run_last_printed("status", "out")
    building, _ = run_last_printed(*listing)
    assert run(*building).outcome == OK
    assert list(mediaprep.load_build("out-2").checksums) == ["b.veo"]


def test_reconcile_is_not_complete_while_something_is_left_out(folder):
    (folder / "c.veo").write_text("unreadable")
    build(folder, "out", *DRIVE, "--force", "--leave-out", "left.txt")
    sent("out")
    said = text_run("custody", "reconcile", saved("r.xml", "A", "B"), "--transfer", "out", "--keep")
    assert said.exit_code == 0 and said.stdout.splitlines()[-1].startswith("NOT COMPLETE")

    veo(folder, "c.veo", record="C")
    assert run(*status("out")["command"]).outcome == OK
    assert status("out")["action"] == "follow"


def test_a_build_that_was_discarded_and_made_again_has_not_gone(folder):
    run("mark", "out", "discarded")
    build(folder, "out", *DRIVE, "--force")
    assert not mediaprep.transfer_status("out").sets[0].has_gone
