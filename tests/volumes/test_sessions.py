"""Discs of several sessions, and images that end early or late."""

import os
from pathlib import Path

import pytest
from deliveries import NAMES, SECTOR, append_session, check, image, make, raw
from support import OK, flip, tool

from mediaprep.volumes.reading import read_stream

ALTERED = (1, {"signature-invalid"})


@pytest.fixture(autouse=True)
def _set():
    make()


def test_a_label_added_in_a_later_session():
    """genisoimage then shows the earlier files by their plain names."""
    Path("label").mkdir()
    Path("good/Label.txt").rename("label/Label.txt")
    Path("bad/Label.txt").unlink()
    for folder, outcome in (("bad", ALTERED), ("good", OK)):
        disc = image(folder, "-J")
        start = append_session(disc, "label", "-J")
        answer = check(disc)
        assert (answer.outcome, answer.warnings) == (outcome, {"several-sessions", "name-altered"})
    data = bytearray(disc.read_bytes())  # as growisofs leaves a rewritable disc
    data[16 * SECTOR : 19 * SECTOR] = data[(start + 16) * SECTOR : (start + 19) * SECTOR]
    data[16 * SECTOR + 80 : 16 * SECTOR + 84] = (len(data) // SECTOR).to_bytes(4, "little")
    disc.write_bytes(data)
    assert check(disc)["findings"] == answer["findings"]


@pytest.mark.parametrize("options", [["-J"], []])
@pytest.mark.parametrize("maker", ["genisoimage", "xorriso"])
def test_the_last_appended_session_counts(maker, options):
    disc = image("bad", *options, maker=maker)
    assert check(disc).outcome == ALTERED
    append_session(disc, "good", *options, maker=maker, keep=False)
    answer = check(disc)
    assert answer.outcome == OK and answer.warnings - {"name-altered"} == {"several-sessions"}
    append_session(disc, "bad", *options, maker=maker, gap=6900, keep=False)
    assert check(disc).outcome == ALTERED


@pytest.mark.parametrize("maker", ["genisoimage", "xorriso"])
def test_a_veo_replaced_in_a_later_session(maker):
    Path("new").mkdir()
    Path("bad", NAMES[1]).rename(Path("new", NAMES[1]))
    disc = image("good", "-J", maker=maker)
    append_session(disc, "new", "-J", maker=maker)
    assert check(disc).files("signature-invalid") == [NAMES[1]]


@pytest.mark.parametrize(
    ("first", "last", "outcome"), [("bad", "good", OK), ("good", "bad", ALTERED)]
)
def test_udf_in_a_later_session(first, last, outcome):
    disc = image(first, "-udf")
    append_session(disc, last, "-udf", keep=False)
    answer = check(disc)
    assert (answer.outcome, answer.warnings) == (outcome, {"several-sessions"})


def test_a_rewritable_disc_of_xorrisos():
    def add(folder):
        options = ("-rockridge", "off", "-joliet", "on", "-padding", "0")
        tool("xorriso", *options, "-dev", "disc.iso", "-map", folder, "/")
        return check("disc.iso")

    assert add("good")["findings"] == []
    second = add("bad")
    assert (second.outcome, second.warnings) == (ALTERED, {"several-sessions"})
    size = os.path.getsize("disc.iso")
    third = add("good")
    assert (third.outcome, third.warnings) == (OK, {"several-sessions"})
    os.truncate("disc.iso", size)
    assert "volume-damaged" in check("disc.iso").errors


def test_a_damaged_later_session_never_leaves_the_earlier_standing():
    disc = image("good", "-J")
    start = append_session(disc, "bad", "-J", keep=False)
    whole, sectors = disc.read_bytes(), disc.stat().st_size // SECTOR
    content = whole.index(b"<?xml", start * SECTOR) // SECTOR
    cuts = [
        (start + 16) * SECTOR + 3,
        (start + 16) * SECTOR + 10,
        *range((start + 17) * SECTOR, len(whole), 3 * SECTOR),
    ]
    spoilt = [whole[:cut] for cut in cuts]
    for end in (start + 17, start + 19, start + 26, content):
        for fill in (b"\0", b"\xff"):
            hole = fill * (end - start - 16) * SECTOR
            spoilt.append(whole[: (start + 16) * SECTOR] + hole + whole[end * SECTOR :])
    spoilt.append(whole[: (start - 7) * SECTOR] + whole[start * SECTOR :])  # copied without its gap
    assert content < sectors
    for data in spoilt:
        disc.write_bytes(data)
        assert "volume-damaged" in check(disc).errors


@pytest.mark.parametrize("options", [["-J"], ["-udf"]])
@pytest.mark.parametrize(
    ("outer", "inner", "outcome"), [("good", "bad", OK), ("bad", "good", ALTERED)]
)
def test_an_image_after_the_end_is_no_session(outer, inner, outcome, options):
    other = image(inner, *options, to="other.iso").read_bytes()
    disc = image(outer, *options)
    disc.write_bytes(disc.read_bytes() + bytes(150 * SECTOR) + other)
    answer = check(disc)
    assert (answer.outcome, answer.warnings) == (outcome, {"data-after-end"})


def test_an_image_stored_as_content_is_no_session():
    inner = image("bad", "-J", to="inner.iso")
    append_session(inner, "bad", "-J", keep=False)
    inner.rename("good/Thumbs.db")
    answer = check(image("good", "-J"))
    assert (answer.outcome, answer.warnings) == (OK, {"files-ignored"})


def test_a_wrong_pointer_in_the_first_session_hides_no_later_one():
    disc = image("good", "-J")
    append_session(disc, "bad", "-J", keep=False)
    flip(disc, 17 * SECTOR + 141)  # to its path table
    assert check(disc).outcome == ALTERED


def test_a_drive_is_read_where_it_says_the_last_session_starts():
    disc = image("good", "-J")
    start = append_session(disc, "bad", "-J", keep=False)
    with open(disc, "rb") as drive:
        contents = read_stream(drive, "drive", True, start)
        [entry] = [entry for entry in contents.entries if entry.name == NAMES[1]]
        assert entry.extents[0][0] > start * SECTOR
        assert [finding.code for finding in contents.findings] == ["several-sessions"]
        assert read_stream(drive, "drive", True, start + 9000).is_damaged
        assert read_stream(drive, "drive", True).is_damaged


@pytest.mark.parametrize("mode", [1, 2])
def test_raw_sectors(mode):
    disc, copy = image("good", "-J"), Path("disc.bin")
    copy.write_bytes(raw(disc.read_bytes(), mode))
    assert check(copy)["findings"] == []
    os.truncate(copy, copy.stat().st_size - 3000)
    assert "volume-damaged" in check(copy).errors
    append_session(disc, "bad", "-J", keep=False)
    copy.write_bytes(raw(disc.read_bytes(), mode))
    assert check(copy).outcome == ALTERED


@pytest.mark.parametrize("options", [["-J"], ["-udf"]])
def test_only_padding_may_be_missing(options):
    disc = image("good", *options, "-pad")
    end = len(disc.read_bytes()[: -152 * SECTOR].rstrip(b"\0"))
    os.truncate(disc, disc.stat().st_size - 150 * SECTOR)
    answer = check(disc)
    assert (answer.outcome, answer.warnings) == (OK, {"padding-missing"})
    os.truncate(disc, end - 1)
    assert "volume-damaged" in check(disc).errors
