"""Paths over 260 characters on Windows, under the limit that max_path.py puts back."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import DETAILS, ON_DISCS, ON_TAPES, ROOT, SAMPLES, veos_in
from webdav_server import PASSWORD, USER, Server, listening, write_certificate

from mediaprep.base import fs
from mediaprep.base.fs.longpaths import extended, plain

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="only Windows has the limit")

DEEP = Path(*(f"{level} - Correspondence and other papers, 1998 to 2004" for level in range(6)))
LIMITED = f"import sys; sys.path.append({str(ROOT / 'tests')!r}); import max_path\n"
COMMANDS = """
import json
from mediaprep.cli import main
for words in json.load(sys.stdin):
    try:
        main(words)
    except SystemExit as exit:
        print("exit", exit.code, flush=True)
"""


def limited(code, **options):
    command = [sys.executable, "-X", "utf8", "-c", LIMITED + code]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
    return done.returncode, done.stdout.decode()


def run_all(*commands):
    """Each command's exit status, and all that they printed."""
    words = [list(map(str, command)) for command in commands]
    status, said = limited(COMMANDS, input=json.dumps(words).encode())
    assert status == 0 and "?\\" not in said, said
    return [int(line[5:]) for line in said.splitlines() if line.startswith("exit ")], said


@pytest.fixture(params=["drive", "relative", "share"])
def place(request, tmp_path):
    if request.param != "share":
        yield tmp_path if request.param == "drive" else Path()
        return
    if "WINEPREFIX" not in os.environ:
        pytest.skip("only Wine makes a share without an administrator")
    server = Path("Z:" + os.environ["WINEPREFIX"], "dosdevices", "unc", f"test{os.getpid()}")
    (server / "records").mkdir(parents=True, exist_ok=True)
    yield Path(rf"\\{server.name}\records")
    shutil.rmtree(server)


def test_a_whole_transfer(place):
    far = place / DEEP
    records, out, got, usb = far / "set", far / "out", far / "received", far / "usb"
    shutil.copytree(SAMPLES, records / "sub", ignore=shutil.ignore_patterns("*.toml"))
    usb.mkdir()
    (far / "list.txt").write_text("\n".join(map(str, records.glob("sub/*"))), "utf-8")
    sent = ("--manifest", out / "manifest.xml")
    tape = f"aws:{far / 'tape.aws'}"
    statuses, said = run_all(
        ("init", records, *DETAILS),
        ("check", records, "--html", far / "check.html"),
        ("plan", "--files-from", far / "list.txt", "--config", records / "transfer.toml"),
        ("manifest", records, "-o", far / "manifest.xml"),
        ("build", records, "--out", out, *ON_DISCS, "--leave-out", far / "rejected.txt"),
        ("build", records, "--out", out, *ON_DISCS, "--json"),
        ("verify", out, "--deep", "--ledger", far / "ledger.json", "--html", far / "verify.html"),
        ("extract", out, "--to", got),
        ("custody", "issue", got, *sent, "--reference", "TR 2026/0001", "-o", far / "custody.xml"),
        ("custody", "reconcile", far / "custody.xml", "--transfer", out, "--keep"),
        ("status", far, "--html", far / "status.html"),
        ("report", out, "-o", far / "report.html"),
        ("export", out, "-o", far / "records.rdf"),
        ("build", records, "--out", far / "tapes", "--media", "lto3", "--no-images"),
        ("tape", far / "tapes", "--device", tape),
        ("verify", tape, "--manifest", far / "tapes" / "manifest.xml"),
        ("build", records, "--out", far / "drives", "--media", "drive", "--capacity", "1GB"),
        ("copy", far / "drives", "--to", usb),
        ("verify", usb, "--deep", "--manifest", far / "drives" / "manifest.xml"),
        ("verify", out / "volume-001.iso", *sent, "--resend", far / "again.txt"),
        ("burn", out, "--device", "D:"),
        ("check", far / "absent"),
    )
    assert statuses == [0] * 19 + [1, 2, 2], said
    assert veos_in(got) == veos_in(usb) == veos_in(SAMPLES)
    kinds = (".json", ".txt", ".csv", ".html", ".xml", ".rdf", ".toml")
    written = [path for path in far.rglob("*") if path.suffix in kinds]
    assert len(written) > 20 and not [path for path in written if b"?\\" in path.read_bytes()]


def test_a_short_set_with_deep_folders_and_the_guards_that_compare_paths():
    shutil.copytree(SAMPLES, "set" / DEEP)
    inside = "set" / DEEP / "out"
    statuses, said = run_all(
        ("build", "set", "--out", inside, *DETAILS, *ON_TAPES),
        ("build", "set", "--out", "set" / DEEP, *DETAILS, "--force"),
        ("extract", inside, "--to", "got"),
        ("manifest", "set", *DETAILS, "-o", inside / "transfer.json"),
    )
    assert statuses == [0, 1, 0, 2], said
    assert "left out, because" in said and "mediaprep's own files" in said
    assert veos_in("got") == veos_in(SAMPLES)


def test_upload(tmp_path, folder, monkeypatch):
    records = shutil.copytree(SAMPLES, DEEP / "set")
    authority = shutil.copy(write_certificate(tmp_path / "ca.pem"), DEEP)
    monkeypatch.setenv("MEDIAPREP_PASSWORD", PASSWORD)
    with listening(Server(folder, digest=False), tmp_path / "ca.pem") as address:
        inbox = ("--url", f"{address}/inbox", "--user", USER, "--ca-file", authority)
        statuses, said = run_all(
            ("manifest", records, "--electronic", "-o", DEEP / "manifest.xml"),
            ("upload", records, "--manifest", DEEP / "manifest.xml", *inbox),
        )
    assert statuses == [0, 0] and veos_in(folder) == veos_in(SAMPLES), said


def test_the_library_and_its_helper_processes(monkeypatch):
    """The caller does no work of its own here, so the helpers must."""
    shutil.copytree(SAMPLES, DEEP)
    monkeypatch.setenv("MEDIAPREP_WORKERS", "2")
    code = f"""
import threading, mediaprep
from mediaprep.base import parallel
parallel._WORTH_A_HELPER = parallel._BATCH_EFFORT = 1
take = parallel.Board.take
is_caller = lambda: threading.current_thread() is threading.main_thread()
parallel.Board.take = lambda board: None if is_caller() else take(board)
checked = mediaprep.check_set({str(DEEP)!r})
print(checked.ok, len(checked.veos), checked.veos[0].source.path)
"""
    first = DEEP.absolute() / "09-0114-file.veo"
    assert limited(code, input=b"", timeout=300) == (0, f"True 13 {first}\r\n")


def test_the_app(records, tmp_path, monkeypatch):
    records = shutil.copytree(records, tmp_path / DEEP / "set")
    monkeypatch.setenv("APPDATA", str(tmp_path / DEEP))
    code = f"""
from app_support import GUARD, Memory, Tab
tab = Tab(Memory()).check({str(records)!r}).press("Next").press("Build", out={f"{records}-out"!r})
print(tab.step, tab.text, tab.go(GUARD.address).text)
"""
    status, said = limited(code, input=b"")
    assert status == 0 and said.startswith("Send") and "?\\" not in said, said
    assert f"{records}-out" in said


@pytest.mark.parametrize(
    "call",
    ["open(far)", "os.stat(far)", "ctypes.WinDLL('kernel32').GetFileAttributesW(far)"],
)
def test_the_limit_bites_without_mediaprep(call):
    status, said = limited(f"import ctypes, os; far = {str(DEEP)!r}; {call}", input=b"")
    assert status == 99 and "was given" in said


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        (f"C:/x/../{DEEP}", rf"\\?\C:\{DEEP}"),
        (f"//server/share/{DEEP}", rf"\\?\UNC\server\share\{DEEP}"),
        ("C:\\" + "😀" * 130, "\\\\?\\C:\\" + "😀" * 130),
    ],
    ids=["drive", "share", "two-unit characters"],
)
def test_the_extended_form(given, wanted):
    assert extended(given) == extended(wanted) == wanted
    assert plain(wanted) == os.path.abspath(given)


def test_no_answer_of_the_door_has_the_extended_form():
    assert [extended(path) for path in ("", "a/b", "NUL")] == ["", "a/b", "NUL"]
    fs.mkdir(DEEP, parents=True)
    fs.write_text(DEEP / "a", [])
    assert [entry.path for entry in fs.entries(DEEP)] == [str(DEEP / "a")]
    with pytest.raises(FileNotFoundError) as caught:
        fs.replace(DEEP / "b", DEEP / "c")
    assert (caught.value.filename, caught.value.filename2) == (
        os.path.abspath(DEEP / "b"),
        os.path.abspath(DEEP / "c"),
    )
    assert fs.real(DEEP) == str(Path.cwd().resolve() / DEEP)
