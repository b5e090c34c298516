"""Pieces that are sound, though another system or a scratch has left its mark on them."""

import io
import tarfile
import zipfile
from pathlib import Path

import pytest
from support import OK, build, contents, flip, run, veo

MANIFEST = ("--manifest", "out/manifest.xml")
SECTOR = 2048


def pack(kind, volume, code_page):
    class InCodePage(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return self.filename.encode(code_page), self.flag_bits

    if kind == "zip":
        with zipfile.ZipFile("piece.zip", "w") as archive:
            for name, data in contents(volume).items():
                archive.writestr(InCodePage(name), data)
        return "piece.zip"
    mode = "w:gz" if kind == "tgz" else "w"
    with tarfile.open(f"piece.{kind}", mode, format=tarfile.GNU_FORMAT, encoding=code_page) as tar:
        for name, data in contents(volume).items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    return f"piece.{kind}"


@pytest.mark.parametrize("kind", ["zip", "tar", "tgz"])
@pytest.mark.parametrize(
    ("code_page", "names"),
    [
        ("cp850", ["Café.veo", "Søren.veo"]),
        ("cp1252", ["é.veo", "it\u2019s.veo"]),
        ("cp932", ["表.veo"]),  # whose second byte is a backslash
    ],
)
def test_names_in_a_code_page(folder, out, kind, code_page, names):
    for name in names:
        veo(folder, name)
    build(folder, out, "--media", "drive", "--capacity", "1MB")
    piece = pack(kind, out / "volume-001", code_page)
    assert run("extract", piece, "--to", "got", *MANIFEST).outcome == OK
    assert contents("got") == contents(folder)


def test_metadata_decides_between_code_pages(folder, out):
    veo(folder, "é.veo")  # its byte in code page 1252 is Ú in 850
    veo(folder, "Ú.veo")
    build(folder, out, "--media", "drive", "--capacity", "1MB")
    piece = pack("tar", out / "volume-001", "cp1252")
    assert run("extract", piece, "--to", "got", *MANIFEST).outcome == OK
    assert contents("got") == contents(folder)


def test_a_macs_hidden_files(folder, out):
    veo(folder, "a.veo")
    build(folder, out, "--media", "drive", "--capacity", "1MB")
    for name in (".TemporaryItems/a/b", ".DocumentRevisions-V100/c", ".apdisk", ".VolumeIcon.icns"):
        path = out / "volume-001" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"x")
    assert run("verify", "out/volume-001", *MANIFEST).outcome == OK
    (out / "volume-001/.other").write_bytes(b"x")
    assert run("verify", "out/volume-001", *MANIFEST).files("file-unlisted") == [".other"]


@pytest.fixture
def image(folder, out):
    veo(folder, "a.veo")
    build(folder, out, "--media", "dvd", "--filesystem", "udf")
    return Path(out / "volume-001.iso").rename("disc.iso")


@pytest.mark.parametrize("padding", [0, 150])
def test_a_backup_anchor_stands_in_for_the_first(image, padding):
    flip(image, 256 * SECTOR + 20)
    image.write_bytes(image.read_bytes() + bytes(padding * SECTOR))
    answer = run("verify", image, *MANIFEST)
    assert answer.outcome == OK and "first anchor" in answer.says("udf-backup-used")


def test_the_reserve_descriptors_stand_in_for_the_main_ones(image):
    first = int.from_bytes(image.read_bytes()[256 * SECTOR + 20 :][:4], "little")
    flip(image, first * SECTOR + 30)
    answer = run("verify", image, *MANIFEST)
    assert answer.outcome == OK and "main descriptors" in answer.says("udf-backup-used")


def test_with_no_anchor_left_the_disc_is_damaged(image):
    data = image.read_bytes()
    for at in range(256 * SECTOR, len(data), SECTOR):
        if data.startswith(b"\2\0", at):
            flip(image, at + 20)
    assert "volume-damaged" in run("verify", image, *MANIFEST).errors
