"""What `build` and the later jobs do about VEOs that PROV would reject."""

import json
import shutil
from pathlib import Path

import pytest
from lxml import html
from support import (
    DETAILS,
    OK,
    ON_DISCS,
    ON_TAPES,
    ROOT,
    build,
    flip,
    needs_links,
    program,
    run,
    shared,
    swap,
    text_run,
    tool,
    veo,
    veos_in,
)

import mediaprep

SMALL, LARGE, ZIP = "09-0114-record-3.veo", "11-0027-record-1.veo", "large.veo.zip"
REJECTED = [SMALL, LARGE, ZIP]
HEADLINE = "PROV would reject 3 of these VEOs"
ON_DRIVES = ("--media", "drive", "--capacity", "150kB")


@pytest.fixture
def faulty(records):
    """One is checked as it is described, and two are large enough to be checked as they're copied."""
    veo(records, ZIP, 100_000)
    for name in REJECTED:
        flip(records / name, -20_000 if name == ZIP else -2000)
    return records


def banner(path):
    return html.parse(str(path)).getroot().find_class("verdict")[0].text_content()


@pytest.mark.parametrize(
    "options",
    [ON_DISCS, ON_TAPES, ON_DRIVES, (*ON_DISCS, "--no-images"), (*ON_TAPES, "--no-images")],
)
def test_a_plain_build_warns_and_records(faulty, out, options):
    for _ in ("first", "again, keeping its volumes"):
        answer = build(faulty, out, *options)
        assert answer["rejected"] == REJECTED == run("check", faulty)["rejected"]
        assert sorted(set(answer.files("veo-rejected"))) == REJECTED
        assert json.loads((out / "transfer.json").read_text("utf-8"))["rejected"] == REJECTED
        assert banner(out / "report.html").startswith(HEADLINE)


def test_a_resumed_build_still_checks_the_volumes_that_it_keeps(faulty, out):
    transfer = mediaprep.Transfer.parse(job="2026/1", agency=2876, series=13181, consignment=1)

    def stop(step):
        if step.stage == "Writing volumes" and step.done == step.total:
            raise KeyboardInterrupt

    media = mediaprep.Media.parse("cd", capacity="200kB")
    with pytest.raises(KeyboardInterrupt):
        mediaprep.build_transfer(faulty, out, transfer, media, progress=stop)
    assert list(out.glob("*.iso")) and build(faulty, out, *ON_DISCS)["rejected"] == REJECTED


def test_the_terminal_leads_with_it_and_does_not_say_to_send(faulty, out):
    said = text_run("build", faulty, "--out", out, *DETAILS).stdout
    assert said.startswith(HEADLINE) and "--leave-out" in said and "Email" not in said
    assert "Email manifest.xml" not in (out / "report.html").read_text("utf-8")


def test_mere_warnings_of_check_stay_out_of_a_plain_build(folder, out):
    veo(folder, "a.veo", edit=swap("Unclassified", "Whatever"))
    assert run("check", folder).warnings == {"metadata-doubtful", "file-veo-absent"}
    answer = build(folder, out, "--strict")
    assert (answer["findings"], answer["rejected"]) == ([], [])


@pytest.mark.parametrize("flag", ["--check", "--strict"])
def test_check_and_strict_stop_before_writing(faulty, out, flag):
    answer = run("build", faulty, "--out", out, *DETAILS, flag)
    assert answer.status == 1 and not out.exists()
    assert sorted({f["file"] for f in answer["findings"] if f["file"]} & {*REJECTED}) == REJECTED


@pytest.mark.parametrize("other", [("--check",), ("--leave-out", "list.txt")])
def test_no_check_contradicts(records, out, other):
    assert run("build", records, "-o", out, *DETAILS, "--no-check", *other).outcome == (
        2,
        {"usage"},
    )


@pytest.mark.parametrize(
    ("options", "command"),
    [
        (ON_DISCS, ("burn", "out", "--device", "stdio:{}/disc", "--volume", "1")),
        (ON_TAPES, ("tape", "out", "--device", "aws:tape.aws", "--volume", "1")),
        (ON_DISCS, ("report", "out", "-o", "page.html")),
        (ON_DISCS, ("verify", "out")),
        (ON_DISCS, ("verify", "out", "--quick")),
        (ON_DISCS, ("verify", "--manifest", "out/manifest.xml")),
    ],
)
def test_later_jobs_repeat_it_and_never_show_an_unchecked_build_as_sound(
    faulty, out, options, command, tmp_path
):
    if command[0] == "burn":
        program("xorriso")
    command = [word.format(tmp_path) for word in command]

    def both_ways():
        for stand_in in ("disc", "tape.aws"):
            Path(stand_in).unlink(missing_ok=True)
        answer = run(*command)
        for stand_in in ("disc", "tape.aws"):
            Path(stand_in).unlink(missing_ok=True)
        return answer, text_run(*command).stdout

    build(faulty, out, *options)
    answer, said = both_ways()
    assert answer.outcome == OK and answer["rejected"] == REJECTED
    assert answer.found("veo-rejected") and HEADLINE in said and "Verified" not in said

    (out / "transfer.json").unlink()  # or what it knows would be kept
    assert build(faulty, out, *options, "--no-check", "--force")["rejected"] is None
    answer, said = both_ways()
    assert answer.outcome == OK and answer["rejected"] is None and "Unchecked" in said
    assert "unchecked" in banner(out / "report.html")


def test_the_printed_verify_command_finds_a_record_changed_before_the_build(faulty, out):
    said = text_run("build", faulty, "--out", out, *DETAILS, "--no-check").stdout
    [line] = [line for line in said.splitlines() if "mediaprep verify" in line]
    assert "--deep" in line
    assert "signature-invalid" in run("verify", out, "--deep").errors


def test_a_build_of_the_first_release_is_unchecked(out):
    shutil.copytree(ROOT / "tests/stored/format-1", out)
    assert mediaprep.load_build(out).rejected is None
    assert "Unchecked" in text_run("report", out, "-o", "page.html").stdout


def test_veos_of_the_first_release_are_rejected_but_whole(out):
    assert len(build(ROOT / "tests/data/release-0.1", out)["rejected"]) == 2
    assert run("verify", out, "--deep").outcome == OK
    shutil.move(out / "volume-001.iso", "disc.iso")
    shutil.move(out / "manifest.xml", "sent.xml")
    assert run("verify", "disc.iso", "--manifest", "sent.xml")["findings"] == []


def test_the_main_job_on_real_veos(out):
    options = ("--media", "cd", "--capacity", "2500000", "--leave-out", "rejected.txt")
    answer = build(shared("veos"), out, *options)
    four = ["v2-004-gen1-F.veo", "v2-007-revVEO-F.veo", "v2-function-R.veo", "v2-subject-R.veo"]
    assert answer["rejected"] == answer["left_out"] == four
    assert [Path(p).name for p in Path("rejected.txt").read_text("utf-8").splitlines()] == four
    assert sum(len(volume["veos"]) for volume in answer["volumes"]) == 11
    tool("xmllint", "--noout", "--schema", shared("specs/manifest.xsd"), out / "manifest.xml")
    verified = run("verify", out, "--deep")
    assert verified.outcome == OK and verified["rejected"] == []


def test_leaving_out_takes_unreadable_ones_too_and_feeds_files_from(faulty, out):
    (faulty / "empty.veo").touch()
    (faulty / "text.veo.zip").write_text("no ZIP")
    before, expected = veos_in(faulty), [SMALL, LARGE, "empty.veo", ZIP, "text.veo.zip"]
    said = text_run("build", faulty, "--out", out, *DETAILS)
    assert said.exit_code == 1 and "--leave-out" in said.stdout

    answer = build(faulty, out, "--leave-out", out / "list.txt")
    assert answer["left_out"] == expected == sorted(set(answer.files("veo-left-out")))
    assert set(answer["volumes"][0]["veos"]) == before.keys() - set(expected)
    assert veos_in(faulty) == before and run("verify", out, "--deep").outcome == OK
    assert run("check", "--files-from", out / "list.txt")["rejected"] == expected

    issuing = ("--manifest", out / "manifest.xml", "--reference", "2026/1", "-o", "custody.xml")
    run("custody", "issue", faulty, *issuing)
    reconciled = text_run("custody", "reconcile", "custody.xml", "--transfer", out)
    assert "NOT COMPLETE: 11 accepted, 5 outstanding" in reconciled.stdout.splitlines()[-1]


@needs_links
def test_a_broken_link_is_left_out_but_not_one_that_may_hide_a_folder(records, out):
    (records / "gone.veo").symlink_to("nowhere")
    assert build(records, out, "--leave-out", "list.txt")["left_out"] == ["gone.veo"]
    (records / "more").symlink_to("nowhere")
    answer = run("build", records, "--out", out, *DETAILS, "--leave-out", "list.txt")
    assert answer.outcome == (1, {"set-unreadable"})


@pytest.mark.parametrize(
    ("spoilt", "says"),
    [("09-0114-file.veo", "is left out, but 3 records"), (SMALL, "goes without 1 record")],
)
def test_parting_a_file_from_its_records(records, out, spoilt, says):
    path = records / spoilt
    path.write_bytes(path.read_bytes().replace(b"Drainage", b"Drainago"))
    answer = build(records, out, "--leave-out", "list.txt")
    assert answer.files("file-parted") == ["09-0114-file.veo"] and says in answer.says(
        "file-parted"
    )


def test_the_list_never_replaces_what_matters_nor_goes_stale(records, out):
    Path("list.txt").write_text(f"{records / SMALL}\n", "utf-8")
    for source, target in (
        ((records,), records / SMALL),
        ((records,), out / "manifest.xml"),
        (("--files-from", "list.txt"), "list.txt"),
    ):
        answer = run("build", *source, "--out", out, *DETAILS, "--leave-out", target)
        assert answer.outcome == (2, {"output-refused"})
    build(records, out, "--leave-out", "list.txt")
    assert Path("list.txt").read_bytes() == b""


def test_a_set_of_nothing_but_faulty_veos(faulty, out):
    answer = run("build", faulty / SMALL, "--out", out, *DETAILS, "--leave-out", "list.txt")
    assert answer.outcome == (1, {"set-empty"}) and not out.exists()


def test_manifest_says_whether_it_checked(faulty):
    assert "not checked" in text_run("manifest", faulty, *DETAILS).stderr
    assert run("manifest", faulty, *DETAILS)["rejected"] is None
    assert run("manifest", faulty, *DETAILS, "--check").status == 1
    assert run("manifest", faulty, *DETAILS, "-o", "both", "--leave-out", "both").status == 2
    answer = run("manifest", faulty, *DETAILS, "--leave-out", "list.txt")
    assert answer["left_out"] == REJECTED and not any(name in answer["xml"] for name in REJECTED)


@pytest.mark.parametrize("options", [(), ("--no-check",), ("--check",)])
def test_a_veo_with_only_custom_metadata_goes_under_its_file_name(out, options):
    path = shared("cases/check/v3-only-custom-package.veo.zip")
    assert "veo-undescribed" in run("check", path).warnings & build(path, out, *options).warnings
    assert f"title>{path.name}<" in (out / "manifest.xml").read_text("utf-8")
    assert run("verify", out, "--deep").outcome == OK
    issue = ("custody", "issue", path, "--manifest", out / "manifest.xml", "-o", "c.xml")
    assert run(*issue, "--reference", "2026/1").outcome == OK
    run("mark", out, "sent")
    assert run("custody", "reconcile", "c.xml", "--transfer", out)["accepted"] == [path.name]


def test_a_fault_that_many_share_is_shown_once(folder):
    for number in range(30):
        veo(folder, f"a{number}.veo", edit=swap("Item<", "Thing<"))
        veo(folder, f"b{number}.veo", agency=f"VA {number}")
    said = text_run("check", folder, "--html", "page.html").stderr
    assert said.count("'Thing'") == said.count("'VA ") == 1 and said.count("in 30 VEOs") == 2
    assert Path("page.html").read_text("utf-8").count("Thing") == 1
    assert len(run("check", folder).found("metadata-invalid")) == 60
