"""The app's sending path, as far as the media, and its going on from the command line."""

import email
import email.policy
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from app_support import GUARD, TYPED, Tab, as_burnt, first_tab
from support import (
    DETAILS,
    OK,
    ON_DISCS,
    ROOT,
    build,
    contents,
    flip,
    rewrite,
    run,
    veo,
    veos_in,
)
from webdav_server import PASSWORD, USER, Server, listening

import mediaprep
from mediaprep.app import advice
from mediaprep.app.memory import Memory
from mediaprep.base.catalogue import CATALOGUE
from mediaprep.devices.disc import isoburn

tab = pytest.fixture(first_tab)


def spoil(folder, name="bad.veo"):
    rewrite(veo(folder, name, title="Hello"), "Hello", "Jello")


def stage(out):
    return run("status", out)["sets"][0]["stage"]


def test_practice_is_on_a_new_copy_each_time(tab, tmp_path, records):
    for number in (1, 2):
        assert tab.go(GUARD.address).press("Practise").step == "Details"
        copy = tmp_path / f"home/mediaprep practice {number}/Sample Set"
        assert veos_in(copy) == veos_in(records)
    assert "3 discs" in tab.press("Save and check", **TYPED).press("Next").text


def test_an_empty_folder_is_turned_away_and_left_alone(tab, folder):
    assert tab.open(folder).verdict == "There are no VEOs in this folder" and tab.step == "Set"
    assert not os.listdir(folder)
    assert "there is no such file or folder" in tab.open(folder / "absent").text


def test_details_are_suggested_judged_and_saved_for_the_commands(tab, records):
    veo(records, "other.veo", agency="99")
    assert "VA 2876 in 7, VA 99 in 1" in tab.open(f' "{records}" ').text
    assert tab.filled("Save")[1] == {
        "job": "",
        "agency": "2876",
        "series": "13181",
        "consignment": "",
        "contact": "",
    }
    tab.press("Save and check", job="soon", consignment="P1")
    assert tab.tree.xpath("//input[@aria-invalid][@autofocus]/@name") == ["job"]
    assert not (records / "transfer.toml").exists()
    assert tab.go(f"{GUARD.address}detail/job?text=6/2026").answer.json["text"] == "TR 2026/0006"
    assert tab.press("Save and check", job="6/2026").verdict.startswith("Passed")
    assert run("plan", records)["volumes"][0]["label"].startswith("TR 2026/0006 VA2876")


def test_damaged_details_are_shown_and_replaced(tab, records):
    (records / "transfer.toml").write_text("job = “TR”", "utf-8")
    assert "can't be read" in tab.open(records).verdict
    assert tab.press("Save and check", **TYPED).verdict.startswith("Passed")


def test_an_old_check_never_stands_for_a_changed_set(tab, records):
    page = tab.check(records).url
    building = tab.press("Next").filled("Build")
    before = (records / "09-0114-file.veo").stat()
    spoil(records)
    assert tab.go(page).verdict == "The Set has changed since it was checked"
    assert tab.go(*building).step == "Check" and not (records.parent / "records-transfer").exists()
    assert tab.press("Check the Set").verdict.startswith("FAILED")
    assert Tab(Memory()).go(page).verdict == "Not checked yet"
    os.utime(records / "09-0114-file.veo", ns=(before.st_atime_ns, before.st_mtime_ns + 10**9))
    assert "has changed" in tab.go(page).verdict


def test_faulty_veos_go_only_by_a_deliberate_choice(tab, records, out, monkeypatch):
    for number in range(4):
        spoil(records, f"bad{number}.veo")
    assert tab.check(records).verdict == "FAILED: PROV would reject 4 of 17 VEOs"
    assert "4 VEOs: signature 1 does not match" in tab.text
    vendors = tab.press("Save the page for the vendor").answer.text
    assert "bad3.veo" in vendors and "Mill Creek" not in vendors
    assert tab.go("medium").step == "Check"
    assert tab.press("Go on with the faulty").step == "Check"
    tab.press("Go on with the faulty", understood="on").press("Build", out=out)
    assert tab.verdict == "PROV would reject 4 of these VEOs"
    assert len(mediaprep.load_build(out).rejected_aboard) == 4
    disc = as_burnt(out, 1, monkeypatch)
    assert "Verified: disc 1" in tab.press("Verify the disc", piece=disc).text


def test_leaving_out_is_one_click(tab, records, out):
    spoil(records)
    (records / "cut.veo").write_bytes(b"")
    assert not tab.check(records).has("Go on with the faulty")  # an empty file can't be listed
    assert "can't be sent anyway" in tab.text and "such as cut.veo" in tab.text
    assert "13 VEOs to send, 2 left out" in tab.press("Leave out 2 VEOs").text
    assert "2 VEOs left out" in tab.press("Build", out=out).text
    assert run("status", out)["sets"][0]["left_out"] == ["bad.veo", "cut.veo"]


def test_an_error_of_the_whole_set_offers_no_way_on(tab, records):
    spoil(records)
    veo(records / "sub", "09-0114-FILE.veo")
    assert not tab.check(records).has("Leave out") and not tab.has("Go on")
    assert tab.go("faulty", {"choice": "leave-out"}).step == "Check"


def test_each_medium_is_pictured_as_plan_would_split_it(records):
    checked = mediaprep.check_set(records)
    settings = mediaprep.load_settings(records, media="cd", capacity="200kB", **TYPED)
    options = mediaprep.compare_media(checked.veos, settings, disk="150kB")
    assert [option.key for option in options if option.is_default] == ["saved"]
    assert options.pop().sizes == [sum(map(len, veos_in(records).values()))]  # an upload
    for option in options:
        plan = mediaprep.plan_set(records, option.media, settings.for_custody())
        assert option.sizes == [volume.size for volume in plan.volumes], option.key
    [tiny] = mediaprep.compare_media(checked.veos, settings, disk="10kB", only=["drive"])
    assert not tiny.sizes and tiny.findings[0].code == "veo-too-big"


def test_a_very_large_sets_pieces_are_estimated_and_said_to_be(tab, records, monkeypatch):
    monkeypatch.setattr("mediaprep.building.media_options._MOST_SPLIT", 12)
    tab.check(records).press("Next").go("?capacity=200kB")
    assert tab.texts("//*[@id='fill-drive' or @id='fill-dvd']//b") == ["1 disc", "About 2 disks"]
    assert "Write each tape" in tab.press("Build", medium="lto2").text


def test_the_chosen_medium_is_saved_and_the_command_makes_the_same_build(tab, records, out):
    run("init", records, *DETAILS, *ON_DISCS)
    tab.open(records).press("Check the Set").press("Next")
    tab.press("Build", medium="drive", capacity="32")
    assert "Enter a size with its unit" in tab.text
    assert "Not written yet" in tab.press("Build", medium="cd74", out=out).text
    manifest = (out / "manifest.xml").read_bytes()
    assert len(run("build", records, "--out", out)["volumes"]) == 1
    assert (out / "manifest.xml").read_bytes() == manifest


def test_another_build_is_replaced_only_when_asked(tab, records, discs):
    tab.open(records)
    tab.go(tab.tree.xpath("//ol[@class='steps']//a/@href")[1]).press("Save and check", **TYPED)
    assert tab.press("Next").verdict == "This Set has already been built"
    assert tab.filled("Build")[1]["out"] == f"{discs}-2"
    assert "output-occupied" in tab.press("Build", out=discs).text
    assert "The manifest has changed" in tab.press("Build", replace="on").text


def test_a_command_lines_transfer_is_found_from_either_folder(tab, records, discs, tmp_path):
    assert tab.open(records).step == tab.open(discs).step == "Send"
    far = tmp_path / "far/away"
    shutil.move(discs, far)
    assert Tab(Memory()).open(records).step == "Details"
    tab.open(far)
    assert Tab(Memory()).open(records).step == "Send"  # by the recent folders
    veo(records, "late.veo")
    assert "The build lacks 1 VEO of the folder, such as late.veo" in tab.open(far).text
    run("init", records, "--job", "2027/9", *DETAILS[2:])
    assert tab.open(records).step == "Check"  # the folder is being used for another job


def test_the_email_and_papers(tab, discs):
    data = tab.open(discs).press("Save the draft email").answer.data
    draft = email.message_from_bytes(data, policy=email.policy.default)
    assert "TR 2026/0001" in draft["Subject"] and "3 pieces" in draft.get_body().get_content()
    attached = {part.get_filename(): part.get_content() for part in draft.iter_attachments()}
    assert attached == {n: (discs / n).read_bytes() for n in ("manifest.xml", "SHA256SUMS")}
    labels = (discs / "labels.txt").read_text("utf-8").splitlines()
    assert tab.press("Open the papers").texts("//*[@class='insert']/*[@class='label']") == labels


def test_usb_disks_one_at_a_time(tab, records, out, tmp_path):
    tab.check(records).press("Next").press("Build", medium="drive", capacity="200kB", out=out)
    for name in ("usb1", "usb2"):
        (tmp_path / name).mkdir()
    assert "seems to be no USB disk" in tab.press("Copy to the disk", to=tmp_path / "usb1").text
    assert not contents("usb1") and "0 of 2 USB disks" in tab.text
    assert "1 of 2 USB disks written" in tab.press("Copy to the disk", **{"same-disk": "on"}).text
    assert "Not written: USB disk 2" in tab.press("Copy to the disk").text
    tab.press("Copy to the disk", to=tmp_path / "usb2")
    assert tab.press("Copy to the disk", **{"same-disk": "on"}).has("Next: custody")
    assert run("verify", "usb1", "usb2", "--manifest", out / "manifest.xml").outcome == OK
    assert stage(out) == "written" and tab.open(out).step == "Custody"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux writes tapes")
def test_a_tape_is_erased_only_when_asked(tab, tapes, records, tmp_path):
    build(records, "other", "--media", "dds1", "--date", "2020-01-01")
    assert run("tape", "other", "--device", "aws:tape").outcome == OK
    assert "tape-not-blank" in tab.open(tapes).press("Write the tape", device="aws:tape").text
    assert "Written and read back: tape 1" in tab.press("Write the tape", erase="on").text


def test_windows_burns_a_sound_image_and_only_the_disc_counts(tab, discs, tmp_path, monkeypatch):
    with pytest.raises(mediaprep.MediaprepError) as absent:
        monkeypatch.setattr(isoburn, "program", lambda: None)
        mediaprep.open_system_burner(discs, 1)
    assert absent.value.findings[0].code == "burner-missing"
    started = []
    monkeypatch.setattr(isoburn, "program", lambda: "isoburn.exe")
    monkeypatch.setattr(isoburn.subprocess, "Popen", lambda command, **_: started.append(command))
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert "0 of 3 discs" in tab.open(discs).press("Burn with Windows").text
    assert started == [["isoburn.exe", str(discs / "volume-001.iso")]]
    copy = shutil.copy(discs / "volume-001.iso", tmp_path / "disc.iso")
    for image in (discs / "volume-001.iso", copy, discs):
        assert "image file, but no disc" in tab.press("Verify the disc", piece=image).text
        assert "0 of 3 discs" in tab.text
    disc = as_burnt(discs, 1, monkeypatch)
    assert "Verified: disc 1" in tab.press("Verify the disc", piece=disc).text
    assert run("status", discs)["sets"][0]["pieces"][0]["written"]
    flip(discs / "volume-002.iso", 100_000)
    assert "image-differs" in tab.press("Burn with Windows").text and len(started) == 1
    assert "Not verified" in tab.press("Verify the disc", piece=discs / "volume-002.iso").text


def test_a_bad_disc_is_burnt_again_and_a_wrong_one_changed(
    tab, records, discs, tmp_path, monkeypatch
):
    disc = as_burnt(discs, 1, monkeypatch)
    flip(next(disc.glob("*.veo")), 500)
    assert "Not verified" in tab.open(discs).press("Verify the disc", piece=disc).text
    told = tab.texts("//*[@class='finding error']/div[last()]")
    assert told and all("Burn another disc" in text for text in told)
    build(records, "other", "--media", "cd")
    shutil.rmtree(disc)
    tab.press("Verify the disc", piece=as_burnt(tmp_path / "other", 1, monkeypatch))
    assert "another build's" in tab.text and "Burn another" not in tab.text


def test_details_are_offered_from_a_build_that_saved_none(tab, discs):
    details = tab.open(discs).press("✓ Details").filled("Save")[1]
    assert (details["job"], details["consignment"]) == ("TR 2026/0001", "P0001")


def test_a_pass_with_warnings_is_not_green(tab, records):
    shutil.copy(records / "09-0114-file.veo", records / "twin.veo")
    assert "but read the" in tab.check(records).verdict
    assert tab.tree.xpath("//*[@class='verdict caution']")


def test_a_drive_build_offers_upload_as_a_next_step(records, out):
    build(records, out, "--media", "drive", "--capacity", "1GB")
    steps = {step.action: step.command for step in mediaprep.next_steps(mediaprep.load_build(out))}
    assert "copy" in steps and str(out / "manifest.xml") in steps["upload"]


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    with listening(Server(tmp_path / "inbox", digest=False)) as address:
        yield f"{address}/inbox"


def test_an_upload_needs_no_images_and_keeps_no_password(tab, records, out, inbox, tmp_path, capfd):
    tab.check(records).press("Next").press("Build", medium="upload", out=out)
    assert not list(out.glob("volume*"))
    tab.press("Upload the Set", url=inbox.replace("//", "//me:hunter2@"), user=USER, password="x")
    assert "url-refused" in tab.text and "hunter2" not in tab.answer.text
    tab.press("Upload the Set", url=inbox, password="hunter2")
    assert "login-refused" in tab.text and "hunter2" not in tab.answer.text
    assert tab.press("Upload the Set", password=PASSWORD).verdict == "The Set has been uploaded"
    assert veos_in(tmp_path / "inbox") == veos_in(records) and stage(out) == "written"
    held = repr(vars(tab.memory.jobs)) + tab.answer.text + "".join(capfd.readouterr())
    assert PASSWORD not in held and "hunter2" not in held
    assert not any(PASSWORD.encode() in data for data in contents(tmp_path).values())


def test_after_an_upload_the_inbox_can_be_tested(tab, records, out, inbox, tmp_path):
    tab.check(records).press("Next").press("Build", medium="upload", out=out)
    login = {"url": inbox, "user": USER, "password": PASSWORD}
    assert "holds 0 of this Set's 13" in tab.press("Test the inbox", **login).text
    assert (
        "proxy must be like" in tab.press("Upload the Set", **login, proxy="ftp://a:hunter2@b").text
    )
    assert "hunter2" not in tab.answer.text
    tab.press("Upload the Set", **login, proxy="none", **{"by-size": "on"})
    assert f"It went to {inbox}/ as {USER}" in tab.text
    shutil.rmtree(tmp_path / "inbox")
    (tmp_path / "inbox").mkdir()
    assert "PROV may have taken" in tab.press("Test the inbox", password=PASSWORD).text
    assert "has been delivered" in tab.press("Upload the Set", password=PASSWORD).text
    assert "has the whole Set" in tab.press("Upload the Set", password=PASSWORD, again="on").text


def test_an_upload_of_other_bytes_becomes_the_folders_edition(folder, out, inbox):
    path = veo(folder, "a.veo")
    build(folder, out, "--media", "drive", "--capacity", "1GB")
    path.write_bytes(path.read_bytes()[:-1] + b" ")
    result = mediaprep.upload_set(folder, out / "manifest.xml", inbox, USER, PASSWORD)
    assert result.closed and not result.findings
    [one] = mediaprep.transfer_status(out).sets
    assert (one.stage, one.has_gone) == ("written", True)
    assert one.build.checksums != mediaprep.load_build(out).checksums


def test_an_upload_that_cannot_be_recorded_is_a_warning(folder, out, inbox):
    veo(folder, "a.veo")
    build(folder, out, "--media", "upload")
    (out / "written.json").write_text("{")
    result = mediaprep.upload_set(folder, out / "manifest.xml", inbox, USER, PASSWORD)
    assert result.closed and [finding.code for finding in result.findings] == ["upload-unnoted"]


def test_a_job_is_shared_by_tabs_and_can_be_cancelled_and_resumed(tab, records, monkeypatch):
    real, calls, reached = mediaprep.build_transfer, [], threading.Event()

    def slow(*arguments, progress, **options):
        def stall(step):
            while step.stage.startswith("Writing") and len(calls) == 1:
                progress(step._replace(done=1))
                reached.set()
                threading.Event().wait(0.01)

        calls.append(arguments)
        return real(*arguments, progress=stall, **options)

    monkeypatch.setattr(mediaprep, "build_transfer", slow, raising=False)
    other = Tab(tab.memory).go(tab.check(records).press("Next").url)
    tab.press("Build", wait=False)
    assert reached.wait(30) and other.press("Build", wait=False).url == tab.url
    while "About" not in other.go(other.url, wait=False).text:  # once the pace is known
        assert other.step == "Medium" and "Working out the time left" in other.text
    assert "Under way" in other.go(GUARD.address).text
    assert "Quit while" in other.press("Quit").text and not tab.memory.quitting.is_set()
    assert "Cancelled" in tab.press("Cancel").text and len(calls) == 1
    out = records.parent / "records-transfer"
    assert stage(out) == "unfinished"
    assert (
        Tab(Memory()).open(out).press("Check the Set").press("Next").press("Build").step == "Send"
    )
    assert stage(out) == "built"


def test_no_advice_names_a_command_or_an_option():
    for code, entry in CATALOGUE.items():
        finding = mediaprep.Finding(code, "")
        told = advice.advice(finding)
        if code not in ("interrupted", "port-refused", "manifest-for-media", "pieces-remaining"):
            told += advice.meaning(code, entry.meaning)
        assert " --" not in f" {told}" and "`" not in told, code
    assert not advice._ADVICE.keys() - CATALOGUE.keys()
    for text in ("its title is 'a, --b'", "it has 2, of which `x` is 'y'"):
        assert advice.message(mediaprep.Finding("usage", text)) == text
    hinted = "it holds VEOs of volume 2; to go on with that one, add --volume 2"
    assert advice.message(mediaprep.Finding("usage", hinted)) == "it holds VEOs of volume 2"


@pytest.mark.slow
def test_a_wheel_has_the_sample_set_and_the_apps_pages(records):
    ignored = shutil.ignore_patterns(".*", "out", "build", "dist", "*.egg-info", "__pycache__")
    checkout = shutil.copytree(ROOT, "checkout", ignore=ignored)
    subprocess.run([sys.executable, "-m", "build", "--outdir", "dist", checkout], check=True)
    shutil.rmtree(checkout)
    shutil.unpack_archive(next(Path("dist").glob("*.whl")), "site", "zip")
    code = "import mediaprep as m; assert 'site' in m.__path__[0]; m.copy_sample_set('../mine')"
    subprocess.run([sys.executable, "-S", "-c", code], cwd="site", check=True)
    assert veos_in("mine") == veos_in(records)
    assert {"layout.html", "app.css", "app.js", "agency.md"} <= contents("site/mediaprep").keys()
