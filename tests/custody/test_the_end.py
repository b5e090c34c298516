"""The end of a transfer: the kept register, its certificate, the copies, and `--copy-kept`."""

import errno
import hashlib
import os
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from support import DETAILS, OK, build, contents, needs_links, run, text_run, tool, veo
from test_status import keep, saved, sent, status

import mediaprep
from mediaprep.base import fs
from mediaprep.devices.disk import uncached

REFUSED = (2, {"copy-refused"})
INCOMPLETE = (1, {"copy-incomplete"})


@pytest.fixture(autouse=True)
def _a_accepted_and_b_not(folder, out):
    veo(folder, "a.veo", record="A")
    veo(folder / "sub", "b.veo", record="B")
    (folder / "sub" / "notes.txt").write_text("notes")
    build(folder, out, "--media", "drive", "--capacity", "1MB")
    sent(out)
    keep(saved("report.xml", "A"), out)


def register(*options):
    return run("custody", "register", "out", *options)


def copy_kept(to="spared", *options):
    return register("--copy-kept", to, *options)


def below(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix() for path in files}


def copies(answer, key="copies"):
    return {Path(copy["path"]).name: copy["cleared"] for copy in answer[key]}


def destroy(folder):
    shutil.rmtree(folder)
    assert run("mark", "out", "destroyed").outcome == OK


# The register and its certificate


def test_the_kept_register_is_the_one_that_the_certificate_names(folder, out):
    answer = register("--keep", "-o", "r.csv", "--certificate", "c.html")
    data = Path("r.csv").read_bytes()
    assert Path(answer["kept"]).read_bytes() == data
    assert hashlib.sha256(data).hexdigest() == answer["sha256"]
    assert answer["sha256"] in Path("c.html").read_text("utf-8")

    destroy(folder)
    one = status(out)
    assert [Path(path).read_bytes() for path in one["registers"]] == [data]
    assert "register" in [entry["what"] for entry in one["history"]] and len(one["reports"]) == 1
    assert Path(answer["kept"]).name in text_run("status", out).output
    assert register("-o", answer["kept"]).errors == {"output-refused"}


def test_a_certificate_for_another_register_is_not_lost(folder):
    register("--certificate", "c.html")
    assert "kept_earlier" not in register("--certificate", "c.html").data
    signed = Path("c.html").read_bytes()
    (folder / "a.veo").unlink()
    (earlier,) = register("--certificate", "c.html")["kept_earlier"]
    assert Path(earlier).read_bytes() == signed
    assert register("--certificate", "c.html", "--html", "c.html").errors == {"output-refused"}
    assert register("--certificate", "report.xml").errors == {"output-refused"}


@pytest.mark.thorough
def test_the_certificate_of_a_long_job_prints_on_one_page(tmp_path):
    made = mediaprep.make_register("out")
    rows = [
        made.destroy[0]._replace(reference=f"{n} " + "W" * 300, set=f"{n} " + "W" * 100)
        for n in range(200)
    ]
    details = dict.fromkeys(made.page().details, "W" * 500)
    long = replace(made, destroy=rows * 100, _details=details)
    Path("c.html").write_text("".join(long.certificate()), "utf-8")
    profile = f"--user-data-dir={tmp_path / 'profile'}"
    tool("chromium", "--headless", "--no-sandbox", profile, "--print-to-pdf=c.pdf", "c.html")
    assert re.search(rb"Pages: +1\n", tool("pdfinfo", "c.pdf").stdout)


# Copying out what must be kept


def test_all_that_is_not_cleared_is_copied(folder):
    for name in (".hidden", "transfer.toml", "Thumbs.db", "broken.veo", ".Trash/old.veo"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("")
    before = contents(folder)
    answer = copy_kept()
    assert answer.outcome == OK and answer["may_be_deleted"] == [str(folder)]
    assert below("spared") == below(folder) - {"a.veo"} and contents(folder) == before
    assert contents("spared").items() < before.items()
    notes = Path("sub", "notes.txt")
    assert abs((folder / notes).stat().st_mtime - ("spared" / notes).stat().st_mtime) < 0.001
    assert copy_kept().outcome == OK  # as after an interrupted run
    assert [row["name"] for row in register()["keep"]].count("b.veo") == 1


def test_the_transfer_follows_the_kept_veos_and_closes(folder, out, tmp_path):
    copy_kept()
    destroy(folder)
    kept = tmp_path / "spared" / "sub" / "b.veo"
    assert [row["path"] for row in register()["keep"]] == [str(kept)]
    assert not run("status", out).warnings
    run("custody", "reconcile", "--transfer", out, "--resubmit", "again.txt")
    assert Path("again.txt").read_text("utf-8-sig").strip() == str(kept)

    veo(kept.parent, "b.veo", record="B, mended")
    build(kept, "out-2")
    sent("out-2")
    keep(saved("second.xml", "B, mended"), "out-2")
    assert copy_kept("spared again")["may_be_deleted"] == [str(tmp_path / "spared")]
    assert below("spared again") == {"sub/notes.txt"}
    destroy("spared")
    run("mark", "out-2", "destroyed")
    assert run("status", out, "out-2")["stage"] == "closed"


def test_what_was_withdrawn_stays_so_in_its_new_place(folder, out):
    veo(folder, "late.veo")
    run("mark", out, "withdrawn", "--veo", "b.veo", "--veo", "late.veo")
    copy_kept()
    destroy(folder)
    answer = run("status", out)
    assert (answer["stage"], answer["step"], answer.warnings) == ("closed", "nothing", set())


def test_a_set_that_had_moved_is_followed_too(folder, tmp_path):
    folder.rename("moved")
    assert copy_kept().outcome == REFUSED
    assert copy_kept("spared", "--set", "moved").outcome == OK
    destroy("moved")
    assert [row["path"] for row in register()["keep"]] == [str(tmp_path / "spared/sub/b.veo")]


def test_nothing_goes_into_the_set_or_over_a_file(folder, out):
    before = contents(folder)
    for to in (folder / "spared", ".", out / "custody", "report.xml"):
        assert copy_kept(to).outcome == REFUSED
    assert copy_kept("spared", "-o", folder / "r.csv").outcome == REFUSED
    Path("spared/sub").mkdir(parents=True)
    Path("spared/sub/notes.txt").write_text("other")
    assert copy_kept().outcome == REFUSED
    assert contents("spared") == {"notes.txt": b"other"} and contents(folder) == before

    answer = copy_kept("elsewhere", "--html", folder / "r.html")
    assert answer.outcome == REFUSED and not answer["may_be_deleted"]


def test_a_build_in_the_sets_folder_must_be_moved_first(folder, out):
    inside = out.rename(folder / "out")
    answer = run("custody", "register", inside, "--copy-kept", "spared")
    assert answer.outcome == REFUSED and answer.files("copy-refused") == [str(inside)]


@needs_links
def test_links_are_followed_but_never_back_into_the_set(folder, tmp_path):
    Path("outside").mkdir()
    Path("outside/x.txt").write_text("x")
    (folder / "linked").symlink_to(tmp_path / "outside")
    Path("door").symlink_to(folder / "sub")
    Path("trap").mkdir()
    Path("trap/sub").symlink_to(folder / "sub")
    for to in ("outside/spared", "door/spared", "trap"):
        assert copy_kept(to).outcome == REFUSED
    assert copy_kept().outcome == OK and "linked/x.txt" in below("spared")

    for target in ("nowhere", folder, tmp_path):
        (folder / "bad").symlink_to(target)
        answer = copy_kept("second")
        assert answer.outcome == INCOMPLETE
        assert answer.files("copy-incomplete") == [str(folder / "bad")]
        (folder / "bad").unlink()


def test_a_full_disk_or_a_bad_copy_stops_it(monkeypatch, out):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert copy_kept().files("write-failed")[0].endswith("b.veo")
    monkeypatch.setattr(uncached, "sha256", lambda *_: "other")
    assert copy_kept().outcome == INCOMPLETE
    assert not below("spared")
    assert "copied" not in [entry["what"] for entry in status(out)["history"]]


@pytest.mark.parametrize("name", ["new.txt", "a.veo"])
def test_a_file_that_comes_or_changes_meanwhile_stops_it(folder, monkeypatch, name):
    publish = fs.publish

    def meddle(*paths):
        (folder / name).write_text("meanwhile")
        publish(*paths)

    monkeypatch.setattr(fs, "publish", meddle)
    answer = copy_kept()
    assert answer.outcome == INCOMPLETE and answer.files("copy-incomplete") == [str(folder / name)]


# The copies that mediaprep made


def test_each_copy_is_listed_and_a_build_works_without_its_volumes(folder, out):
    assert run("sample", folder / "a.veo", "--out", "sample", *DETAILS).outcome == OK
    Path("disk").mkdir()
    assert run("copy", out, "--to", "disk").outcome == OK
    listed = {"volume-001": False, "disk": False, "sample": True}
    assert copies(register()) == listed

    keep(saved("second.xml", "A", "B"), out)
    assert copies(copy_kept()) == dict.fromkeys(listed, True) | {"spared": False}
    Path("sample/mine.txt").write_text("mine")
    assert not copies(register())["sample"]

    shutil.rmtree(out / "volume-001")
    assert len(register()["destroy"]) == 2
    destroy(folder)
    answer = run("status", out)
    assert answer["stage"] == "closed"
    assert copies(answer, "copies_left").keys() == {"disk", "sample", "spared"}
