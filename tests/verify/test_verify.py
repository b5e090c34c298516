"""`verify`: a shipment against its manifest."""

import errno
import os
import re
import shutil
import stat
import tarfile

import pytest
from support import (
    OK,
    build,
    flip,
    rewrite,
    run,
    savings,
    shared,
    text_run,
    tool,
    veo,
)

from mediaprep.base import fs
from mediaprep.devices import opening

LABEL = "TR 2006/0006 VA2876 20060319 1/1"


def volumes(out):
    return sorted(out.glob("volume-*"))


def verify(out, *paths_and_options):
    """With nothing but the manifest and the media."""
    emailed = out.parent / "emailed"
    emailed.mkdir(exist_ok=True)
    manifest = shutil.copy(out / "manifest.xml", emailed)
    return run("verify", *(paths_and_options or volumes(out)), "--manifest", manifest)


@pytest.fixture
def piece(folder, out):
    """A one-piece transfer laid out by hand, with subfolders. Its manifest is in `out`."""
    for name in ("a.veo", "deep/er/Café.veo", f"deep/{'b' * 50}.veo.zip"):
        veo(folder, name, 30_000, title="Résumé")
    build(folder, out, "--media", "cd", "--job", "2006/6", "--date", "2006-03-19")
    (folder / "Label.txt").write_text(LABEL)
    return folder


@pytest.mark.parametrize(
    ("options", "depth"), [((), "checksums"), (("--deep",), "deep"), (("--quick",), "quick")]
)
def test_a_build_folder_and_how_deeply(discs, options, depth):
    answer = run("verify", discs, *options)
    assert (answer["findings"], answer["depth"], len(answer["verified"])) == ([], depth, 13)
    assert "Checked " in text_run("verify", discs, *options).stdout


def test_volumes_in_any_order_under_any_name(tapes, tmp_path):
    paths = [shutil.copy(v, tmp_path / f"{n}.iso") for n, v in enumerate(reversed(volumes(tapes)))]
    answer = verify(tapes, *paths)
    assert answer.outcome == OK and answer["depth"] == "signatures"
    assert run("verify", *paths, tapes / "manifest.xml").outcome == OK
    assert verify(tapes, *paths, "--checksums", tapes / "SHA256SUMS")["depth"] == "checksums"


def test_provs_veos_verify_by_their_signatures(out):
    build(shared("veos"), out)
    answer = verify(out)
    assert answer.outcome == OK and answer.files("veo-flawed") == ["v2-004-gen1-F.veo"]


@pytest.mark.parametrize(
    "maker",
    [
        ("xorriso", "-as", "mkisofs", "--norock", "-J", "-o"),
        ("genisoimage", "-J", "-input-charset", "utf-8", "-o"),
        ("genisoimage", "-udf", "-input-charset", "utf-8", "-o"),
    ],
)
def test_images_made_by_other_tools(piece, out, maker):
    tool(*maker, "made", piece)
    assert verify(out, "made")["findings"] == []


@pytest.mark.parametrize("flavour", ["gnu", "pax", "ustar"])
def test_archives_made_by_gnu_tar(piece, out, flavour):
    rewrite(out / "manifest.xml", ">CD<", ">LTO TAPE<")
    (piece / "deep").rename(piece / ("d" * 90))
    tool("tar", f"--format={flavour}", "-cf", "made", "-C", piece, ".")
    assert verify(out, "made")["findings"] == []


@pytest.mark.parametrize(
    ("maker", "named"),
    [
        (("xorriso", "-as", "mkisofs", "-R", "-o"), "Rock Ridge"),
        (("genisoimage", "-J", "-iso-level", "4", "-o"), "9660:1999"),
        (("genisoimage", "-J", "-hfs", "-o"), "HFS"),
        (("tar", "--transform", "s,^set/,,", "-cf"), "tar archive"),
    ],
)
def test_file_systems_that_prov_refuses(piece, out, maker, named):
    (piece / "deep/er/Café.veo").rename(piece / "Cafe.veo")  # genisoimage's HFS has no UTF-8
    rewrite(out / "manifest.xml", "Café", "Cafe")
    tool(*maker, "made", "set")
    answer = verify(out, "made")
    assert answer.status == 1 and named in answer.says("filesystem-refused")
    assert len(answer["verified"]) == 3


def test_a_block_device_is_read_like_an_image(discs, monkeypatch):
    with open(discs / "volume-001.iso", "ab") as disc:
        disc.write(bytes(300_000))  # a drive reports its padding too
    monkeypatch.setattr(stat, "S_ISBLK", stat.S_ISREG)
    answer = verify(discs)
    assert answer.outcome == OK and answer["volumes"][0]["bytes"] < 200_000


def test_labels_as_notepad_saves_them(piece, out):
    (piece / "Label.txt").unlink()
    for data in savings("TR 6/2006 VA2876 20060319 1/1\n"):
        (piece / "LABEL.TXT").write_bytes(data)
        assert verify(out, piece)["findings"] == []


@pytest.mark.parametrize(
    ("label", "code"),
    [
        (None, "label-missing"),
        ("Disc one", "label-invalid"),
        (LABEL.replace("0319", "0320"), "label-differs"),
        (LABEL.replace("1/1", "1/2"), "label-differs"),
        (LABEL.replace("0006", "0007"), "volume-foreign"),
        (LABEL.replace("2876", "2877"), "volume-foreign"),
    ],
)
def test_wrong_labels(piece, out, label, code):
    (piece / "Label.txt").write_text(label) if label else (piece / "Label.txt").unlink()
    answer = verify(out, piece)
    assert answer.status == 1 and answer.errors - {"volume-missing"} == {code}


def test_a_missing_or_doubled_volume(discs):
    one, two, three = volumes(discs)
    answer = verify(discs, one, three)
    assert answer.errors == {"volume-missing", "veo-missing"} and answer["remaining"] == [2]
    assert verify(discs, one, two, three, two).errors == {"volume-doubled", "veo-doubled"}


def test_every_fault_among_the_veos_is_named(piece, out):
    (piece / "a.veo").rename(piece / "moved").rename(piece / "A.veo")
    shutil.copy(piece / "deep/er/Café.veo", piece / "Cafe\u0301.veo")
    veo(piece, f"deep/{'b' * 50}.veo.zip", 5000, title="Another")
    links = [] if os.name == "nt" else ["link.veo"]  # making one needs a privilege on Windows
    for link in links:
        (piece / link).symlink_to("A.veo")
    (piece / "notes.txt").touch()
    (piece / "Thumbs.db").touch()
    answer = verify(out, piece)
    assert answer.errors == {
        "veo-missing",
        "file-unlisted",
        "veo-doubled",
        "size-differs",
        "metadata-differs",
    }
    assert answer.files("file-unlisted") == ["A.veo", *links, "notes.txt"]
    assert {f["volume"] for f in answer.found("size-differs")} == {1}


def test_a_volume_larger_than_its_medium(piece, out):
    with open(piece / "filler", "wb") as file:
        file.truncate(800_000_000)
    assert verify(out, piece).errors == {"volume-too-big", "file-unlisted"}


@pytest.mark.parametrize("media", ["cd", "lto1"])
@pytest.mark.parametrize(
    ("name", "code"), [("a.veo", "signature-invalid"), ("a.veo.zip", "content-damaged")]
)
def test_one_changed_character_is_caught_either_way(folder, out, media, name, code):
    data = veo(folder, name, 50_000).read_bytes()
    build(folder, out, "--media", media)
    [volume] = volumes(out)
    at = next(at for at in range(30_000, 31_000) if data[at : at + 1] in (b"B", b"D", b"F"))
    flip(volume, volume.read_bytes().index(data) + at)
    assert verify(out).errors == {code}
    assert run("verify", out).errors == {"checksum-differs"}
    assert run("verify", out, "--deep").errors == {code, "checksum-differs"}
    assert run("verify", out, "--quick").outcome == OK


def test_a_change_outside_the_veos_of_a_build(discs):
    flip(discs / "volume-001.iso", 5)
    assert run("verify", discs).warnings == {"volume-altered"}


@pytest.mark.parametrize(
    "options", [("--filesystem", "joliet"), ("--filesystem", "udf"), ("--media", "dds1")]
)
def test_a_truncated_volume_still_gives_up_its_first_veos(records, out, options):
    build(records, out, *options)
    [volume] = volumes(out)
    os.truncate(volume, volume.stat().st_size - 60_000)
    answer = verify(out)
    assert answer.status == 1 and str(volume) in answer.files("volume-damaged")
    named = set(answer.files("volume-damaged") + answer.files("veo-missing")) - {str(volume)}
    assert len(answer["verified"]) >= 8 and len(answer["verified"]) + len(named) == 13


@pytest.mark.parametrize("junk", [bytes(512), b"\xff" * 512])
@pytest.mark.parametrize("index", [0, 4])
def test_a_damaged_tar_header_loses_only_its_own_member(records, out, junk, index):
    build(records, out, "--media", "lto1")
    with tarfile.open(out / "volume-001.tar") as archive:
        member = archive.getmembers()[index]
    with open(out / "volume-001.tar", "r+b") as file:
        file.seek(member.offset)
        file.write(junk)
    answer = verify(out)
    assert "volume-damaged" in answer.errors
    assert answer.files("veo-missing") == ([member.name] if index else [])


def test_a_damaged_directory_is_reported_though_another_tree_reads(discs):
    image = discs / "volume-001.iso"
    flip(image, image.read_bytes().index(b"0000001.VEO;1") - 31)
    answer = verify(discs)
    assert answer.errors == {"volume-damaged"} and len(answer["verified"]) == 13


@pytest.mark.parametrize("media", ["cd", "lto1"])
def test_a_read_error_touches_only_its_veo(records, out, monkeypatch, media):
    build(records, out, "--media", media)
    [volume] = volumes(out)
    bad = volume.read_bytes().index((records / "11-0027-record-1.veo").read_bytes()) + 30_000

    class Scratched(type(open(volume, "rb", buffering=0))):  # noqa: SIM115
        def read(self, size=-1):
            if self.tell() <= bad < self.tell() + size:
                raise OSError(errno.EIO, "Input/output error")
            return super().read(size)

    def scratched_open(path, *more, real_open=fs.open, **options):
        return Scratched(path) if str(path) == str(volume) else real_open(path, *more, **options)

    monkeypatch.setattr(fs, "open", scratched_open)
    answer = verify(out)
    assert (
        answer.files("volume-damaged") == ["11-0027-record-1.veo"] and len(answer["verified"]) == 12
    )


def test_nothing_to_check_is_never_success(records, folder, out, tmp_path):
    build(records, out, "--no-images")
    (tmp_path / "junk").write_bytes(b"junk" * 20_000)
    assert not opening.is_volume_file("junk")
    assert run("verify", folder).outcome == (1, {"nothing-to-check"})
    assert "nothing-to-check" in run("verify", out).errors
    assert verify(out, "junk").errors >= {"volume-unrecognised", "nothing-to-check"}
    assert run("verify").status == run("verify", "junk").status == verify(out, "typo").status == 2


def test_checksum_files(discs, tmp_path):
    text, sums = (discs / "SHA256SUMS").read_text(), tmp_path / "sums"
    for data in (*savings(text), text.replace("  ", " *./").encode()):
        sums.write_bytes(data)
        answer = run("verify", discs, "--checksums", sums)
        assert (answer["findings"], answer["depth"]) == ([], "checksums")
    sums.write_text(text.partition("\n")[2])
    answer = run("verify", discs, "--checksums", sums)
    assert (answer.warnings, answer["depth"]) == ({"checksum-absent"}, "mixed")
    sums.write_text(text[5:])
    assert run("verify", discs, "--checksums", sums).errors == {"checksums-invalid"}


def test_manifests_as_people_save_them(piece, out):
    text = (out / "manifest.xml").read_text("utf-8")
    decomposed = text.replace("é", "e\u0301").encode()
    for data in (*savings(text), decomposed, re.sub(r"\bdam(?=[:=])", "m", text).encode()):
        (out / "manifest.xml").write_bytes(data)
        assert verify(out, piece)["findings"] == []
    (out / "manifest.xml").write_bytes(text.encode("cp1252"))
    assert "Windows-1252" in verify(out, piece).says("manifest-invalid")


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (">CD<", ">Floppy<", "manifest-invalid"),
        (">09/0114<", ">0123456789012345<", "manifest-invalid"),
        (">2876<", ">VA<", "manifest-invalid"),
        ("</dam:set_manifest>", "", "manifest-invalid"),
        ('digitalarchive/"\n', 'other/"\n', "manifest-invalid"),
        ("_number>2<", "_number>1<", "manifest-inconsistent"),
        ("total_number>3<", "total_number>4<", "manifest-inconsistent"),
        ("record-2.veo<", "record-1.veo<", "manifest-inconsistent"),
        (">09-0114-file.veo<", ">../x.veo<", "manifest-inconsistent"),
    ],
)
def test_the_manifest_alone(discs, old, new, code):
    answer = run("verify", "--manifest", discs / "manifest.xml")
    assert (answer.outcome, answer["depth"]) == (OK, "manifest")
    rewrite(discs / "manifest.xml", old, new)
    assert run("verify", "--manifest", discs / "manifest.xml").outcome == (1, {code})


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Mill Creek", "Hill Creek"),
        (">09/0114-01<", ">09/0114-09<"),
        (">Not for Release<", ">Published<"),
        ("2009-05-14", "2009-05-15"),
    ],
)
def test_an_edited_manifest_disagrees_with_the_veos(discs, old, new):
    rewrite(discs / "manifest.xml", old, new)
    assert run("verify", discs).outcome == (1, {"metadata-differs"})


def test_what_the_specification_leaves_open_is_accepted(folder, out):
    size = veo(folder, "a.veo", record="ROADS-2009-BRIDGES-000123").stat().st_size
    build(folder, out)
    rewrite(out / "manifest.xml", "-BRIDGES-000123", "ROADS-2009-BRID")
    rewrite(out / "manifest.xml", f"kb>{size // 1000}<", f"kb>{-(-size // 1000)}<")
    assert verify(out)["findings"] == []


def test_a_manifest_from_provs_generator_is_still_used(folder, out):
    veo(folder, "a.veo", record="R" * 40)
    veo(folder, "f.veo", record=None, edit=lambda text: re.sub("<naa:AccessStatus>.*", "", text))
    build(folder, out, "--media", "cd")
    for old, new in {
        ' standalone="no"': "",
        ">0001<": ">001<",
        "15:10+": "15:10:04+",
        "R" * 15: "R" * 31 + "*",
        ">24/0001<": ">related/1<",
        "Not specified": "None",
        '<dam:veo_end_date xsi:nil="true"/>': "<dam:veo_end_date>Not closed</dam:veo_end_date>",
        "</dam:media_written_date>": "T10:00:00+10:00</dam:media_written>",
        "media_written_date": "media_written",
        "media_item_total_number": "media_item_total",
        "media_item_number": "media_item",
    }.items():
        rewrite(out / "manifest.xml", old, new, -1)
    answer = verify(out)
    assert (answer.outcome, answer.warnings) == (OK, {"manifest-irregular"})
    rewrite(out / "manifest.xml", "Minutes", "Hours")
    assert verify(out).errors == {"metadata-differs"}


def test_a_disc_that_holds_its_image_as_a_file(discs, folder, monkeypatch):
    for volume in volumes(discs):
        shutil.copy(volume, folder)
    assert verify(discs, folder).outcome == OK
    usage = shutil.disk_usage(folder)._replace(total=700_000_000)
    monkeypatch.setattr(fs, "is_mount", lambda path: True)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    assert verify(discs, folder).outcome == (1, {"image-not-burnt"})
