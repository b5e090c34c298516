"""VEOs in recycle bins and snapshots are passed over, and counted."""

import os
import shutil
from pathlib import Path

import pytest
from support import OK, build, run, veo

from mediaprep.base import fs

BINS = ["$RECYCLE.BIN/S-1", "#recycle", "@Recycle", ".Trash-1000/files", ".snapshot/hourly.0"]


@pytest.fixture(autouse=True)
def _set(folder):
    veo(folder, "a.veo")
    veo(folder, "b.veo")


def test_a_set_leaves_its_bins_out_unless_they_are_named():
    for number, place in enumerate([*BINS, "Recycled water", "Trash"]):
        veo(f"set/{place}", f"{number}.veo")
    Path("set", BINS[0], "$I0.veo").touch()
    answer = run("check", "set")
    assert answer["checked"] == 4 and "over 5 VEOs" in answer.says("veos-in-bin")
    answer = run("check", "set/#recycle")
    assert answer["checked"] == 1 and not answer.found("veos-in-bin")
    build("set", "out")
    answer = run("custody", "register", "out")
    assert len(answer["keep"]) == 4 and "over 5 VEOs" in answer.says("veos-in-bin")


def test_a_bin_that_is_closed_to_us(monkeypatch):
    def entries(folder, listed=fs.entries):
        if "#recycle" in str(folder):
            raise PermissionError
        return listed(folder)

    veo("set/#recycle", "c.veo")
    monkeypatch.setattr(fs, "entries", entries)
    assert run("check", "set").outcome == OK


@pytest.mark.parametrize("form", [None, "zip", "tar"])
def test_a_veo_that_is_only_in_a_bin_is_missing(form):
    build("set", "out", "--media", "drive", "--capacity", "1GB")
    shutil.copytree("out/volume-001", "disk")
    os.renames("disk/b.veo", "disk/#recycle/b.veo")
    volume = shutil.make_archive("disk", form, "disk") if form else "disk"
    answer = run("extract", volume, "--manifest", "out/manifest.xml", "--to", "got")
    assert answer.files("veo-missing") == ["b.veo"] and os.listdir("got") == ["a.veo"]
    assert "over 1 VEO " in answer.says("veos-in-bin")


def test_a_disk_with_deleted_veos_can_be_copied_to():
    build("set", "out", "--media", "drive", "--capacity", "1GB")
    veo("disk/.Trash-1000/files", "old.veo")
    answer = run("copy", "out", "--to", "disk")
    assert answer.outcome == OK and len(answer.found("veos-in-bin")) == 1


def test_a_bin_that_a_wildcard_or_a_list_sweeps_in_is_passed_over():
    deleted = veo("set/#recycle", "c.veo")
    for last in (deleted, deleted.parent):
        answer = run("check", "set/a.veo", "set/b.veo", last)
        assert answer["checked"] == 2 and "over 1 VEO " in answer.says("veos-in-bin")


def test_the_bin_in_a_home_folder():
    veo("set/.local/share/Trash/files", "c.veo")
    answer = run("check", "set")
    assert answer["checked"] == 2 and "over 1 VEO " in answer.says("veos-in-bin")
