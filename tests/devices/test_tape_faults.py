"""What goes wrong with drives and tapes, on a stand-in for Linux's driver."""

import tarfile

import fake_st
import pytest
from fake_st import DEVICE, MARK
from support import OK, build, run

from mediaprep.devices.tape.drives import open_tape

drive = fake_st.drive


@pytest.fixture
def write(records, out, drive):
    build(records, out, "--media", "dds1")
    return lambda *options: run("tape", out, "--device", DEVICE, "--volume", 1, *options)


@pytest.fixture
def verify(out, write):
    return lambda device=DEVICE: run("verify", device, "--manifest", out / "manifest.xml")


def blocks_of(out, size):
    data = (out / "volume-001.tar").read_bytes()
    return [data[at : at + size].ljust(size, b"\0") for at in range(0, len(data), size)]


def untouched(out, start, end):
    """The VEOs with neither header nor data in these bytes of the archive, by tarfile."""
    with tarfile.open(out / "volume-001.tar") as archive:
        members = archive.getmembers()[1:]
    return {
        m.name for m in members if end <= max(start, m.offset) or m.offset_data + m.size <= start
    }


@pytest.mark.parametrize(
    ("held", "bad"),
    [
        ([MARK, b"data", MARK], set()),
        ([MARK, MARK, b"data", MARK], set()),
        ([*[MARK] * 150, b"data"], set()),
        ([MARK, MARK, b"data", MARK], {2}),
        ([MARK, b"data"], {0}),
        ([b"data", MARK], {0}),
        ([b"data"], {0}),
        ([bytes(2**21)], set()),
    ],
)
def test_a_tape_with_any_block_is_not_blank(write, drive, held, bad):
    drive.records, drive.bad_blocks = list(held), bad
    assert write().outcome == (3, {"tape-not-blank"}) and drive.records == held


@pytest.mark.parametrize("marks", [0, 1, 3])
def test_a_new_or_erased_tape_is_blank(write, verify, drive, marks):
    drive.records = [MARK] * marks
    assert verify().says("volume-blank") == "the tape is blank"
    assert write().outcome == OK


def test_virtual_tapes_with_leading_marks(write, verify, out):
    for name, blocks in (("erased", []), ("used", blocks_of(out, 10240))):
        with open_tape(f"aws:{name}", writable=True) as tape:
            tape.write_mark()
            tape.write_mark()
            for block in blocks:
                tape.write_block(block)
    assert "volume-blank" in verify("erased").errors
    answer = verify("used")
    assert "2 tape marks" in answer.says("volume-damaged") and len(answer["verified"]) == 13
    assert run("tape", out, "--device", "aws:used").outcome == (3, {"tape-not-blank"})
    assert run("tape", out, "--device", "aws:erased").outcome == OK


@pytest.mark.parametrize(
    ("fault", "value", "outcome", "says"),
    [
        ("room", 100_000, (3, {"tape-full"}), "--capacity 97280"),
        ("mark_fault", fake_st.END_OF_TAPE, (3, {"tape-full"}), "--capacity"),
        ("mark_fault", 0, (3, {"device-failed"}), "being closed"),
        ("fails_to_close", True, (3, {"device-failed"}), "being closed"),
        ("garbles", True, (1, {"readback-differs"}), "1/1 differs"),
        ("bad_blocks", {1}, (1, {"readback-differs"}), "cannot be read"),
        ("bad_blocks", {9}, (1, {"readback-differs"}), "cannot be read"),
        ("flags", fake_st.DOOR_OPEN, (3, {"device-failed"}), "no tape"),
        ("loading", 1000, (3, {"tape-not-ready"}), "120 seconds"),
        ("largest_block", 8192, (3, {"tape-block-refused"}), "10,240"),
        ("flags", fake_st.ONLINE | fake_st.WRITE_PROTECTED, (3, {"device-failed"}), "protected"),
    ],
)
def test_faults_in_writing(write, drive, fault, value, outcome, says):
    setattr(drive, fault, value)
    answer = write()
    assert answer.outcome == outcome and says in answer["findings"][0]["message"]
    assert answer["remaining"] == [1] and answer["findings"][0]["volume"] == 1


@pytest.mark.parametrize(
    "state",
    [
        {"loading": 100},
        {"was_reset": True},
        {"was_reset": True, "hides_status": True},
        {"was_reset": True, "fixed_block": 0},
        {"reset_at": 0},
    ],
)
def test_a_drive_that_is_loading_or_was_reset(write, verify, drive, state):
    vars(drive).update(state)
    assert write().outcome == OK
    vars(drive).update(state)
    assert verify()["findings"] == []


def test_a_reset_in_the_middle_of_verifying(write, verify, drive):
    write()
    for at in (2, 3, 4, 20, len(drive.records) - 5, len(drive.records) - 3):
        drive.reset_at = at
        assert verify()["findings"] == []


@pytest.mark.parametrize(("largest", "size"), [(2**19, 2**19), (2**19, 10240), (65535, 65024)])
def test_a_drive_with_small_blocks(write, verify, drive, largest, size):
    drive.largest_block = largest
    assert write("--block-size", size).outcome == OK and verify()["findings"] == []


@pytest.mark.parametrize("size", [2**21, 2**23, 9 * 2**20])
def test_the_large_blocks_of_another_program(verify, drive, out, size):
    drive.records = [*blocks_of(out, size), MARK]
    with open_tape("aws:large", writable=True) as tape:
        tape.write_block(drive.records[0])
    assert verify("large")["findings"] == []
    if size <= drive.largest_block:
        assert verify()["findings"] == []
    else:
        assert "longer than the 8,388,608 bytes" in verify().says("volume-damaged")


@pytest.mark.parametrize(
    ("size", "labels", "sticks", "runs"),
    [
        (10240, 4, False, [(0, 0), (1, 1), (2, 2), (3, 3), (4, 4), (7, 7), (0, 2), (0, 4), (3, 6)]),
        (10240, 4, False, [(37, 37), (38, 38), (39, 39), (40, 40), (37, 39)]),
        (10240, 4, True, [(0, 0), (1, 1), (4, 4), (7, 7)]),
        (10240, 0, False, [(0, 0), (0, 2), (9, 9)]),
        (512, 4, False, [(4, 4), (6, 6), (10, 11), (30, 500)]),
        (131072, 4, False, [(4, 4), (5, 5)]),
    ],
)
def test_bad_blocks_lose_only_what_they_touch(
    write, verify, drive, out, size, labels, sticks, runs
):
    write("--block-size", size, *([] if labels else ["--no-labels"]))
    drive.sticks = sticks
    for first, last in runs:
        drive.bad_blocks = set(range(first, last + 1))
        answer = verify()
        spared = untouched(out, max(0, first - labels) * size, (last + 1 - labels) * size)
        assert set(answer["verified"]) == spared, (first, last)
        assert "volume-damaged" in answer.errors and "tape-label-invalid" not in answer.errors


def test_a_finished_tape_is_known_by_whatever_can_be_read(tapes, drive):
    run("tape", tapes, "--device", DEVICE)
    for bad in (0, 1, 4):
        drive.bad_blocks = {bad}
        assert run("tape", tapes, "--device", DEVICE, "--overwrite").errors == {"tape-not-changed"}


def test_a_tape_that_is_all_unreadable_is_given_up(write, verify, drive):
    """As an encrypted one is, though the drive winds over its blocks."""
    drive.records, drive.bad_blocks = [*[b"secret"] * 10_000, MARK], range(10_000)
    assert "no data can be read" in verify().says("volume-damaged") and drive.reads < 2100
    drive.reads = 0
    assert write().errors == {"tape-not-blank"} and drive.reads < 30


@pytest.mark.parametrize("options", [(), ("--no-labels",)])
def test_a_second_file_on_the_tape_is_noticed(write, verify, drive, options):
    write(*options)
    drive.records += [b"more", MARK]
    answer = verify()
    assert answer.outcome == OK and answer.warnings == {"tape-holds-more"}
