"""The agency's pages for a returned VEO, and for the end of a transfer."""

import hashlib
import shutil
from pathlib import Path

import pytest
from app_support import Tab, first_tab
from support import build, veo

import mediaprep
from mediaprep.app.memory import Memory

LEADING = "//main//*[self::button[not(@class) or @class=''] or @class='button']"


@pytest.fixture
def tab(tmp_path, monkeypatch, folder, out):
    """With a Set of two USB disks, written and posted."""
    for name in "ab":
        veo(folder, f"{name}.veo", 60_000, record=name.upper())
    build(folder, out, "--media", "drive", "--capacity", "150kB")
    for number in (1, 2):
        Path(f"usb{number}").mkdir()
        assert mediaprep.copy_volumes(out, f"usb{number}", volumes=[number]).ok
    mediaprep.mark_build(out, "sent")
    yield from first_tab(tmp_path, monkeypatch)


def accept(out, *veo_names):
    rows = "".join(f"{name},FINALISED (Custody Accepted)\n" for name in veo_names)
    Path("list.csv").write_text(f"Item,Status\n{rows}")
    mediaprep.keep_report("list.csv", out, any_report=True)


def test_a_returned_veo_leads_to_its_replacement(tab, out):
    accept(out, "a.veo")
    mediaprep.mark_build(out, "returned", veos=["b.veo"], why="It arrived damaged")
    tab.open(out).press("Make the register")
    assert "replace the 1 VEO" in tab.verdict and "b.veo: It arrived damaged." in tab.text
    assert tab.texts(LEADING) == ["Start the resubmission of 1 VEO"] and tab.has("Add the report")
    assert "This is a resubmission" in tab.press("Start the resubmission").text
    assert tab.press("out").press("out").verdict == "PROV has returned 1 VEO of this Set"
    assert tab.texts(LEADING) == ["Next: custody"] and tab.has("out-2")


def test_or_its_piece_is_written_again(tab, out, tmp_path):
    (name,) = (one.name for one in mediaprep.load_build(out).volumes[1].veos)
    mediaprep.mark_build(out, "returned", veos=[name])
    tab.open(out).go("custody").press("Write piece 2 of the Set 'out' again")
    assert "Write USB disk 2 again" in tab.text and tab.texts(LEADING) == ["Copy to the disk"]
    Path("fresh").mkdir()
    tab.press("Copy to the disk", to=tmp_path / "fresh")
    tab.press("Copy to the disk", **{"same-disk": "on"})
    assert Path("fresh", name).exists() and "You have written USB disk 2 again" in tab.text
    assert tab.go("custody").verdict.startswith("No custody report yet")


def test_the_folder_goes_whole_and_the_register_outlasts_it(tab, folder, out, tmp_path):
    accept(out, "a.veo")
    mediaprep.mark_build(out, "withdrawn", veos=["b.veo"])
    tab.open(out).press("Make the register")
    assert tab.texts(LEADING) == ["Save the certificate to print and sign"]
    assert f"all of {folder} may be deleted" in tab.press("Copy out what must be kept").text
    data = tab.press("Save it for Excel").answer.data
    assert hashlib.sha256(data).hexdigest() in tab.press("Save the certificate").answer.text

    shutil.rmtree(folder)
    later = Tab(Memory()).open(out).press("I have destroyed these")
    assert later.verdict.startswith("Closed") and later.listed("keep") == ["b.veo"]
    assert later.press("Save the kept register").answer.data == data
    assert later.has("Add the report") and str(out / "volume-001") in later.listed("left")

    for place in ("out/volume-001", "out/volume-002", "usb1", "usb2"):
        shutil.rmtree(place)
    assert later.go(later.url).listed("left") == [str(tmp_path / "set-kept")]
    assert later.verdict.startswith("Closed") and later.go("send").has("Next: custody")
