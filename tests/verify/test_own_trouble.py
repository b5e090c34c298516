"""This computer's trouble ends with exit status 3, and is never held against the sender."""

import errno
import itertools
import os
import shutil
import tempfile
import zipfile
from pathlib import Path

import pytest
from support import OK, build, flip, run, veo

import mediaprep
from mediaprep.base import fs

MANIFEST = ("--manifest", "out/manifest.xml")
PAPERS = ("--ledger", "job.json", "--resend", "again.txt", "--email", "reply.eml")
ISSUE = ("custody", "issue", "got", *MANIFEST, "--reference", "TR 2026/0001", "-o", "custody.xml")
BLAME = {"volume-damaged", "volume-missing", "veo-missing", "file-unlisted", "nothing-to-check"}


@pytest.fixture(autouse=True)
def _sent(folder, out):
    veo(folder, "a.veo")
    veo(folder, "b.veo.zip")
    build(folder, out, "--media", "drive", "--capacity", "1MB")
    with zipfile.ZipFile("piece.zip", "w", zipfile.ZIP_BZIP2) as archive:
        for path in sorted((out / "volume-001").iterdir()):
            archive.write(path, path.name)


def papers():
    names = ("job.json", "again.txt", "reply.eml", "custody.xml")
    return {name: Path(name).read_bytes() for name in names if os.path.exists(name)}


class Failing:
    """A file that calls `step` before each of these `methods`."""

    def __init__(self, file, step, methods):
        self._file, self._step, self._methods = file, step, methods

    def __getattr__(self, name):
        if name in self._methods:
            self._step()
        return getattr(self._file, name)

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self._file.close()


def fail_write(patch, number):
    """Fill the disk for the write of this number. Return a list that says whether it came."""
    counter, failed = itertools.count(), []

    def step():
        if next(counter) == number:
            failed.append(number)
            raise OSError(errno.ENOSPC, "No space left on device")

    def stepping(function):
        return lambda *given, **named: (step(), function(*given, **named))[1]

    def writing(function):
        def opened(*given, **named):
            return Failing(stepping(function)(*given, **named), step, ("write", "writelines"))

        return opened

    def open_file(path, mode="r", *given, **named):
        opener = real_open if mode.startswith("r") else writing(real_open)
        return opener(path, mode, *given, **named)

    real_open = fs.open
    patch.setattr(fs, "open", open_file)
    patch.setattr(fs.looking, "open", open_file)
    patch.setattr(tempfile, "TemporaryFile", writing(tempfile.TemporaryFile))
    for name in ("fsync", "replace", "link"):
        patch.setattr(os, name, stepping(getattr(os, name)))
    return failed


def each_write_fails(*command, tidy=lambda: None):
    """Run a command once for each write that it makes, and return how many stopped it."""
    before, stopped = papers(), 0
    for number in range(200):
        with pytest.MonkeyPatch.context() as patch:
            failed = fail_write(patch, number)
            answer = run(*command)
        if not failed:
            assert answer.outcome == OK
            return stopped
        if answer.status:  # some can be done without, such as the syncing of a folder
            assert answer.status == 3 and "write-failed" in answer.errors, answer["findings"]
            assert not answer.errors & BLAME and papers() == before, number
            stopped += 1
        assert not list(Path().rglob("*.mediaprep-partial"))
        for name in papers():
            os.remove(name)
        for name, data in before.items():
            Path(name).write_bytes(data)
        tidy()
    raise AssertionError("it never stops writing")


@pytest.mark.parametrize("has_earlier_run", [False, True])
def test_each_write_of_an_extraction_fails_in_turn(has_earlier_run):
    if has_earlier_run:
        shutil.copytree("out/volume-001", "spoilt")
        flip(Path("spoilt/a.veo"), 2000)
        assert run("verify", "spoilt", *MANIFEST, *PAPERS)["resend"] == ["a.veo"]
    command = ("extract", "piece.zip", "--to", "got", *MANIFEST, *PAPERS)
    assert each_write_fails(*command, tidy=lambda: shutil.rmtree("got", ignore_errors=True)) > 15


def test_each_write_of_a_custody_report_fails_in_turn():
    assert run("extract", "piece.zip", "--to", "got", *MANIFEST, *PAPERS).outcome == OK
    assert each_write_fails(*ISSUE, "--ledger", "job.json") > 5


def fail_reading(monkeypatch, ending, number, is_on_opening=True):
    real_open = fs.open

    def step():
        raise OSError(number, os.strerror(number))

    def open_file(path, mode="r", *given, **named):
        if mode != "rb" or not str(path).endswith(ending):
            return real_open(path, mode, *given, **named)
        if is_on_opening:
            step()
        return Failing(real_open(path, mode, *given, **named), step, ("read",))

    monkeypatch.setattr(fs, "open", open_file)
    monkeypatch.setattr(fs.looking, "open", open_file)


@pytest.mark.parametrize(
    ("ending", "number", "is_on_opening"),
    [
        ("a.veo", errno.EMFILE, True),
        ("a.veo", errno.EACCES, True),
        ("b.veo.zip", errno.ENOMEM, False),
        ("Label.txt", errno.ETIMEDOUT, False),
        (".mediaprep-partial", errno.EIO, False),  # our own copy
    ],
)
def test_a_read_that_says_nothing_of_the_medium(monkeypatch, ending, number, is_on_opening):
    fail_reading(monkeypatch, ending, number, is_on_opening)
    answer = run("extract", "out/volume-001", "--to", "got", *MANIFEST, *PAPERS)
    assert answer.outcome == (3, {"read-failed"})
    assert answer["stopped"] and not answer["resend"] and not papers()


def test_a_failure_to_read_the_medium_does_count(monkeypatch):
    fail_reading(monkeypatch, "a.veo", errno.EIO, is_on_opening=False)
    answer = run("verify", "out/volume-001", *MANIFEST, *PAPERS)
    assert answer.status == 1 and answer.files("volume-damaged") == ["a.veo"]
    assert papers()["again.txt"] == b"a.veo\n"


def test_a_stopped_run_has_no_reply(monkeypatch):
    fail_reading(monkeypatch, "a.veo", errno.EMFILE)
    result = mediaprep.verify_volumes("out/volume-001", "out/manifest.xml")
    assert result.is_stopped and result.verdict.startswith("NOT FINISHED")
    with pytest.raises(mediaprep.MediaprepError):
        result.reply()


def test_a_file_in_the_way_is_not_told_to_the_agency():
    os.mkdir("got")
    Path("got/a.veo").write_text("mine")
    answer = run("extract", "piece.zip", "--to", "got", *MANIFEST, *PAPERS)
    assert answer.files("extract-conflict") == ["a.veo"] and not papers()


def test_an_extracted_veo_that_cannot_be_read_is_not_asked_for_again(monkeypatch):
    assert run("extract", "piece.zip", "--to", "got", *MANIFEST, *PAPERS).outcome == OK
    before = papers()
    fail_reading(monkeypatch, "a.veo", errno.EIO)
    assert run(*ISSUE, "--ledger", "job.json").outcome == (3, {"read-failed"})
    assert papers() == before
