"""The door to the file system: slow servers, scanners and virtual drives."""

import errno
import os
import threading
import time
from pathlib import Path

import pytest
from support import DETAILS, OK, WINDOWS, build, needs_links, run, veos_in

from mediaprep.base import fs
from mediaprep.base.fs import changing, together

HELD = errno.EACCES if WINDOWS else errno.EBUSY


@pytest.fixture
def _slow(monkeypatch):
    monkeypatch.setattr(together, "_slow_until", float("inf"))


def test_work_that_waits_is_done_together_within_a_bound(monkeypatch):
    monkeypatch.setattr(together, "_slow_until", 0)
    threads = set()

    def work(number):
        threads.add(threading.get_ident())
        time.sleep(0.02)
        return -number

    assert fs.each(work, range(200)) == [-number for number in range(200)]
    assert 1 < len(threads) <= together.WIDTH


@pytest.mark.usefixtures("_slow")
def test_the_first_failure_is_raised_once_no_work_is_under_way():
    running = set()

    def work(number):
        running.add(number)
        time.sleep(0.03 if number == 3 else 0.005)
        running.remove(number)
        if number in (3, 5):
            raise ValueError(number)

    with pytest.raises(ValueError, match="3"):
        fs.each(work, range(500))
    assert not running


@pytest.mark.usefixtures("_slow")
@pytest.mark.parametrize("media", [("cd",), ("lto1",), ("drive", "--capacity", "1GB")])
def test_a_whole_transfer_on_a_slow_share(records, out, media):
    build(records, out, "--media", *media)
    assert run("extract", out, "--deep", "--to", "got").outcome == OK
    assert veos_in("got") == veos_in(records)
    if media[0] == "drive":
        os.mkdir("usb")
        assert run("copy", out, "--to", "usb").outcome == OK and veos_in("usb") == veos_in(records)


@pytest.mark.parametrize("media", ["cd", "lto1"])
def test_a_volume_that_cannot_be_sparse_is_written_in_order(records, out, monkeypatch, media):
    size = fs.set_size
    monkeypatch.setattr(fs, "set_size", lambda *arguments: size(*arguments) and False)
    build(records, out, "--media", media)
    assert run("verify", out, "--deep", "--strict").outcome == OK


@pytest.mark.parametrize(("times", "outcome"), [(3, OK), (10**6, (3, {"output-in-use"}))])
def test_a_file_that_a_scanner_holds(records, out, monkeypatch, times, outcome):
    refusals, replace = iter(range(times)), os.replace

    def held(old, new):
        if str(new).endswith(".iso") and next(refusals, None) is not None:
            raise OSError(HELD, "in use")
        replace(old, new)

    monkeypatch.setattr(os, "replace", held)
    monkeypatch.setattr(changing, "PATIENCE", 0.3)
    answer = run("build", records, "--out", out, *DETAILS)
    assert answer.outcome == outcome and "FAT32" not in str(answer.data)
    assert ("virus scanner" in answer.says("output-in-use")) == bool(answer.status)


def test_a_final_ctrl_z_outlasts_a_sync():
    Path("a").write_bytes(b"text\x1a")
    fs.sync("a")
    assert Path("a").read_bytes() == b"text\x1a"


def test_files_are_told_apart_where_every_inode_is_0(monkeypatch):
    for name in "ab":
        Path(name).touch()
    stat = os.stat
    monkeypatch.setattr(os, "stat", lambda p, **k: os.stat_result((stat(p)[0], 0, *stat(p)[2:])))
    assert fs.same("a", os.path.abspath("a")) and not fs.same("a", "b") and not fs.is_mount(".")


@needs_links
def test_links_are_followed_on_a_drive_that_refuses_realpath(records, monkeypatch):
    def refuse(path, **options):
        raise OSError(errno.EINVAL, "The volume does not contain a recognized file system")

    (records / "loop").symlink_to(".")
    wanted = os.path.realpath(records)
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", refuse)
        assert fs.real("records/loop/loop") == wanted and run("check", records)["checked"] == 13
