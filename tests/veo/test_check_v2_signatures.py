"""Version 2: signatures, and the single pass that hashes and examines the bytes."""

import dataclasses
import io
import random
import re
from xml.parsers import expat

import pytest
from support import flip, rewrite, shared, swap, veo
from v2_support import checked, codes, layer, modified, onion, without, wrapped
from veo_factory import OIDS, Metadata, signer, v2_signed_object, write_v2

from mediaprep import MediaprepError
from mediaprep.base.findings import has_errors
from mediaprep.veo import integrity
from mediaprep.veo.v2 import describe
from mediaprep.veo.v2.check import Document


def unchanged(data):
    try:
        return Document(io.BytesIO(data), len(data), bytes_only=True).check_unchanged()
    except MediaprepError as error:
        return list(error.findings)


class Tape(io.BytesIO):
    """Never goes back, and gives reads of awkward lengths."""

    def __init__(self, data, lengths=(1, 2, 7, 300), first=1):
        super().__init__(data)
        self.first, self.lengths, self.generator = first, lengths, random.Random(data)

    def read(self, size=-1):
        most = self.generator.choice(self.lengths) if self.tell() else self.first
        return super().read(min(size, most))

    def seek(self, offset, whence=0):
        assert (offset, whence) == (self.tell(), 0)
        return offset


@pytest.mark.parametrize("algorithm", [name for name in OIDS if "DSA" not in name])
def test_each_algorithm(folder, algorithm):
    path = write_v2(folder / "a.veo", Metadata(), by=signer(algorithm))
    assert codes(path) == set()
    rewrite(path, "Minutes", "Minuets")
    assert codes(path) == {"signature-invalid"}


@pytest.mark.parametrize(
    "name", ["1D-2E.veo", "v2-004-gen1-F.veo", "v2-006-gen1-R.veo", "v2-subject-R.veo"]
)
def test_every_changed_byte_of_a_signed_object_is_caught(name):
    data, generator = shared(f"veos/v2/{name}").read_bytes(), random.Random(name)
    start, end = data.index(b"<vers:SignedObject"), data.rindex(b"</vers:SignedObject>") + 20
    assert not has_errors(unchanged(data))
    for _ in range(100):
        at = generator.randrange(start, generator.choice([end, start + 5000]))
        byte = generator.choice([b for b in range(256) if b != data[at] and b not in b" \t\r\n"])
        assert has_errors(unchanged(data[:at] + bytes([byte]) + data[at + 1 :])), (at, byte)


def test_tags_in_comments_and_cdata_do_not_move_the_signed_range(folder):
    decoy = "</vers:SignedObject><vers:SignedObject>"

    def edit(text):
        text = swap("<vers:Record>", f"<!-- {decoy} --><vers:Record><?note {decoy} ?>")(text)
        text = swap("<naa:Sentence>", '<naa:Sentence scheme="a>b">')(text)
        return swap("@CONTENT@", f"<![CDATA[{decoy}@CONTENT@]]>")(text)

    path = veo(folder, "a.veo", 600_000, edit)
    assert codes(path) == set()
    flip(path, -2000)
    assert codes(path) == {"signature-invalid"}


def test_earlier_layers_are_checked_in_the_same_pass():
    original = v2_signed_object(Metadata(title="Before"), "QUJD")
    revised = v2_signed_object(Metadata(), "QUJD", 2)
    for signed in (modified(revised, layer(original)), onion(layer(original, lock=True))):
        data = wrapped(signed)
        document = Document(Tape(data), len(data))
        assert not any(document.steps("a.veo")) and document.check_unchanged() == []
        assert document.describe() == describe.describe(io.BytesIO(data), len(data))
        forged = wrapped(swap("Before", "Forged")(signed))
        assert [f.message[:20] for f in checked(forged)][:1] == ["signature 1 in vers:"]
        assert unchanged(forged) == []


def test_provs_veos_take_one_pass_unless_disordered():
    for path in shared("veos/v2").iterdir():
        data = path.read_bytes()
        stream = io.BytesIO(data) if "revVEO" in path.name else Tape(data, [5000])
        document = Document(stream, len(data))
        assert document.describe() == describe.describe(io.BytesIO(data), len(data))
        assert not has_errors(document.check_unchanged())
        assert integrity.faults(document, path.name) == checked(data)


def test_content_is_well_formed_exactly_when_expat_says_so():
    pieces = [
        *(b"QUJD", b"QUJD" * 40, b"\n", b"]", b"]]>", b">", b"-", b"--", b"&", b"&amp;", b"&#0;"),
        *(b"\x00", b"\x1f", b"\x7f", b"\xc3", b"\xa9", "é".encode(), b"\xef\xbf\xbf", b"?"),
    ]
    forms = [b"%s", b"<![CDATA[%s]]>", b"<!--%s-->", b"<?a %s?>"]
    whole = wrapped(v2_signed_object(Metadata(), "QUJD@"), 1)
    generator, verdicts = random.Random(5), set()
    for _ in range(400):
        inner = b"".join(generator.choices(pieces, k=generator.randrange(4)))
        data = whole.replace(b"@", generator.choice(forms) % inner)
        try:
            sound = bool(expat.ParserCreate().Parse(data, True))
        except expat.ExpatError:
            sound = False
        stream = Tape(data, first=whole.index(b"@"))
        found = integrity.faults(Document(stream, len(data)), "a.veo")
        assert ("veo-unreadable" not in {f.code for f in found}) == sound, inner
        verdicts.add(sound)
    assert verdicts == {True, False}


def test_content_is_read_in_the_declared_encoding():
    data = wrapped(v2_signed_object(Metadata(), "@"), 1).replace(b"@", b"caf\xe9")
    assert "veo-unreadable" in codes(data)
    assert "veo-unreadable" not in codes(data.replace(b"UTF-8", b"ISO-8859-1"))


def test_damage_after_the_metadata_leaves_a_veo_describable(folder):
    data = veo(folder, "a.veo").read_bytes().replace(b"</vers:Encoding>", b"")
    document = Document(Tape(data), len(data))
    assert document.describe().title == Metadata().title
    for findings in (document.check_unchanged(), integrity.faults(document, "a.veo")):
        assert [finding.code for finding in findings] == ["veo-unreadable"]
    with pytest.raises(MediaprepError, match="does not end"):
        Document(Tape(data[:-300]), len(data) - 300)


def test_a_comment_of_any_length_may_follow(folder):
    data = veo(folder, "a.veo").read_bytes() + b"<!-- " + b"a & b " * 2_000_000 + b"-->"
    assert checked(data) == unchanged(data) == []


def _in_lock(change):
    def edit(text):
        head, mark, lock = text.partition("<vers:LockSignatureBlock")
        return head + mark + change(lock)

    return edit


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (_in_lock(swap("1.1.11", "1.1.13")), {"lock-signature-invalid"}),
        (_in_lock(swap('="Revision-1', '="Revision-2')), {"lock-signature-unmatched"}),
        (without("vers:LockSignatureBlock"), {"metadata-missing"}),
        (without("vers:SignatureBlock"), {"signature-missing"}),
        (swap("1.1.11", "1.1.99"), {"algorithm-unknown"}),
        (swap("1.2.840.113549.1.1.11", "SHA256withRSA"), {"metadata-invalid"}),
        (swap("1.1.11", "1.1<!-- -->.11"), {"ingest-refuses"}),
        (swap("<vers:Certificate>MII", "<vers:Certificate>!II"), {"certificate-invalid"}),
        (swap("vers:Certificate>", "vers:SignersCertificate>", -1), set()),
        (swap("pros99007.htm", "pros99007.itm"), {"structure-irregular"}),
        (swap("\n", "\r\n\t  ", -1), set()),
        (
            lambda text: re.sub(r"\bvers(?=[:=])", "v", text),
            {"signature-invalid", "structure-invalid"},
        ),
    ],
)
def test_changed_after_signing(folder, edit, expected):
    assert codes(edit(veo(folder, "a.veo").read_text("utf-8")).encode()) == expected


def test_certificate_chains(folder):
    by = signer()
    own, root = by.chain
    with_md2 = own.replace(bytes.fromhex("2a864886f70d01010b"), bytes.fromhex("2a864886f70d010102"))
    for chain, expected in (
        ((own, signer("SHA384withECDSA").chain[0]), {"certificate-invalid"}),
        ((own, root[:-1] + bytes([root[-1] ^ 1])), {"certificate-invalid"}),
        ((with_md2, root), {"certificate-unchecked"}),
        ((with_md2[:-300] + own[-300:], root), {"certificate-invalid"}),  # it names two algorithms
        ((own,), {"certificate-invalid"}),
    ):
        path = write_v2(folder / "a.veo", Metadata(), by=dataclasses.replace(by, chain=chain))
        assert codes(path) == expected
    assert unchanged(path.read_bytes()) == []  # a missing root says nothing of the bytes
