"""The volumes that we write, read back by programs that we didn't."""

import datetime
import hashlib
import os
import random
import subprocess
import tarfile

import pytest
from support import (
    DETAILS,
    OK,
    WINDOWS,
    build,
    contents,
    nameable,
    program,
    run,
    shared,
    tool,
    veo,
    veos_in,
)

from mediaprep import Media
from mediaprep.base.progress import unmetered
from mediaprep.plan import volume_format
from mediaprep.transfer import Label
from mediaprep.veo.content import Reader
from mediaprep.veo.find import find_set
from mediaprep.veo.model import Source
from mediaprep.volumes.copy import write_volume

LABEL = Label("TR 2026/0001", 2876, datetime.date(2026, 12, 17), 1, 1)
JOLIET_NAMES = [
    "a b & 100%.veo",
    "Café.veo",
    "e\u0301.veo.zip",
    "記録 #1+2.veo",
    "-x.veo",
    " " + "j" * 59 + ".veo",
]
UDF_NAMES = [
    "l" * 200 + "1.veo",
    "l" * 200 + "2.veo",
    "é" * 40 + ".veo",
    "what?;:.veo",
    "記" * 70 + ".veo",
]


def unpack(reader, volume, to):
    to.mkdir(exist_ok=True)
    if reader == "7z":
        tool("7z", "x", "-y", f"-o{to}", volume)
    elif reader == "xorriso":
        tool("xorriso", "-no_rc", "-osirrox", "on", "-indev", volume, "-extract", "/", to)
    else:
        tool("tar", "-xf", volume, "-C", to)
    return contents(to)


@pytest.mark.parametrize(
    ("reader", "options", "names"),
    [
        ("7z", ["--media", "cd"], JOLIET_NAMES),
        ("xorriso", ["--media", "cd"], JOLIET_NAMES),
        ("7z", ["--media", "dvd"], JOLIET_NAMES + UDF_NAMES),
        ("7z", ["--filesystem", "udf"], JOLIET_NAMES),
        ("tar", ["--media", "lto2"], [*JOLIET_NAMES, *UDF_NAMES, "back\\slash.veo"]),
        ("tar", ["--media", "dds1", "--tar-format", "ustar"], JOLIET_NAMES),
    ],
)
def test_names_and_bytes_come_back_exactly(folder, out, tmp_path, reader, options, names):
    for name in names:
        veo(folder, nameable(name))
    [volume] = build(folder, out, *options)["volumes"]
    assert run("extract", out, "--deep", "--to", "ours").outcome == OK
    assert contents(tmp_path / "ours") == contents(folder)
    expected = {**contents(folder), "Label.txt": volume["label"].encode()}
    assert unpack(reader, out / volume["file"], tmp_path / "back") == expected
    tool("sha256sum", "--strict", "-c", out / "SHA256SUMS", cwd=tmp_path / "back")


def test_provs_veos_on_two_cds(out, tmp_path):
    answer = build(
        shared("veos"), out, "--media", "cd", "--capacity", "2500000", "--date", "17/12/2026"
    )
    labels = [f"TR 2026/0001 VA2876 20261217 {n}/2" for n in (1, 2)]
    assert (out / "labels.txt").read_text().splitlines() == labels
    for volume in answer["volumes"]:
        assert (out / volume["file"]).stat().st_size == volume["bytes"] <= 2_500_000
        unpack("7z", out / volume["file"], tmp_path / "back")
    assert veos_in(tmp_path / "back") == veos_in(shared("veos"))
    tool("xmllint", "--noout", "--schema", shared("specs/manifest.xsd"), out / "manifest.xml")


@pytest.mark.parametrize(
    "media",
    [
        Media.parse("cd", filesystem="joliet"),
        Media.parse("cd", filesystem="udf"),
        Media.parse("dds1"),
        Media.parse("lto1", tar_format="ustar"),
        Media.parse("drive", capacity="1GB"),
    ],
)
@pytest.mark.parametrize("seed", range(8))
def test_planned_size_is_written_size(folder, tmp_path, media, seed):
    generator = random.Random(seed)
    longest = 25 if "joliet" in media.filesystem or media.tar_format == "ustar" else 110
    for number in range(generator.choice([1, 2, 41, 42, 43, 44, 90, 260])):
        stem = "".join(
            generator.choices(
                generator.choice(["aZ ", "aé", "aλ"]), k=generator.randint(0, longest)
            )
        )
        size = generator.choice([1, 511, 512, 513, 2047, 2048, 2049, 9000])
        (folder / f"{stem}{number}.veo").write_bytes(generator.randbytes(size))
    sources, _ = find_set(folder)
    form, path = volume_format(media, sources, LABEL), tmp_path / "volume"
    written = write_volume(form, path, LABEL, sources, Reader(), unmetered)
    size = sum(map(len, contents(path).values())) if path.is_dir() else path.stat().st_size
    assert size == form.size(sources)
    least = form.base + sum(map(form.weight, sources))
    assert least <= size < least + form.margin(len(sources)) + form.unit
    assert [read.sha256 for read in written.veos] == [
        hashlib.sha256((folder / s.name).read_bytes()).hexdigest() for s in sources
    ]


def test_only_file_systems_that_prov_accepts(folder, out):
    veo(folder, "a.veo")
    build(folder, out)
    described = tool("isoinfo", "-d", "-i", out / "volume-001.iso").stdout
    assert b"Joliet with UCS level 3" in described and b"NO Rock Ridge" in described
    assert b"version 2" not in described and b"NSR0" not in (out / "volume-001.iso").read_bytes()


@pytest.mark.skipif(WINDOWS, reason="Windows can't make one of these names")
def test_udf_is_added_when_a_name_needs_it(folder, out, tmp_path):
    for name in UDF_NAMES:
        veo(folder, name)
    answer = build(folder, out)
    assert sorted(answer.files("name-needs-udf")) == sorted(UDF_NAMES)
    assert answer.files("name-not-portable") == ["what?;:.veo"]
    as_joliet = veos_in(folder).values()
    assert set(unpack("xorriso", out / "volume-001.iso", tmp_path / "j").values()) > set(as_joliet)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("x" * 61 + ".veo", ["--filesystem", "joliet"]),
        ("λ" + "x" * 123 + ".veo", []),
        ("x" * 97 + ".veo", ["--media", "lto1", "--tar-format", "ustar"]),
    ],
)
def test_a_name_that_fits_nowhere_is_an_error(folder, out, name, options):
    veo(folder, name)
    assert run("build", folder, "--out", out, *DETAILS, *options).outcome == (1, {"name-refused"})
    assert not out.exists()


def test_archives_start_with_the_label_and_name_no_user(tapes):
    assert (tapes / "volume-001.tar").read_bytes()[257:265] == b"ustar\x0000"
    with tarfile.open(tapes / "volume-001.tar") as archive:
        members = archive.getmembers()
    assert members[0].name == "Label.txt"
    assert {(m.uname, m.gname, m.uid, m.gid, len(m.pax_headers)) for m in members} == {
        ("", "", 0, 0, 0)
    }


@pytest.mark.parametrize("flavour", ["pax", "ustar"])
def test_headers_are_those_that_tarfile_writes(flavour):
    form = volume_format(Media.parse("lto1", tar_format=flavour), [])
    for name, size, seconds in (("a b.veo", 0, 0), ("x" * 100, 8**11 - 1, 1_800_000_000)):
        member = tarfile.TarInfo(name)
        member.size, member.mtime = size, seconds
        assert form.header(Source(name, "", size, seconds * 10**9 + 5, 0)) == member.tobuf()


def test_a_drive_gets_plain_folders_and_an_electronic_manifest(records, out):
    options = ("--media", "drive", "--capacity", "66kB")
    answer = build(records, out, *options)
    assert "electronic_transfer" in answer.says("media-unlisted")
    assert "<dam:electronic_transfer>" in (out / "manifest.xml").read_text()
    for volume, planned in zip(
        answer["volumes"], run("plan", records, *options)["volumes"], strict=True
    ):
        assert (
            sum(map(len, contents(out / volume["file"]).values()))
            == volume["bytes"]
            == planned["bytes"]
        )
    assert veos_in(out) == veos_in(records)
    assert run("verify", out).outcome == OK


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "gigabytes"),
    [(["--filesystem", "joliet"], 4.4), (["--filesystem", "udf"], 4.4), (["--media", "lto1"], 8.7)],
)
def test_a_huge_veo_comes_back_exactly(folder, out, options, gigabytes):
    path = veo(folder, "huge.veo")
    head, tag, tail = path.read_bytes().partition(b"</vers:DocumentData>")
    with open(path, "wb") as file:
        file.write(head)
        for offset in (2**30, 2**32 - 2050, 2**32 + 5):
            file.seek(offset)
            file.write(b"marker %d" % offset)
        file.seek(int(gigabytes * 10**9))
        file.write(b"A" * 3000 + tag + tail)
    veo(folder, "small.veo")
    [volume] = build(folder, out, "--no-check", *options)["volumes"]
    image = out / volume["file"]
    command = [program("7z"), "x", "-so", image, "huge.veo"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as unpacking, open(path, "rb") as file:
        assert (
            hashlib.file_digest(unpacking.stdout, "sha256").digest()
            == hashlib.file_digest(file, "sha256").digest()
        )
    assert image.stat().st_size == volume["bytes"] and run("verify", out)["findings"] == []
    os.remove(image)
