"""An output replaces only an empty file or its own kind, and never what the run reads."""

import os
import shutil
from pathlib import Path

import pytest
from support import DETAILS, OK, build, needs_links, run, text_run, veo

import mediaprep

REFUSED = (2, {"output-refused"})
ISSUE = ("custody", "issue", "set", "--manifest", "out/manifest.xml", "--reference", "TR 2026/0001")
MANIFEST = ("manifest", "set", *DETAILS)
RECONCILE = ("custody", "reconcile", "custody.xml", "--transfer", "out")
REGISTER = ("custody", "register", "out")
EXTRACT = ("extract", "out", "--to", "got")
OPTIONS = [
    ("page", ("check", "set", "--html")),
    ("page", ("verify", "out", "--html")),
    ("page", (*EXTRACT, "--html")),
    ("page", (*RECONCILE, "--html")),
    ("page", (*REGISTER, "--html")),
    ("page", ("report", "out", "-o")),
    ("manifest", (*MANIFEST, "-o")),
    ("export", ("export", "out", "-o")),
    ("custody", (*ISSUE, "-o")),
    ("register", (*REGISTER, "-o")),
    ("list", (*RECONCILE, "--resubmit")),
    ("list", ("verify", "out", "--resend")),
    ("list", (*EXTRACT, "--resend")),
    ("list", (*MANIFEST, "--leave-out")),
    ("list", ("build", "set", "--out", "other", *DETAILS, "--leave-out")),
    ("ledger", ("verify", "out", "--ledger")),
    ("ledger", (*EXTRACT, "--ledger")),
]


@pytest.fixture(autouse=True)
def _built(_isolated, folder):
    veo(folder, "a.veo", record="A")
    veo(folder, "b.veo.zip", record="B")
    build("set", "out", "--media", "cd")
    assert run(*ISSUE, "-o", "custody.xml").outcome == OK


def test_every_output_against_every_kind_of_file():
    files = {}
    for kind, command in dict(OPTIONS).items():
        assert run(*command, kind).outcome == OK
        files[kind] = Path(kind).read_bytes()
    for path in (*Path("set").iterdir(), *Path("out").iterdir()):
        if path.name not in ("manifest.xml", "report.html"):
            files[path.name] = path.read_bytes()
    files |= {
        "list": b'a.veo\r\n"C:\\My set\\b.veo.zip"\r\n',
        "settings": b'job = "TR 2026/0001"\n',
        "notes": b"a.veo\nand ring the archivist\n",
        "their page": b'<!DOCTYPE html>\n<html lang="en-AU"><p>Made by mediaprep</p></html>',
        "their rdf": b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>',
        "their xml": b"<notes><!-- <set_manifest> --><AcceptanceMessage/></notes>",
        "their json": b'{"pieces": []}',
        "accepted": b"Item,Status\na.veo,ACCEPTED\n",
        "pdf": b"%PDF-1.4\n\xff\x00",
        "empty": b"",
    }
    wrong = []
    for kind, command in OPTIONS:
        for name, data in files.items():
            Path("target").write_bytes(data)
            answer = run(*command, "target")
            is_refused = answer.status == 2 and Path("target").read_bytes() == data
            if not (answer.outcome == OK if name in (kind, "empty") else is_refused):
                wrong.append((command, name, answer.outcome))
    assert not wrong and len(OPTIONS) * len(files) > 300


def test_a_second_run_replaces_the_first_ones_output():
    for number, (_, command) in enumerate(OPTIONS):
        for _ in range(2):
            answer = run(*command, f"file{number}")
            assert answer.outcome == OK and "kept_earlier" not in answer.data
    assert run("report", "out", "-o", "out/report.html").outcome == OK


def test_nothing_is_written_into_a_build_or_a_volume():
    build("set", "drive", "--media", "drive", "--capacity", "1GB")
    for place in ("out/custody", "out/editions"):
        os.mkdir(place)
    Path("set/transfer.toml").touch()
    places = ("out/custody/x", "out/editions/x", "drive/volume-001/x", "set/transfer.toml")
    for _, command in OPTIONS:
        for place in (*places, "out/manifest.xml", "out/written.json"):
            assert run(*command, place).outcome == REFUSED, (command, place)
    shutil.copytree("drive/volume-001", "ship/disk")
    for option in ("--html", "--resend", "--ledger"):
        answer = run("verify", "ship", "--manifest", "drive/manifest.xml", option, "ship/disk/x")
        assert answer.outcome == REFUSED and not os.path.exists("ship/disk/x")


@needs_links
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_link_counts_as_its_file(link):
    Path("again.txt").write_text("set/a.veo\n")
    link("again.txt", "list")
    link("out/manifest.xml", "manifest")
    assert run(*MANIFEST, "-o", "manifest").outcome == REFUSED
    for name in ("again.txt", "list"):
        assert run(*MANIFEST, "--files-from", "again.txt", "--leave-out", name).outcome == REFUSED


def test_two_outputs_are_never_one_file():
    assert run(*REGISTER, "-o", "x", "--html", "./x").outcome == REFUSED
    assert run("verify", "out", "--resend", "x", "--html", "x").outcome == REFUSED
    with pytest.raises(mediaprep.MediaprepError, match="two outputs"):
        mediaprep.verify_volumes("out", ledger="x", resend="x")
    assert not os.path.exists("x")


def test_a_list_of_veos_with_another_ending_is_a_list():
    veo("odd", "c.vers")
    build("odd", "built", "--extension", "vers")
    for command in (
        ("manifest", "odd", *DETAILS, "--extension", "vers", "--leave-out"),
        ("build", "odd", "--out", "built", *DETAILS, "--extension", "vers", "--leave-out"),
        ("verify", "built", "--resend"),
        ("custody", "reconcile", "custody.xml", "--transfer", "built", "--resubmit"),
    ):
        Path("list").write_text("odd/c.vers\n")
        assert "output-refused" not in run(*command, "list").errors, command


def test_another_sets_manifest_is_kept():
    run(*MANIFEST, "-o", "m.xml")
    first = Path("m.xml").read_bytes()
    answer = run(*MANIFEST, "--job", "TR 2026/0002", "-o", "m.xml")
    assert answer.outcome == OK and answer["kept_earlier"] == ["m.earlier-1.xml"]
    assert Path("m.earlier-1.xml").read_bytes() == first
    veo("more", "c.veo")
    said = text_run("manifest", "more", *DETAILS, "--job", "TR 2026/0002", "-o", "m.xml").stdout
    assert "kept as m.earlier-2.xml" in said


def test_a_custody_report_that_says_more_is_kept():
    os.rename("set/a.veo", "a.veo")
    assert run(*ISSUE, "-o", "custody.xml")["kept_earlier"] == ["custody.earlier-1.xml"]
    os.rename("a.veo", "set/a.veo")
    assert "kept_earlier" not in run(*ISSUE, "-o", "custody.xml").data
    issued = mediaprep.issue_custody("set", "out/manifest.xml", "TR 2026/0002", "custody.xml")
    assert issued.kept_earlier == Path("custody.earlier-2.xml")


def test_a_register_that_cleared_other_files_is_kept():
    run("mark", "out", "sent")
    run(*RECONCILE, "--keep")
    register = (*REGISTER, "-o", "r.csv", "--html", "r.html")
    assert len(run(*register)["destroy"]) == 2 and "kept_earlier" not in run(*register).data
    os.remove("set/a.veo")
    assert run(*register)["kept_earlier"] == ["r.earlier-1.csv", "r.earlier-1.html"]
    assert run("check", "set", "--html", "r.html")["kept_earlier"] == ["r.earlier-2.html"]


@pytest.mark.parametrize("text", ["Do not destroy a.veo\n", "Flood,Bob,a.veo\n"])
def test_notes_that_end_in_a_veos_name_are_no_list(text):
    Path("notes").write_text(text)
    assert run("verify", "out", "--resend", "notes").outcome == REFUSED
    assert run(*MANIFEST, "--leave-out", "notes").outcome == REFUSED
    assert Path("notes").read_text() == text


def test_a_list_may_hold_a_name_with_a_space():
    veo("spaced", "a b.veo")
    build("spaced", "built")
    Path("list").write_text("a b.veo\n")
    assert run("verify", "built", "--resend", "list").outcome == OK
