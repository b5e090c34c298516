"""A build from what `check_set` found: it checks nothing twice, and ships only what was checked."""

import os

import pytest
from support import flip, rewrite, run, veo

import mediaprep
from mediaprep.veo import integrity

TRANSFER = mediaprep.Transfer.parse(job="2026/1", agency=2876, series=13181, consignment=1)
MEDIA = [mediaprep.Media.parse("cd"), mediaprep.Media.parse("drive", capacity="1GB")]


@pytest.fixture
def checked(folder):
    for name, size in (("small.veo", 100), ("large.veo", 400_000), ("large.veo.zip", 400_000)):
        veo(folder, name, size)
    rewrite(veo(folder, "bad.veo", title="Hello"), "Hello", "Jello")
    return mediaprep.check_set(folder)


def codes(checked, out, media=MEDIA[0], **options):
    with pytest.raises(mediaprep.MediaprepError) as raised:
        mediaprep.build_transfer(checked, out, TRANSFER, media, **options)
    assert not (out / "manifest.xml").exists() and not list(out.glob("volume-*"))
    return {(f.code, f.file) for f in raised.value.findings if f.severity == "error"}


def test_it_gives_the_same_build_without_checking_again(checked, folder, out, monkeypatch):
    plain = mediaprep.build_transfer(folder, "plain", TRANSFER, MEDIA[0], leave_out="a.txt")
    os.utime(folder / "large.veo", (0, 0))
    with monkeypatch.context() as patch:
        patch.setattr(integrity, "parse", None)
        built = mediaprep.build_transfer(checked, out, TRANSFER, MEDIA[0], leave_out="b.txt")
    for field in ("checksums", "rejected", "left_out", "set_folders", "findings"):
        assert getattr(built, field) == getattr(plain, field)
    assert run("verify", out, "--deep")["verified"] == ["large.veo", "large.veo.zip", "small.veo"]


def test_its_faults_stop_or_warn_as_they_would_have(checked, out):
    assert codes(checked, out, check=True) == {("signature-invalid", "bad.veo")}
    assert mediaprep.build_transfer(checked, out, TRANSFER, MEDIA[0]).rejected == ["bad.veo"]


@pytest.mark.parametrize("change", ["come", "gone", "edited"])
def test_a_set_that_has_changed_since_is_refused(checked, folder, out, change):
    path = folder / ("new.veo" if change == "come" else "small.veo")
    {"come": lambda p: veo(folder, p.name), "gone": os.unlink, "edited": lambda p: flip(p, 500)}[
        change
    ](path)
    assert codes(checked, out) == {("veo-changed", path.name)}


@pytest.mark.parametrize("images", [True, False])
@pytest.mark.parametrize("media", MEDIA)
@pytest.mark.parametrize("name", ["small.veo", "large.veo"])
def test_the_copy_proves_the_bytes_where_no_time_shows_a_change(
    checked, folder, out, monkeypatch, name, media, images
):
    flip(folder / name, 500)
    monkeypatch.setattr("mediaprep.check.find_set", lambda *_: (checked._set.sources, []))
    monkeypatch.setattr("mediaprep.veo.content.touched", lambda sources: [])
    assert codes(checked, out, media, images=images) == {("veo-changed", name)}


def test_a_check_without_checksums_cannot_stand_for_the_set(checked, folder, out):
    assert codes(mediaprep.check_set(folder, checksums=False), out) == {("usage", None)}
