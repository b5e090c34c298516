"""A damaged piece, its replacement, the archivist's refusals, and the emails between the sides."""

import email
import email.policy
import json
import shutil
from pathlib import Path

import pytest
from deliveries import spoil
from support import OK, build, contents, rewrite, run, savings, text_run, veo

import mediaprep
from mediaprep import ArrivalState, ReceiptStep

NAMES = ("a.veo", "b.veo", "c.veo", "d.veo")
ON_TWO_DISKS = ("--media", "drive", "--capacity", "130kB")
LEDGER = ("--ledger", "job.json")


@pytest.fixture(autouse=True)
def first_set():
    """Four VEOs, built onto two disks and sent. The archivist has the papers in `set-1`."""
    for name in NAMES:
        veo("records", name, 30_000, record=name[0])
    send("records", 1, *ON_TWO_DISKS)
    assert Path("post-1/volume-002/d.veo").exists()


def send(source, number, *options):
    build(source, f"out-{number}", *options)
    assert run("mark", f"out-{number}", "sent").outcome == OK
    Path(f"set-{number}").mkdir()
    for paper in ("manifest.xml", "SHA256SUMS"):
        shutil.copy(f"out-{number}/{paper}", f"set-{number}")
    for volume in Path(f"out-{number}").glob("volume-*"):
        shutil.copytree(volume, f"post-{number}/{volume.name}")


def send_again(name, is_exported_again=False):
    if is_exported_again:
        veo("records", name, 31_000, record=name[0])
    Path("again").mkdir()
    shutil.copy(f"records/{name}", "again")
    send("again", 2, "--media", "drive", "--capacity", "1MB")


def extract(number, *options):
    pieces = sorted(Path(f"post-{number}").iterdir())
    manifest = ("--manifest", f"set-{number}/manifest.xml")
    return run("extract", *pieces, *manifest, "--to", "received", *LEDGER, *options)


def issue(*numbers, options=()):
    manifests = [word for n in numbers for word in ("--manifest", f"set-{n}/manifest.xml")]
    reference = ("--reference", job().verified.job)
    return run(
        "custody",
        "issue",
        "received",
        *manifests,
        *reference,
        *LEDGER,
        "-o",
        "report.xml",
        *options,
    )


def job():
    return mediaprep.follow_receipt("set-1/manifest.xml", ledger="job.json")


def states():
    return {arrival.name: arrival.state for arrival in job().arrivals}


def save(draft, name="from PROV.eml"):
    Path(name).write_bytes(b"".join(draft.eml()))
    return Path(name)


def attachments(path):
    message = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
    return {
        part.get_filename(): part.get_payload(decode=True) for part in message.iter_attachments()
    }


# The archivist's side


def test_a_replacement_set_completes_the_same_job():
    spoil(Path("post-1/volume-001/b.veo"))
    assert extract(1).status == 1
    assert (job().verdict, job().step) == ("FAILED: 3 of 4 VEOs verified", ReceiptStep.REPLY)
    assert job().verification().page().findings[0].code == "veo-damaged"
    job().record_reply()
    assert job().step is ReceiptStep.WAIT

    send_again("b.veo")
    assert extract(2).status == 0
    assert job().verdict == "Verified: the whole job of 4 VEOs, in 2 Sets"
    assert [entry.text.split(" (")[0] for entry in job().history("b.veo")] == [
        "Piece 1 of Set 1: damaged",
        "The agency was asked for it again",
        "Piece 1 of Set 2: extracted",
    ]
    assert sorted(issue(1, 2)["acknowledged"]) == list(NAMES)
    assert job().step is ReceiptStep.NOTHING


def test_a_piece_of_the_replacement_changes_nothing_under_the_first_manifest():
    assert extract(1).outcome == OK
    send_again("b.veo")
    before = Path("job.json").read_bytes()
    answer = run("verify", "post-2/volume-001", "--manifest", "set-1/manifest.xml", *LEDGER)
    assert answer.status == 1 and "volume-of-another-set" in answer.errors
    assert Path("job.json").read_bytes() == before


def test_checksums_beside_the_manifest_are_used_and_named():
    said = text_run("verify", "post-1", "--manifest", "set-1/manifest.xml").stdout
    assert str(Path("set-1/SHA256SUMS")) in said

    send_again("b.veo")
    shutil.copy("set-2/SHA256SUMS", "set-1")
    answer = run("verify", "post-1", "--manifest", "set-1/manifest.xml")
    assert (answer.outcome, answer["depth"]) == (OK, "signatures")
    assert "checksums-unmatched" in answer.warnings


def test_a_refused_veo_is_not_acknowledged_until_the_refusal_is_undone():
    extract(1)
    assert run("custody", "refuse", "b.veo", *LEDGER, "--why", "It is infected").outcome == OK
    answer = issue(1)
    assert answer["not_acknowledged"] == ["b.veo"] and answer.files("veo-refused") == ["b.veo"]
    assert "It is infected" in job().covering_email().body

    assert run("custody", "refuse", "b.veo", *LEDGER, "--undo").outcome == OK
    assert sorted(issue(1)["acknowledged"]) == list(NAMES)
    late = run("custody", "refuse", "b.veo", *LEDGER, "--why", "It is a duplicate")
    assert late.warnings == {"refused-too-late"}


def test_a_name_that_the_job_lacks_refuses_nothing():
    extract(1)
    answer = run("custody", "refuse", "a.veo", "z.veo", *LEDGER, "--why", "It is malformed")
    assert answer.status == 2 and ArrivalState.REFUSED not in states().values()


def test_the_same_bytes_stay_refused_in_a_later_set():
    extract(1)
    mediaprep.refuse_veos(["b.veo"], "job.json", "It is infected")
    send_again("b.veo")
    extract(2)
    assert issue(1, 2)["not_acknowledged"] == ["b.veo"]


def test_a_mended_copy_is_put_beside_the_refused_one_and_acknowledged():
    extract(1)
    refused = Path("received/b.veo").read_bytes()
    mediaprep.refuse_veos(["b.veo"], "job.json", "It is malformed")
    send_again("b.veo", is_exported_again=True)
    assert extract(2).status == 0
    assert Path("received/b.veo").read_bytes() == refused
    assert Path("received/replacements-2/b.veo").read_bytes() == Path("again/b.veo").read_bytes()
    assert sorted(issue(1, 2)["acknowledged"]) == list(NAMES)


def test_a_copy_is_not_acknowledged_while_a_later_one_is_expected():
    extract(1)
    send_again("b.veo", is_exported_again=True)
    mediaprep.join_receipt("set-2/manifest.xml", ["job.json"])
    answer = issue(1)
    assert answer.files("veo-superseded") == ["b.veo"] and "b.veo" not in answer["acknowledged"]


def test_a_veo_that_was_moved_out_is_put_back_only_on_request():
    extract(1)
    Path("received/b.veo").rename("quarantined")
    assert states()["b.veo"] is ArrivalState.REFUSED
    arguments = ("post-1/volume-001", "received", "set-1/manifest.xml")
    mediaprep.extract_volumes(*arguments, ledger="job.json", put_back=False)
    assert "b.veo" not in contents("received")
    mediaprep.extract_volumes(*arguments, ledger="job.json", put_back=True)
    assert states()["b.veo"] is ArrivalState.EXTRACTED


def test_nothing_is_issued_unless_the_veos_agreed_to_pass():
    extract(1)
    spoil(Path("received/c.veo"))
    before = Path("job.json").read_bytes()
    result = mediaprep.issue_custody(
        "received", "set-1/manifest.xml", "x", "report.xml", ledger="job.json", only_if=NAMES
    )
    assert not result.is_written and list(result.reasons) == ["c.veo"]
    assert not Path("report.xml").exists() and Path("job.json").read_bytes() == before


def test_the_set_that_was_made_last_counts_whichever_arrives_first():
    rewrite(Path("set-1/manifest.xml"), "created_timestamp>20", "created_timestamp>19")
    send_again("b.veo", is_exported_again=True)
    spoil(Path("post-2/volume-001/b.veo"))
    extract(2)
    extract(1)
    assert job().verdict == "FAILED: 4 of 4 VEOs verified, but a later copy of 1 is lacking"
    assert issue(1, 2)["not_acknowledged"] == ["b.veo"]

    shutil.copy("again/b.veo", "post-2/volume-001")
    extract(2)
    assert sorted(issue(1, 2)["acknowledged"]) == list(NAMES)
    assert Path(job().arrival("b.veo").place).read_bytes() == Path("again/b.veo").read_bytes()


def test_bytes_refused_before_they_were_read_are_never_extracted():
    run("verify", "post-1/volume-002", "--manifest", "set-1/manifest.xml", *LEDGER)
    mediaprep.refuse_veos(["b.veo"], "job.json", "It is infected")
    extract(1)
    send_again("b.veo")
    extract(2)
    assert not list(Path("received").rglob("b.veo"))
    assert states()["b.veo"] is ArrivalState.REFUSED


def test_a_veo_moved_into_a_subfolder_is_not_acknowledged():
    extract(1)
    Path("received/quarantine").mkdir()
    Path("received/b.veo").rename("received/quarantine/b.veo")
    assert issue(1)["not_acknowledged"] == ["b.veo"]


def test_one_report_covers_two_inboxes_and_blames_no_copy_for_the_other():
    shutil.copytree("records", "inbox-1")
    spoil(Path("inbox-1/b.veo"))
    send_again("b.veo", is_exported_again=True)
    for number, inbox in ((1, "inbox-1"), (2, "again")):
        run("verify", inbox, "--manifest", f"set-{number}/manifest.xml", *LEDGER)
    manifests = ["set-1/manifest.xml", "set-2/manifest.xml"]

    first_only = mediaprep.issue_custody("inbox-1", manifests, "x", "report.xml", ledger="job.json")
    assert first_only.not_acknowledged == ["b.veo"] and job().arrival("b.veo").has_passed
    both = mediaprep.issue_custody(
        ["inbox-1", "again"], manifests, "x", "report.xml", ledger="job.json"
    )
    assert sorted(both.acknowledged) == list(NAMES)


@pytest.mark.parametrize("name, late", [("b.veo", "volume-001"), ("d.veo", "volume-002")])
def test_a_late_piece_of_the_first_set_is_not_taken_for_the_replacement(name, late):
    [early] = (piece for piece in Path("post-1").iterdir() if piece.name != late)
    run("verify", early, "--manifest", "set-1/manifest.xml", *LEDGER)
    send_again(name)
    Path("set-2/SHA256SUMS").unlink()
    answer = run("verify", f"post-1/{late}", "--manifest", "set-2/manifest.xml", *LEDGER)
    assert "volume-of-another-set" in answer.errors and states()[name] is ArrivalState.AWAITED


def test_a_report_stays_stopped_while_the_refused_veo_is_replaced():
    extract(1)
    issue(1)
    mediaprep.refuse_veos(["b.veo"], "job.json", "It is infected")
    send_again("b.veo", is_exported_again=True)
    extract(2)
    assert job().covering_email() is None and job().step is ReceiptStep.ISSUE

    Path("received/quarantine").mkdir()
    Path("received/replacements-2/b.veo").rename("received/quarantine/b.veo")
    assert issue(1, 2)["not_acknowledged"] == ["b.veo"] and job().covering_email()


def test_a_disk_without_its_label_needs_extracting_even_if_it_came_first():
    Path("post-1/volume-001/Label.txt").unlink()
    for piece in sorted(Path("post-1").iterdir()):
        run("verify", piece, "--manifest", "set-1/manifest.xml", *LEDGER)
    assert set(states().values()) == {ArrivalState.SOUND}


def test_a_conflict_in_the_archivists_folder_is_not_blamed_on_the_agency():
    veo("received", "b.veo", record="other")
    assert "extract-conflict" in extract(1).errors
    assert job().step is ReceiptStep.VERIFY and not attachments(save(job().reply()))


def test_a_veo_that_has_gone_to_the_cloud_is_not_taken_for_refused():
    extract(1)
    Path("received/b.veo").rename("received/.b.veo.icloud")
    assert states()["b.veo"] is ArrivalState.EXTRACTED


def test_our_own_failure_to_examine_a_veo_asks_for_nothing(monkeypatch):
    def fail(*_):
        raise ImportError("a library is broken")

    monkeypatch.setattr("mediaprep.veo.v2.check.scan", fail)
    result = mediaprep.verify_volumes("post-1", "set-1/manifest.xml", ledger="job.json")
    assert result.is_stopped and not result.ok and not Path("job.json").exists()


def test_a_ledger_takes_no_other_job():
    extract(1)
    send("records", 2, *ON_TWO_DISKS, "--job", "2019/1")
    assert extract(2).errors == {"ledger-invalid"}
    assert json.loads(Path("job.json").read_text())["later_sets"] == []


def test_a_manifest_that_is_still_zipped_is_told_for_what_it_is():
    shutil.make_archive("manifest", "zip", "set-1")
    assert "unpack it" in run("verify", "--manifest", "manifest.zip").says("manifest-invalid")


# The agency's side


@pytest.fixture
def reply():
    spoil(Path("post-1/volume-001/b.veo"))
    extract(1)
    return save(job().reply())


def test_the_reply_offers_both_repairs_and_its_list(reply):
    assert attachments(reply)["again.txt"].decode().split() == ["b.veo"]
    assert "write piece 1 again" in job().reply().body and "new Set" in job().reply().body


def test_the_agency_takes_the_whole_reply(reply):
    assert mediaprep.take_reply(reply, "out-1").returned == ["b.veo"]


def test_the_agency_takes_its_list_however_it_was_saved(reply):
    for data in savings(attachments(reply)["again.txt"].decode()):
        Path("again.txt").write_bytes(data)
        assert mediaprep.is_reply("again.txt")
        assert mediaprep.take_reply("again.txt", "out-1").returned == ["b.veo"]


def test_a_bare_list_that_comes_late_lets_neither_copy_be_cleared(reply):
    send_again("b.veo", is_exported_again=True)
    Path("again.txt").write_bytes(attachments(reply)["again.txt"])
    mediaprep.take_reply("again.txt", ["out-1", "out-2"])
    extract(2)
    issue(1, 2)
    mediaprep.keep_report("report.xml", "out-1")
    shutil.copy("out-1/volume-001/b.veo", "records")  # the copy that PROV never had
    cleared = mediaprep.make_register(["out-1", "out-2"]).destroy
    assert sorted(row.name for row in cleared) == ["a.veo", "c.veo", "d.veo"]


def test_another_jobs_reply_records_nothing(reply):
    build("records", "elsewhere/out", *ON_TWO_DISKS, "--job", "2019/1")
    before = contents("elsewhere/out")
    with pytest.raises(mediaprep.MediaprepError) as raised:
        mediaprep.take_reply(reply, "elsewhere/out")
    assert [finding.code for finding in raised.value.findings] == ["reply-invalid"]
    assert contents("elsewhere/out") == before


def test_a_covering_email_settles_which_copy_prov_holds():
    extract(1)
    mediaprep.refuse_veos(["b.veo"], "job.json", "It is malformed")
    send_again("b.veo", is_exported_again=True)
    extract(2)
    issue(1, 2)
    reconcile = ("custody", "reconcile", save(job().covering_email()), "--transfer", "out-2")
    assert "add --keep" in run(*reconcile).says("report-invalid")
    assert run(*reconcile, "--keep")["accepted"] == ["b.veo"]
    register = mediaprep.make_register(["out-1", "out-2"])
    assert {Path(row.path).name for row in register.destroy} == set(NAMES)


def cleared():
    return sorted(row.name for row in mediaprep.make_register("out-1").destroy)


@pytest.mark.parametrize("order", [("accepts", "refuses"), ("refuses", "accepts")])
def test_a_refusal_outranks_an_earlier_report_whichever_email_comes_first(order):
    extract(1)
    issue(1)
    save(job().covering_email(), "accepts")
    mediaprep.refuse_veos(["b.veo"], "job.json", "It is infected")
    issue(1)
    save(job().covering_email(), "refuses")
    for path in order:
        mediaprep.take_reply(path, "out-1")
    assert cleared() == ["a.veo", "c.veo", "d.veo"]
    assert not run("status", "out-1")["complete"]

    mediaprep.refuse_veos(["b.veo"], "job.json", undo=True)
    assert job().step is ReceiptStep.ISSUE
    issue(1)
    mediaprep.take_reply(save(job().covering_email()), "out-1")
    assert cleared() == list(NAMES)


def test_a_reply_that_goes_against_a_kept_report_is_an_error(reply):
    shutil.copy("records/b.veo", "post-1/volume-001")
    extract(1)
    issue(1)
    mediaprep.keep_report("report.xml", "out-1")
    taken = mediaprep.take_reply(reply, "out-1")
    assert [(f.code, f.file) for f in taken.findings] == [("reply-disputed", "b.veo")]


def test_an_output_never_replaces_a_file_that_was_copied_out():
    Path("records/notes.csv").write_text("mine")
    Path("kept").mkdir()
    answer = run("custody", "register", "out-1", "--copy-kept", "kept", "-o", "kept/notes.csv")
    assert answer.errors == {"copy-refused"} and not contents("kept")


def test_an_email_that_accepts_bytes_built_elsewhere_is_not_taken():
    extract(1)
    issue(1)
    shutil.rmtree("out-1")
    veo("records", "b.veo", 31_000, record="b")
    build("records", "out-1", *ON_TWO_DISKS)
    with pytest.raises(mediaprep.MediaprepError) as raised:
        mediaprep.take_reply(save(job().covering_email()), "out-1")
    assert [(f.code, f.file) for f in raised.value.findings] == [("reply-differs", "b.veo")]
