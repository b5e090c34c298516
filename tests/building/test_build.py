"""`build` is safe: what it refuses, and what it leaves when things go wrong."""

import builtins
import dataclasses
import datetime
import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import pytest
from support import (
    DETAILS,
    MEDIAPREP,
    OK,
    ON_DISCS,
    ON_TAPES,
    WINDOWS,
    build,
    contents,
    flip,
    rewrite,
    run,
    spawn,
    text_run,
    unix_module,
    veo,
)

import mediaprep
from mediaprep.base import fs, names

ON_DRIVES = ("--media", "drive", "--capacity", "150kB")
# Runs the command line, and is killed as it makes its Nth change to the file system.
DIE = """
import os, sys
from mediaprep.cli import main
left = int(sys.argv.pop(1))
def watch(event, arguments):
    global left
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if (writes or event in ("os.rename", "os.remove", "os.mkdir")) and "out" in str(arguments[0]):
        left -= 1
        if not left:
            os.kill(os.getpid(), 9)  # SIGKILL; on Windows, as sudden an end with this status
sys.addaudithook(watch)
main()
"""


def attempt(source, out, *options):
    return run("build", source, "--out", out, *DETAILS, *options)


def api_build(records, out, progress):
    transfer = mediaprep.Transfer.parse(job="2026/1", agency=2876, series=13181, consignment=1)
    media = mediaprep.Media.parse("cd", capacity="200kB")
    return mediaprep.build_transfer(records, out, transfer, media, progress=progress)


def assert_nothing_unfinished(out):
    assert not (out / "manifest.xml").exists()
    assert not list(out.glob(f"*{names.PARTIAL_SUFFIX}"))


def test_what_a_build_leaves(records, discs):
    assert sorted(os.listdir(discs)) == [
        *("SHA256SUMS", "inventory.csv", "labels.txt", "manifest.xml", "report.html"),
        *("transfer.json", "volume-001.iso", "volume-002.iso", "volume-003.iso"),
    ]
    record = json.loads((discs / "transfer.json").read_text())
    assert record["format"] == 1 and record["settings"]["media"] == "cd74"
    assert {row["source"] for row in record["veos"]} == set(map(str, records.iterdir()))


def test_the_last_lines_say_what_to_do_and_warnings_are_grouped(records, out):
    result = text_run("build", records, "--out", out, *DETAILS, "--agency", "9")
    assert result.stderr.count("its agency is") == 3 and "and 4 more" in result.stderr
    burn = "burn it as a disc image" if WINDOWS else "mediaprep burn"
    assert all(word in result.stdout for word in ("Email", burn, "Keep the originals"))


def test_each_veo_is_read_once(records, out, monkeypatch):
    for path in records.iterdir():
        path.unlink()
    for name in ("a.veo", "b.veo.zip"):
        veo(records, name, 2_000_000)
    taken = Counter()
    real_open = open

    class Counting(type(real_open(__file__, "rb", buffering=0))):
        def read(self, size=-1):
            data = super().read(size)
            taken[self.name] += len(data)
            return data

    def counting_open(path, *more, **options):
        is_veo = str(path).startswith(str(records)) and "veo" in str(path)
        return Counting(path) if is_veo else real_open(path, *more, **options)

    monkeypatch.setattr(builtins, "open", counting_open)
    build(records, out)
    assert [round(taken[str(p)] / p.stat().st_size, 1) for p in records.iterdir()] == [1, 1]


def test_every_problem_is_reported_before_anything_is_written(records, out, monkeypatch):
    (records / "bad.veo").write_text("no")
    veo(records, "big.veo", 300_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: shutil._ntuple_diskusage(9, 8, 1))
    answer = attempt(records, out, *ON_DISCS)
    assert answer.outcome == (3, {"veo-unreadable", "veo-too-big", "disk-too-small"})
    assert not out.exists()


def test_check_and_strict_stop_it_before_writing(records, out):
    flip(records / "09-0114-record-1.veo", -2000)
    assert attempt(records, out, "--check").outcome == (1, {"signature-invalid"})
    assert attempt(records, out, "--strict", "--media", "lto3").outcome == (1, {"warnings-refused"})
    assert not out.exists()


@pytest.mark.parametrize(
    "change", [("--job", "2026/2"), ("--consignment", "P2"), ("--media", "dvd")]
)
def test_another_transfer_needs_force_which_removes_only_our_files(records, discs, change):
    (discs / "notes.txt").write_text("mine")
    before = contents(discs)
    assert attempt(records, discs, *change).outcome == (2, {"output-occupied"})
    assert contents(discs) == before
    build(records, discs, *change, "--force")
    assert [path.name for path in discs.glob("volume-*")] == ["volume-001.iso"]
    assert (discs / "notes.txt").read_text() == "mine"


def test_a_smaller_set_is_another_transfer(records, discs):
    (records / "24-0008-file.veo.zip").unlink()
    assert attempt(records, discs, *ON_DISCS).outcome == (2, {"output-occupied"})


def test_files_of_unknown_origin_need_force(records, out):
    out.mkdir()
    (out / "manifest.xml").write_text("from another tool")
    assert attempt(records, out).outcome == (2, {"output-occupied"})


def test_force_never_deletes_a_users_veo(records, out):
    build(records, out, *ON_DRIVES)
    mine = veo(out / "volume-002", "mine.veo")
    assert attempt(records, out, "--force").outcome == (2, {"output-refused"})
    mine.unlink()
    before = contents(out)
    for source, target in ((out / "volume-001", out), (out, out), (records, records)):
        assert "output-refused" in attempt(source, target, "--force").errors
    assert contents(out) == before


def test_running_again_keeps_sound_volumes_and_mends_the_rest(records, discs):
    manifest = (discs / "manifest.xml").read_bytes()
    flip(discs / "volume-002.iso", 100)
    flip(discs / "volume-003.iso", -30_000)
    before = {path.name: path.stat().st_mtime_ns for path in discs.glob("*.iso")}
    build(records, discs, *ON_DISCS)
    assert [n for n in sorted(before) if (discs / n).stat().st_mtime_ns == before[n]] == [
        "volume-001.iso"
    ]
    assert (discs / "manifest.xml").read_bytes() == manifest
    assert run("verify", discs)["findings"] == []


def test_a_new_date_gives_the_same_split(records, out):
    first = build(records, out, *ON_DISCS, "--date", "2026-01-01")
    second = build(records, out, *ON_DISCS, "--date", "2026-01-02")
    assert [v["veos"] for v in first["volumes"]] == [v["veos"] for v in second["volumes"]]
    assert "20260102" in (out / "labels.txt").read_text() and run("verify", out).outcome == OK


@pytest.mark.parametrize("victim", ["09-0114-file.veo", "24-0008-record-2.veo.zip"])
def test_a_veo_that_changes_midway_fails_the_build(records, out, victim):
    path, changed = records / victim, []

    def meddle(step):
        if step.stage == "Writing volumes" and step.done > 100_000 and not changed:
            status, original = path.stat(), path.read_bytes()
            time.sleep(0.02)  # beyond the file system's clock tick
            path.write_bytes(original[:-1] + b"!")
            if not WINDOWS:  # where st_ctime is the time of creation, and shows no edit
                os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
            changed.append(original)

    with pytest.raises(mediaprep.MediaprepError) as raised:
        api_build(records, out, meddle)
    assert [(f.code, f.file) for f in raised.value.findings] == [("veo-changed", victim)]
    assert_nothing_unfinished(out)
    path.write_bytes(changed[0])
    assert api_build(records, out, None).ok and run("verify", out).outcome == OK


def test_a_read_that_fails(records, out, monkeypatch):
    def failing_read(path, size, read=fs.read_small):
        if str(path).endswith("11-0027-record-1.veo") and (out / names.JOURNAL).exists():
            raise OSError(errno.EIO, "Input/output error")
        return read(path, size)

    with monkeypatch.context() as patch:
        patch.setattr(fs, "read_small", failing_read)
        answer = attempt(records, out, *ON_DISCS)
    assert answer.status == 3 and answer.files("read-failed") == ["11-0027-record-1.veo"]
    assert_nothing_unfinished(out)
    build(records, out, *ON_DISCS)


@pytest.mark.parametrize("options", [ON_DISCS, ON_TAPES, ON_DRIVES])
def test_a_disk_that_fills(records, out, options):
    resource = unix_module("resource")

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    done = spawn("build", records, "--out", out, *DETAILS, *options, "--json", preexec_fn=limit)
    assert (
        done.returncode == 3 and json.loads(done.stdout)["findings"][-1]["code"] == "write-failed"
    )
    assert_nothing_unfinished(out)
    build(records, out, *options)


def test_two_builds_into_one_folder(records, out):
    out.mkdir()
    with fs.locked(out / names.LOCK):
        done = spawn("build", records, "--out", out, *DETAILS, "--json")
    assert done.returncode == 3 and b'"folder-busy"' in done.stdout
    assert os.listdir(out) == []


def _killed_at_each(points, records, out, options):
    originals, killed = contents(records), 0
    options = (*options, "--date", "2026-01-02")
    for point in points:
        shutil.rmtree(out, ignore_errors=True)
        build(records, out, *options, "--date", "2026-01-01")
        arguments = ["build", records, "--out", out, *DETAILS, *options]
        done = subprocess.run(
            [sys.executable, "-c", DIE, str(point), *arguments], capture_output=True
        )
        killed += done.returncode == (9 if WINDOWS else -signal.SIGKILL)
        if (out / "manifest.xml").exists():
            assert run("verify", out).outcome == OK
        finished = run("manifest", records, *DETAILS, "-o", "all.xml")["manifest"]
        for volume in out.glob("volume-*"):
            [seen] = run("verify", volume, "--manifest", finished)["volumes"]
            assert seen["ok"] and seen["label"]
        build(records, out, *options)
        assert run("verify", out)["findings"] == [] and not list(out.glob(".*"))
        assert contents(records) == originals
    return killed


@pytest.mark.parametrize(("options", "start"), [(ON_DISCS, 2), (ON_TAPES, 4), (ON_DRIVES, 6)])
@pytest.mark.thorough
def test_sigkill_then_the_same_command(records, out, options, start):
    assert _killed_at_each(range(start, 56, 9), records, out, options) == 6


@pytest.mark.slow
@pytest.mark.parametrize("options", [ON_DISCS, ON_TAPES, ON_DRIVES])
def test_sigkill_at_every_change(records, out, options):
    assert 55 < _killed_at_each(range(1, 130), records, out, options) < 129


@pytest.mark.skipif(sys.platform != "linux", reason="finds processes through /proc")
@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (9, -9)])
def test_no_helper_outlives_a_stopped_build(folder, out, sent, status):
    for number in range(8):
        path = veo(folder, f"{number}.veo")
        head, tag, tail = path.read_bytes().partition(b"</vers:DocumentData>")
        with open(path, "wb") as file:
            file.write(head)
            file.seek(400_000_000)
            file.write(tag + tail)
    command = [*MEDIAPREP, "build", folder, "--out", out, *DETAILS, "--json"]
    environment = {**os.environ, "MEDIAPREP_WORKERS": "2"}
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        while not (helpers := children.read_text().split()):
            assert process.poll() is None
            time.sleep(0.01)
        time.sleep(0.3)
        process.send_signal(sent)
        output, _ = process.communicate(timeout=60)
    assert process.returncode == status and not (out / "manifest.xml").exists()
    if sent == signal.SIGINT:
        assert json.loads(output)["findings"][0]["code"] == "interrupted"
        assert_nothing_unfinished(out)

    def is_running(pid):
        try:
            return Path(f"/proc/{pid}/cmdline").read_bytes() != b""
        except OSError:
            return False

    for _ in range(600):
        time.sleep(0.05 * any(map(is_running, helpers)))
    assert not any(map(is_running, helpers))
    shutil.rmtree(out)


def test_running_it_again_later_keeps_the_date(records, out):
    build(records, out, "--date", "2020-02-03")
    manifest = (out / "manifest.xml").read_bytes()
    assert not build(records, out)["replaced"] and (out / "manifest.xml").read_bytes() == manifest
    assert build(records, out, "--date", "2020-02-04")["replaced"]


@pytest.mark.parametrize("options", [(), ("--no-images",)])
def test_a_veo_that_has_rotted_never_replaces_the_built_copy(records, out, options):
    build(records, out, *options)
    before, path = contents(out), records / "09-0114-record-1.veo"
    status = path.stat()
    flip(path, 20_000)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    answer = run("build", records, "--out", out, *DETAILS, *options)
    assert answer.outcome == (1, {"veo-altered"}) and contents(out) == before


def test_a_file_open_in_excel_stops_a_rebuild_before_it_removes_anything(records, out, monkeypatch):
    build(records, out)
    before = contents(out)

    def shared_open(path, *arguments, **options):
        if os.path.basename(path) == "inventory.csv":
            raise PermissionError(13, "Permission denied")
        return open(path, *arguments, **options)

    monkeypatch.setattr(fs, "open", shared_open)
    answer = run("build", records, "--out", out, *DETAILS)
    assert answer.outcome == (3, {"output-in-use"}) and contents(out) == before


def test_an_interrupted_rebuild_keeps_the_date_and_the_manifest(records, out):
    build(records, out, *ON_DISCS, "--date", "2020-02-03")
    rewrite(out / "transfer.json", '"created": "2', '"created": "1')  # long before the rebuild
    build(records, out, *ON_DISCS)
    manifest = (out / "manifest.xml").read_bytes()

    def stop(step):
        if step.stage == "Writing volumes":
            raise KeyboardInterrupt

    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            api_build(records, out, stop)
        assert not (out / "labels.txt").exists()
    built = api_build(records, out, None)
    assert (str(built.transfer.date), built.replaced) == ("2020-02-03", False)
    assert (out / "manifest.xml").read_bytes() == manifest


def test_a_caller_who_passes_a_date_gets_it(records, out):
    build(records, out, "--date", "2020-02-03")
    undated = mediaprep.Transfer.parse(job="2026/1", agency=2876, series=13181, consignment=1)
    for day in (datetime.date.today(), undated.date + datetime.timedelta(1)):
        transfer = dataclasses.replace(undated, date=day)
        built = mediaprep.build_transfer(records, out, transfer, mediaprep.Media.parse())
        assert (built.transfer.date, built.replaced) == (day, True)
