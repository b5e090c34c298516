"""`--ledger`: one drive, and many pieces."""

import json
import shutil
from pathlib import Path

import pytest
from support import DETAILS, OK, ON_DISCS, build, flip, rewrite, run, text_run
from test_verify import verify, volumes

from mediaprep.store import ledger as ledger_file
from mediaprep.store.ledger_rows import Ledger


@pytest.fixture
def drives(records, out):
    """Three pieces that can be edited, all in the ledger."""
    build(records, out, "--media", "drive", "--capacity", "150kB")
    assert verify(out, *volumes(out), "--ledger", "seen.json").outcome == OK
    return volumes(out)


def test_a_ledger_succeeds_only_when_the_set_is_whole(discs, tmp_path):
    one, two, three = volumes(discs)

    def step(*paths):
        answer = verify(discs, *paths, "--ledger", "seen.json")
        return answer.status, answer["remaining"]

    assert verify(discs, three, "--ledger", "seen.json").errors == {"volumes-remaining"}
    assert step(three) == (1, [1, 2])
    assert step(one, "--quick") == (1, [2])
    assert step(two) == (1, [1])  # a quick look doesn't count as verified
    assert step(one) == step() == (0, [])
    flip(two, -30_000)
    assert step(two) == step() == (1, [2])
    assert json.loads((tmp_path / "seen.json").read_text())["format"] == 1


def test_a_ledger_notices_a_veo_that_no_piece_had(records, out):
    build(records, out, "--media", "drive", "--capacity", "200kB")
    lost = next((out / "volume-001").glob("*.veo"))
    lost.unlink()
    answers = [verify(out, volume, "--ledger", "seen.json") for volume in volumes(out)]
    assert answers[-1].status == 1 and answers[-1].files("veo-missing") == [lost.name]


def test_a_ledger_belongs_to_one_job(records, discs, tmp_path):
    assert run("verify", discs, "--ledger", "seen.json").outcome == OK
    rewrite(tmp_path / "seen.json", '"checksums"', '"thorough"')
    assert run("verify", discs, "--ledger", "seen.json").outcome == (2, {"ledger-invalid"})
    rewrite(tmp_path / "seen.json", '"thorough"', '"checksums"')
    run("build", records, "--out", "other", *DETAILS, *ON_DISCS, "--job", "2019/1")
    assert run("verify", "other", "--ledger", "seen.json").outcome == (2, {"ledger-invalid"})
    (tmp_path / "seen.json").write_text('{"format": 1}')
    assert run("verify", discs, "--ledger", "seen.json").outcome == (2, {"ledger-invalid"})


def test_a_deep_pass_takes_no_shallower_piece_on_trust(discs):
    assert run("verify", discs, "--ledger", "seen.json").outcome == OK
    steps = [run("verify", v, "--deep", "--ledger", "seen.json") for v in volumes(discs)]
    assert [step["remaining"] for step in steps] == [[2, 3], [3], []]


def test_earlier_pieces_are_named_with_their_warnings(drives, out):
    (drives[0] / "Thumbs.db").touch()
    verify(out, drives[0], "--ledger", "seen.json")
    answer = verify(out, drives[2], "--ledger", "seen.json", "--strict")
    assert (answer.status, answer.warnings) == (1, {"piece-had-warnings"})
    shown = text_run("verify", out / "manifest.xml", "--ledger", "seen.json").stdout
    assert shown.count("From the ledger") == 3 and str(drives[1]) in shown


@pytest.mark.parametrize(
    ("old", "new", "remaining"), [("TR", "UR", [2]), ("VA", "?", [2]), ("2/3", "3/3", [2, 3])]
)
def test_a_piece_with_a_rotted_label_is_known_by_its_veos(drives, out, old, new, remaining):
    rotted = shutil.copytree(drives[1], out.parent / "rotted")
    rewrite(rotted / "Label.txt", old, new)
    assert not verify(out, rotted, "--ledger", "seen.json")["volumes"][0]["ok"]
    assert verify(out, drives[0], "--ledger", "seen.json")["remaining"] == remaining


def test_reading_a_ledger_writes_nothing(drives, tmp_path):
    [only_set] = ledger_file.read(tmp_path / "seen.json").sets
    assert [piece.number for piece in only_set.pieces] == [1, 2, 3]
    assert ledger_file.read(tmp_path / "none" / "yet.json") == Ledger()
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize(
    "other", [(), (*ON_DISCS, "--date", "2020-01-02"), (*ON_DISCS, "--job", "2019/1")]
)
def test_another_builds_disc_leaves_the_ledger_as_it_was(records, discs, tmp_path, other):
    assert run("verify", discs, "--ledger", "seen.json").outcome == OK
    before = (tmp_path / "seen.json").read_bytes()
    build(records, "other", "--media", "cd", *other)
    assert verify(discs, "other/volume-001.iso", "--ledger", "seen.json").status == 1
    assert (tmp_path / "seen.json").read_bytes() == before


def test_only_a_ledger_replaces_a_ledger(records, discs, tmp_path):
    for _ in range(2):
        assert run("verify", discs, "--ledger", "seen.json").outcome == OK
    before = (tmp_path / "seen.json").read_bytes()
    issue = ("custody", "issue", records, "--manifest", discs / "manifest.xml", "--reference", "x")
    for command in ((*issue, "-o"), ("check", records, "--html")):
        assert run(*command, "seen.json").errors == {"output-refused"}
    assert (tmp_path / "seen.json").read_bytes() == before


def test_it_keeps_why_a_piece_failed_and_the_report_that_was_issued(discs):
    given = ("--manifest", discs / "manifest.xml", "--ledger", "set.json")
    flip(first := discs / "volume-001.iso", first.read_bytes().index(b"<vers:DocumentData") + 400)
    run("extract", first, "--to", "got", *given)
    answer = run("verify", discs / "volume-002.iso", *given, "--email", "reply.eml")
    [(name, why)] = answer["reasons"].items()
    assert "on piece 1" in why and name in Path("reply.eml").read_text()
    run("custody", "issue", "got", *given, "--reference", "TR 2026/0001", "-o", "custody.xml")
    run("verify", discs / "volume-003.iso", *given)
    [issued] = json.loads(Path("set.json").read_text())["issued"]
    assert issued["acknowledged"] == 5 and name in issued["not_acknowledged"]


def test_a_folder_that_has_moved_and_lost_a_veo_is_no_mere_excerpt(records):
    run("manifest", records, *DETAILS, "-o", "m.xml")
    given = ("--manifest", "m.xml", "--ledger", "set.json")
    assert run("verify", records, *given).outcome == OK
    (records.rename(records.with_name("moved")) / "09-0114-file.veo").unlink()
    assert (
        run("verify", records.with_name("moved"), *given).status
        == run("verify", *given).status
        == 1
    )
