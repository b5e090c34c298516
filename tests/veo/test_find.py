"""Finding a Set."""

import os
import shutil

import pytest
from support import DETAILS, OK, WINDOWS, build, needs_links, run, savings, veo


def planned(*arguments):
    answer = run("plan", *arguments)
    assert answer.outcome == OK
    return [name for volume in answer["volumes"] for name in volume["veos"]]


def test_subfolders_are_flattened_in_natural_order(folder):
    for name in ("z/r10.veo", "a/b/R2.VEO", "r1.Veo.Zip"):
        veo(folder, name)
    assert planned(folder) == planned(folder, folder / "z") == ["r1.Veo.Zip", "R2.VEO", "r10.veo"]


@pytest.mark.parametrize("other", ["x/café.veo", "CAFÉ.veo", "cafe\u0301.veo"])
def test_names_that_would_clash(folder, other):
    veo(folder, "café.veo")
    veo(folder / "y" if WINDOWS else folder, other)  # which can't hold two cases of a name
    assert run("plan", folder).outcome == (1, {"name-clash"})


def test_other_files_are_one_warning_and_litter_is_none(folder):
    veo(folder, "a.veo")
    for name in ("notes.txt", "b.pdf", "Thumbs.db", ".DS_Store", "._a.veo", "manifest.xml"):
        (folder / name).write_text("x")
    [finding] = run("plan", folder)["findings"]
    assert finding["code"] == "files-ignored" and finding["message"].endswith(": b.pdf, notes.txt")
    assert run("plan", folder, "--strict").outcome == (1, {"warnings-refused"})


def test_another_extension(folder):
    veo(folder, "a.xml")
    assert run("plan", folder).outcome == (1, {"set-empty"})
    assert planned(folder, "--extension", "XML") == ["a.xml"]


def test_nothing_that_may_hide_a_veo_is_passed_over(folder, monkeypatch):
    veo(folder, "a.veo")
    veo(folder, "locked/b.veo")
    expected = {"locked"}
    if not WINDOWS:
        (folder / "gone.veo").symlink_to("nowhere")
        (folder / "gone folder").symlink_to("nowhere")
        os.mkfifo(folder / "pipe.veo")
        expected |= {"gone.veo", "gone folder", "pipe.veo"}
    scandir = os.scandir

    def refuse(path):
        if path.endswith("locked"):
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refuse)
    answer = run("plan", folder)
    hidden = {os.path.basename(path) for path in answer.files("set-unreadable")}
    assert answer.status == 1 and hidden == expected


@needs_links
def test_links_are_followed_once(folder, tmp_path):
    veo(tmp_path / "elsewhere", "a.veo")
    (folder / "link").symlink_to(tmp_path / "elsewhere")
    (folder / "loop").symlink_to(folder)
    assert planned(folder) == ["a.veo"]


def test_a_path_that_is_not_there():
    assert run("plan", "typo").outcome == (2, {"path-unreadable"})


def test_output_inside_the_set_is_not_part_of_it(folder):
    veo(folder, "a.veo")
    for _ in range(2):
        answer = build(folder, folder / "out", "--media", "drive", "--capacity", "1MB")
        assert answer.warnings == {"media-unlisted"}
    assert planned(folder) == ["a.veo"]
    veo(folder, "out/stray.veo")
    answer = build(folder, folder / "out", "--media", "drive", "--capacity", "1MB")
    assert answer.files("files-ignored") == [str(folder / "out" / "stray.veo")]


def test_duplicates_and_strangers_are_warnings(folder, out):
    shutil.copy(veo(folder, "a.veo"), folder / "copy.veo")
    veo(folder, "b.veo", agency="7", series="VPRS 13181")
    veo(folder, "c.veo", agency="VA 2876", series="8")
    for answer in (run("plan", folder, *DETAILS), build(folder, out, "--no-check")):
        assert {(f["code"], f["file"]) for f in answer["findings"]} == {
            ("duplicate-content", "a.veo"),
            ("duplicate-identifier", "a.veo"),
            ("agency-differs", "b.veo"),
            ("series-differs", "c.veo"),
        }


def test_file_lists_as_people_save_them(folder, tmp_path):
    paths = [veo(folder, name) for name in ("a b.veo", "café.veo", "unlisted.veo")]
    text = f'"{paths[0]}"\n\n  set/café.veo \n'
    for data in (*savings(text), text.encode("cp1252")):
        (tmp_path / "list.txt").write_bytes(data)
        assert planned("--files-from", "list.txt") == ["a b.veo", "café.veo"]


@pytest.mark.skipif(WINDOWS, reason="Windows can't make these names")
@pytest.mark.parametrize("name", ["a.veo ", "a\nb.veo", "caf\udce9.veo", "a\x1b[2J.veo"])
def test_names_that_cannot_travel_are_refused_before_writing(folder, out, name):
    veo(folder, "x.veo").rename(folder / name)
    veo(folder, "fine.veo")
    answer = run("build", folder, "--out", out, *DETAILS)
    assert answer.outcome == (1, {"name-refused"}) and answer.files("name-refused") == [name]
    assert not out.exists()


def test_an_empty_list_beside_a_set_is_a_warning(records, tmp_path):
    (tmp_path / "again.txt").touch()
    answer = run("plan", records, "--files-from", "again.txt")
    assert answer.warnings == {"list-empty"} and len(answer["volumes"][0]["veos"]) == 13
