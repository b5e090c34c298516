"""Past a limit, input is refused under a cap on memory and processor time."""

import json
import os
import struct
import zipfile

import pytest
from support import ON_DISCS, WINDOWS, build, rewrite, run, spawn, swap, veo

from mediaprep.base import limits


def capped(*arguments):
    """Windows has no such caps, so there only the answer is tested."""

    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (400_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (20,) * 2)

    done = spawn(*arguments, "--json", preexec_fn=None if WINDOWS else cap)
    return done.returncode, {finding["code"] for finding in json.loads(done.stdout)["findings"]}


REFUSED = (1, {"limit-exceeded"})


@pytest.mark.parametrize("name", ["a.veo", "a.veo.zip"])
@pytest.mark.parametrize(
    "filler",
    [
        pytest.param(lambda: "<a>" * 50_000 + "</a>" * 50_000, id="deep"),
        pytest.param(lambda: "<a/>" * 3_000_000, id="many"),
        pytest.param(lambda: "x" * 40_000_000, id="long"),
        pytest.param(lambda: "<!---->" * 2_000_000, id="comments"),
    ],
)
@pytest.mark.thorough
def test_metadata(folder, name, filler):
    veo(folder, name, edit=swap("Minutes", filler()))
    assert capped("check", folder) == REFUSED


def test_entities_that_multiply(folder):
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    path = veo(folder, "a.veo", edit=swap('"2.0"', '"&e12;"'))
    rewrite(path, '"vers.dtd"', f'"vers.dtd" [<!ENTITY e0 "ha">{levels}]')
    assert capped("check", folder) == REFUSED


def test_a_zip_member_that_expands_without_bound(folder):
    with zipfile.ZipFile(veo(folder, "a.veo.zip"), "a") as archive:
        archive.writestr("a.veo/bomb", bytes(1000), zipfile.ZIP_DEFLATED)
        archive.getinfo("a.veo/bomb").file_size = 10**13
    assert capped("check", folder) == REFUSED


def test_a_zip_directory_that_claims_the_whole_file(folder):
    with open(folder / "a.veo.zip", "wb") as file:
        file.write(b"PK\x03\x04")
        file.seek(10**9)
        file.write(struct.pack("<4s4H2IH", b"PK\x05\x06", 0, 0, 1, 1, 10**9, 0, 0))
    assert capped("plan", folder) == REFUSED


def test_huge_manifests_lists_and_settings(discs, folder):
    for name in ("out/manifest.xml", "list.txt", "set/transfer.toml"):
        with open(name, "ab") as file:
            file.truncate(2 * 10**9)
    assert capped("verify", discs) == capped("plan", "--files-from", "list.txt") == REFUSED
    assert capped("plan", folder) == REFUSED


def test_a_manifest_with_one_endless_entry(discs):
    rewrite(discs / "manifest.xml", "<dam:veo_title>", "<a/>" * 10_000_000 + "<dam:veo_title>")
    assert capped("verify", discs) == REFUSED


def test_too_many_veos(records, discs, monkeypatch):
    monkeypatch.setattr(limits, "VEOS_IN_SET", 5)
    assert run("plan", records).outcome == run("verify", discs).outcome == REFUSED


@pytest.mark.thorough
def test_no_veo_is_held_whole_in_memory(folder, out):
    path = veo(folder, "a.veo")
    head, tag, tail = path.read_bytes().partition(b"</vers:DocumentData>")
    with open(path, "wb") as file:
        file.write(head)
        file.seek(450_000_000)
        file.write(tag + tail)
    build(folder, out, *ON_DISCS[:2])
    assert capped("verify", out, "--deep") == (1, {"signature-invalid", "veo-rejected"})
    os.remove(out / "volume-001.iso")
