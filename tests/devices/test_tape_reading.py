"""One pass over a tape, and what its labels say of it."""

import datetime
import errno
import tracemalloc

import fake_st
import pytest
from fake_st import DEVICE, MARK
from support import OK, build, contents, run, veo

from mediaprep.base.streams import read_at
from mediaprep.devices.opening import open_volume
from mediaprep.devices.tape import labels as tape_labels
from mediaprep.devices.tape import spool as tape_spool
from mediaprep.volumes.contents import TapeLabel

drive = fake_st.drive


@pytest.fixture
def large(folder, out, drive, monkeypatch):
    """A rewound tape whose VEOs are larger than what is kept in memory."""
    for name in ("a.veo.zip", "b.veo", "c.veo.zip"):
        veo(folder, name, 1_500_000)
    veo(folder, "small.veo")
    build(folder, out, "--media", "lto1", "--block-size", "96KiB")
    assert run("tape", out, "--device", DEVICE).outcome == OK
    monkeypatch.setattr(tape_spool, "_MEMORY_BYTES", 400_000)
    drive.moves, drive.reads = [], 0
    return ("--manifest", out / "manifest.xml")


def test_one_pass_whatever_is_checked(large, drive, folder, out, tmp_path):
    sums = ("--checksums", out / "SHA256SUMS")
    for number, options in enumerate([(), sums, (*sums, "--deep")]):
        for command in (["verify"], ["extract", "--to", f"to{number}"]):
            drive.at = drive.reads = 0
            assert run(*command, DEVICE, *large, *options)["findings"] == []
            assert drive.moves == [] and drive.reads <= len(drive.records) + 1
        assert contents(tmp_path / f"to{number}") == contents(folder)


def test_a_held_veo_is_not_in_memory(folder, out, monkeypatch):
    veo(folder, "a.veo.zip", 6_000_000)
    build(folder, out, "--media", "lto1")
    run("tape", out, "--device", "aws:large.aws")
    monkeypatch.setattr(tape_spool, "_MEMORY_BYTES", 400_000)
    tracemalloc.start()
    try:
        with open_volume("large.aws") as volume:
            for entry in volume.entries:
                read_at(volume.tape, sum(entry.extents[0]) - 1, 1)
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("lack", ["room", "a folder", "room after all"])
def test_without_room_the_tape_is_wound_back(large, drive, out, monkeypatch, lack):
    real_write = tape_spool.Spool._write

    def fill_up(spool, at, block):
        if at > 3:
            raise OSError(errno.ENOSPC, "No space left on device")
        real_write(spool, at, block)

    if lack == "room":
        monkeypatch.setattr(tape_spool, "_SPARE_BYTES", 2**62)
    elif lack == "a folder":
        monkeypatch.setattr(tape_spool, "_folder", lambda: "absent")
    else:
        monkeypatch.setattr(tape_spool.Spool, "_write", fill_up)
    run("tape", out, "--device", "aws:large.aws", "--volume", 1)
    for device in (DEVICE, "large.aws"):
        assert run("verify", device, *large)["findings"] == []
    assert fake_st.MTBSR in drive.moves


def test_damage_in_a_large_veo_is_found_and_loses_no_other(large, drive):
    drive.bad_blocks = {8}
    drive.records[25] = drive.records[25][::-1]
    answer = run("verify", DEVICE, *large)
    assert answer["verified"] == ["c.veo.zip", "small.veo"] and drive.moves == []


def tape_label(device):
    with open_volume(device) as volume:
        list(volume.entries)
        return volume.tape_label


@pytest.mark.parametrize(("bad", "agency"), [((), 2876), ((0,), None), ((1,), 2876), ((4,), 2876)])
def test_our_labels_name_the_piece(tapes, drive, bad, agency):
    run("tape", tapes, "--device", DEVICE, "--volume", 2)
    drive.bad_blocks = set(bad)
    assert tape_label(DEVICE) == TapeLabel("TR 2026/0001", agency, datetime.date.today(), 2)
    drive.records = drive.records[drive.records.index(MARK) + 1 :]
    drive.bad_blocks = set()
    assert tape_label(DEVICE) is None


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["HDR1TR2026-0001.3"], ("TR 2026/0001", None, None, 3)),
        ([f"{'VOL1A':37}VA 12", "EOF1tr_2026_0001_03"], ("TR 2026/0001", 12, None, 3)),
        (
            ["HDR1DATA", "UHL1TR 2026/0001 VA2876 20261217 2/3"],
            ("TR 2026/0001", 2876, datetime.date(2026, 12, 17), 2),
        ),
        (["VOL1001002", "HDR1BACKUP.TAR"], None),
        (["HDR1TR2026/0001"], None),
        (["HDR1TR2026/0001-000"], None),
        (["HDR1DB2026-12-18"], None),
        (["HDR1TR2026/0001-001", "EOF1TR2026/0001-002"], None),
    ],
)
def test_other_labels_count_only_beyond_doubt(labels, expected):
    assert tape_labels.identity([text.ljust(80).encode() for text in labels]) == expected
