"""What is different at a Windows command prompt."""

import json
import os
import subprocess
import sys
import unicodedata

import pytest
from support import DETAILS, OK, ON_DISCS, build, run, spawn, text_run, veo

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
