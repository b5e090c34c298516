"""`tape` and `verify` on Linux's real st driver. The steps are in lab/tapes.sh."""

import pytest
from lab_support import run_in_lab
from support import OK, SAMPLES

pytestmark = pytest.mark.lab

VEOS = {path.name for path in SAMPLES.rglob("*") if path.name.endswith((".veo", ".zip"))}


@pytest.fixture(scope="module")
def steps():
    return run_in_lab("tapes.sh")


@pytest.mark.parametrize(
    "step",
    ["write-fast-eod", "write-no-residual", "write-after-reset", "write-512k", "write-large"],
)
def test_a_tape_is_written_and_read_back(steps, step):
    answer = steps[step].answer
    assert answer.outcome == OK and len(answer["written"]) == 1


def test_gnu_tar_lists_the_tape(steps):
    assert set(steps["gnu-tar"].stdout.splitlines()) == {"Label.txt", *VEOS}


@pytest.mark.parametrize(
    "step", ["verify-after-reset", "verify-loading", "verify-512k", "verify-2m"]
)
def test_a_good_tape_passes(steps, step):
    answer = steps[step].answer
    assert answer.outcome == OK and set(answer["verified"]) == VEOS


@pytest.mark.parametrize(
    ("step", "code", "says"),
    [
        ("write-over-bad-start", "tape-not-blank", "holds data"),
        ("write-empty", "device-failed", "no tape"),
        ("write-bad-mark", "device-failed", "being closed"),
        ("write-1m-on-512k", "tape-block-refused", "1,048,576"),
        ("write-full", "tape-full", "--capacity"),
    ],
)
def test_a_failure_names_its_cause(steps, step, code, says):
    answer = steps[step].answer
    assert answer.outcome == (3, {code}) and says in answer.says(code)


def test_a_second_archive_is_noticed(steps):
    assert steps["verify-appended"].answer.warnings == {"tape-holds-more"}
    assert "tape-holds-more" not in steps["verify-2m"].answer.warnings


def test_a_blank_tape_is_called_blank(steps):
    answer = steps["verify-blank"].answer
    assert "volume-blank" in answer.errors and "Input/output" not in steps["verify-blank"].stdout


def test_data_behind_two_marks_is_kept(steps):
    refused = steps["write-behind-marks"]
    assert refused.status == 3 and "tape-not-blank" in refused.stdout + refused.stderr
    assert "FAILED" in refused.stdout.splitlines()[-1]
    assert set(steps["verify-behind-marks"].answer["verified"]) == VEOS


@pytest.mark.parametrize("step", ["bad-vol1", "bad-hdr1", "bad-closing-mark"])
def test_a_bad_label_or_mark_loses_no_veo(steps, step):
    answer = steps[step].answer
    assert answer.errors == {"volume-damaged"} and set(answer["verified"]) == VEOS


@pytest.mark.parametrize("step", ["bad-first-data", "bad-start"])
def test_a_bad_first_block_loses_only_its_own_veos(steps, step):
    listing = [line.split(": ") for line in steps["tar-blocks"].stdout.splitlines()]
    beyond = {name for block, name in listing if int(block.split()[1]) >= 20} & VEOS
    answer = steps[step].answer
    assert "volume-damaged" in answer.errors and set(answer["verified"]) == beyond != set()


def test_large_veos_are_verified_in_one_pass(steps):
    answer = steps["verify-large"].answer
    assert answer.outcome == OK and len(answer["verified"]) == 2
    reads, blocks = map(int, steps["reads"].stdout.split())
    assert reads == blocks + 10  # five labels, four marks, and the end
    assert int(steps["windings"].stdout) == 1  # the rewind at the start
