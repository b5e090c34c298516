"""The app speaks of records and transfers: their pages, their rows, and how they end."""

import email
import email.policy
import shutil
from pathlib import Path

import pytest
from app_support import GUARD, TYPED, Tab, first_tab
from support import DETAILS, build, contents, flip, rewrite, run, swap, veo
from test_app_custody import ONE, custody, report

import mediaprep
from mediaprep.app.memory import Memory
from mediaprep.base import fs
from mediaprep.base.findings import failure

tab = pytest.fixture(first_tab)
TITLE = "Culvert inspection, winter 2009"


def rows(tab):
    tab.go(GUARD.address)
    while tab.tree.xpath("//*[@data-unread]"):
        tab.go(GUARD.address)
    return [tab.texts(f"//*[@id='transfers']//tr/td[{n}]") for n in (3, 5)]


def mail(answer):
    return email.message_from_bytes(answer.data, policy=email.policy.default)


def test_check_names_faulty_records_plainly_and_finds_identifiers(tab, records):
    veo(records, "a.veo", record="AB-77", title="Bylaws", edit=swap(">Item<", ">Thing<"))
    cut = veo(records, "b.veo", 9000, title="Tenders")
    cut.write_bytes(cut.read_bytes()[:-999])
    tab.check(records)
    assert tab.listed("faulty") == ["Bylaws", "Tenders"]
    assert tab.text.index("What now?") < tab.text.index("Bylaws") < tab.text.index("naa:")
    assert "cut short" in tab.texts("//*[@id='faulty']//td[4]")[1]
    assert tab.go("?veos-q=ab-77").listed("veos") == ["Bylaws"]
    assert [one["title"] for one in run("check", records)["faulty"]] == ["Bylaws", "Tenders"]


def test_a_number_that_no_veo_names_is_queried_once(tab, records):
    tab.open(records).press("Save and check", **TYPED | {"agency": "2867"})
    assert tab.step == "Details" and "No VEO names VA 2867. They name VA 2876." in tab.text
    assert tab.press("Save and check", agency="2877").step == "Details"
    assert not (records / "transfer.toml").exists() and tab.press("Save and check").step == "Check"


def test_a_record_has_a_page_at_each_step(tab, records, discs):
    [saved] = mediaprep.show_veo(records / ONE, documents="got").saved
    for page in (tab.open(discs).url, tab.go("custody").url):
        assert tab.go(page).press(ONE).texts("//h1") == [TITLE]
        assert tab.listed("related") == ["Mill Creek culvert renewal"]
    answer = tab.press("Save Culvert").answer
    assert answer.data == saved.read_bytes() and answer.mimetype == "application/octet-stream"
    assert (
        answer.headers["Content-Disposition"].startswith("attachment") and "sandbox" in tab.policy
    )
    assert len(tab.press("Mill Creek").listed("related")) == 3
    (records / ONE).unlink()
    assert tab.open(discs).press(ONE).verdict == "The VEO itself is not at hand"


def test_an_archivist_sees_a_record_on_its_piece(tab, records, discs):
    page = tab.receive(shutil.copy(discs / "manifest.xml", Path.cwd())).url
    assert "not at hand" in tab.press(TITLE).verdict and tab.listed("related")
    tab.go(page).press("Verify this", piece=discs).press(TITLE)
    [saved] = mediaprep.show_veo(records / ONE, documents="got").saved
    assert tab.press("Save Culvert").answer.data == saved.read_bytes()


def test_a_sample_is_drafted_and_is_no_sending(tab, records):
    tab.check(records).press("Make a sample").press("Make the sample")
    attached = mail(tab.press("Save the draft email").answer).iter_attachments()
    assert {part.get_filename(): part.get_content() for part in attached} == contents(
        "records-sample"
    )
    assert rows(tab) == [["Not built"], ["Check the Set"]]


def test_one_row_follows_a_transfer_to_its_close(tab, records, out):
    tab.check(records).press("Next").press("Build", out=out)
    assert rows(tab) == [["Built"], ["Send it to PROV"]]
    tab.press("Send it").press("Mark it as posted", understood="on", why="Courier 77")
    assert rows(tab)[0] == ["Sent"] and "Courier 77" in tab.text
    tab.press("Wait for").drop(report(out, without=[ONE], went=False))
    assert rows(tab)[0] == ["1 VEO outstanding"]
    tab.press("Send the rest").press("Start the resub")
    assert rows(tab)[0] == ["Built"]
    custody(tab, out).drop(report(out.with_name("out-2")))
    assert rows(tab) == [["Accepted"], ["Make the register"]]
    assert not tab.press("Make the register").has("I have destroyed")
    tab.press("Make the register")
    for path in records.glob("*.veo*"):
        path.unlink()
    later = Tab(Memory()).open(records)
    assert later.press("I have destroyed these").verdict.startswith("Closed")
    assert not later.tree.xpath("//*[contains(@class, 'caution')]")
    assert rows(tab) == [["Closed"], ["Nothing"]]
    assert not tab.press("Remove").has("TR 2026")


def test_it_is_not_closed_while_the_files_are_there(tab, discs):
    custody(tab, discs).drop(report(discs)).press("Make the register").press("I have destroyed")
    assert "Not recorded: 13 accepted files" in tab.text and tab.verdict.startswith("Complete")


def test_posting_never_makes_a_practice_report_count(tab, discs):
    custody(tab, discs).drop(report(discs, went=False))
    assert tab.go("send").press("Mark it as posted", understood="on").verdict.startswith("Was this")
    assert not mediaprep.make_register(discs).destroy


def test_a_wrong_build_is_discarded_and_a_veo_withdrawn(tab, records, out):
    rewrite(veo(records, "bad.veo", title="Hello"), "Hello", "Jello")
    tab.check(records).press("Leave out").press("Build", out=out)
    assert tab.press("Discard this", understood="on").verdict == "This build is discarded"
    assert rows(tab)[0] == ["Build discarded"]
    tab.press("Build the Set again").press("Leave out").press("Build")
    tab.go("custody").drop(report(out.with_name("out-2")))
    tab.press("Withdraw bad.veo").press("Withdraw it", why="A duplicate")
    assert "but keep 1 VEO" in tab.verdict and "A duplicate" in tab.text
    assert run("status", out.parent)["complete"]


def test_a_new_transfer_starts_from_the_last(tab, records, folder):
    tab.open(records).press("Save and check", **TYPED, contact="Records Unit, 9000 0000")
    veo(folder, "a.veo", series="5")
    assert tab.open(folder).filled("Save")[1] == {
        "job": "TR 2026/0001",
        "agency": "2876",
        "series": "5",
        "consignment": "P0001",
        "contact": "Records Unit, 9000 0000",
    }
    tab.press("Save and check").press("Next").press("Build").press("Open the papers")
    assert "Sender: Records Unit" in tab.text and "a.veo" in tab.text and "Signature" in tab.text
    assert "Records Unit" in (folder.with_name("set-transfer") / "report.html").read_text("utf-8")


@pytest.mark.parametrize("old", ["", "job = '2020/9'\nagency = 1\nseries = 2\nconsignment = 3"])
def test_a_read_only_set_keeps_its_details_with_its_build(tab, records, out, monkeypatch, old):
    def refusing(path, *more):
        if Path(path).parent == records:
            raise failure("write-failed", "Read-only file system", path)
        write(path, *more)

    if old:
        (records / "transfer.toml").write_text(old)
    before, write = contents(records), fs.write_text
    monkeypatch.setattr(fs, "write_text", refusing)
    tab.open(records).go("details").press("Save and check", **TYPED)
    tab.press("Next").press("Build", out=out)
    assert contents(records) == before and mediaprep.load_build(out).transfer.job == "TR 2026/0001"
    assert Tab(Memory()).open(records).step == "Send" and rows(tab)[0] == ["Built"]


def test_the_archivists_work_is_there_on_reopening(tab, discs, tmp_path):
    (tmp_path / "arrived").mkdir()
    manifest = shutil.copy(discs / "manifest.xml", tmp_path / "arrived")
    bad = Path(shutil.copy(discs / "volume-001.iso", tmp_path / "bad.iso"))
    flip(bad, bad.read_bytes().index(b"<vers:DocumentData") + 400)
    tab.receive(manifest)
    for piece in (bad, discs / "labels.txt", *sorted(discs.glob("*.iso"))[1:]):
        tab.press("Verify this", piece=piece)
    tab = Tab(Memory()).receive(manifest)
    assert "Piece 1 failed" in tab.text and "labels.txt failed" in tab.text
    assert "does not match what it signs" in tab.press("Save the verification").answer.text
    reply = mail(tab.press("Save the reply").answer)
    body = reply.get_body().get_content()
    assert "record-2.veo (Damage survey of the Café Reserve levee): on piece 1, signature 1" in body
    assert "12 of 13 VEOs verified" in body
    assert next(reply.iter_attachments()).get_content() == b"11-0027-record-2.veo\n"
    assert rows(tab)[1] == ["Reply to the agency"]
    tab.press("Reply to").press("Verify this", piece=discs).press("Next: extract").press("Extract")
    issued = tab.press("Next: the custody").press("Issue the report").press("Save a copy").answer
    tab = Tab(Memory())
    assert rows(tab) == [["Custody report issued"], ["Nothing"]]
    assert tab.press("TR 2026/0001").verdict.startswith("A custody report was issued on")
    assert tab.press("Save a copy").answer.data == issued.data
    next((tmp_path / "arrived").glob("* custody.xml")).write_bytes(b"<other/>")
    assert "moved or changed since" in tab.go(tab.url).text and not tab.has("Save a copy")


def test_a_folder_that_has_gone_spoils_no_other_row(tab, records, folder, out):
    build(records, out)
    tab.open(out).open(folder)
    folder.rmdir()
    assert rows(tab)[0] == ["Can't be opened: there is no such folder", "Built"]


def test_help_opens_the_manual_and_its_links_lead_somewhere(tab, records):
    address = tab.check(records).tree.xpath("//a[.='Help']/@href")[0]
    assert address.partition("#")[2] in tab.go(address).tree.xpath("//h2/@id")
    index = tab.press("All pages").url
    assert tab.go(tab.tree.xpath("//img/@src")[0]).answer.mimetype == "image/png"
    for link in tab.tree.xpath("//table//a/@href"):
        assert tab.go(index).go(link).answer.status_code == 200 and "|--" not in tab.text
    assert tab.go(f"{GUARD.address}help/docs/..%2Fpyproject.toml").answer.status_code == 404


def test_the_report_and_the_reply_agree_and_outlast_what_comes_again(tab, records, tmp_path):
    transfer = mediaprep.Transfer.parse(**TYPED)
    mediaprep.make_manifest(records, transfer).save(tmp_path / "m.xml")
    inbox, again = shutil.copytree(records, tmp_path / "inbox"), tmp_path / "again"
    again.mkdir()
    flip(inbox / ONE, 20_000)
    (inbox / "09-0114-file.veo").unlink()
    page = tab.receive(tmp_path / "m.xml").press("Verify this", piece=inbox).url.partition("?")[0]
    assert tab.go(page).verdict == "FAILED: 11 of 13 VEOs verified"
    saved = tab.press("Save the verification").answer.text
    assert "FAILED: 11 of 13" in saved and "no VEO was read" not in saved
    assert saved.count(">Verified</span>") == 11
    for name in mail(tab.press("Save the reply").answer).get_payload(1).get_content().split():
        shutil.copy(records / name.decode(), again)
    assert tab.press("Verify this", piece=again).go(page).verdict.startswith("Verified")
    assert "Please send" not in tab.text
    tab.press("Verify this", piece=records).press("Verify this", piece=again)
    assert tab.go(page).verdict == "Verified: the whole Set of 13 VEOs"


def test_a_veo_that_the_report_leaves_out_is_asked_for(tab, discs, tmp_path):
    tab.receive(shutil.copy(discs / "manifest.xml", tmp_path))
    tab.press("Verify this", piece=discs, extract="on")
    flip(next(tmp_path.glob("* VEOs")) / ONE, 20_000)
    tab.go("report").press("Issue the report")
    assert tab.verdict == "The report will acknowledge 12 of 13 VEOs"
    assert not list(tmp_path.glob("* custody.xml"))
    email = mail(tab.press("Issue the report").press("Save the email").answer)
    assert f"{ONE} ({TITLE}): signature" in email.get_body().get_content()
    assert rows(tab) == [["Failed: 12 of 13 VEOs verified"], ["Wait for the replacement"]]


def test_practice_with_a_real_set_clears_nothing_even_once_it_is_posted(tab, discs):
    tab.open(discs).press("Mark it as posted", understood="on").receive(discs / "manifest.xml")
    tab.press("Verify this", piece=discs, extract="on").go("report").press("Issue the report")
    tab.go(GUARD.address).press("Remove")
    assert "issued by you" in custody(tab, discs).drop(next(discs.glob("* custody.xml"))).text
    assert not mediaprep.make_register(discs).destroy


def test_what_is_withdrawn_is_never_said_to_be_with_prov(tab, folder, out):
    paths = [veo(folder, name) for name in ("a.veo", "b.veo")]
    build(folder, out)
    mediaprep.mark_build(out, "withdrawn", veos=["a.veo", "b.veo"])
    paths[0].unlink()
    assert "PROV has accepted none" in custody(tab, out).verdict
    assert "1 withdrawn VEO can't be found" in tab.text and rows(tab)[0] == ["All withdrawn"]


def test_another_sets_report_is_not_taken_for_a_refusal(tab, folder, discs):
    veo(folder, "a.veo")
    build(folder, "second")
    assert (
        "accepts nothing more" in custody(tab, discs.with_name("second")).drop(report(discs)).text
    )
    assert not tab.has("Start the resub")


def test_a_closed_transfer_stays_closed_when_its_folder_is_used_again(tab, folder, out):
    path = veo(folder, "a.veo")
    tab.check(folder).press("Next").press("Build", out=out).go("custody").drop(report(out))
    path.unlink()
    tab.go(tab.url).press("I have destroyed")
    veo(folder, "a.veo", title="The next year's")
    assert rows(tab) == [["Closed, but its folder has unsent VEOs"], ["Start a new transfer"]]
    assert [row.name for row in mediaprep.make_register(out).keep] == ["a.veo"]
    tab.press("Start a new").press("Save and check", job="2027/1").press("Next").press("Build")
    assert rows(tab) == [["Built", "Closed"], ["Send it to PROV", "Nothing"]]
    shutil.rmtree(folder)
    assert rows(tab)[0] == ["Built", "Closed"]


def test_a_file_that_was_there_at_the_destruction_is_still_owed(tab, folder, out):
    gone, _ = (veo(folder, name) for name in ("a.veo", "b.veo"))
    build(folder, out)
    page = custody(tab, out).drop(report(out)).url
    veo(folder, "b.veo", title="Corrected")
    gone.unlink()
    tab.go(page).press("I have destroyed")
    veo(folder, "b.veo", title="Corrected again")
    assert rows(tab)[0] == ["1 VEO outstanding"]
    run("init", folder, "--job", "2027/1", *DETAILS[2:])
    assert not Tab(Memory()).go(page).has("Start the resub")  # they may be the new job's
