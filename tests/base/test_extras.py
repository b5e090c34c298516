"""File systems that can't sync, lock, measure or rewrite, or on which reading moves the ctime."""

import builtins
import errno
import os
import shutil
import stat
import subprocess
import sys
import time
import types
from pathlib import Path

import pytest
from support import (
    DETAILS,
    OK,
    ON_DISCS,
    ON_TAPES,
    WINDOWS,
    build,
    flip,
    program,
    run,
    veo,
    veos_in,
)

import mediaprep
from mediaprep.base import fs, names
from mediaprep.veo import content
from mediaprep.veo.model import Source
from mediaprep.volumes import filesystem

ON_DRIVE = ("--media", "drive", "--capacity", "1GB")
TRANSFER = mediaprep.Transfer.parse(job="2026/1", agency=2876, series=13181, consignment=1)
CD = mediaprep.Media.parse("cd")
needs_fcntl = pytest.mark.skipif(WINDOWS, reason="Windows has no fcntl")
needs_ctime = pytest.mark.skipif(WINDOWS, reason="Windows' ctime is the time of creation")


def failing(number):
    def fail(*arguments):
        raise OSError(number, os.strerror(number))

    return fail


def done_with_one(answer, code):
    return answer.outcome == OK and len(answer.found(code)) == 1


@pytest.mark.parametrize("number", [errno.ENOTSUP, errno.EINVAL, errno.ENOSYS])
def test_each_job_says_once_that_it_cannot_sync(records, out, monkeypatch, number):
    monkeypatch.setattr(os, "fsync", failing(number))
    os.mkdir("usb")
    assert done_with_one(build(records, out, *ON_DRIVE), "sync-unsupported")
    assert done_with_one(run("copy", out, "--to", "usb"), "sync-unsupported")
    assert done_with_one(run("extract", out, "--to", "got"), "sync-unsupported")
    assert veos_in("got") == veos_in("usb") == veos_in(records)


def test_the_api_says_so_too(records, out, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.ENOTSUP))
    built = mediaprep.build_transfer(records, out, TRANSFER, CD)
    assert [finding.code for finding in built.findings].count("sync-unsupported") == 1


@pytest.mark.parametrize("number", [errno.EIO, errno.ENOSPC, errno.EPERM])
def test_a_failed_sync_stops_the_job(records, out, monkeypatch, number):
    monkeypatch.setattr(os, "fsync", failing(number))
    assert run("build", records, "--out", out, *DETAILS).outcome == (3, {"write-failed"})
    assert not (out / names.MANIFEST).exists()


@needs_fcntl
def test_macos_is_asked_to_empty_the_drives_cache(monkeypatch):
    import fcntl

    asked = []
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(
        fcntl, "fcntl", lambda file, what: asked.append((stat.S_ISDIR(os.fstat(file)[0]), what))
    )
    fs.write_text("a", ["text"])
    assert asked == [(False, 51), (True, 51)]

    monkeypatch.setattr(fcntl, "fcntl", failing(errno.ENOTSUP))
    fs.sync("a")
    monkeypatch.setattr(fcntl, "fcntl", failing(errno.EIO))
    for path in ("a", "."):
        with pytest.raises(OSError, match="Input/output"):
            fs.sync(path)


@needs_fcntl
@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOTSUP, errno.ENOSYS, errno.EIO])
def test_no_locks(records, out, monkeypatch, number):
    monkeypatch.setattr("fcntl.flock", failing(number))
    answer = run("build", records, "--out", out, *DETAILS)
    if number == errno.EIO:
        assert answer.outcome == (3, {"write-failed"})
    else:
        assert done_with_one(answer, "lock-unsupported") and not (out / names.LOCK).exists()


@pytest.mark.parametrize("answers", [True, False])
def test_no_size(records, out, monkeypatch, answers):
    nothing = types.SimpleNamespace(total=0, free=0)
    usage = (lambda path: nothing) if answers else failing(errno.ENOSYS)
    monkeypatch.setattr(shutil, "disk_usage", usage)
    os.mkdir("usb")
    assert done_with_one(build(records, out, *ON_DRIVE), "space-unknown")
    assert done_with_one(run("copy", out, "--to", "usb"), "space-unknown")


def transfer_through(cloud, records, media):
    for _ in range(2):
        build(records, cloud / "out", *media)
    assert run("check", records, "--html", cloud / "check.html").outcome == OK
    assert run("extract", cloud / "out", "--deep", "--to", cloud / "got").outcome == OK
    assert veos_in(cloud / "got") == veos_in(records)
    assert not list(cloud.rglob(f"*{names.PARTIAL_SUFFIX}"))


@pytest.mark.parametrize("media", [ON_DISCS, ON_TAPES, ON_DRIVE])
def test_a_mount_that_writes_each_file_once(records, tmp_path, monkeypatch, media):
    cloud = tmp_path / "cloud"
    cloud.mkdir()

    def refusing(opener, rewrites):
        def open_once(path, *how, **options):
            is_ours = str(path).startswith(str(cloud)) and not str(path).endswith(names.LOCK)
            if is_ours and how and rewrites(how[0]) and os.path.isfile(path):
                raise PermissionError(errno.EPERM, "Operation not permitted")
            return opener(path, *how, **options)

        return open_once

    monkeypatch.setattr(builtins, "open", refusing(open, lambda mode: set(mode) & set("a+")))
    monkeypatch.setattr(os, "open", refusing(os.open, lambda flags: flags & os.O_RDWR))
    transfer_through(cloud, records, media)


@pytest.fixture
def rclone(tmp_path):
    """A folder that rclone serves from another, with its default settings."""
    served, mount = tmp_path / "served", tmp_path / "mount"
    served.mkdir()
    mount.mkdir()
    command = [program("rclone"), "mount", served, mount, "--config", tmp_path / "rclone.conf"]
    command += ["--cache-dir", tmp_path / "cache"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            deadline = time.monotonic() + 30
            while not os.path.ismount(mount):
                if process.poll() is not None or time.monotonic() > deadline:
                    pytest.skip("FUSE can't mount here")
                time.sleep(0.05)
            yield mount
        finally:
            process.terminate()  # on which it unmounts


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's FUSE")
@pytest.mark.parametrize("media", [ON_DISCS, ON_DRIVE])
def test_a_real_rclone_mount(records, rclone, media):
    transfer_through(rclone, records, media)
    assert run("verify", rclone.parent / "served" / "out", "--deep").outcome == OK


@pytest.fixture
def _reading_moves_ctime(monkeypatch):
    def touching(opener):
        def open_and_touch(path, *how, **options):
            if names.is_veo(str(path)) and os.path.isfile(path):
                time.sleep(0.005)  # beyond the file system's clock tick
                os.chmod(path, os.stat(path).st_mode)
            return opener(path, *how, **options)

        return open_and_touch

    monkeypatch.setattr(builtins, "open", touching(open))
    monkeypatch.setattr(os, "open", touching(os.open))


@needs_ctime
@pytest.mark.usefixtures("_reading_moves_ctime")
@pytest.mark.parametrize("options", [(), ("--no-check",), ("--leave-out", "left.txt")])
def test_a_ctime_that_moves_on_reading(folder, out, options):
    for name, size in (("small.veo", 100), ("large.veo", 400_000), ("bad.veo", 400_000)):
        veo(folder, name, size)
    flip(folder / "bad.veo", 200_000)
    os.mkdir("usb")
    build(folder, out, *ON_DRIVE, *options)
    assert run("copy", out, "--to", "usb").outcome == OK


@needs_ctime
@pytest.mark.parametrize("moves", [True, False])
@pytest.mark.parametrize("check", [None, True])
@pytest.mark.parametrize("is_copied", [True, False])
def test_an_edit_that_restores_the_time_is_caught(folder, out, request, moves, check, is_copied):
    veo(folder, "large.veo", 400_000)
    path, edits = folder / "large.veo", []
    if moves:
        request.getfixturevalue("_reading_moves_ctime")

    def edit(step):
        is_due = step.done == step.total if is_copied else not step.done
        if step.stage == "Writing volumes" and is_due and not edits:
            was = path.stat()
            time.sleep(0.02)
            edits.append(flip(path, 200_000))
            os.utime(path, ns=(was.st_atime_ns, was.st_mtime_ns))

    with pytest.raises(mediaprep.MediaprepError) as raised:
        mediaprep.build_transfer(folder, out, TRANSFER, CD, check=check, progress=edit)
    assert [f.code for f in raised.value.findings if f.severity == "error"] == ["veo-changed"]


def test_a_touched_veo_is_judged_by_its_bytes():
    Path("a.veo").write_bytes(b"bytes")
    source = Source.of("a.veo", "a.veo", os.stat("a.veo"))._replace(changed_ns=1)
    content.require_same_bytes([source], {"a.veo": content.Reader().read(source, int).sha256})
    with pytest.raises(mediaprep.MediaprepError, match="it changed"):
        content.require_same_bytes([source], {"a.veo": "0" * 64})


@pytest.mark.parametrize(
    ("placeholder", "absent"),
    [
        (".a.veo.icloud", "a.veo"),
        ("._a.veo.zip.icloud", "_a.veo.zip"),
        ("a.veo.nextcloud", "a.veo"),
        ("2019.cloudf", "2019"),
    ],
)
def test_a_placeholder_is_an_error_that_names_the_veo(records, out, placeholder, absent):
    (records / placeholder).write_bytes(b"bplist00")
    answer = run("build", records, "--out", out, *DETAILS)
    assert answer.outcome == (1, {"set-unreadable"})
    assert answer.files("set-unreadable") == [str(records / absent)]


def test_a_placeholder_that_hides_no_veo(records, out):
    for name in (".notes.txt.icloud", ".09-0114-file.veo.icloud", "._.a.veo.icloud"):
        (records / name).write_bytes(b"bplist00")
    build(records, out)


@pytest.mark.parametrize("kind", ["msdos", "exfat"])
def test_macos_lists_a_usb_disk_as_lifs(monkeypatch, kind):
    listed = f"{kind}://disk4s1/USB on /Volumes/USB (lifs, local, nodev)\n".encode()
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: types.SimpleNamespace(stdout=listed))
    assert [mount.kind for mount in filesystem._listed_by_mount()] == [kind]
