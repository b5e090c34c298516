"""The facts that `build`, the writers, `verify` and `custody issue` record when they know them."""

import json
import os
import shutil
from pathlib import Path

import pytest
from support import DETAILS, ROOT, build, contents, flip, run, text_run, veo

import mediaprep
from mediaprep.base import fs, mounts
from mediaprep.building import build as building
from mediaprep.devices import real
from mediaprep.manifest import checksums
from mediaprep.store import editions, history, record
from mediaprep.store.sending import sound_pieces

DISC, DRIVE = ("--media", "cd"), ("--media", "drive", "--capacity", "1GB")


@pytest.fixture(autouse=True)
def _set(folder):
    veo(folder, "a.veo", 5000)
    veo(folder, "b.veo", 5000)


@pytest.fixture
def drive(monkeypatch):
    """A file called `disc` stands for a drive."""
    why = real.why_no_piece
    monkeypatch.setattr(real, "why_no_piece", lambda p, f: None if p == "disc" else why(p, f))


def rebuild(*options):
    return run("build", "set", "--out", "out", *DETAILS, *DISC, *options)


def verify(path, *options):
    return run(
        "verify", path, "--manifest", "out/manifest.xml", "--ledger", "out/ledger.json", *options
    )


def pieces(out):
    findings = []
    return list(sound_pieces(record.load_build(out), findings)), [f.code for f in findings]


def discard(out):
    mediaprep.mark_build(out, "discarded")


def test_a_plain_rerun_changes_nothing(folder, out):
    rebuild()
    timeless = {"report.html": b""}  # its foot says when it was made
    before = contents(out) | timeless
    assert rebuild()["kept_edition"] is None
    assert contents(out) | timeless == before and not (out / "editions").exists()
    assert record.load_build(out).set_folders == [str(folder)]
    build(folder / "a.veo", "other", *DISC)
    assert record.load_build("other").set_folders == []


def test_a_replaced_edition_outlasts_an_interruption_and_can_come_back(folder, out, monkeypatch):
    rebuild()
    first, old = record.load_build(out), (folder / "a.veo").read_bytes()
    veo(folder, "a.veo", 6000)
    with monkeypatch.context() as patch:
        patch.setattr(building.Drafts, "write", lambda *_: os.stat("absent"))
        assert rebuild("--force").errors == {"write-failed"}
    said = text_run("build", "set", "--out", "out", *DETAILS, *DISC).stdout
    assert "kept, as edition 1" in said and "mediaprep mark out sent --edition 1" in said
    second = record.load_build(out)
    assert editions.held_by(second.folder, second) == [first, second]
    (folder / "a.veo").write_bytes(old)
    assert rebuild("--force")["kept_edition"] == 2
    assert record.load_build(out).first_built == first.first_built
    assert editions.files(out) == [editions.file_of(second)]


@pytest.mark.parametrize("name", ["first", "second"])
def test_pieces_that_a_release_wrote_stay_known_after_a_rebuild(name, out):
    shutil.copytree(ROOT / "tests" / "stored" / "two-sets" / name, out)
    old = record.load_build(out)
    times = sound_pieces(old, [])
    assert rebuild("--force")["kept_edition"]
    assert [(e.edition, e.what, e.time) for e in history.read(out)] == [
        (old.edition, "sent", times[1])
    ]


@pytest.mark.parametrize(
    ("media", "command"),
    [
        (DISC, ("burn", "--device", "stdio:disc")),
        (("--media", "dds1"), ("tape", "--device", "aws:tape")),
        (DRIVE, ("copy", "--to", "usb")),
    ],
)
def test_a_discarded_build_is_refused_until_it_is_forced(folder, out, media, command):
    Path("usb").mkdir()
    build(folder, out, *media)
    discard(out)
    for answer in (run(*command, out), run(*command, out, "--dry-run"), rebuild(*media)):
        assert answer.outcome == (2, {"build-discarded"})
    build(folder, out, *media, "--force")
    assert [event.what for event in history.read(out)] == ["discarded", "rebuilt"]
    assert "build-discarded" not in run(*command, out, "--dry-run").errors


def test_a_copy_is_sent_and_keeps_its_warning(folder, out):
    Path("usb").mkdir()
    build(folder, out, *DRIVE)
    run("copy", out, "--to", "usb")
    (event,) = history.read(out)
    assert (event.what, event.volume, event.warnings) == ("sent", 1, ("disk-not-separate",))
    assert event.how == f"copied to {os.path.abspath('usb')} and read back"


def test_a_copy_on_the_same_disk_stops_counting_while_it_fails(folder, out):
    Path("usb").mkdir()
    build(folder, out, *DRIVE)
    run("copy", out, "--to", "usb")
    for expected in (([], ["piece-failed"]), ([1], [])):
        flip(Path("usb/a.veo"), -200)
        verify("usb")
        assert pieces(out) == expected


def test_no_check_keeps_what_was_known_of_the_same_bytes(folder, out):
    rebuild()
    assert rebuild("--no-check")["rejected"] == []
    flip(folder / "a.veo", (folder / "a.veo").read_bytes().rindex(b"</vers:DocumentData>") - 50)
    rebuild("--force", "--leave-out", "rejected.txt")
    assert list(record.load_build(out).left_out_checksums) == ["a.veo"]
    answer = rebuild("--force", "--no-check")
    assert answer["rejected"] == ["a.veo"] and set(answer.files("veo-rejected")) == {"a.veo"}
    veo(folder, "c.veo")
    for _ in range(2):
        assert rebuild("--force", "--no-check")["unchecked"] == ["c.veo"]
    assert record.load_build(out).caution.endswith("1 of these VEOs, and 1 more went unchecked")
    (folder / "a.veo").unlink()
    assert rebuild("--force", "--no-check")["rejected"] is None


def test_only_a_real_piece_counts_and_an_image_does_not_undo_it(out, drive):
    rebuild()
    for name in ("disc", "copy"):
        shutil.copy(out / "volume-001.iso", name)
    assert verify("copy")["volumes"][0]["uncounted"] == "it is a file"
    assert verify("disc", "--quick")["checksums"] == []
    assert pieces(out) == ([], []) and not history.read(out)
    answer = verify("disc")
    assert (answer["depth"], answer["checksums"]) == ("deep", [str(Path("out/SHA256SUMS"))])
    assert [(event.what, event.volume) for event in history.read(out)] == [("sent", 1)]
    said = text_run("verify", out, "--ledger", "out/ledger.json").stdout
    assert "Not counted as written" in said and "mediaprep mark out sent" in said
    (out / "manifest.xml").unlink()
    assert pieces(out) == ([1], [])


def test_a_disc_of_an_earlier_edition_fails(folder, out, drive):
    rebuild()
    shutil.copy(out / "volume-001.iso", "disc")
    veo(folder, "a.veo", 5003)
    rebuild("--force")
    assert "checksum-differs" in verify("disc").errors
    assert pieces(out) == ([], []) and not history.read(out)


def test_a_ledger_lapses_with_its_build(folder, out, drive):
    rebuild()
    shutil.copy(out / "volume-001.iso", "disc")
    verify("disc")
    veo(folder, "c.veo")
    rebuild("--force")
    assert pieces(out) == ([], ["pieces-unknown"])


@pytest.mark.parametrize(
    ("path", "depth", "counted"),
    [("D:", "deep", [1]), ("D:", "signatures", []), ("Desktop/volume-001.iso", "deep", [])],
)
def test_a_row_of_a_release_is_judged_by_its_path_and_depth(out, path, depth, counted):
    rebuild()
    verify(out / "volume-001.iso")
    data = json.loads((out / "ledger.json").read_text())
    del data["pieces"][0]["build"]
    data["pieces"][0] |= {"path": path, "depths": [depth]}
    (out / "ledger.json").write_text(json.dumps(data))
    assert pieces(out) == (counted, [])


def test_which_folders_are_pieces(folder, out, tmp_path, monkeypatch):
    stat, elsewhere = fs.stat, os.stat_result([0, 0, -1, *[0] * 7])
    monkeypatch.setattr(fs, "stat", lambda path: elsewhere if path == "elsewhere" else stat(path))

    def why(path, source="/dev/sr0"):
        table = [mounts.Mount(source, str(tmp_path.resolve()), "iso9660", ())]
        monkeypatch.setattr(mounts, "table", lambda: table)
        return real.why_no_piece(str(path), "elsewhere")

    build(folder, out, *DRIVE)
    assert "own disk" in real.why_no_piece(str(folder), out)
    assert why(folder) is None
    assert "image" in why(folder, "/dev/loop3")
    assert "copy of a build" in why(out / "volume-001")


def test_checksum_files_beside_a_manifest_come_oldest_first():
    names = ["SHA256SUMS", *(f"manifest.xml{n}.SHA256SUMS" for n in ("", ".2", ".10"))]
    for name in (*names, "own.xml.SHA256SUMS"):
        Path(name).touch()
    assert checksums.beside("manifest.xml") == list(map(Path, names))
    assert checksums.beside("own.xml") == [Path("own.xml.SHA256SUMS")]
    assert checksums.beside("other.xml") == [Path("SHA256SUMS")]


def test_issue_also_tests_the_checksums_beside_the_manifest(folder, out):
    rebuild()
    veo(folder, "a.veo", 5003)
    build(folder, "new", *DISC)
    issued = mediaprep.issue_custody(
        folder, out / "manifest.xml", "TR 2026/0001", "report.xml", checksums="new/SHA256SUMS"
    )
    assert [(f.code, f.file) for f in issued.findings] == [("checksum-differs", "a.veo")]
    assert issued.checksums == [Path("new/SHA256SUMS"), out / "SHA256SUMS"]


@pytest.mark.parametrize("name", ["history.json", "editions/0123456789ab.json"])
def test_no_output_takes_the_place_of_the_history(out, name):
    rebuild()
    (out / "editions").mkdir()
    assert run("report", out, "-o", out / name).errors == {"output-refused"}
