"""What archivists receive: changed names, no label, packed volumes, and others' checksums."""

import csv
import gzip
import hashlib
import io
import json
import os
import random
import shutil
import zipfile
from pathlib import Path

import pytest
from deliveries import NAMES, check, image, make, raw
from support import OK, contents, flip, run, savings, shared, tool, veo, veos_in

from mediaprep.base import limits
from mediaprep.devices import opening
from mediaprep.manifest import checksums
from mediaprep.volumes import inflate
from mediaprep.volumes.iso import joliet_name

ALTERED = (1, {"signature-invalid"})
WARNINGS = {
    "sound.iso": set(),
    "second-session-replaces.iso": {"several-sessions", "name-altered"},
    "second-session-completes.iso": {"several-sessions", "name-altered"},
    "no-joliet.iso": {"name-altered"},
    "short-of-padding.iso": {"padding-missing"},
    "no-label-file.tar": {"piece-unlabelled"},
    "in-a-folder.tar": set(),
    "compressed.tar.gz": {"volume-packed"},
    "delivery.zip": {"volume-packed"},
    "powershell.csv": set(),
    "backslashes.txt": set(),
}


@pytest.mark.parametrize("name", WARNINGS)
def test_the_reference_deliveries(name, monkeypatch):
    monkeypatch.chdir(shared("cases/received"))
    case = json.loads(Path("expected.json").read_text("utf-8"))[name]
    answer = run("verify", *case["arguments"])
    assert (answer.status, answer.warnings) == (case["status"], WARNINGS[name])
    assert set(answer.files("signature-invalid")) == (
        {"Minutes 2024-record.veo"} if case["status"] else set()
    )
    assert answer["depth"] == ("checksums" if "--checksums" in case["arguments"] else "signatures")


@pytest.mark.parametrize("maker", ["genisoimage", "xorriso"])
@pytest.mark.parametrize("level", ["1", "2", "3"])
def test_plain_iso_9660_names(maker, level):
    make("cd", (*NAMES, "a b.veo", "a_b.veo", f"{'long' * 9}1.veo", f"{'long' * 9}2.veo"))
    disc = image("good", "-iso-level", level, maker=maker)
    sums = ("--checksums", "out/SHA256SUMS", "--ledger", "seen.json")
    answer = check(disc, "--to", "got", *sums, command="extract")
    assert (answer.outcome, answer.warnings, answer["depth"]) == (OK, {"name-altered"}, "checksums")
    assert contents("got") == veos_in("good") and check("--ledger", "seen.json").outcome == OK
    assert check(image("bad", "-iso-level", level, maker=maker)).outcome == ALTERED


def mounted(disc, case):
    """As a system that reads only plain ISO 9660 shows it."""
    Path("mount").mkdir()
    for path in tool("isoinfo", "-f", "-i", disc).stdout.decode().split():
        data = tool("isoinfo", "-x", path, "-i", disc).stdout
        Path("mount", case(path[1:].removesuffix(";1"))).write_bytes(data)
    return Path("mount")


@pytest.mark.parametrize("case", [str.lower, str.upper])
@pytest.mark.parametrize("ours", [True, False])
def test_plain_names_in_a_mounted_folder(case, ours):
    make()
    folder = mounted("out/volume-001.iso" if ours else image("good"), case)
    answer = check(folder, "--to", "got", command="extract")
    assert answer.outcome == OK and sorted(answer.files("name-altered")) == list(NAMES)
    assert contents("got") == veos_in("good")
    first = min(folder.glob(case("*.veo")))
    copy = shutil.copy(first, folder / case("0000009.veo"))
    assert check(folder).errors == {"veo-doubled"}
    copy.unlink()
    first.rename(folder / case("other.veo"))
    assert check(folder).errors == {"file-unlisted", "veo-missing"}


def test_a_plain_name_is_not_matched_in_doubt():
    for name in ("Minutes one.veo", "Minutes two.veo"):
        veo("good", name, 6000, record="same")
    make()
    answer = check(image("good"))
    assert answer.errors == {"file-unlisted", "veo-missing"} and len(answer["verified"]) == 3
    assert "several entries" in answer.says("file-unlisted")


@pytest.mark.parametrize("level", ["1", "2"])
def test_another_veo_under_a_plain_name(level):
    make()
    veo("good", NAMES[0], 6000, title="Another")
    answer = check(image("good", "-iso-level", level))
    assert answer.status == 1 and NAMES[0] not in answer["verified"]


def test_our_shortened_joliet_names():
    long = f"{'Minutes of the committee ' * 4}.veo"
    make("cd", ("a.veo", long))
    for folder, outcome in (("good", OK), ("bad", ALTERED)):
        Path(folder, long).rename(Path(folder, joliet_name(long)))
        answer = check(folder, "--to", f"from-{folder}", command="extract")
        assert (answer.outcome, answer.files("name-altered")) == (outcome, [long])
    assert contents("from-good").keys() == {"a.veo", long}


@pytest.mark.parametrize("new", ["0000001.VEO", "MINUTES_.VEO", "minutes 2024-file.veo"])
@pytest.mark.parametrize("medium", ["cd", "lto1"])
def test_a_renamed_veo_is_wrong_where_names_are_kept(medium, new):
    make(medium)
    Path("good", NAMES[0]).rename(Path("good", new))
    image("good", "-J", to="v") if medium == "cd" else tool("tar", "-cf", "v", "good")
    assert check("v").errors == check("good").errors == {"file-unlisted", "veo-missing"}


def test_one_top_folder():
    make("lto1")
    tool("tar", "-cf", "v", Path("good").absolute())
    assert check("v")["findings"] == []
    Path("good", NAMES[0]).rename(NAMES[0])
    tool("tar", "-cf", "v", "good", NAMES[0])
    assert check("v").files("file-unlisted") == ["good/Label.txt"]


def test_a_disc_needs_its_label_beside_everything():
    make()
    Path("parent").mkdir()
    Path("good").rename("parent/good")
    answer = check(image("parent", "-J"))
    assert (answer.outcome, answer.warnings) == (OK, {"volume-in-folder"})
    Path("parent/good/Label.txt").unlink()
    tool("zip", "-r", "v.zip", "parent")
    assert "label-missing" in check(image("parent", "-J")).errors & check("v.zip").errors


@pytest.mark.parametrize(
    "maker",
    [
        ("zip", "-r"),
        ("zip", "-r0"),
        ("zip", "-r", "-fz"),
        ("zip", "-r", "-Z", "bzip2"),
        ("7z", "a"),
        ("7z", "a", "-mm=LZMA"),
    ],
)
def test_a_zipped_folder(maker):
    make()
    tool(*maker, "good.zip", "good")
    tool(*maker, "bad.zip", "bad")
    answer = check("good.zip", "--to", "got", command="extract")
    assert (answer.outcome, answer.warnings) == (OK, {"volume-packed"})
    assert contents("got") == veos_in("good") and check("bad.zip").outcome == ALTERED
    with zipfile.ZipFile("good.zip") as archive:
        crc = archive.getinfo(f"good/{NAMES[0]}").CRC.to_bytes(4, "little")
    flip(Path("good.zip"), Path("good.zip").read_bytes().rindex(crc))
    answer = check("good.zip", "--quick")
    assert answer.files("volume-damaged") == [NAMES[0]] and len(answer["verified"]) == 2
    os.truncate("good.zip", os.path.getsize("good.zip") - 30)
    assert "volume-damaged" in check("good.zip").errors


@pytest.mark.parametrize("packer", [("gzip", "v"), ("zip", "v.gz", "v")])
@pytest.mark.parametrize("kind", ["tar", "iso", "raw"])
def test_a_packed_archive_or_image(kind, packer):
    make("lto1" if kind == "tar" else "cd")
    for folder, outcome in (("bad", ALTERED), ("good", OK)):
        Path("v.gz").unlink(missing_ok=True)
        tool("tar", "-cf", "v", folder) if kind == "tar" else image(folder, "-J", to="v")
        if kind == "raw":
            Path("v").write_bytes(raw(Path("v").read_bytes(), 1))
        tool(*packer)
        answer = check("v.gz")
        assert (answer.outcome, answer.warnings) == (outcome, {"volume-packed"})
    whole = Path("v.gz").read_bytes()
    flip(Path("v.gz"), -6 if packer[0] == "gzip" else len(whole) // 2)
    assert "volume-damaged" in check("v.gz", "--quick").errors
    for cut in (4, len(whole) // 2):
        Path("v.gz").write_bytes(whole[:-cut])
        assert "volume-damaged" in check("v.gz").errors


def test_a_veo_is_never_taken_for_a_delivery():
    make()
    shutil.copy(Path("good", NAMES[2]), "delivery.zip")
    Path("veo.gz").write_bytes(gzip.compress(Path("good", NAMES[0]).read_bytes()))
    for path in ("delivery.zip", "veo.gz", f"good/{NAMES[2]}"):
        assert "volume-unrecognised" in check(path).errors and not opening.is_volume_file(path)


def test_expansion_is_limited(monkeypatch):
    make()
    Path("v.gz").write_bytes(gzip.compress(Path("out/volume-001.iso").read_bytes() + bytes(10**6)))
    Path("good/Thumbs.db").write_bytes(bytes(10**6))
    tool("zip", "-r", "v.zip", "good")
    monkeypatch.setattr(limits, "EXPANDED_BYTES", 500_000)
    monkeypatch.setattr(limits, "EXPANSION_RATIO", 2)
    assert check("v.gz").files("limit-exceeded") == ["v.gz"]
    assert check("v.zip").files("limit-exceeded") == ["v.zip"]


def test_going_back_in_gzip_data_costs_only_the_distance(monkeypatch):
    monkeypatch.setattr(inflate, "CHUNK", 1000)
    monkeypatch.setattr(inflate, "_INPUT", 500)
    data = random.Random(1).randbytes(2_000_000)

    class Counted(io.BytesIO):
        total = 0

        def read(self, size=-1):
            self.total += size
            return super().read(size)

    packed = Counted(gzip.compress(data[:700_000]) + gzip.compress(data[700_000:]) + bytes(9))
    stream = inflate.Inflated(packed, len(data), is_gzip=True)
    assert (stream.seek(0, os.SEEK_END), stream.fault) == (len(data), None)
    for start in range(0, len(data), 100_000):  # as Version 3 VEOs are read: the end first
        for at, length in ((start + 99_000, 1000), (start, 100_000)):
            stream.seek(at)
            assert stream.read(length) == data[at : at + length]
    assert packed.total < 6 * len(data)


def test_checksums_from_powershell_and_the_inventory():
    make(
        "cd",
        (*NAMES, "=sum.veo", "-a;+b.veo", "'quoted.veo", "back\\slash.veo")[
            : 6 + (os.name != "nt")
        ],
    )
    sums = {name: hashlib.sha256(data).hexdigest() for name, data in veos_in("good").items()}
    for file in ("out/inventory.csv", "out/SHA256SUMS"):
        answer = check("out/volume-001.iso", "--checksums", file)
        assert (answer["findings"], answer["depth"]) == ([], "checksums")
        assert check("bad", "--checksums", file).errors == {"checksum-differs"}
    sums.pop("back\\slash.veo", None)
    rows = [("SHA256", digest.upper(), f"C:\\My set\\{name}") for name, digest in sums.items()]
    exported = io.StringIO("#TYPE Microsoft.Powershell.Utility.FileHash\n")
    exported.seek(0, os.SEEK_END)
    writer = csv.writer(exported, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerows([("Algorithm", "Hash", "Path"), *rows])
    table = "\nAlgorithm   Hash   Path\n---------   ----   ----\n"
    table += "".join("       ".join(row) + "  \n" for row in rows)
    for data in (*savings(exported.getvalue()), *savings(table)):
        Path("sums").write_bytes(data)
        found, faults = checksums.read("sums")
        assert not faults and {name: found[name] for name in sums} == sums
    for text in (
        table.replace("file.veo", "f..."),
        table.replace(rows[0][1], rows[0][1][:40] + "..."),
        exported.getvalue().replace(rows[0][1], rows[0][1][:32]),
        exported.getvalue() + '"SHA256","',
    ):
        Path("sums").write_text(text, "utf-8")
        assert check("good", "--checksums", "sums").errors == {"checksums-invalid"}
