"""`extract`: VEOs off volumes, and nothing else."""

import io
import os
import tarfile

import pytest
from support import OK, build, contents, flip, needs_links, rewrite, run, veo


@pytest.fixture
def to(tmp_path):
    return tmp_path / "to"


def test_it_copies_the_set_and_can_be_run_again(records, discs, to):
    for _ in range(2):
        assert run("extract", discs, "--to", to).outcome == OK
        assert contents(to) == contents(records)


def test_a_damaged_veo_is_left_out(records, discs, to):
    image, name = discs / "volume-002.iso", "09-0114-record-1.veo"
    flip(image, image.read_bytes().index((records / name).read_bytes()) + 20_000)
    answer = run("extract", *discs.glob("*.iso"), "--manifest", discs / "manifest.xml", "--to", to)
    assert answer.status == 1 and set(os.listdir(to)) == set(os.listdir(records)) - {name}


@needs_links
def test_nothing_is_overwritten_and_no_link_is_followed(discs, to, tmp_path):
    to.mkdir()
    (to / "09-0114-file.veo").write_text("mine")
    (to / "11-0027-file.veo").symlink_to(tmp_path / "outside")
    answer = run("extract", discs, "--to", to)
    assert answer.status == 1 and len(answer.found("extract-conflict")) == 2
    assert (to / "09-0114-file.veo").read_text() == "mine" and not (tmp_path / "outside").exists()


def test_paths_and_links_in_an_archive_never_lead_outside(folder, out, to, tmp_path):
    data = veo(folder, "a.veo").read_bytes()
    veo(folder, "b.veo")
    build(folder, out, "--media", "lto1")
    with tarfile.open(out / "volume-001.tar", "w") as archive:
        link = tarfile.TarInfo("b.veo")
        link.type, link.linkname = tarfile.SYMTYPE, str(folder / "b.veo")
        archive.addfile(link)
        for name in ("../a.veo", "../escaped.veo", str(tmp_path / "absolute.veo")):
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    rewrite(out / "manifest.xml", ">a.veo<", ">../escaped.veo<")
    assert len(run("extract", out, "--to", to).found("file-unlisted")) == 4
    assert not os.listdir(to) and not list(tmp_path.glob("*.veo"))


def test_a_ledger_counts_only_pieces_whose_veos_are_there(records, discs, to):
    def step(number):
        return run("extract", discs / f"volume-00{number}.iso", "--to", to, "--ledger", "l.json")

    assert run("verify", discs, "--ledger", "l.json").outcome == OK
    assert [step(number)["remaining"] for number in (1, 3, 2)] == [[2, 3], [2], []]
    assert contents(to) == contents(records)
    (to / "09-0114-record-1.veo").write_bytes(b"")
    assert step(1)["remaining"] == [2]


def test_without_hard_links(records, discs, to, monkeypatch):
    def refuse(*arguments):
        raise PermissionError(1, "Operation not permitted")

    monkeypatch.setattr(os, "link", refuse)
    assert run("extract", discs, "--to", to).outcome == OK and contents(to) == contents(records)


def test_it_does_not_write_into_a_volume(records, out):
    build(records, out, "--media", "drive", "--capacity", "1MB")
    assert run("extract", out, "--to", out / "volume-001/x").outcome == (2, {"output-refused"})
