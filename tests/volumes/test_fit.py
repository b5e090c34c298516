"""What FAT, exFAT and NTFS can hold. tests/lab/disks.sh tries the same on their real drivers."""

import os
import shutil
from pathlib import Path

import pytest
from support import DETAILS, build, run, veo

from mediaprep.base import mounts
from mediaprep.building import room
from mediaprep.devices.disk import inspection
from mediaprep.volumes import fit
from mediaprep.volumes.filesystem import EXFAT, FAT, NTFS, FileSystem, file_system

ON_A_DRIVE = ("--media", "drive", "--capacity", "1GB")


def refused(system, *files, folder="disk"):
    return [(f.code, f.file) for f in fit.objections(system, Path(folder), files)]


@pytest.mark.parametrize("kind", [FAT, EXFAT, NTFS])
@pytest.mark.parametrize(
    "name", ["a:b.veo", "a?.veo.zip", "a\\b.veo", "NUL.veo", "😀" * 126 + ".veo"]
)
def test_names(kind, name):
    files = [(name, 1), ("é" * 251 + ".veo", 1)]
    assert refused(FileSystem(kind, 4096), *files) == [("name-refused", name)]


def test_other_file_systems_count_bytes_and_allow_any_character():
    long = "é" * 126 + ".veo"
    system = FileSystem(None, 4096, name_bytes=255)
    assert refused(system, ("a:b.veo", 2**40), (long, 1)) == [("name-refused", long)]


def test_names_that_differ_only_in_case():
    assert refused(FileSystem(EXFAT, 512), ("é.veo", 1), ("É.veo", 1)) == [("name-clash", "É.veo")]
    assert not refused(FileSystem(EXFAT, 512), ("ß.veo", 1), ("ss.veo", 1))


def test_only_fat_stops_at_4_gib():
    files = [("fits.veo", 2**32 - 1), ("big.veo", 2**32)]
    assert refused(FileSystem(FAT, 4096), *files) == [("filesystem-unsuited", "big.veo")]
    assert not refused(FileSystem(EXFAT, 4096), *files)


def test_entries_in_a_folder():
    files = [(f"record-{n:06}.veo", 1) for n in range(22_000)]  # three entries each
    assert refused(FileSystem(FAT, 512), *files) == [("filesystem-unsuited", files[21_841][0])]
    assert not refused(FileSystem(EXFAT, 512), *files)
    fat16 = FileSystem(FAT, 512, root_entries=512)
    assert refused(fat16, *files[:200], folder=os.sep) and not refused(fat16, *files[:200])


def test_a_mount_without_utf8():
    system = FileSystem(FAT, 512, ascii_only=True)
    files = [("x" * 251 + ".veo", 1), ("é.veo", 1)]
    assert refused(system, *files) == [("filesystem-unsuited", "é.veo")]


def pretend(monkeypatch, system, free=10**9):
    for module in (room, inspection):
        monkeypatch.setattr(module, "file_system", lambda folder: system)
    usage = shutil.disk_usage(".")._replace(free=free)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)


def both(folder, out):
    """What `copy` and `build` say of the same disk. Neither may have written anything."""
    os.mkdir("usb")
    yield run("copy", out, "--to", "usb")
    yield run("build", folder, "--out", "usb/out", *DETAILS, *ON_A_DRIVE)
    assert not os.listdir("usb")


def test_small_veos_overflow_large_clusters(folder, out, monkeypatch):
    for number in range(20):
        veo(folder, f"{number:02}.veo")
    build(folder, out, *ON_A_DRIVE, "--no-images")
    pretend(monkeypatch, FileSystem(EXFAT, 131_072), free=2_000_000)
    for answer in both(folder, out):
        assert answer.outcome == (3, {"disk-too-small"})
        assert "131,072" in answer.says("disk-too-small") and ".veo" in answer.says(
            "disk-too-small"
        )


@pytest.mark.skipif(os.name == "nt", reason="Windows can't make these names")
def test_every_unfit_name_is_given_at_once(folder, out, monkeypatch):
    for name in ("a:b.veo", "c?.veo.zip", "fine.veo"):
        veo(folder, name)
    build(folder, out, *ON_A_DRIVE)
    pretend(monkeypatch, FileSystem(FAT, 4096))
    for answer in both(folder, out):
        assert answer.files("name-refused") == ["a:b.veo", "c?.veo.zip"]
        assert "exported again" in answer.found("name-refused")[1]["advice"]


def test_this_system_answers(tmp_path):
    assert file_system(tmp_path).cluster % 512 == 0


def test_the_mount_table_escapes_spaces(tmp_path, monkeypatch):
    (tmp_path / "table").write_bytes(b"/dev/sdb1 /media/MY\\040USB vfat rw,utf8 0 0\n")
    monkeypatch.setattr(mounts, "_TABLE", tmp_path / "table")
    assert mounts.table() == [("/dev/sdb1", "/media/MY USB", "vfat", ("rw", "utf8"))]
