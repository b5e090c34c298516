"""What is different at a Windows command prompt."""

import json
import os
import stat
import subprocess
import sys
import threading
import unicodedata
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import DETAILS, OK, ON_DISCS, build, run, spawn, text_run, veo

from mediaprep.base import awake, fs
from mediaprep.base.fs import looking
from mediaprep.base.wording import for_cmd, quoted

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
AS_TYPED = {
    r"C:\Sets\Café": r"C:\Sets\Café",
    "": '""',
    "My Set": '"My Set"',
    "R&D": '"R&D"',
    "a^b(1);c,d": '"a^b(1);c,d"',
    "C:\\My Set\\": '"C:\\My Set\\\\"',
    "100% done": '"100% done"',
    "a\\%PATH%": '"a\\\\"%"PATH"%""',
}


def test_quoting_for_cmd():
    assert {word: for_cmd(word) for word in AS_TYPED} == AS_TYPED


@on_windows
def test_a_printed_command_reaches_its_program_through_cmd():
    # Wine's cmd empties any %...% that names no variable, which Windows' does only in a script.
    words = [word for word in AS_TYPED if "%" not in word]
    line = quoted(sys.executable, "-c", "import sys, json; print(json.dumps(sys.argv[1:]))", *words)
    done = subprocess.run(line, shell=True, input=b"", capture_output=True)
    assert json.loads(done.stdout) == words


def test_the_null_device_is_no_terminal(records, out):
    """A scheduled task has it as its input. It must get an answer, not a question."""
    build(records, out, "--media", "drive", "--capacity", "200kB")
    os.mkdir("usb")
    with open(os.devnull, "rb") as nothing:
        done = spawn("copy", out, "--to", "usb", stdin=nothing)
    assert b"[pieces-remaining]" in done.stderr and b"Ready?" not in done.stderr


@on_windows
def test_the_next_steps_and_burn_give_windows_way(records):
    said = text_run("build", records, "--out", "R&D", *DETAILS, *ON_DISCS).stdout
    assert "2. Right-click each .iso" in said and "/dev/" not in said
    assert 'mediaprep verify D: --deep --manifest "R&D\\manifest.xml"' in said
    done = spawn("burn", "R&D", "--device", "D:")
    assert done.returncode == 2 and b"isoburn.exe /Q D: " in done.stderr


def test_a_decomposed_accent_keeps_its_form_in_a_folder_volume(folder, out):
    name = unicodedata.normalize("NFD", "Café résumé.veo")
    veo(folder, name)
    [volume] = build(folder, out, "--media", "drive", "--capacity", "1GB")["volumes"]
    assert name in os.listdir(out / volume["file"])
    answer = run("verify", out / volume["file"], "--deep", "--manifest", out / "manifest.xml")
    assert answer.outcome == OK and not answer.warnings


@on_windows
def test_only_paths_are_wildcards(records):
    (records / "09-0114-file.veo").rename(records / "09-0114-file.xml")
    Path("notes.xml").touch()
    assert b"13 VEOs" in spawn("plan", "records", "--extension", "*.xml").stdout
    assert b"6 VEOs" in spawn("plan", "rec*/*.zip").stdout


@on_windows
def test_a_file_held_for_a_moment_is_published(tmp_path):
    with open("new", "wb") as held:
        threading.Timer(0.3, held.close).start()
        fs.publish(tmp_path / "new", tmp_path / "final")
    assert os.listdir() == ["final"]


@on_windows
def test_a_job_keeps_the_computer_awake(records, monkeypatch):
    asked, ask = [], awake._set_state
    monkeypatch.setattr(awake, "_set_state", lambda state: asked.append(state) or ask(state))
    before = ask(0x8000_0000)
    assert run("plan", records).outcome == OK and before and asked == [0x8000_0001, 0x8000_0000]


def test_a_junction_is_a_link(monkeypatch):
    """Wine can't make one."""
    junction = SimpleNamespace(st_mode=stat.S_IFDIR, st_reparse_tag=0xA000_0003)
    monkeypatch.setattr(looking, "lstat", lambda path: junction)
    assert fs.is_link("anything")
