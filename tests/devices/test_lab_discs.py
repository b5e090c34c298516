"""Discs on Linux's real drivers and xorriso, over an emulated burner: tests/lab/discs.sh."""

import pytest
from lab_support import run_in_lab
from support import OK

pytestmark = pytest.mark.lab


@pytest.fixture(scope="module")
def steps():
    return run_in_lab("discs.sh")


@pytest.mark.parametrize(
    "step",
    ["burn", "burn-generic", "burn-automounted", "verify", "verify-generic", "verify-mounted"],
)
def test_good_discs(steps, step):
    one_of_three = (1, {"volumes-remaining"})
    assert steps[step].answer.outcome == (OK if step.startswith("burn") else one_of_three)


def test_the_desktop_did_mount_the_disc(steps):
    assert steps["was-mounted"].status == 0 and steps["burn-automounted"].answer["remaining"] == []


@pytest.mark.parametrize(
    ("step", "code", "says"),
    [
        ("verify-blank", "volume-blank", "blank"),
        ("verify-empty", "read-failed", "no disc in the drive"),
        ("burn-empty", "device-failed", "no disc in the drive"),
        ("burn-used", "disc-refused", "has been used"),
        ("burn-mounted", "disc-refused", "mounted at"),
        ("burn-tape-drive", "device-invalid", "no CD or DVD drive"),
        ("ctrl-c", "interrupted", "spoilt"),
        ("cancel", "internal-error", "cancelled"),
    ],
)
def test_each_failure_is_told_plainly(steps, step, code, says):
    assert steps[step].status and says in steps[step].answer.says(code)


@pytest.mark.parametrize("how", ["ctrl-c", "cancel"])
def test_xorriso_has_ended_when_we_have(steps, how):
    assert steps[f"xorriso-after-{how}"].stdout == ""


def test_a_failed_run_ends_by_saying_so(steps):
    assert steps["burn-used-when-all-are-written"].stdout.startswith("This run FAILED")
