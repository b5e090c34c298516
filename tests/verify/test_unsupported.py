"""Sound, damaged, or of a kind that we can't read: the three answers are never mixed up."""

import binascii
import io
import json
import lzma
import os
import shutil
import struct
from pathlib import Path

import pycdlib
import pytest
from support import OK, build, flip, run, text_run, tool, veos_in

SECTOR = 2048
UNREAD = (3, {"volume-unsupported"})


@pytest.fixture
def volume(records, out):
    """The folder of a DVD's files."""
    build(records, out, "--media", "dvd")
    shutil.copytree(records, "volume")
    Path("volume/Label.txt").write_text((out / "labels.txt").read_text().strip())
    return Path("volume")


def verify(*paths):
    return run("verify", *paths, "--manifest", "out/manifest.xml", "--resend", "again.txt")


def assert_unread(*paths):
    answer = verify(*paths, "--ledger", "ledger.json")
    assert answer.errors - {"volumes-remaining"} == UNREAD[1] and verify(*paths).outcome == UNREAD
    assert not Path("again.txt").read_text() and not answer["resend"]
    assert not json.loads(Path("ledger.json").read_text())["failed"]


def udf_image(volume, also=lambda name: {}, note=False):
    iso = pycdlib.PyCdlib()
    iso.new(interchange_level=3, joliet=3, udf="2.60")
    if note:
        iso.add_fp(io.BytesIO(b"UDF"), 3, "/README.TXT;1")
    for number, name in enumerate(sorted(os.listdir(volume))):
        places = {"udf_path": f"/{name}"} | also(name)
        places |= {"iso_path": f"/{number}.VEO;1"} if "joliet_path" in places else {}
        iso.add_file(str(volume / name), **places)
    iso.write("disc.iso")
    iso.close()
    return Path("disc.iso")


def seal(data, at, length):
    struct.pack_into(
        "<HH", data, at + 8, binascii.crc_hqx(data[at + 16 : at + length], 0), length - 16
    )
    data[at + 4] = 0
    data[at + 4] = sum(data[at : at + 16]) % 256


def with_partition(path, kind=b"Metadata", split=10):
    """Move the directory into a metadata partition at the end, its first `split` blocks last."""
    data = bytearray(path.read_bytes())

    def number(at):
        return struct.unpack_from("<I", data, at)[0]

    def tagged(tag, sectors):
        return [
            n * SECTOR
            for n in sectors
            if data[n * SECTOR : n * SECTOR + 2] == struct.pack("<H", tag)
        ]

    start = number(tagged(5, range(32, 64))[0] + 188)
    entries = tagged(261, range(start, start + 20))
    for at in (at for at in entries if data[at + 27] == 5):  # its content stays in partition 0
        data[at + 34] |= 1
        struct.pack_into("<I", data, at + 172, 16)
        seal(data, at, 192)
    at = (start + number(entries[0] + 180)) * SECTOR
    while data[at : at + 2] == b"\1\1":
        length = (38 + data[at + 19] + 3) // 4 * 4
        data[at + 28] = 1
        seal(data, at, length)
        at += length
    data[start * SECTOR + 408] = 1
    seal(data, start * SECTOR, 512)
    blocks = data[start * SECTOR : entries[-1] + SECTOR].ljust(20 * SECTOR, b"\0")
    old = len(data) // SECTOR - 1 - start
    data[start * SECTOR : entries[-1] + SECTOR] = bytes(entries[-1] + SECTOR - start * SECTOR)
    anchor, data[-SECTOR:] = data[-SECTOR:], blocks[split * SECTOR :] + blocks[: split * SECTOR]
    struct.pack_into("<I", anchor, 12, len(data) // SECTOR)
    seal(anchor, 0, 512)
    data += anchor
    struct.pack_into("<HH8xI4xH2xH1xB", data, at := start * SECTOR, 261, 2, 0, 4, 1, 250)
    struct.pack_into("<Q", data, at + 56, 20 * SECTOR)
    extents = [split * SECTOR, old + 20 - split] + [(20 - split) * SECTOR, old] * (split < 20)
    struct.pack_into(f"<{len(extents) + 1}I", data, at + 172, 4 * len(extents), *extents)
    seal(data, at, 176 + 4 * len(extents))
    for at in tagged(5, range(32, 64)):
        struct.pack_into("<I", data, at + 192, old + 20)
        seal(data, at, 512)
    for at in tagged(6, range(32, 64)):
        name = b"*UDF %b Partition" % kind
        struct.pack_into(
            "<BB3x23sH6xHHIIIIH", data, at + 446, 2, 64, name, 0x250, 1, 0, 0, 0, 2**32 - 1, 1, 1
        )
        struct.pack_into("<H6xII", data, at + 256, 1, 70, 2)
        seal(data, at, 510)
    for at in (16 * SECTOR, 17 * SECTOR):
        struct.pack_into("<I", data, at + 80, len(data) // SECTOR)
    path.write_bytes(data)
    return path


def in_joliet(name):
    return {"joliet_path": f"/{name}"}


def test_a_metadata_partition_is_read_as_7zip_reads_it(volume):
    assert verify(with_partition(udf_image(volume))).outcome == OK
    image = with_partition(udf_image(volume), split=20)  # 7-Zip reads only a single extent
    tool("7z", "x", "-tudf", "-otheirs", image)
    assert run("extract", image, "--manifest", "out/manifest.xml", "--to", "ours").outcome == OK
    assert veos_in("ours") == veos_in("theirs") == veos_in(volume)


def test_joliet_never_stands_in_for_udf(volume):
    def but_one(name):
        return in_joliet(name) | ({"udf_path": None} if name == "09-0114-file.veo" else {})

    assert "disagrees" in verify(with_partition(udf_image(volume, but_one))).says("volume-damaged")
    assert_unread(with_partition(udf_image(volume, in_joliet), b"Unknown"))


@pytest.mark.parametrize("options", [("-m", "dvdr"), ("-m", "dvdrw"), ("-m", "hd", "-b", "512")])
def test_udf_that_must_be_mounted(volume, options):
    tool("mkudffs", "--new-file", *options, "live.iso", 3000)
    assert_unread("live.iso")
    said = text_run("verify", "live.iso", "--manifest", "out/manifest.xml").output
    assert "NOT READ" in said and "mount it" in said and "FAILED" not in said


@pytest.mark.parametrize("note", [True, False])
def test_udf_beside_a_note_is_sound(volume, note):
    answer = verify(udf_image(volume, note=note))
    assert answer.outcome == OK and not answer.warnings


def test_deflate64_is_read_and_its_damage_is_seen(volume):
    tool("7z", "a", "-tzip", "-mm=Deflate64", "../d.zip", ".", cwd=volume)
    assert verify("d.zip").outcome == OK
    flip(Path("d.zip"), 20_000)
    answer = verify("d.zip")
    assert answer.status == 1 and len(answer["resend"]) == 1


@pytest.mark.parametrize(
    "packing",
    [
        ("7z", "a", "-tzip", "-v100k", "../ship/d.zip", "."),
        ("7z", "a", "-ttar", "-v100k", "../ship/d.tar", "."),
        ("7z", "a", "-v100k", "../ship/d.7z", "."),
        ("7z", "a", "-tzip", "-psecret", "../ship/d.zip", "."),
        ("7z", "a", "-tzip", "-mm=PPMd", "../ship/d.zip", "."),
        ("zip", "-r", "-s", "100k", "../ship/d.zip", "."),
        ("split", "-b", "102400", "../out/volume-001.iso", "../ship/d.iso."),
        ("split", "-b", "102400", "../out/volume-001.iso", "../ship/x"),
        ("split", "-d", "-b", "102400", "../out/volume-001.iso", "../ship/d.part"),
        ("tar", "--lzma", "-cf", "../ship/d.tar.lzma", "."),
    ],
)
def test_each_part_of_a_split_or_foreign_archive(volume, packing):
    os.mkdir("ship")
    tool(*packing, cwd=volume)
    for path in ("ship", *Path("ship").iterdir()):
        assert_unread(path)


def test_a_whole_image_named_like_a_part_and_one_beside_a_foreign_file(volume):
    os.mkdir("ship")
    shutil.copy("out/volume-001.iso", "ship/disc.001")
    Path("ship/notes.xz").write_bytes(lzma.compress(b"notes"))
    assert verify("ship").outcome == OK


def test_damage_beside_an_unread_piece_is_still_asked_for(discs):
    Path("2.iso.xz").write_bytes(lzma.compress((discs / "volume-002.iso").read_bytes(), preset=0))
    first = Path(shutil.copy(discs / "volume-001.iso", "1.iso"))
    flip(first, first.read_bytes().index(b"<naa:TitleWords>") + 17)
    answer = verify(first, "2.iso.xz", discs / "volume-003.iso")
    assert answer.status == 3 and len(answer["resend"]) == 1 and not answer.found("veo-missing")


def test_more_kinds_that_are_sound_and_unread(volume):
    tool("tar", "-cM", "-L", "200", "-f../1.tar", "-f../2.tar", ".", cwd=volume)
    tool("zip", "-r", "-s", "100k", "-z", "../split.zip", ".", cwd=volume, input=b"A comment")
    tool("zip", "nested.zip", "out/volume-001.iso", "out/manifest.xml")
    tool("xorriso", "-outdev", "z.iso", "-map", volume, "/", "-set_filter_r", "--zisofs", "/")
    for path in ("2.tar", "split.zip", "nested.zip", "z.iso"):
        assert_unread(path)
