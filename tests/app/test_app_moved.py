"""The custody step once the Set's files are no longer as, or where, they were built from."""

import os
import shutil

import pytest
from app_support import Tab, first_tab
from support import DETAILS, flip, needs_links, run, veo
from test_app_custody import ONE, custody, report

import mediaprep
from mediaprep.app.memory import Memory

tab = pytest.fixture(first_tab)


def why_kept(tab):
    return tab.texts("//*[@id='keep']//tbody/tr/td[3]/span")


@pytest.mark.parametrize("has_settings", [False, True])
def test_a_renamed_set_is_compared_once_it_is_named(tab, records, discs, has_settings):
    if has_settings:
        run("init", records, *DETAILS)
    page = custody(tab, discs).drop(report(discs)).url
    before = (records / ONE).stat()
    flip(records / ONE, 500)
    assert tab.go(page).verdict == "NOT COMPLETE: keep 1 VEO"
    assert why_kept(tab) == ["Changed since it was sent"]
    os.utime(records / ONE, ns=(before.st_atime_ns, before.st_mtime_ns))  # only a checksum tells
    renamed = records.rename(records.with_name("renamed"))
    assert "13 VEOs could not be found" in tab.go(page).verdict and not tab.listed("destroy")
    assert tab.press("Look there", set=renamed).verdict == "NOT COMPLETE: keep 1 VEO"
    assert "13 VEOs moved" in tab.text and tab.listed("keep") == [ONE]
    assert str(renamed) in tab.press("Make the register").press("Save it for").answer.text
    assert Tab(Memory()).open(renamed).verdict == "NOT COMPLETE: keep 1 VEO"


def test_a_set_moves_with_its_build_and_is_resubmitted(tab, records, discs, tmp_path):
    custody(tab, discs).drop(report(discs, without=[ONE]))
    (tmp_path / "new").mkdir()
    for folder in (records, discs):
        folder.rename(tmp_path / "new" / folder.name)
    page = custody(tab, tmp_path / "new/out").url
    tab.press("Look there", set=tmp_path / "new/records")
    assert tab.press("Start the resubmission of 1 VEO").step == "Send"
    assert tab.go(page).drop(report(tmp_path / "new/out-2")).verdict.startswith("Complete")
    assert len(tab.listed("destroy")) == 13 and "Copies anywhere else were not" in tab.text


def test_a_set_that_is_not_found_is_never_complete_until_it_is_named(tab, records, discs, tmp_path):
    page = custody(tab, discs).drop(report(discs)).url
    veo(records, ONE)
    far = shutil.copytree(records, tmp_path / "far/away", copy_function=shutil.copyfile)
    shutil.rmtree(records)
    veo(tmp_path / "another", ONE, title="Only the name is the same")
    assert "13 VEOs could not be found" in tab.go(page).verdict
    assert "✓ Custody (done)" not in tab.texts("//nav//li")
    assert "Complete" not in tab.text and "Destroy no copy" in tab.text
    assert "were not found in" in tab.press("Look there", set=tmp_path / "another").text
    assert tab.press("Look there", set=far).verdict == "NOT COMPLETE: keep 1 VEO"
    assert tab.press("Start the resubmission of 1 VEO").step == "Send"


def test_two_copies_beside_the_build_are_not_guessed_between(tab, records, discs, tmp_path):
    page = custody(tab, discs).drop(report(discs, without=[ONE])).url
    shutil.copytree(records, tmp_path / "backup")
    records.rename(tmp_path / "renamed")
    assert "First find 1 VEO" in tab.go(page).text and not tab.has("Start the resub")
    assert tab.open(tmp_path / "renamed").has("Start the resub")


@pytest.mark.parametrize("name", [ONE, "late.veo"])
def test_a_late_veo_is_kept_whatever_its_name_and_goes_on_its_own(tab, records, discs, name):
    (records / "later").mkdir()
    page = custody(tab, discs).drop(report(discs)).url
    veo(records / "later", name)
    assert "but keep 1 VEO" in tab.go(page).verdict
    assert tab.listed("keep") == [os.path.join("later", name)]
    assert "after the first Set" in tab.press("Start the resubmission of 1 VEO").text
    assert not tab.go(page).has("Start the resub")
    assert tab.drop(report(discs.with_name("out-2"))).verdict.startswith("Complete")
    assert len(tab.listed("destroy")) == 14


@needs_links
def test_another_route_to_the_set_makes_no_veo_unsent(records, discs, tmp_path):
    (tmp_path / "link").symlink_to(records)
    followed = mediaprep.follow_transfer(tmp_path / "link")
    assert followed.status and not (followed.unsent or followed.changed or followed.moved)
