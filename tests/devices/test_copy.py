"""`copy`, onto folders that stand in for USB disks."""

import hashlib
import os
import shutil
import subprocess
import sys

import pytest
from support import OK, build, contents, flip, rewrite, run, text_run, veo

from mediaprep import copy_volumes, load_build
from mediaprep.devices.disk import uncached
from mediaprep.store.written import good_pieces

ON_DRIVES = ("--media", "drive", "--capacity", "150kB")


@pytest.fixture
def drives(records, out):
    assert len(build(records, out, *ON_DRIVES)["volumes"]) == 3
    return out


@pytest.fixture
def usb(tmp_path):
    (tmp_path / "usb").mkdir()
    return tmp_path / "usb"


def copy(out, usb, number=1, *options):
    return run("copy", out, "--to", usb, "--volume", number, *options)


def first_veo(out, number=1):
    return load_build(out).volumes[number - 1].veos[0].name


@pytest.mark.parametrize("options", [(), ("--no-images",)])
def test_one_disk_a_run_and_they_verify(records, out, options):
    build(records, out, *ON_DRIVES, *options)
    for disk, remaining in (("a", [2, 3]), ("b", [3]), ("c", [])):
        os.mkdir(disk)
        answer = run("copy", out, "--to", disk)
        assert answer.outcome == ((3, {"pieces-remaining"}) if remaining else OK)
        assert answer["remaining"] == remaining and answer.warnings == {"disk-not-separate"}
    assert good_pieces(load_build(out)).keys() == {1, 2, 3}
    assert run("verify", "a", "b", "c", "--manifest", out / "manifest.xml").outcome == OK


def test_it_asks_between_disks(drives, usb):
    def change(done, coming):
        usb.rename(f"disk{done.number}")
        usb.mkdir()
        return True

    assert copy_volumes(drives, usb, change_media=change).ok
    assert contents(usb) == contents(drives / "volume-003")


def test_a_disk_that_was_not_changed_is_refused(drives, usb):
    result = copy_volumes(drives, usb, change_media=lambda done, coming: True)
    assert [v.number for v in result.written] == [1] and result.findings[-1].code == "disk-refused"
    assert contents(usb) == contents(drives / "volume-001")


def test_a_killed_run_is_resumed(drives, usb):
    program = (
        "import os, sys; from mediaprep.devices.disk.copy import copy_volumes\n"
        "def die(step):\n"
        "    if step.done == step.total: os._exit(9)\n"
        "copy_volumes(*sys.argv[1:], progress=die)"
    )
    assert subprocess.run([sys.executable, "-c", program, drives, usb]).returncode == 9
    assert not (usb / "Label.txt").exists()
    next(usb.glob("*.veo")).rename(usb / ".1.mediaprep-partial")  # as if it had been under way
    assert not good_pieces(load_build(drives))
    kept = {path: path.stat().st_mtime_ns for path in usb.glob("*.veo*")}
    assert "--volume 1" in copy(drives, usb, 2).says("disk-refused")
    assert copy(drives, usb).outcome == OK
    assert contents(usb) == contents(drives / "volume-001")
    assert kept and all(path.stat().st_mtime_ns == time for path, time in kept.items())


@pytest.mark.parametrize(
    "name", ["other.veo", "deep/er/OTHER.VEO.ZIP", "Label.txt", "old/label.txt", "{}", "{}/inside"]
)
def test_a_disk_with_other_veos_is_refused_and_left_alone(drives, usb, name):
    path = usb / name.format(first_veo(drives))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"mine")
    before = sorted(usb.rglob("*"))
    assert copy(drives, usb).outcome == (3, {"disk-refused"})
    assert sorted(usb.rglob("*")) == before and path.read_bytes() == b"mine"


def test_a_folder_inside_another_volume_is_refused(drives, usb):
    copy(drives, usb)
    (usb / "two").mkdir()
    assert copy(drives, usb / "two", 2).outcome == (3, {"disk-refused"})


def test_other_files_are_kept_with_a_warning_and_litter_without(drives, usb):
    (usb / "System Volume Information").mkdir()
    (usb / "._x.veo").write_bytes(b"")
    assert "disk-not-empty" not in copy(drives, usb, 1, "--dry-run").warnings
    (usb / "setup.exe").write_bytes(b"mine")
    assert copy(drives, usb, 1, "--strict").outcome == (1, {"warnings-refused"})
    assert len(os.listdir(usb)) == 3
    answer = copy(drives, usb)
    assert answer.outcome == OK and "setup.exe" in answer.says("disk-not-empty")
    assert (usb / "setup.exe").read_bytes() == b"mine"


@pytest.mark.parametrize(
    "place", ["out", "out/volume-001", "out/new", "records", "records/new", ".", "absent", ""]
)
def test_the_build_and_the_set_are_no_disk(drives, tmp_path, place):
    if place.endswith("new"):
        os.mkdir(place)
    before = sorted(tmp_path.rglob("*"))
    assert copy(drives, place).outcome == (2, {"disk-invalid"})
    assert sorted(tmp_path.rglob("*")) == before


def test_a_set_that_has_moved_is_found_and_is_no_disk(records, out, usb):
    build(records, out, "--media", "drive", "--capacity", "1GB", "--no-images")
    shutil.move(records, "moved")
    assert copy(out, usb).outcome == (1, {"veo-changed"})
    assert copy(out, "moved", 1, "--set", "moved").outcome == (2, {"disk-invalid"})
    assert copy(out, usb, 1, "--set", "moved").outcome == OK


def test_a_set_in_subfolders_and_a_set_of_links_are_no_disk(folder, out, usb):
    for name in "abc":
        (folder / name).mkdir()
    veo(folder / "a", "a.veo")
    os.link(veo(usb, "b.veo"), folder / "b" / "b.veo")
    build(folder, out, *ON_DRIVES)
    assert copy(out, folder / "c").outcome == (2, {"disk-invalid"})
    assert "very same file" in copy(out, usb).says("disk-refused")
    (usb / "transfer.toml").touch()
    assert copy(out, usb).outcome == (2, {"disk-invalid"})


def test_a_changed_veo_never_reaches_the_disk(records, out, usb):
    build(records, out, "--media", "drive", "--capacity", "1GB", "--no-images")
    rewrite(records / "11-0027-file.veo", "January", "Janvier")
    assert copy(out, usb).outcome == (1, {"checksum-differs"})
    assert not {"11-0027-file.veo", "Label.txt"} & set(os.listdir(usb))


def test_a_damaged_build_is_not_copied(drives, usb):
    flip(drives / "volume-001" / first_veo(drives), 100)
    (drives / "volume-002" / first_veo(drives, 2)).unlink()
    assert copy(drives, usb, 2).outcome == (1, {"image-differs"}) and not os.listdir(usb)
    assert copy(drives, usb, 1).outcome == (1, {"image-differs"})
    assert not {first_veo(drives), "Label.txt"} & set(os.listdir(usb))


def test_a_disk_that_reads_back_wrong_is_not_recorded_or_labelled(drives, usb):
    def damage(step):
        if step.stage.startswith("Reading") and not step.done:
            flip(usb / first_veo(drives), 100)

    result = copy_volumes(drives, usb, progress=damage)
    assert (result.findings[-1].code, result.findings[-1].file) == (
        "readback-differs",
        first_veo(drives),
    )
    assert len(result.remaining) == 3 and not (usb / "Label.txt").exists()
    assert copy(drives, usb).outcome == OK


def test_a_disk_that_has_rotted_is_no_longer_counted(drives, usb):
    assert copy(drives, usb)["remaining"] == copy(drives, usb)["remaining"] == [2, 3]
    flip(usb / first_veo(drives), 100)
    answer = copy(drives, usb)
    assert answer.files("disk-refused") == [first_veo(drives)] and answer["remaining"] == [1, 2, 3]


def test_a_dry_run_tests_the_disk_and_writes_nothing(drives, usb):
    assert run("copy", drives, "--to", usb, "--dry-run").outcome == OK
    assert not os.listdir(usb) and not (drives / "written.json").exists()
    veo(usb, "other.veo")
    assert run("copy", drives, "--to", usb, "--dry-run").outcome == (3, {"disk-refused"})


def test_the_last_line_is_the_outcome_of_this_run(records, out, usb):
    build(records, out, "--media", "drive", "--capacity", "1GB")

    def last(*options):
        return text_run("copy", out, "--to", usb, *options).output.splitlines()[-1]

    assert last().startswith("Every volume")
    veo(usb, "other.veo")
    assert last("--volume", 1) == "This run FAILED: volume 1 was not written."


def test_the_wrong_kind_of_build_names_the_right_command(discs, usb):
    assert "`burn`" in run("copy", discs, "--to", usb).says("usage")


@pytest.mark.parametrize("size", [0, 1, 4096, 2**20, 2**20 + 513])
def test_reading_past_the_cache_gives_every_byte(tmp_path, size):
    path = tmp_path / "é日本.veo"
    path.write_bytes(data := os.urandom(size))
    amounts = []
    assert uncached.sha256(path, amounts.append) == hashlib.sha256(data).hexdigest()
    assert sum(amounts) == size
