"""What `verify` asks a disc drive. tests/lab/discs.sh asks the real driver, of one session."""

import struct
import sys

import pytest
from support import run, shared

from mediaprep.devices.disc import optical

ONE_OF_THREE = (1, {"volumes-remaining"})


@pytest.fixture
def drive(discs, tmp_path, monkeypatch):
    """A node that can't be read, as /dev/sg2 can't, for a drive that holds the first disc."""
    (tmp_path / "sg2").touch()
    image = str(discs / "volume-001.iso")
    monkeypatch.setattr(optical, "drive_path", lambda path: image if path == "sg2" else None)
    return lambda: run("verify", "sg2", "--manifest", discs / "manifest.xml", "--ledger", "l.json")


def test_veos_are_read_through_the_block_device(drive):
    assert drive().outcome == ONE_OF_THREE


def test_a_blank_disc(drive, monkeypatch):
    monkeypatch.setattr(optical, "_is_blank", lambda disc: True)
    assert drive().files("volume-blank") == ["sg2"]


@pytest.mark.parametrize("case", ["replaces", "completes"])
def test_the_session_that_the_drive_names_is_read(tmp_path, monkeypatch, case):
    image = shared(f"cases/received/second-session-{case}.iso")
    start = image.read_bytes().rindex(b"\1CD001") // 2048 - 16

    def ask(disc, request, argument):
        if request != 0x5310:
            return None
        assert argument[5] == 1  # in sectors, not minutes and seconds
        argument[:5] = struct.pack("iB", start, 1)
        return 0

    def verify(path):
        answer = run("verify", path, "--manifest", image.with_name("disc.xml"))
        return answer.outcome, answer["verified"], "several-sessions" in answer.warnings

    (tmp_path / "sr0").touch()
    monkeypatch.setattr(optical, "drive_path", {"sr0": str(image)}.get)
    monkeypatch.setattr(optical, "_ask", ask)
    assert verify("sr0") == verify(image) and verify("sr0")[2]


def test_a_disc_that_is_loading_is_waited_for(drive, monkeypatch):
    states = [4, 3, 3]
    monkeypatch.setattr(optical, "_ask", lambda d, ask, a: states.pop() if ask == 0x5326 else None)
    monkeypatch.setattr(optical.time, "sleep", lambda seconds: None)
    assert drive().outcome == ONE_OF_THREE and not states


@pytest.mark.skipif(sys.maxsize < 2**32, reason="the size is that of a 64-bit system")
def test_the_scsi_header_has_the_kernels_size():
    assert optical._SG_HEADER.size == 88
