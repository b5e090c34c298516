"""What exporters get wrong or do oddly, and failures in examining one VEO of many."""

import base64
import dataclasses
import datetime
import errno
import io
import re
import ssl

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding
from support import DETAILS, OK, build, rewrite, run, swap, veo
from veo_factory import Metadata, as5478_package, signer, tag, v3_package, write_v2, write_v3

from mediaprep import check_set, show_veo
from mediaprep.veo import extensions, integrity, signing
from mediaprep.veo.read import CHECK_ALL, read_set
from mediaprep.veo.v2 import describe as v2_describe
from mediaprep.veo.v2 import particulars as v2_particulars
from mediaprep.veo.v3 import describe as v3_describe

BOTH = pytest.mark.parametrize("name", ["a.veo", "a.veo.zip"])
AGLS = "http://prov.vic.gov.au/vers/schema/AGLS"
AGLS_VICTORIA = (
    "http://www.vic.gov.au/blog/wp-content/uploads/2013/11/AGLS-Victoria-2011-V4-Final-2011.pdf"
)


def miswritten(path):
    """The message of the VEO's one error, whose advice must be to tell the vendor."""
    [error] = [f for f in check_set(path).findings if f.severity == "error"]
    assert (error.code, error.file) == ("veo-miswritten", path.name)
    assert "export" not in error.advice.lower() and "supports the system" in error.advice
    return error.message


@BOTH
@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("&#55357;&#56832;", "\U0001f600"),
        ("&#xD83D;&#xde00;", "\U0001f600"),
        ("&#55357;", "\ufffd"),
    ],
)
def test_an_emoji_in_halves_fails_only_its_own_veo(folder, name, written, shown):
    path = veo(folder, name, title="Party HERE", edit=swap("HERE", written))
    veo(folder, "b.veo")
    assert "in halves" in miswritten(path)
    checked = check_set(folder)
    assert [(f.name, f.title) for f in checked.faulty_records()] == [(name, f"Party {shown}")]
    assert [each.name for each in checked.veos] == ["b.veo"]
    assert run("show", path).outcome == (1, {"veo-miswritten"})


@pytest.mark.parametrize("label", ["utf-16", "Unicode", "ANSI", "US-ASCII"])
def test_a_wrong_encoding_label_is_named(folder, label):
    path = veo(folder, "a.veo", title="Café")
    rewrite(path, "UTF-8", label)
    assert f"'{label}'" in miswritten(path)
    path = veo(folder, "a.veo.zip", title="Café", edit=swap("UTF-8", label))
    assert f"'{label}'" in miswritten(path)


def test_damage_is_not_blamed_on_a_label_that_fits(folder):
    path = veo(folder, "a.veo")
    rewrite(path, "UTF-8", "ISO-8859-1")
    rewrite(path, "</naa:Agent>", "")
    assert run("check", path).outcome == (1, {"veo-unreadable"})


def hash_as(spell):
    def respelt(found):
        return spell(base64.b64decode(found[0]))

    return lambda text: re.sub("(?<=<vers:HashValue>)[^<]+", respelt, text)


@pytest.mark.parametrize(
    "spell",
    [
        bytes.hex,
        lambda digest: digest.hex("-").upper(),
        lambda digest: base64.b64encode(digest.hex().encode()).decode(),
    ],
)
def test_a_hash_in_hexadecimal_is_the_exporters_fault_and_no_damage(folder, spell):
    path = veo(folder, "a.veo.zip", edit=hash_as(spell))
    assert "hexadecimal" in miswritten(path)
    data = path.read_bytes()
    assert [f.code for f in integrity.check_unchanged(io.BytesIO(data), len(data))] == [
        "veo-flawed"
    ]


def test_a_wrong_hash_in_hexadecimal_is_still_damage(folder):
    path = veo(folder, "a.veo.zip", edit=hash_as(lambda digest: digest[::-1].hex()))
    assert run("check", path).outcome == (1, {"content-damaged"})


def signed_with(path, chain):
    write = write_v3 if path.suffix == ".zip" else write_v2
    return write(path, Metadata(), b"text", by=dataclasses.replace(signer(), chain=tuple(chain)))


@BOTH
@pytest.mark.parametrize(
    ("save", "errors"),
    [
        (str, set()),
        (lambda pem: "Bag Attributes\r\n" + pem.replace("\n", "\r\n"), set()),
        (lambda pem: pem.partition("-----END")[0], {"certificate-invalid"}),
        (lambda pem: "\ufeff" + pem, {"certificate-invalid"}),
    ],
)
def test_a_certificate_may_be_a_pem_file(folder, name, save, errors):
    chain = (save(ssl.DER_cert_to_PEM_cert(one)).encode() for one in signer().chain)
    path = signed_with(folder / name, chain)
    assert run("check", path).errors == errors
    assert bool(show_veo(path).signatures[0].certificate) == (not errors)


def self_signed(oid, value, critical):
    key, name = signer().key, x509.Name.from_rfc4514_string("CN=Example")
    start = datetime.datetime(2020, 1, 1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, start, start)
    extension = x509.UnrecognizedExtension(x509.ObjectIdentifier(oid), value)
    signed = builder.add_extension(extension, critical).sign(key, hashes.SHA256())
    return signed.public_bytes(Encoding.DER)


@BOTH
@pytest.mark.parametrize(
    ("oid", "value", "critical", "is_refused"),
    [
        ("2.5.29.19", b"junk", True, True),
        ("2.5.29.19", b"junk", False, False),
        ("2.5.29.19", b"\x30\x03\x01\x01\xff", True, False),
        ("2.5.29.15", b"\x05\x00", True, True),
        ("2.5.29.15", b"\x03\x02\x05\xa0", True, False),
        ("2.5.29.16", b"\x30\x05\x80\x03now", True, True),
        ("2.5.29.17", b"\x30\x00", True, True),
        ("2.5.29.17", b"\x30\x05\x86\x03a/b", True, True),
        ("2.5.29.17", b"\x30\x05\x86\x03a:b", True, False),
        ("2.5.29.37", b"\x30\x04\x06\x02\x80\x01", True, True),
        ("1.2.3.4", b"junk", True, False),
    ],
)
def test_only_a_known_critical_extension_must_be_well_formed(
    folder, name, oid, value, critical, is_refused
):
    answer = run("check", signed_with(folder / name, [self_signed(oid, value, critical)]))
    assert answer.outcome == ((1, {"certificate-invalid"}) if is_refused else OK)
    assert ("critical extension" in answer.says("certificate-invalid")) == is_refused


def test_an_extension_may_not_come_twice():
    extension = bytes.fromhex("3007 06012a 04020500")
    assert extensions.fault([b"\xa3\x0b\x30\x09" + extension]) is None
    assert "twice" in extensions.fault([b"\xa3\x14\x30\x12" + extension * 2])


def as5478(category):
    return as5478_package(Metadata()).replace(">Item<", f">{category}<")


def agls(schema):
    values = {"creator": "C", "title": "T", "identifier": "I", "date": "2007"}
    inner = (tag(f"dcterms:{name}", value) for name, value in values.items())
    described = tag("rdf:Description", *inner, attributes='rdf:about="urn:x:1"')
    return v3_package(schema, described, 'xmlns:dcterms="http://purl.org/dc/terms/"')


@pytest.mark.parametrize(
    ("package", "words"),
    [
        (as5478("Document"), "Category is 'Document'"),
        (as5478("Item").replace("ANZS5478<", "anzs5478<"), "unknown schema identifier"),
        (agls(AGLS_VICTORIA), "AGLS package"),
        (agls(f"{AGLS}#"), "AGLS package"),
        (as5478("ITEM"), None),
        (as5478("File"), None),
        (agls(AGLS), None),
        (as5478("Series") + agls(AGLS), None),
        (agls(AGLS_VICTORIA) + as5478("Item"), None),
    ],
    ids=range(9),
)
def test_a_veo_that_prov_would_catalogue_without_its_identifier(folder, package, words):
    answer = run("check", write_v3(folder / "a.veo.zip", Metadata(), b"text", package=package))
    assert answer.outcome == OK
    said = answer.says("metadata-uncatalogued")
    assert (words in said and '"Record"' in said) if words else not said


@pytest.fixture
def failing(monkeypatch):
    """Make describing a VEO with the title 'Cursed' raise the given exception."""

    def install(error):
        def cursed(describe):
            def describe_or_fail(root):
                if (about := describe(root)).title == "Cursed":
                    raise error
                return about

            return describe_or_fail

        for module, name in ((v2_describe, "describe_root"), (v3_describe, "describe_content")):
            monkeypatch.setattr(module, name, cursed(getattr(module, name)))

    return install


@BOTH
def test_an_unforeseen_failure_is_an_error_on_that_veo_alone(folder, out, name, failing):
    path = veo(folder, name, title="Cursed")
    veo(folder, "b.veo")
    failing(KeyError("surprise"))
    answer = run("check", folder)
    assert answer.outcome == (1, {"veo-unexamined"}) and answer["rejected"] == [name]
    assert "surprise" in answer.says("veo-unexamined")
    assert run("show", path).outcome == (1, {"veo-unexamined"})
    assert run("manifest", folder, "--electronic", *DETAILS).errors >= {"veo-unexamined"}
    assert build(folder, out, "--leave-out", "list.txt")["left_out"] == [name]


@BOTH
def test_a_failure_in_the_checks_is_never_a_pass(folder, name, monkeypatch):
    data = veo(folder, name).read_bytes()
    monkeypatch.setattr(signing, "check", lambda *arguments: 1 / 0)
    assert run("check", folder).outcome == (1, {"veo-unexamined"})
    found = integrity.check_sound(io.BytesIO(data), len(data), name)
    assert [finding.code for finding in found] == ["veo-unexamined"]


def test_show_says_when_it_could_not_list_the_documents(folder, monkeypatch):
    monkeypatch.setattr(v2_particulars, "safely_named", lambda documents: 1 / 0)
    assert run("show", veo(folder, "a.veo")).outcome == (1, {"veo-unexamined"})


@BOTH
@pytest.mark.parametrize("error", [MemoryError(), OSError(errno.ENOSPC, "No space")], ids=repr)
def test_our_own_trouble_is_no_verdict_on_the_veo(folder, name, error, failing):
    data = veo(folder, name, title="Cursed").read_bytes()
    failing(error)
    with pytest.raises(type(error)):
        integrity.parse(io.BytesIO(data), len(data), bytes_only=True).describe()


def test_only_check_goes_on_when_memory_runs_out(folder, failing):
    veo(folder, "a.veo", title="Cursed")
    veo(folder, "b.veo")
    failing(MemoryError())
    answer = run("check", folder)
    assert answer.outcome == (3, {"out-of-memory"}) and not answer["rejected"]
    assert answer.files("out-of-memory") == ["a.veo"]
    assert answer.files("file-veo-absent") == ["b.veo"]
    with pytest.raises(MemoryError):
        read_set(folder, check_up_to=CHECK_ALL)
