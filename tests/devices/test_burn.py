"""`burn`, through the real xorriso onto files, and through a pretend one for real discs."""

import os
import shlex
import subprocess
import sys
from types import SimpleNamespace

import pytest
from support import (
    MEDIAPREP,
    OK,
    ON_DISCS,
    ON_TAPES,
    ROOT,
    build,
    flip,
    program,
    rewrite,
    run,
    text_run,
    unix_module,
)

from mediaprep import burn_discs, load_build
from mediaprep.base import mounts
from mediaprep.cli.running import Run
from mediaprep.devices.disc import by_hand, xorriso
from mediaprep.store.written import good_pieces

# Answers as xorriso 1.5.4 does on Linux's drivers (tests/lab/discs.sh), and "burns" by copying.
PRETEND = """#!{python}
import os, shutil, signal, sys, time
burnt = os.path.getsize({disc!r})
if ({busy}) and "o_excl_off" not in sys.argv:
    print("libburn : SORRY : Cannot open busy device '/dev/sr0' : Device or resource busy")
    print("xorriso : FAILURE : Cannot acquire drive 'mmc:/dev/sr0'")
    sys.exit(5)
if "-toc" in sys.argv:
    status = {after!r} if burnt else {status!r}
    closed = "is closed" in status
    print("Media current: " + ("DVD-ROM" if closed and "DVD" in {kind!r} else {kind!r}))
    print("Media status : " + status)
    if closed:
        print("Media blocks : 224 readable , 0 writable , 224 overall")
    elif status != "is not present":
        print("Media blocks : 0 readable , {sectors} writable , {sectors} overall")
else:
    open("arguments", "w").write(" ".join(sys.argv[1:]))
    shutil.copy(sys.argv[-1], {disc!r})
    {then}
"""
# Told to stop, it goes on talking while it releases the drive.
SLOW_TO_STOP = """
    def stop(*_):
        time.sleep(0.5)
        print("xorriso : ABORT : Drive is released and library is shut down now.", flush=True)
        open("released", "w").close()
        os._exit(1)
    signal.signal(signal.SIGTERM, stop)
    os.write(1, b"xorriso : UPDATE :    1 of  300 MB written (fifo 98%) [buf  50%]   0.8x.\\n")
    time.sleep(60)
"""


@pytest.fixture
def pretend(tmp_path, monkeypatch):
    if sys.platform != "linux":
        pytest.skip("only Linux's burners are driven")
    disc = tmp_path / "drive"
    usual = {"kind": "CD-R", "status": "is blank", "sectors": 359_846, "busy": False}
    usual |= {"after": "is written , is closed", "then": "pass"}

    def install(**values):
        path = tmp_path / "bin" / "xorriso"
        path.parent.mkdir(exist_ok=True)
        path.write_text(PRETEND.format(python=sys.executable, disc=str(disc), **usual | values))
        path.chmod(0o755)
        disc.write_bytes(b"")
        monkeypatch.setenv("PATH", str(path.parent))
        monkeypatch.setattr(xorriso, "_is_device", lambda name: name == str(disc))
        return disc

    return install


def burn(out, number, *options, disc=None):
    program("xorriso")
    device = f"stdio:{disc or os.path.abspath(f'disc{number}')}"
    return run("burn", out, "--device", device, "--volume", number, *options)


@pytest.mark.parametrize("options", [(), ("--no-images",)])
def test_discs_are_burnt_remembered_and_verify(records, out, options):
    build(records, out, *ON_DISCS, *options)
    before = set(os.listdir(out))
    assert [burn(out, number)["remaining"] for number in (2, 1, 3)] == [[1, 3], [3], []]
    assert set(os.listdir(out)) == before | {"written.json", "history.json"}
    assert (
        run("verify", "disc1", "disc2", "disc3", "--manifest", out / "manifest.xml").outcome == OK
    )


def test_a_used_disc_is_refused_and_left_alone(discs, tmp_path):
    burn(discs, 1)
    before = (tmp_path / "disc1").read_bytes()
    answer = burn(discs, 2, disc=tmp_path / "disc1")
    assert answer.outcome == (3, {"disc-refused"}) and (tmp_path / "disc1").read_bytes() == before


@pytest.mark.parametrize("offset", [0, 40_000, 70_000, -1])
def test_the_image_is_checked_against_the_record_first(discs, offset):
    flip(discs / "volume-001.iso", offset)
    assert burn(discs, 1).outcome == (1, {"image-differs"}) and not os.path.exists("disc1")


def test_without_images_a_changed_veo_is_not_burnt(records, out):
    build(records, out, "--media", "cd", "--no-images")
    rewrite(records / "11-0027-file.veo", "January", "Janvier")
    assert burn(out, 1).outcome == (1, {"checksum-differs"})
    assert not os.path.exists("disc1") and not list(out.glob(".*"))


@pytest.mark.parametrize("device", ["sr0", "./typo", "stdio:relative", "out/labels.txt"])
def test_a_mistyped_device_never_becomes_a_file(discs, tmp_path, device):
    before = sorted(tmp_path.rglob("*"))
    elsewhere = sys.platform != "linux" and not device.startswith("stdio:")
    code = "burn-unsupported" if elsewhere else "device-invalid"
    assert run("burn", discs, "--device", device).outcome == (2, {code})
    assert sorted(tmp_path.rglob("*")) == before


def test_dry_run_prints_commands_that_work(discs, tmp_path):
    disc = tmp_path / "a disc; $x"
    result = text_run("burn", discs, "--device", f"stdio:{disc}", "--dry-run", "--volume", "2")
    assert result.exit_code == 0 and not disc.exists()
    program("xorriso")
    subprocess.run(shlex.split(result.stdout.splitlines()[1]), check=True, capture_output=True)
    assert disc.read_bytes().startswith((discs / "volume-002.iso").read_bytes())


def test_without_xorriso_it_says_how_to_install_it(discs, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    [finding] = run("burn", discs, "--device", f"stdio:{tmp_path}/disc").found("program-missing")
    assert "apt install xorriso" in finding["advice"]


def test_the_wrong_kind_of_folder(tapes, folder):
    assert run("burn", tapes, "--device", "x").outcome == (2, {"usage"})
    assert run("burn", folder, "--device", "x").outcome == (2, {"record-unreadable"})


@pytest.mark.parametrize(
    ("media", "disc", "says"),
    [
        ("cd", {"kind": "CD-RW"}, None),
        ("dvd", {"kind": "DVD+R", "sectors": 2_295_104}, None),
        ("dvd", {"kind": "DVD-R sequential recording", "sectors": 2_298_496}, None),
        ("dvd", {"kind": "DVD+RW"}, "DVD+RW"),
        ("dvd", {"kind": "DVD-RW sequential recording"}, "DVD-RW"),
        ("dvd", {"kind": "DVD+R/DL"}, "DVD+R/DL"),
        ("dvd", {"kind": "DVD-R/DL sequential recording"}, "DVD-R/DL"),
        ("cd", {"kind": "DVD+R"}, "CD-R or CD-RW only"),
        ("cd", {"sectors": 405_000}, "over 80 minutes"),
        ("cd", {"sectors": 100}, "the disc holds"),
        ("cd", {"status": "is written , is appendable"}, "not blank"),
        ("dvd", {"kind": "DVD+R", "status": "is written , is closed"}, "has been used"),
    ],
)
def test_kinds_of_disc(records, out, tmp_path, pretend, media, disc, says):
    build(records, out, "--media", media)
    drive = pretend(**disc)
    answer = run("burn", out, "--device", drive)
    if says:
        assert answer.status == 3 and says in answer.says("disc-refused") and not drive.read_bytes()
    else:
        assert (
            answer.outcome == OK and f"dev=mmc:{drive} -sao" in (tmp_path / "arguments").read_text()
        )


@pytest.mark.parametrize(
    ("fault", "outcome"),
    [
        ({"then": "open('drive', 'r+b').write(b'x')"}, (1, {"readback-differs"})),
        ({"then": "os.truncate('drive', 50000)"}, (1, {"readback-differs"})),
        ({"then": "sys.exit('libburn : FAILURE : write error')"}, (3, {"device-failed"})),
        ({"after": "is written , is appendable"}, (3, {"device-failed"})),
        ({"kind": "is not present"}, (3, {"device-failed"})),
        ({"kind": "is not recognizable"}, (3, {"device-failed"})),
    ],
)
def test_a_failed_disc_is_named_and_can_be_burnt_again_alone(discs, pretend, fault, outcome):
    answer = run("burn", discs, "--device", pretend(**fault), "--volume", "2")
    assert answer.outcome == outcome and answer["findings"][0]["volume"] == 2
    assert answer["remaining"] == [1, 2, 3]
    assert run("burn", discs, "--device", pretend(), "--volume", "2")["remaining"] == [1, 3]


def test_an_empty_drive_that_names_its_last_disc(discs, pretend):
    answer = run("burn", discs, "--device", pretend(status="is not present"))
    assert answer.says("device-failed") == "there is no disc in the drive"


def test_a_disc_that_is_mounted_after_its_burn_is_read_back(discs, pretend):
    assert run("burn", discs, "--device", pretend(busy="burnt"), "--volume", 1).outcome == OK


def test_a_busy_drive_holds_a_used_disc_or_is_another_programs(discs, pretend, monkeypatch):
    drive = pretend(busy=True)
    monkeypatch.setattr(xorriso, "_BUSY_SECONDS", 0)
    assert "another program" in run("burn", discs, "--device", drive).says("device-failed")
    monkeypatch.setattr(mounts, "table", lambda: [mounts.Mount(str(drive), "/media/x", "udf", ())])
    assert "mounted at /media/x" in run("burn", discs, "--device", drive).says("disc-refused")


def test_a_tray_that_is_never_pushed_in(discs, pretend, monkeypatch):
    monkeypatch.setattr(xorriso, "_RELOAD_SECONDS", 0)
    answer = run("burn", discs, "--device", pretend(after="is not present"))
    assert "burnt, but not read back" in answer.says("device-failed")


def stop_at(stage, done, error):
    def progress(step):
        if step.stage.startswith(stage) and step.done >= done:
            raise error

    return progress


def test_a_cancelled_burn_waits_for_xorriso(discs, pretend):
    with pytest.raises(LookupError) as caught:
        drive = str(pretend(then=SLOW_TO_STOP))
        burn_discs(discs, drive, progress=stop_at("Burning", 1, LookupError))
    assert os.path.exists("released") and "spoilt" in caught.value.__notes__[0]


@pytest.mark.parametrize(
    ("stage", "done", "says"),
    [("Burning", 0, "before the job"), ("Burning", 1, "spoilt"), ("Reading", 0, "not read back")],
)
def test_ctrl_c_says_what_became_of_the_disc(discs, pretend, monkeypatch, stage, done, says):
    drive = pretend(then=SLOW_TO_STOP if done else "pass")
    monkeypatch.setattr(Run, "progress", staticmethod(stop_at(stage, done, KeyboardInterrupt)))
    answer = run("burn", discs, "--device", drive)
    assert answer.status == 130 and says in answer.says("interrupted")
    assert not good_pieces(load_build(discs))


@pytest.mark.parametrize(
    ("platform", "says"),
    [
        ("win32", ["isoburn.exe /Q E:", "verify E: --deep"]),
        ("darwin", ["hdiutil burn", "/Volumes"]),
    ],
)
def test_windows_and_macos_are_told_how_to_burn(discs, monkeypatch, platform, says):
    monkeypatch.setattr(by_hand, "sys", SimpleNamespace(platform=platform))
    answer = run("burn", discs, "--device", "E:\\", "--volume", 2)
    assert answer.outcome == (2, {"burn-unsupported"})
    words = [*says, "Right-click volume-002.iso", "--ledger"]
    assert all(word in answer.says("burn-unsupported") for word in words)


def test_on_a_terminal_it_prints_each_label_and_asks_for_the_next_disc(discs, tmp_path):
    pty = unix_module("pty")
    program("xorriso")
    ours, theirs = pty.openpty()
    command = [*MEDIAPREP, "burn", discs, "--device", f"stdio:{tmp_path}/disc"]
    environment = {**os.environ, "TERM": "xterm"}
    seen = b""
    with subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        for number in (2, 3):
            while f"for volume {number}. Ready?".encode() not in seen:
                seen += os.read(ours, 4096)
            os.rename("disc", f"disc{number - 1}")
            os.write(ours, b"\n")
        while b"Every volume" not in seen:
            seen += os.read(ours, 4096)
    os.close(ours)
    assert process.returncode == 0 and b"felt-tip" in seen and b"jewel case" in seen
    assert b"Burning disc 1" in seen
    assert all(label in seen for label in (discs / "labels.txt").read_bytes().splitlines())


@pytest.mark.parametrize(
    ("how", "options", "prefix"), [("burn", ON_DISCS, "stdio:"), ("tape", ON_TAPES, "aws:")]
)
@pytest.mark.thorough
def test_the_unattended_example(records, out, tmp_path, how, options, prefix):
    program("xorriso")
    build(records, out, *options)
    # The loader's first piece is not blank.
    load = 'if [ -e drive ]; then mv drive "taken-$0"; else echo used >drive; fi'
    command = [
        sys.executable,
        ROOT / "scripts/write_volumes.py",
        how,
        out,
        f"{prefix}{tmp_path}/drive",
    ]
    environment = {
        **os.environ,
        "PATH": os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"],
    }
    done = subprocess.run(
        [*command, "sh", "-c", load], capture_output=True, env=environment, text=True
    )
    assert done.returncode == 0 and done.stdout.count("Label this piece: TR 2026/0001") == 3
    (out / "written.json").unlink()
    empty = subprocess.run([*command, "false"], capture_output=True, env=environment, text=True)
    assert empty.returncode == 3 and "Traceback" not in empty.stderr
    assert (
        run("verify", "taken-2", "taken-3", "drive", "--manifest", out / "manifest.xml").outcome
        == OK
    )
