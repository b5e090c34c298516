"""Which pieces have been seen, labelled or not, and which VEOs must be sent again."""

import datetime
import os
import tarfile
from pathlib import Path

import pytest
from deliveries import check, spoil
from support import DETAILS, OK, build, run, text_run, veo

import mediaprep
from mediaprep.volumes import reading
from mediaprep.volumes.contents import TapeLabel

A, B, C = "a.veo", "b é.veo", "c.veo"
LEDGER = ("--ledger", "seen.json")


@pytest.fixture(autouse=True)
def _three_tapes():
    for path in (A, f"deep/{B}", C):
        veo("set", path, 60_000)
    options = ("--capacity", "150kB", "--packing", "in-order", "--date", "2026-03-19")
    assert len(build("set", "out", "--media", "dds1", *options)["volumes"]) == 3


def bare(*held):
    """A tar archive with no label."""
    path = "".join(name[0] for name in held) + ".tar"
    with tarfile.open(path, "w") as archive:
        for name in held:
            archive.add(next(Path("set").rglob(name)), name)
    return path


def tape(number):
    return Path(f"out/volume-00{number}.tar")


def listed():
    return Path("again.txt").read_text("utf-8").splitlines()


def test_unlabelled_tapes_are_whole_when_every_veo_is_there_once():
    answer = check(bare(A), tape(2), bare(C))
    assert (answer.outcome, answer.warnings) == (OK, {"piece-unlabelled"})
    assert check(bare(A, B, C)).outcome == OK
    assert check(bare(A), bare(B)).errors == {"volume-missing", "veo-missing"}
    assert check(bare(A), bare(B), bare(B)).errors == {"veo-doubled", "veo-missing"}
    assert check(bare(A, B), bare(B, C)).errors == {"veo-doubled"}


def test_unlabelled_tapes_in_a_ledger():
    for piece in (bare(A), bare(A), tape(2), bare(B)):
        assert check(piece, *LEDGER).errors == {"volumes-remaining"}
    assert check(bare(C), *LEDGER).outcome == check(*LEDGER).outcome == OK
    assert "no label, read on" in text_run("verify", "out/manifest.xml", *LEDGER).stdout
    spoil(Path("set", C))
    assert "signature-invalid" in check(bare(C), *LEDGER).errors
    assert check(*LEDGER).errors == {"volumes-remaining"}


def test_a_ledger_notices_a_veo_on_two_unlabelled_tapes():
    check(bare(A, B), *LEDGER)
    assert check(bare(B, C), *LEDGER).files("veo-doubled") == [B]
    assert check(*LEDGER).status == 1


@pytest.mark.parametrize(
    ("label", "errors"),
    [
        (("TR 2026/0001", 2876, datetime.date(2026, 3, 19), 2), set()),
        (("TR 2026/0001", None, None, 2), set()),
        (("TR 2026/0001", None, None, 1), {"volume-doubled", "volume-missing"}),
        (("TR 2026/0001", None, None, 4), {"label-differs", "volume-missing"}),
        (("TR 2026/0001", None, datetime.date(2026, 3, 20), 2), {"label-differs"}),
        (("TR 2026/0002", None, None, 2), {"volume-foreign", "volume-missing"}),
    ],
)
def test_a_tapes_own_label_stands_in_for_the_file(monkeypatch, label, errors):
    read = reading.read_stream

    def labelled(*arguments, **options):
        contents = read(*arguments, **options)
        contents.tape_label = TapeLabel(*label)
        return contents

    monkeypatch.setattr(reading, "read_stream", labelled)
    answer = check(tape(1), bare(B), tape(3))
    assert (answer.errors, answer.warnings) == (errors, set())


def test_each_pieces_state():
    def states(*paths):
        result = mediaprep.verify_volumes(paths, "out/manifest.xml", ledger="seen.json")
        assert (result.job, result.total) == ("TR 2026/0001", 3)
        return result.pieces

    sound = tape(2).read_bytes()
    spoil(tape(2))
    assert states(tape(1), tape(2)) == [(1, "passed"), (2, "failed"), (3, "unseen")]
    assert states(bare(C)) == [(1, "earlier"), (2, "failed"), (None, "passed")]
    tape(2).write_bytes(sound)
    assert states(tape(2)) == [(1, "earlier"), (2, "passed"), (None, "earlier")]


def test_what_is_resent_is_built_from_the_set():
    spoil(tape(2))
    assert check(tape(1), tape(2), "--resend", "again.txt")["resend"] == listed() == [B, C]
    again = build("set", "second", "--files-from", "again.txt")
    assert again["volumes"][0]["veos"] == [B, C]
    check(bare(A, B, C), "--to", "got", "--resend", "again.txt", command="extract")
    assert listed() == []


def test_with_a_ledger_only_what_is_known_to_be_lost_is_resent():
    def step(piece):
        check(piece, *LEDGER, "--resend", "again.txt")
        return listed()

    sound = tape(2).read_bytes()
    spoil(tape(2))
    os.truncate(tape(3), 1024)  # its label, and no VEO
    assert [step(tape(2)), step(tape(3)), step(tape(1))] == [[B], [B], [B, C]]
    tape(2).write_bytes(sound)
    assert step(tape(2)) == [C]


def test_the_list_replaces_nothing_that_matters():
    for target in (tape(1), "out/manifest.xml", "seen.json", f"set/{A}", "set/list.txt"):
        answer = check(tape(1), "set", *LEDGER, "--resend", target)
        assert answer.outcome == (2, {"output-refused"})


def test_bare_names_choose_from_the_set_and_paths_add_to_it():
    def planned(text, file="list.txt"):
        Path(file).write_text(text, "utf-8")
        return run("manifest", "set", "--files-from", file, *DETAILS)

    veo("more", "d.veo")
    assert planned("b e\u0301.veo\n")["veos"] == [B]
    assert planned(f"{A}\n", "set/list.txt")["veos"] == [A]
    assert planned("more/d.veo\n")["veos"] == [A, B, C, "d.veo"]
    assert planned("d.veo\n", "more/list.txt")["veos"] == [A, B, C, "d.veo"]
    assert planned(f"{C}\nmore/d.veo\n")["veos"] == [C, "d.veo"]
    assert planned(f"{A}\nx.veo\ny.veo\n").files("path-unreadable") == ["x.veo", "y.veo"]


def test_a_piece_that_cannot_be_opened_is_reported_once():
    def shown(*paths):
        options = ("--manifest", "out/manifest.xml", "--html", "page.html")
        said = text_run("verify", *paths, *options).stderr
        page = Path("page.html").read_text("utf-8")
        codes = check(*paths).errors
        assert {code for code in codes if code in said} == {code for code in codes if code in page}
        return {code for code in codes if code in said}

    Path("junk").write_bytes(b"junk" * 20_000)
    assert len(check("junk").errors) == 4
    assert shown("junk") == shown(tape(1), "junk", tape(3)) == {"volume-unrecognised"}
    assert shown(tape(1), "junk") == {"volume-unrecognised", "volume-missing", "veo-missing"}
