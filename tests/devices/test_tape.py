"""`tape`, on AWS virtual tapes and on a stand-in for Linux's driver."""

import json
import os
import re
import shutil

import fake_st
import pytest
from fake_st import DEVICE, MARK
from support import OK, ON_TAPES, build, contents, flip, rewrite, run, text_run, tool

import mediaprep
from mediaprep.devices.tape import linux_tape

drive = fake_st.drive


def write(out, number, *options, device=None):
    return run("tape", out, "--device", device or f"aws:{number}.aws", "--volume", number, *options)


def verify(out, *paths):
    return run("verify", *paths, "--manifest", out / "manifest.xml")


@pytest.fixture
def one_tape(records, out):
    build(records, out, "--media", "dds1")
    return out


def test_hercules_reads_the_labels_and_the_archive(records, out, tmp_path):
    build(records, out, "--media", "lto2", "--date", "2026-02-03")
    assert write(out, 1).outcome == OK
    mapped = " ".join(tool("hetmap", "1.aws").stdout.decode().split())
    blocks = (out / "volume-001.tar").stat().st_size // 32256
    for expected in (
        *("Label : 'VOL1' Volume Serial : '001001'", "Dataset ID : 'TR2026/0001-001 '"),
        *("Creation Date : '026034'", "Record Format : 'F' Block Size : '32256'"),
        *(
            "Label : 'EOF2'",
            f"Block Count Low : '{blocks:06}'",
            f"Blocks : {blocks} Min Blocksize : 32256",
        ),
    ):
        assert expected in mapped
    tool("hetget", "1.aws", "back.tar", "1")
    assert (tmp_path / "back.tar").read_bytes() == (out / "volume-001.tar").read_bytes()


@pytest.mark.parametrize(
    "options", [(), ("--no-labels",), ("--block-size", "128KiB"), ("--block-size", "512")]
)
def test_verify_and_extract_read_virtual_tapes(records, tapes, tmp_path, options):
    assert [write(tapes, n, *options)["remaining"] for n in (1, 2, 3)] == [[2, 3], [3], []]
    assert (b"VOL1" in (tmp_path / "1.aws").read_bytes()[:10]) == ("--no-labels" not in options)
    paths = ("3.aws", "aws:1.aws", "2.aws", "--manifest", tapes / "manifest.xml")
    assert (
        run("verify", *paths)["findings"] == run("extract", *paths, "--to", "to")["findings"] == []
    )
    assert contents(tmp_path / "to") == contents(records)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (rb"(EOF1.{50})0", rb"\g<1>9", "block count"),
        (rb"EOF1TR", b"EOF1XX", "disagree"),
        (rb"HDR1", b"HDRX", "HDR1 label is missing"),
        (rb"VOL1001", b"VOL1002", "not those of"),
        (rb"(HDR2F|EOF2F)10240", rb"\g<1>00512", "blocks of 512"),
    ],
)
def test_wrong_labels_on_a_tape(one_tape, tmp_path, old, new, cause):
    write(one_tape, 1)
    path = tmp_path / "1.aws"
    path.write_bytes(re.sub(old, new, path.read_bytes()))
    answer = verify(one_tape, path)
    assert answer.errors == {"tape-label-invalid"} and cause in answer.says("tape-label-invalid")


def test_a_virtual_tape_that_is_cut_off(one_tape):
    write(one_tape, 1)
    os.truncate("1.aws", 200_000)
    answer = verify(one_tape, "1.aws")
    assert (
        answer.errors >= {"volume-damaged", "tape-label-invalid"} and len(answer["verified"]) >= 5
    )


def test_a_script_writes_one_tape_a_run_and_goes_on(tapes):
    for number in (1, 2):
        answer = run("tape", tapes, "--device", f"aws:{number}.aws", "--overwrite")
        assert (
            answer.outcome == (3, {"pieces-remaining"}) and answer["written"][0]["number"] == number
        )
    assert run("tape", tapes, "--device", "aws:3.aws").outcome == OK
    assert run("tape", tapes, "--device", "aws:4.aws")["written"] == [] and not os.path.exists(
        "4.aws"
    )


def test_a_tape_with_data_is_refused_unless_told(tapes, tmp_path):
    write(tapes, 1)
    before = (tmp_path / "1.aws").read_bytes()
    assert write(tapes, 1).outcome == (3, {"tape-not-blank"})
    for options in ([], ["--overwrite"], ["--overwrite", "--volume", "2", "--strict"]):
        answer = run("tape", tapes, "--device", "aws:1.aws", *options)
        assert answer.outcome == (3, {"tape-not-changed"})
    assert (tmp_path / "1.aws").read_bytes() == before
    answer = write(tapes, 2, "--overwrite", device="aws:1.aws")
    assert (answer.warnings, answer["remaining"]) == ({"piece-overwritten"}, [1, 3])


def test_a_forgotten_change_of_tape_never_erases_the_last_one(tapes):
    result = mediaprep.write_tapes(tapes, "aws:1.aws", overwrite=True, change_media=lambda *_: True)
    assert [f.code for f in result.findings] == ["tape-not-changed"] and len(result.written) == 1


@pytest.mark.parametrize("change", [("--media", "dds2"), ("--consignment", "P2")])
def test_pieces_of_a_replaced_build_do_not_count(records, tapes, change):
    write(tapes, 1)
    build(records, tapes, "--media", "dds1", "--capacity", "150kB", *change, "--force")
    assert run("tape", tapes, "--device", "aws:x", "--dry-run")["remaining"] == [1, 2, 3]


def test_a_damaged_list_of_pieces_or_a_mistyped_set(tapes):
    assert write(tapes, 1, "--set", "typo").outcome == (2, {"path-unreadable"})
    (tapes / "written.json").write_text('{"format": 1, "pieces": [')
    assert write(tapes, 1).outcome == (2, {"written-unreadable"})


def test_a_mistyped_device_is_never_written(records, tapes, tmp_path):
    (tmp_path / "file").touch()
    for device in ("typo", "file"):
        assert write(tapes, 1, device=device).outcome == (2, {"device-invalid"})
    answer = write(tapes, 1, "--overwrite", device=f"aws:{records}/09-0114-file.veo")
    assert answer.outcome == (2, {"output-refused"}) and not os.path.exists("typo")
    assert write(tapes, 9).outcome == (2, {"usage"})


def test_a_damaged_archive_is_not_written(tapes):
    flip(tapes / "volume-001.tar", -5)
    assert write(tapes, 1).outcome == (1, {"image-differs"}) and not os.path.exists("1.aws")


def test_without_images_the_same_tape_is_streamed(records, tapes, tmp_path):
    build(records, "lean", *ON_TAPES, "--no-images")
    assert not list((tmp_path / "lean").glob("volume-*"))
    write(tapes, 2)
    assert write("lean", 2, device="aws:lean.aws").outcome == OK
    assert (tmp_path / "lean.aws").read_bytes() == (tmp_path / "2.aws").read_bytes()


def test_without_images_a_changed_or_moved_set(records, out):
    build(records, out, "--media", "lto1", "--no-images")
    shutil.move(records, "moved")
    assert write(out, 1).outcome == (1, {"veo-changed"})
    assert write(out, 1, "--set", "moved").outcome == OK
    rewrite(out.parent / "moved/11-0027-file.veo", "January", "Janvier")
    answer = write(out, 1, "--set", "moved", "--overwrite")
    assert answer.outcome == (1, {"checksum-differs"}) and answer["remaining"] == [1]


def test_another_day_is_a_warning_and_new_labels_start_afresh(records, out):
    build(records, out, "--media", "dds1", "--date", "2026-01-01")
    assert write(out, 1, "--strict").outcome == (1, {"warnings-refused"})
    assert write(out, 1).warnings == {"date-differs"}
    build(records, out, "--media", "dds1", "--force")
    assert run("tape", out, "--device", "aws:x", "--dry-run")["remaining"] == [1]
    assert json.loads((out / "written.json").read_text())["format"] == 1


def test_the_constants_are_the_kernels(tmp_path):
    names = [
        "MTIOCTOP",
        "MTIOCGET",
        "MTFSF",
        "MTFSR",
        "MTBSR",
        "MTWEOF",
        "MTREW",
        "MTSETBLK",
        "MT_ST_BLKSIZE_MASK",
    ]
    expected = {name: getattr(linux_tape, name) for name in names}
    assert all(getattr(fake_st, name, value) == value for name, value in expected.items())
    expected |= {
        f"{n}(~0UL)": getattr(linux_tape, n)
        for n in ("GMT_EOT", "GMT_EOD", "GMT_WR_PROT", "GMT_ONLINE", "GMT_DR_OPEN")
    }
    expected |= {
        "sizeof(struct mtop)": linux_tape.MTOP.size,
        "sizeof(struct mtget)": linux_tape.MTGET.size,
    }
    expected |= {
        f"offsetof(struct mtget, mt_{n})": 8 * i
        for n, i in (("dsreg", 2), ("gstat", 3), ("fileno", 5))
    }
    source = "#include <stddef.h>\n#include <linux/mtio.h>\n" + "".join(
        f'_Static_assert({name} == {value}UL, "{name}");\n' for name, value in expected.items()
    )
    assert tool("gcc", "-fsyntax-only", "-x", "c", "-", input=source.encode()).stderr == b""


@pytest.mark.parametrize("rewinds_on_close", [False, True])
def test_a_drive_gets_labels_blocks_and_marks_in_order(one_tape, drive, rewinds_on_close):
    drive.rewinds_on_close = rewinds_on_close
    assert write(one_tape, 1, device=DEVICE).outcome == OK
    shape = [r and (r[:4].decode() if len(r) == 80 else len(r)) for r in drive.records]
    data = [10240] * ((one_tape / "volume-001.tar").stat().st_size // 10240)
    assert shape == ["VOL1", "HDR1", "HDR2", MARK, *data, MARK, "EOF1", "EOF2", MARK, MARK]
    assert verify(one_tape, DEVICE)["findings"] == []
    assert write(one_tape, 1, device=DEVICE).outcome == (3, {"tape-not-blank"})


def test_the_label_to_write_is_printed(one_tape):
    result = text_run("tape", one_tape, "--device", "aws:1.aws")
    assert (one_tape / "labels.txt").read_text() in result.stdout


def test_a_dry_run_validates_the_device_and_writes_nothing(tapes, drive):
    for device in ("nst0", "out/manifest.xml", os.devnull):
        answer = run("tape", tapes, "--device", device, "--dry-run")
        assert answer.outcome == (2, {"device-invalid"})
    assert run("tape", tapes, "--device", "aws:absent/t.aws", "--dry-run").status == 2
    assert run("tape", tapes, "--device", DEVICE, "--dry-run")["remaining"] == [1, 2, 3]
    assert not (tapes / "written.json").exists()
