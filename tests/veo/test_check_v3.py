"""Version 3 VEOs: PROV's verdicts, the ZIP, signatures and hashes."""

import dataclasses
import io
import json
import random
import tracemalloc
import zipfile

import pytest
from support import rewrite, rezip, run, shared, swap, veo
from veo_factory import Metadata, signer, write_v3

from mediaprep import MediaprepError
from mediaprep.base.findings import has_errors
from mediaprep.veo import integrity
from mediaprep.veo.v3 import describe
from mediaprep.veo.v3.check import Document

# Each warning case, and words that its warning must have.
WARNINGS = {
    "agls-creator-resource": "creator is a resource",
    "agls-date-dmy": "06/03/2024",
    "bzip2": "bzip2",
    "format-exe": ".exe",
    "format-none": "no extension",
    "only-custom-package": "no AS/NZS 5478 or AGLS",
    "path-nfd": "normalisation",
    "rdf-about-space": "has a space",
    "sig-unnumbered": "should have a number",
    "startdate-compact": "20240306",
    "startdate-dmy": "06/03/2024",
    "startdate-no-zone": "15:10:04'",
    "two-chains-second-bad": "chain 2",
    "unlisted-file": "no signature covers",
    "usefor-empty": "CanUseFor is empty",
}


def opened(path):
    data = path.read_bytes()
    return Document(io.BytesIO(data), len(data))


def sound(path):
    return integrity.faults(opened(path), path.name)


def codes(findings):
    return {finding.code for finding in findings}


def cases():
    verdicts = json.loads(shared("cases/check/expected.json").read_text("utf-8"))
    return {shared("cases/check") / n: v for n, v in verdicts.items() if n.startswith("v3-")}


def test_every_case_gets_provs_verdict():
    assert len(cases()) > 50
    for path, verdict in cases().items():
        findings = sound(path)
        assert has_errors(findings) == (verdict == "error"), (path.name, findings)
        if verdict == "warning":
            words = WARNINGS[path.name.removeprefix("v3-").removesuffix(".veo.zip")]
            assert any(words in finding.message for finding in findings), path.name
        elif verdict == "pass":
            assert codes(findings) <= {"metadata-outdated"}, path.name


def test_provs_own_veos_pass_and_are_described_from_the_same_parse():
    paths = list(shared("veos/v3").iterdir())
    assert len(paths) == 5
    for path in paths:
        assert codes(sound(path)) <= {"metadata-outdated"}
        with open(path, "rb") as file:
            assert opened(path).describe() == describe.describe(file, path.stat().st_size)


def test_no_rule_of_provs_counts_against_whole_bytes():
    for path in cases():
        assert not has_errors(opened(path).check_unchanged(vouched=True)), path.name


def test_records_authority_is_described():
    described = opened(shared("cases/check/v3-records-authority.veo.zip")).describe()
    assert described.disposal == "PROS 07/01 7.4.1"


def test_every_changed_byte_of_content_or_metadata_is_caught(tmp_path):
    original, generator = shared("veos/v3/v3-as5478-2502.veo.zip").read_bytes(), random.Random(3)
    path = tmp_path / "a.zip"

    def change(members):
        name = generator.choice(["VEOContent.xml", "VEOHistory.xml", "docs/plan.txt"])
        data = bytearray(members[name])
        data[generator.randrange(len(data))] ^= generator.randrange(1, 256)
        members[name] = bytes(data)

    for _ in range(150):
        path.write_bytes(original)
        rezip(path, change)
        try:
            findings = opened(path).check_unchanged()
        except MediaprepError as error:
            findings = error.findings
        assert has_errors(findings)


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_a_damaged_zip_passes_only_where_zipfile_reads_the_same_members(folder, method):
    def members(data):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return {info.filename: archive.read(info) for info in archive.infolist()}

    path = write_v3(folder / "a.veo.zip", Metadata(), b"text" * 50, compression=method)
    original, generator = path.read_bytes(), random.Random(method)
    headers = [at for at in range(len(original)) if original.startswith(b"PK", at)]
    for _ in range(250):
        data = bytearray(original)
        at = min(generator.choice(headers) + generator.randrange(90), len(data) - 1)
        data[at] ^= 1 << generator.randrange(8)
        try:
            findings = integrity.faults(Document(io.BytesIO(data), len(data)), path.name)
        except MediaprepError:
            continue
        assert has_errors(findings) or members(data) == members(original), at


def test_the_last_member_may_not_run_into_the_directory(folder):
    """zipfile refuses it from Python 3.11.8 on."""
    path = write_v3(folder / "a.veo.zip", Metadata(), b"text", compression=zipfile.ZIP_DEFLATED)
    data = bytearray(path.read_bytes())
    at = data.rindex(b"PK\1\2") + 20  # its compressed size
    data[at : at + 4] = (int.from_bytes(data[at : at + 4], "little") + 1).to_bytes(4, "little")
    findings = integrity.faults(Document(io.BytesIO(data), len(data)), path.name)
    assert has_errors(findings) and "runs into" in findings[0].message


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_members_are_unpacked_in_little_memory(folder, method):
    path = write_v3(folder / "a.veo.zip", Metadata(), bytes(20_000_000), compression=method)
    document = opened(path)
    tracemalloc.start()
    try:
        assert document.check_unchanged() == []
        assert tracemalloc.get_traced_memory()[1] < 8_000_000
    finally:
        tracemalloc.stop()


def test_no_byte_is_read_twice_and_content_is_read_forwards(folder):
    content = random.Random(1).randbytes(900_000)
    path = write_v3(folder / "a.veo.zip", Metadata(), content, compression=zipfile.ZIP_DEFLATED)
    reads = []

    class Watched(io.BytesIO):
        def read(self, size=-1):
            start, data = self.tell(), super().read(size)
            reads.append((start, len(data)))
            return data

    size = path.stat().st_size
    assert integrity.faults(Document(Watched(path.read_bytes()), size), path.name) == []
    assert sum(length for _, length in reads) < size + 200  # zipfile looks for its end records
    last = [start for start, _ in reads[[start for start, _ in reads].index(0) :]]
    assert last == sorted(last)


@pytest.mark.parametrize(
    ("algorithm", "expected"),
    [
        *((f"SHA{bits}withRSA", set()) for bits in (1, 224, 256, 384, 512)),
        *((name, set()) for name in ("SHA1withDSA", "SHA256withDSA", "SHA384withECDSA")),
        *((name, {"algorithm-unknown"}) for name in ("MD5withRSA", "SHA1withECDSA")),
    ],
)
def test_each_algorithm(folder, algorithm, expected):
    path = write_v3(folder / "a.veo.zip", Metadata(), b"text", by=signer(algorithm))
    assert codes(sound(path)) == expected and opened(path).check_unchanged() == []
    rezip(path, lambda m: m.update({"VEOHistory.xml": m["VEOHistory.xml"] + b" "}))
    assert codes(sound(path)) == {"signature-invalid"} | expected


def test_a_chain_without_its_root(folder):
    by = dataclasses.replace(signer(), chain=signer().chain[:1])
    path = write_v3(folder / "a.veo.zip", Metadata(), by=by)
    assert codes(sound(path)) == {"certificate-invalid"} and opened(path).check_unchanged() == []


def _second_signature(old, new):
    def change(members):
        text = members["VEOHistorySignature1.xml"].decode()
        members["VEOHistorySignature2.xml"] = swap(old, new, -1)(text).encode()

    return change


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda m: m.pop("VEOReadme.txt"), "member-missing"),
        (lambda m: m.pop("VEOHistory.xml"), "member-missing"),
        (lambda m: m.pop("documents/text.txt"), "member-missing"),
        (lambda m: m.pop("VEOHistorySignature1.xml"), "signature-missing"),
        (lambda m: m.update({"extra.txt": b""}), "content-unsigned"),
        (lambda m: m.update({"documents/text.txt": b"other"}), "content-damaged"),
        (
            lambda m: m.update({"VEOContentSignature2.xml": m["VEOHistorySignature1.xml"]}),
            "signature-invalid",
        ),
        (_second_signature("vers:Signer>", "vers:Author>"), "structure-invalid"),
        (_second_signature("SHA256withRSA", "sha256withrsa"), "algorithm-unknown"),
        (_second_signature("SHA256withRSA", "RSA"), "algorithm-unknown"),
        (_second_signature(">3.0<", ">3.1<"), "structure-irregular"),
        (_second_signature("</vers:Signer>", ""), "veo-unreadable"),
        (_second_signature("<vers:SignatureDateTime>", "<vers:SignatureDateTime>\n "), None),
        (_second_signature("</vers:SignatureDateTime>", "\n </vers:SignatureDateTime>"), None),
    ],
)
def test_changed_after_signing(folder, change, expected):
    path = veo(folder, "a.veo.zip")
    rezip(path, change)
    assert codes(sound(path)) == {expected} - {None}


def test_an_unlisted_file_needs_a_checksum_to_vouch_for_it(folder):
    path = veo(folder, "a.veo.zip")
    rezip(path, lambda m: m.update({"extra.txt": b""}))
    assert codes(opened(path).check_unchanged()) == {"content-unlisted"}
    assert codes(opened(path).check_unchanged(vouched=True)) == {"content-unsigned"}


@pytest.mark.filterwarnings("ignore:Duplicate name")
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("a.veo/documents/text.txt", {"content-unlisted"}),
        ("elsewhere/run.exe", {"content-unlisted"}),
        ("A.veo/run.exe", {"content-unlisted"}),
        ("elsewhere/", {"structure-invalid"}),
        ("a.veo/../run.exe", {"structure-invalid", "content-unsigned"}),
        ("a.veo/", set()),
    ],
)
def test_a_second_copy_or_an_entry_outside_the_folder(folder, name, expected):
    path = veo(folder, "a.veo.zip")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr(name, "")
    assert codes(sound(path)) == expected


@pytest.mark.parametrize("name", ["b.veo.zip", "A.veo.zip", "a.veo.ZIP", "a.veo"])
def test_a_renamed_veo_is_told_its_name(folder, name):
    path = veo(folder, "a.veo.zip").rename(folder / "moved").rename(folder / name)
    assert "a.veo.zip" in run("check", folder).says("veo-renamed")
    assert integrity.faults(opened(path), None) == opened(path).check_unchanged() == []


def test_a_rotten_readme_is_caught_by_its_crc(folder):
    path = veo(folder, "a.veo.zip")
    rewrite(path, "lists its files", "lists its flies")
    assert codes(sound(path)) == {"content-damaged"}
