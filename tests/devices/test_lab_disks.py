"""USB disks on Linux's real vfat and exfat drivers, over loop devices: tests/lab/disks.sh."""

import pytest
from lab_support import run_in_lab
from support import OK

pytestmark = pytest.mark.lab
each_kind = pytest.mark.parametrize("kind", ["vfat", "exfat"])


@pytest.fixture(scope="module")
def steps():
    return run_in_lab("disks.sh")


@each_kind
def test_a_killed_copy_is_resumed_and_survives_pulling_the_disk(steps, kind):
    assert steps[f"{kind}-killed"].status == 137
    assert steps[f"{kind}-copy"].answer["findings"] == []
    assert steps[f"{kind}-checksums"].status == 0
    listed = set(steps[f"{kind}-listing"].stdout.splitlines())
    assert listed == {"Label.txt", "a.veo", "m.veo", "z.veo", "é 日本.veo.zip"}


@each_kind
def test_reading_back_reaches_the_disk(steps, kind):
    assert int(steps[f"{kind}-bytes-read"].stdout) > 4_000_000


def test_damage_behind_the_cache_is_found(steps):
    assert steps["lying-disk"].stdout == "readback-differs m.veo\n"


@each_kind
def test_names_are_refused_before_anything_is_written(steps, kind):
    for step in ("names", "build-names"):
        assert steps[f"{kind}-{step}"].answer.files("name-refused") == ["a:b.veo", "what?.veo.zip"]
    assert steps[f"{kind}-untouched"].stdout == ""


@pytest.mark.parametrize(
    ("step", "code", "says"),
    [
        ("vfat-occupied", "disk-refused", "labelled"),
        ("exfat-occupied", "disk-refused", "labelled"),
        ("veos-elsewhere", "disk-refused", "folder/"),
        ("clusters", "disk-too-small", "131,072"),
        ("build-clusters", "disk-too-small", "record-"),
        ("root-entries", "filesystem-unsuited", "512 entries"),
        ("character-set", "filesystem-unsuited", "iocharset=utf8"),
        ("write-protected", "write-failed", "Read-only"),
        ("build-huge", "filesystem-unsuited", "4 GiB"),
    ],
)
def test_what_a_disk_cannot_take(steps, step, code, says):
    assert steps[step].answer.outcome == (3, {code}) and says in steps[step].answer.says(code)


def test_a_folder_holds_more_than_the_top_of_fat16(steps):
    assert steps["in-a-folder"].answer.outcome == OK
