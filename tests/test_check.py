"""`check`: signatures, hashes and metadata rules."""

import dataclasses
import io
import random
import re
import zipfile

import pytest
from support import OK, SAMPLES, flip, rewrite, rezip, run, shared, swap, text_run, tool, veo
from veo_factory import (
    OIDS,
    Metadata,
    signer,
    tag,
    v2_object,
    v2_signatures,
    v2_signed_object,
    v3_package,
    write_v2,
    write_v3,
)

from mediaprep import MediaprepError
from mediaprep.findings import has_errors
from mediaprep.veo.integrity import check_unchanged

XML_PACKAGE = (
    "<vers:MetadataPackage><vers:MetadataSchemaIdentifier>https://example.org/s"
    "</vers:MetadataSchemaIdentifier><vers:MetadataSyntaxIdentifier>https://www.w3.org/TR/xml/"
    "</vers:MetadataSyntaxIdentifier>{}</vers:MetadataPackage>"
)


def without(name):
    def edit(text):
        edited, found = re.subn(rf"<{name}[ >].*?</{name}>", "", text, count=1, flags=re.S)
        assert found
        return edited

    return edit


def adding(xml):
    return swap("</vers:MetadataPackage>", "</vers:MetadataPackage>" + XML_PACKAGE.format(xml))


def codes(folder):
    return {finding["code"] for finding in run("check", folder)["findings"]} - {"file-veo-absent"}


def is_caught(data):
    try:
        return has_errors(check_unchanged(io.BytesIO(data), len(data)))
    except MediaprepError:
        return True


def test_verdicts_agree_with_provs_checkers():
    answer = run("check", shared("veos"))
    failed = {f["file"] for f in answer["findings"] if f["severity"] == "error"}
    assert failed == {"v2-004-gen1-F.veo", "v2-007-revVEO-F.veo"}
    assert answer.files("lock-signature-unmatched") == ["v2-004-gen1-F.veo"]
    assert set(answer.files("structure-irregular")) == {"v2-007-revVEO-F.veo"}
    assert len(answer.files("metadata-outdated")) == 4 and not answer.found("signature-invalid")


def test_the_samples_are_sound_and_no_virus_scan_is_claimed():
    result = text_run("check", SAMPLES, "--strict")
    assert result.exit_code == 0 and "no virus scan" in result.stdout
    tool("xmllint", "--noout", "--dtdvalid", shared("specs/vers2.dtd"), *SAMPLES.glob("*.veo"))


def test_a_record_without_its_file(records):
    for name in ("09-0114-file.veo", "24-0008-file.veo.zip"):
        (records / name).unlink()
    answer = run("check", records)
    assert answer.outcome == OK and len(answer.files("file-veo-absent")) == 5


@pytest.mark.parametrize("algorithm", [*OIDS, "SHA384withECDSA"])
def test_each_algorithm(folder, algorithm):
    write_v3(folder / "a.veo.zip", Metadata(record="1"), b"text", by=signer(algorithm))
    if algorithm in OIDS:
        write_v2(folder / "a.veo", Metadata(record="2"), b"text", by=signer(algorithm))
    assert codes(folder) == set()
    rezip(folder / "a.veo.zip", lambda m: m.update({"VEOHistory.xml": m["VEOHistory.xml"] + b" "}))
    assert codes(folder) == {"signature-invalid"}


@pytest.mark.parametrize(
    "name", ["1D-2E.veo", "v2-004-gen1-F.veo", "v2-006-gen1-R.veo", "v2-subject-R.veo"]
)
def test_every_changed_byte_of_a_signed_object_is_caught(name):
    data, generator = shared(f"veos/v2/{name}").read_bytes(), random.Random(name)
    start, end = data.index(b"<vers:SignedObject"), data.rindex(b"</vers:SignedObject>") + 20
    assert not is_caught(data)
    for _ in range(100):
        at = generator.randrange(start, generator.choice([end, start + 5000]))
        byte = generator.choice([b for b in range(256) if b != data[at] and b not in b" \t\r\n"])
        assert is_caught(data[:at] + bytes([byte]) + data[at + 1 :]), (at, byte)


def test_every_changed_byte_of_version_3_content_or_metadata_is_caught(tmp_path):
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
        assert is_caught(path.read_bytes())


def test_tags_in_comments_and_cdata_do_not_move_the_signed_range(folder):
    decoy = "</vers:SignedObject><vers:SignedObject>"

    def edit(text):
        text = swap("<vers:Record>", f"<!-- {decoy} --><vers:Record><?note {decoy} ?>")(text)
        text = swap('"2.0">', '"2.0" note="a>b">')(text)
        return swap("@CONTENT@", f"<![CDATA[{decoy}@CONTENT@]]>")(text)

    path = veo(folder, "a.veo", 600_000, edit)
    assert codes(folder) == set()
    flip(path, -2000)
    assert codes(folder) == {"signature-invalid"}


def test_an_earlier_layer_is_checked_too(folder):
    def modified(tamper):
        original = v2_signed_object(Metadata(title="Before"), "QUJD")
        signatures = v2_signatures([original.encode()], signer("SHA1withRSA"), lock=False)
        inner = tag(
            "vers:ModifiedVEO",
            tag("vers:DateTimeModified", "2024"),
            tag("vers:RevisedVEO", v2_signed_object(Metadata(), "QUJD")),
            tag("vers:OriginalVEO", tag("vers:Version", "2.0"), signatures, tamper(original)),
        )
        return lambda text: v2_object("Modified VEO", "2024", inner)

    veo(folder, "a.veo", edit=modified(str))
    assert codes(folder) == set()
    veo(folder, "a.veo", edit=modified(swap("Before", "Forged")))
    assert "OriginalVEO" in run("check", folder).says("signature-invalid")


def _in_lock(change):
    def edit(text):
        head, mark, lock = text.partition("<vers:LockSignatureBlock")
        return head + mark + change(lock)

    return edit


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (swap("Minutes", "Minuets"), {"signature-invalid"}),
        (_in_lock(swap("1.1.11", "1.1.13")), {"lock-signature-invalid"}),
        (_in_lock(swap('="Revision-1', '="Revision-2')), {"lock-signature-unmatched"}),
        (without("vers:LockSignatureBlock"), {"metadata-missing"}),
        (without("vers:SignatureBlock"), {"signature-missing"}),
        (swap("1.1.11", "1.1.99"), {"algorithm-unknown"}),
        (swap("<vers:Certificate>MII", "<vers:Certificate>!II"), {"certificate-invalid"}),
        (swap("vers:Certificate>", "vers:SignersCertificate>", -1), set()),
    ],
)
def test_version_2_changed_after_signing(folder, edit, expected):
    path = veo(folder, "a.veo")
    path.write_text(edit(path.read_text()))
    assert codes(folder) == expected


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (without("naa:Disposal"), {"metadata-missing"}),
        (without("vers:AgencyIdentifier"), {"metadata-missing"}),
        (without("vers:VERSRecordIdentifier"), {"metadata-missing"}),
        (without("vers:Encoding"), {"metadata-missing"}),
        (swap(">Permanent<", "> <"), {"metadata-missing"}),
        (
            swap("Registered>2024-03-06T15:10:04+11:00", "Registered>6/3/2024"),
            {"metadata-doubtful"},
        ),
        (
            swap("<naa:Agent>", "<naa:Language>en</naa:Language><naa:Agent>"),
            {"structure-irregular"},
        ),
        (swap("@CONTENT@", "@CONTENT@ & "), {"veo-unreadable"}),
    ],
)
def test_version_2_made_wrongly(folder, edit, expected):
    veo(folder, "a.veo", edit=edit)
    assert codes(folder) == expected


def test_a_changed_namespace_which_no_signature_covers(folder):
    rewrite(veo(folder, "a.veo"), "pros99007.htm", "pros99007.itm")
    assert codes(folder) == {"structure-irregular"}


def test_certificate_chains(folder):
    by = signer()
    own, root = by.chain
    with_md2 = own.replace(bytes.fromhex("2a864886f70d01010b"), bytes.fromhex("2a864886f70d010102"))
    for chain, expected in (
        ((own,), set()),
        ((own, signer("SHA384withECDSA").chain[0]), {"certificate-invalid"}),
        ((own, root[:-1] + bytes([root[-1] ^ 1])), {"certificate-invalid"}),
        ((with_md2, root), {"certificate-unchecked"}),
        ((with_md2[:-300] + own[-300:], root), {"certificate-invalid"}),  # it names two algorithms
    ):
        write_v2(folder / "a.veo", Metadata(), by=dataclasses.replace(by, chain=chain))
        assert codes(folder) == expected


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda m: m.pop("VEOReadme.txt"), "member-missing"),
        (lambda m: m.pop("documents/text.txt"), "member-missing"),
        (lambda m: m.pop("VEOHistorySignature1.xml"), "signature-missing"),
        (lambda m: m.update({"extra.txt": b""}), "content-unlisted"),
        (lambda m: m.update({"documents/text.txt": b"other"}), "content-damaged"),
        (
            lambda m: m.update({"VEOContentSignature2.xml": m["VEOHistorySignature1.xml"]}),
            "signature-invalid",
        ),
    ],
)
def test_version_3_changed_after_signing(folder, change, expected):
    rezip(veo(folder, "a.veo.zip"), change)
    assert codes(folder) == {expected}


@pytest.mark.filterwarnings("ignore:Duplicate name")
@pytest.mark.parametrize("name", ["a.veo/documents/text.txt", "elsewhere/run.exe"])
def test_a_second_copy_or_a_file_outside_the_folder(folder, name):
    with zipfile.ZipFile(veo(folder, "a.veo.zip"), "a") as archive:
        archive.writestr(name, "other")
    assert codes(folder) == {"content-unlisted"}


def test_a_rotten_readme_is_caught_by_its_crc(folder):
    rewrite(veo(folder, "a.veo.zip"), "lists its files", "lists its flies")
    assert codes(folder) == {"content-damaged"}


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (without("anzs5478:Category"), "metadata-missing"),
        (without("anzs5478:DateRange"), "metadata-missing"),
        (without("anzs5478:Disposal"), "metadata-missing"),
        (without("anzs5478:DisposalClassID"), "metadata-missing"),
        (
            lambda t: without("anzs5478:DisposalClassID")(
                t.replace("PROS 07/01", "No Disposal Coverage")
            ),
            None,
        ),
        (without("anzs5478:RelatedEntity"), "metadata-missing"),
        (without("anzs5478:AssignedEntityID"), "metadata-missing"),
        (without("vers:MetadataSyntaxIdentifier"), "metadata-missing"),
        (
            swap(">1</anzs5478:RelationshipRole", ">3</anzs5478:RelationshipRole"),
            "metadata-invalid",
        ),
        (swap("2024-03-06T15:10:04+11:00", "2024-02-30"), "metadata-invalid"),
        (swap("15:10:04+11:00", "15:10:04"), "metadata-invalid"),
        (swap("15:10:04+", "15:10:04.5+"), "metadata-invalid"),
        (swap("2024-03-06T15:10:04+11:00", "2024-03"), None),
        (swap('about="https://', 'about="not a uri '), "metadata-invalid"),
        (swap("rdf:about=", "rdf:nodeID="), "metadata-missing"),
        (swap("VPRS13181/", "VPRSTRIAL/"), "metadata-doubtful"),
        (swap("rdf-syntax-ns#</", "other</"), "metadata-invalid"),
        (
            swap(
                "</rdf:Description>",
                '<anzs5478:Record rdf:parseType="Resource"/></rdf:Description>',
            ),
            "metadata-invalid",
        ),
        (swap(">SHA-256<", ">CRC32<"), "algorithm-unknown"),
        (adding("<vers:UseFor>Filtering</vers:UseFor><Colour>red</Colour>"), None),
        (adding("<vers:UseFor/>"), "metadata-invalid"),
        (
            adding(
                "<vers:ContextPath><vers:ContextPathDomain>BCS</vers:ContextPathDomain></vers:ContextPath>"
            ),
            "metadata-missing",
        ),
        (adding("<vers:Colour>red</vers:Colour>"), "metadata-doubtful"),
        (
            swap("</vers:VEOContent>", "<vers:InformationObject/></vers:VEOContent>"),
            "metadata-outdated",
        ),
    ],
)
def test_version_3_metadata_rules(folder, edit, expected):
    veo(folder, "a.veo.zip", edit=edit)
    assert codes(folder) == {expected} - {None}


@pytest.mark.parametrize(
    ("properties", "errors"),
    [
        ('d:creator="C" d:date="2007-07-16T19:20+10:00"', set()),
        ('d:date="2007"', {"metadata-missing"}),
        ('d:creator="C"', {"metadata-missing"}),
        ('d:creator="C" d:date="1/2/2007"', {"metadata-invalid"}),
    ],
)
def test_agls_rules(folder, properties, errors):
    rdf = f'<rdf:Description rdf:about="u:x" d:title="T" d:identifier="I" {properties}/>'
    package = v3_package(
        "http://prov.vic.gov.au/vers/schema/AGLS", rdf, 'xmlns:d="http://purl.org/dc/terms/"'
    )
    write_v3(folder / "a.veo.zip", Metadata(), package=package)
    answer = run("check", folder)
    assert (answer.errors, answer.warnings) == (errors, {"metadata-outdated"})
