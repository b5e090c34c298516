"""The app's custody step, and the archivist's path."""

import email
import shutil
from urllib.parse import urljoin

import pytest
from app_support import Tab, first_tab
from support import OK, ON_DISCS, build, contents, flip, rewrite, run, veo, veos_in

import mediaprep
from mediaprep.app.memory import Memory
from mediaprep.base.findings import failure

tab = pytest.fixture(first_tab)
ONE = "09-0114-record-1.veo"


def report(out, reference="TR 2026/0001", without=(), went=True):
    if went:
        mediaprep.mark_build(out, "sent")
    path = out.parent / f"{out.name} {reference[:2]} {len(without)}.xml"
    sent = [v.source.path for v in mediaprep.load_build(out).veos if v.name not in without]
    mediaprep.issue_custody(sent, out / "manifest.xml", reference, path)
    return path


def custody(tab, folder):
    return tab.open(folder).go("custody")


def test_a_whole_report_completes_it_for_the_command_too(tab, records, discs):
    assert custody(tab, discs).verdict.startswith("No custody report yet")
    assert len(tab.listed("keep")) == 13 and not tab.has("Start the resub")
    assert tab.drop(report(discs)).verdict.startswith("Complete")
    assert tab.listed("destroy") == sorted(veos_in(records)) and not tab.listed("keep")
    assert "13 files may be destroyed" in tab.press("Make the register").text
    for label in ("Save the page to print", "Save it for Excel"):
        assert str(records / ONE) in tab.press(label).answer.text
    flip(records / ONE, 500)
    assert not tab.go(tab.url).has("Save it for Excel")
    flip(records / ONE, 500)
    assert str(records / ONE) in tab.go("may-be-destroyed").answer.text
    assert run("status", discs)["complete"]
    assert tab.go("?destroy-q=CAFE+reserve").listed("destroy") == ["11-0027-record-2.veo"]


def test_a_veo_that_changes_or_arrives_afterwards_must_be_kept(tab, records, discs):
    page = custody(tab, discs).drop(report(discs)).url
    veo(records / "sub", "late.veo")
    assert tab.go(page).verdict == "PROV has accepted what was sent, but keep 1 VEO"
    veo(records, ONE)
    assert tab.go("?destroy-page=1").verdict == "NOT COMPLETE: keep 2 VEOs"
    assert ONE in tab.listed("keep") and ONE not in tab.listed("destroy")


def test_in_doubt_lists_nothing_to_destroy_until_it_is_settled(tab, discs):
    custody(tab, discs).drop(report(discs, without=[ONE]))
    saved = urljoin(tab.url, "may-be-destroyed")
    for is_confirmed in (False, True):
        assert tab.drop(report(discs, "PRACTICE")).verdict == "IN DOUBT: destroy nothing"
        assert not any(word in tab.text for word in ("omplete", "register", "Accepted"))
        assert len(tab.listed("keep")) == 13 and not tab.has("Start the resub")
        assert tab.ask("GET", saved).status_code == 404
        assert run("status", discs)["sets"][0]["stage"] == "in-doubt"
        if is_confirmed:
            assert tab.press("Count this report", understood="on").verdict.startswith("Complete")
        else:
            assert "Settle the report out_PR_0.xml" in tab.text
            assert tab.press("Set this report aside").verdict == "NOT COMPLETE: keep 1 VEO"
            assert len(list(discs.glob("custody/set-aside/*"))) == 1
    assert run("status", discs)["complete"]


def test_a_report_that_cannot_count_is_not_kept(tab, discs, tmp_path):
    cut = tmp_path / "cut.xml"
    cut.write_bytes(report(discs).read_bytes()[:-200])
    for wrong in (cut, report(discs, "TR 2019/7"), discs / "manifest.xml"):
        assert "was not added" in custody(tab, discs).drop(wrong).text
        assert f"{wrong.name}:" in tab.text and not tab.listed("destroy")
    assert not (discs / "custody").exists()


def test_a_kept_report_that_is_damaged_puts_all_in_doubt(tab, discs):
    page = custody(tab, discs).drop(report(discs)).url
    next(discs.glob("custody/*.xml")).write_bytes(b"<")
    assert tab.go(page).verdict.startswith("IN DOUBT") and not tab.has("Count this")
    assert tab.press("Set this report aside").verdict.startswith("No custody report")


def test_resubmission_is_one_click_and_is_shown_with_the_first_set(tab, records, discs):
    page = custody(tab, discs).drop(report(discs, without=[ONE])).url
    assert tab.listed("keep") == [ONE]
    twice = tab.filled("Start the resubmission of 1 VEO")
    assert tab.go(*twice).step == "Send" and "after the first Set in out" in tab.text
    tab.go(*twice)
    [second] = discs.parent.glob("out-*")
    assert list(mediaprep.load_build(second).checksums) == [ONE]
    assert Tab(Memory()).open(records).step == "Send"
    tab.go(page).drop(report(second))  # on the first's page
    assert tab.verdict.startswith("Complete") and len(tab.listed("destroy")) == 13
    assert run("status", discs, second)["complete"]


def test_it_asks_before_it_counts_a_report_for_a_build_that_never_went(tab, discs):
    assert custody(tab, discs).drop(report(discs, went=False)).verdict.startswith("Was this Set")
    assert len(tab.listed("keep")) == 13 and not tab.has("Make the register")
    assert "✓ Send (done)" not in tab.texts("//li[contains(@class, 'done')]")
    assert tab.press("Record that it was sent", understood="on").verdict.startswith("Complete")
    assert len(mediaprep.make_register(discs).destroy) == 13


@pytest.mark.parametrize(("held", "verdict"), [(0, "NOT COMPLETE"), (1, "Complete")])
def test_it_asks_which_set_a_report_is_for_and_then_which_copy(tab, folder, out, held, verdict):
    for name in ("out", "out-2"):
        veo(folder, "a.veo", record="A", title=f"As built in {name}")
        build(folder, name)
        made = report(out.with_name(name))
    assert custody(tab, out).drop(made).verdict == "IN DOUBT: destroy nothing"
    which = tab.tree.xpath("//input[@name='which'][not(@checked)]/@value")
    tab.press("Count this report", understood="on", which=which[1])
    assert tab.verdict == "IN DOUBT: keep 1 VEO until PROV says which copy it has"

    question = email.message_from_bytes(tab.press("Save the draft question").answer.data)
    checksums = [mediaprep.load_build(name).checksums["a.veo"] for name in ("out", "out-2")]
    body = next(question.walk()).get_payload(0).get_payload(decode=True).decode()
    assert all(checksum in body for checksum in checksums)

    copies = tab.tree.xpath("//input[@value='held']/@name")
    answers = {name: "held" if index == held else "returned" for index, name in enumerate(copies)}
    tab.press("Record the answer", understood="on", **answers)
    assert tab.verdict.startswith(verdict) and tab.listed("destroy") == ["a.veo"] * held


def test_an_ordinary_resubmission_asks_nothing_more(tab, records, discs):
    page = custody(tab, discs).drop(report(discs, without=[ONE])).url
    rewrite(records / ONE, "</vers:VERSEncapsulatedObject>", "</vers:VERSEncapsulatedObject>\n")
    tab.press("Start the resubmission")
    second = report(discs.with_name("out-2"))

    latest = tab.go(page).tree.xpath("//input[@name='set']/@value")[-1]
    with open(second, "rb") as file:
        tab.press("Add the report", report=(file, second.name), set=latest)
    assert tab.verdict.startswith("Complete") and len(tab.listed("destroy")) == 13


def test_a_veo_that_was_left_out_is_kept_until_it_has_gone_itself(tab, records, out, tmp_path):
    for name in ("bad1.veo", "bad2.veo"):
        rewrite(veo(records, name, title="Hello"), "Hello", "Jello")
    build(records, out, "--leave-out", "left.txt")
    page = custody(tab, out).drop(report(out)).url
    assert tab.listed("keep") == ["bad1.veo", "bad2.veo"] and len(tab.listed("destroy")) == 13
    assert "Not built" in tab.press("Start the resub").text and not tab.has("Leave those out")
    veo(records, "bad1.veo")
    tab.press("Start the resub").press("Leave those out")
    assert tab.go(page).drop(report(tmp_path / "out-2")).listed("keep") == ["bad2.veo"]
    build(veo(tmp_path / "elsewhere", "bad2.veo"), tmp_path / "third")
    tab.go(page).drop(report(tmp_path / "third"))
    whole = [str(records / "bad2.veo")]  # since the transfer's files now lie in two folders
    assert tab.listed("keep") == whole and tab.verdict == "NOT COMPLETE: keep 1 VEO"
    mediaprep.mark_build(out, "withdrawn", veos=["bad2.veo"])
    assert "but keep 1 VEO" in tab.go(page).verdict and tab.listed("keep") == whole


@pytest.fixture
def manifest(discs, tmp_path):
    (tmp_path / "arrived").mkdir()
    return shutil.copyfile(discs / "manifest.xml", tmp_path / "arrived/manifest.xml")


def grid(tab):
    return [text.split()[-1] for text in tab.texts("//*[@aria-label='Pieces']//*[@class='state']")]


def test_pieces_fill_the_grid_and_a_bad_one_can_be_read_again(tab, discs, manifest, tmp_path):
    assert grid(tab.receive(manifest)) == ["yet"] * 3
    assert list(contents(manifest.parent)) == ["manifest.xml"]
    bad = shutil.copyfile(discs / "volume-002.iso", tmp_path / "bad.iso")
    flip(bad, bad.read_bytes().index(b"<vers:DocumentData") + 400)
    assert grid(tab.press("Verify this", piece=bad)) == ["yet", "Failed", "yet"]
    assert tab.verdict.startswith("FAILED") and "Damaged" in tab.text
    assert "FAILED: labels.txt" in tab.press("Verify this", piece=discs / "labels.txt").text
    for number in (2, 1):
        tab.press("Verify this", piece=discs / f"volume-00{number}.iso")
    before = contents(manifest.parent)
    assert grid(Tab(Memory()).receive(manifest)) == ["Verified", "Verified", "yet"]
    assert contents(manifest.parent) == before and tab.verdict.startswith("NOT FINISHED")
    ledger = manifest.with_name("manifest-ledger.json")
    last = run("verify", discs / "volume-003.iso", "--manifest", manifest, "--ledger", ledger)
    assert last.outcome == OK
    assert tab.receive(manifest).verdict == "Verified: the whole Set of 13 VEOs"


def test_a_full_disk_fails_no_piece(tab, discs, manifest, monkeypatch):
    def full(*arguments):
        raise failure("write-failed", "No space left on device")

    monkeypatch.setattr("mediaprep.verify.extract.copy", full)
    tab.receive(manifest).press("Verify this", piece=discs / "volume-001.iso", extract="on")
    assert "Not finished: piece 1" in tab.text and "No space left" in tab.text
    assert grid(tab) == ["yet"] * 3


def test_a_commands_ledger_goes_on_but_not_the_senders_own(tab, discs, manifest):
    for ledger in (manifest.with_name("set1.json"), discs / "ledger.json"):
        run("verify", discs / "volume-003.iso", "--manifest", manifest, "--ledger", ledger)
    assert grid(tab.receive(discs / "manifest.xml")) == ["yet"] * 3
    assert grid(tab.receive(manifest)) == ["yet", "yet", "Verified"]


def test_a_report_acknowledges_only_what_was_extracted(tab, discs, manifest, tmp_path):
    tab.receive(manifest).press("Verify this", piece=discs / "volume-001.iso")
    assert (
        tab.go("extract").press("Extract", to=tmp_path / "got").verdict == "6 of 13 VEOs extracted"
    )
    tab.go("pieces").press("Verify this", piece=discs / "volume-002.iso", extract="on")
    assert tab.go("report").verdict == "The report will acknowledge 10 of 13 VEOs"
    assert "acknowledges 10 VEOs. NOT acknowledged: 3" in tab.press("Issue the report").text
    (tmp_path / "sent.xml").write_bytes(tab.press("Save a copy").answer.data)
    answer = run("custody", "reconcile", "sent.xml", "--transfer", discs)
    assert sorted(answer["accepted"]) == sorted(contents(tmp_path / "got"))


@pytest.mark.parametrize("place", ["m.xml", "records/manifest.xml"])
def test_an_uploaded_set_is_received_from_its_folder(tab, records, tmp_path, place):
    transfer = mediaprep.Transfer.parse(job="2026/1", agency=2876, series=13181, consignment=1)
    mediaprep.make_manifest(records, transfer).save(tmp_path / place)
    assert tab.receive(tmp_path / place).verdict == "NOT FINISHED: 0 of 13 VEOs verified"
    assert "Verified: the whole Set" in tab.press("Verify this", piece=records).text
    assert "acknowledges 13" in tab.press("Next: the custody report").press("Issue the r").text
    assert run("verify", records, "--manifest", place).status == 0


@pytest.fixture
def three_disks(tab, records, out, tmp_path):
    """A Set that came on USB disks, all verified and none extracted."""
    build(records, out, "--media", "drive", "--capacity", "150kB")
    tab.receive(shutil.copy(out / "manifest.xml", tmp_path))
    disks = sorted(out.glob("volume-*"))
    for disk in disks:
        tab.press("Verify this", piece=disk)
    return disks


def test_a_disk_is_never_taken_for_an_inbox(tab, three_disks, tmp_path):
    assert tab.has("Next: extract the VEOs")
    tab.go("report").press("Issue the report", **{"from": three_disks[-1]})
    assert "No report was issued yet" in tab.text and not list(tmp_path.glob("* custody.xml"))

    (three_disks[0] / "Label.txt").unlink()
    tab.go("pieces").press("Verify this", piece=three_disks[0])
    assert tab.go("extract").verdict == "0 of 13 VEOs extracted"


def test_a_veo_that_was_moved_out_stays_out_until_it_is_asked_back(tab, three_disks, tmp_path):
    tab.go("extract").press("Extract", to=tmp_path / "got")
    moved = next(three_disks[0].glob("*.veo")).name
    (tmp_path / "got" / moved).rename(tmp_path / "quarantined")
    tab.go("extract").press("Extract", piece=three_disks[0])
    assert not (tmp_path / "got" / moved).exists()
    assert tab.go("report").verdict == "The report will acknowledge 12 of 13 VEOs"
    tab.go("extract").press("Put back")
    assert tab.verdict == "All 13 VEOs are in the folder"


def test_a_refusal_after_the_report_stops_its_email(tab, three_disks, tmp_path):
    tab.go("extract").press("Extract", to=tmp_path / "got")
    assert tab.go("report").press("Issue the report").has("Save the email to the agency")
    tab.press("Refuse").press("Refuse it", why="It is infected")
    assert "Don't send it" in tab.text and not tab.has("Save the email to the agency")
    assert "acknowledges 12 VEOs" in tab.press("Issue the report").text
    assert b"It is infected" in tab.press("Save the email to the agency").answer.data


def test_another_sets_disc_fills_no_place(tab, records, discs, manifest, tmp_path):
    run(
        "build",
        records,
        "--out",
        "other",
        *ON_DISCS,
        "--job",
        "2019/1",
        "--agency",
        "5",
        "--series",
        "6",
        "--consignment",
        "P1",
    )
    tab.receive(manifest).press("Verify this", piece=tmp_path / "other/volume-001.iso")
    assert "volume-foreign" in tab.text and "Verified" not in grid(tab)
    assert tab.press("Verify this", piece=discs).verdict.startswith("Verified: the whole")
    assert "manifest-invalid" in tab.receive(discs / "labels.txt").text
