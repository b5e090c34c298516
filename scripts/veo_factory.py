"""Make signed VEOs of both versions, for the samples, the tests and the benchmark.

Nothing here uses mediaprep, so that it can't share mediaprep's mistakes.
"""

import base64
import datetime
import hashlib
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias
from urllib.parse import quote
from xml.sax.saxutils import escape

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa, utils
from cryptography.hazmat.primitives.serialization import Encoding

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric import dsa

Key: TypeAlias = "rsa.RSAPrivateKey | dsa.DSAPrivateKey | ec.EllipticCurvePrivateKey"
Content = Callable[[], Iterable[bytes]]  # called once for each pass
Edit = Callable[[str], str]

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n'
V2_NAMESPACES = (
    'xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm" '
    'xmlns:naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html"'
)
V3_NAMESPACE = 'xmlns:vers="http://www.prov.vic.gov.au/VERS"'
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
AS5478 = "http://www.prov.vic.gov.au/vers/schema/ANZS5478"
OIDS = {
    "MD5withRSA": "1.2.840.113549.1.1.4",
    "SHA1withRSA": "1.2.840.113549.1.1.5",
    "SHA256withRSA": "1.2.840.113549.1.1.11",
    "SHA384withRSA": "1.2.840.113549.1.1.12",
    "SHA512withRSA": "1.2.840.113549.1.1.13",
    "SHA1withDSA": "1.2.840.10040.4.3",
}
AGENCY_NAME = "Example Water Authority"
_CONTENT_MARK = "@CONTENT@"


@dataclass(frozen=True)
class Metadata:
    file: str = "24/0001"
    record: str | None = "24/0001-01"  # None makes a File VEO
    title: str = "Minutes of the drainage committee"
    date: str = "2024-03-06T15:10:04+11:00"
    closed: str | None = None  # PROV takes no open Version 2 File VEO, so that falls back on `date`
    function: tuple[str, str] = ("Drainage", "Planning")
    agency: str = "2876"
    series: str = "13181"


@dataclass(frozen=True)
class Signer:
    algorithm: str
    key: Key
    chain: tuple[bytes, ...]

    @property
    def hash(self) -> str:
        return self.algorithm.partition("with")[0].lower()

    def sign(self, digest: bytes) -> str:
        prehashed = utils.Prehashed(getattr(hashes, self.hash.upper())())
        if isinstance(self.key, rsa.RSAPrivateKey):
            signature = self.key.sign(digest, padding.PKCS1v15(), prehashed)
        elif isinstance(self.key, ec.EllipticCurvePrivateKey):
            signature = self.key.sign(digest, ec.ECDSA(prehashed))
        else:
            signature = self.key.sign(digest, prehashed)
        return base64.encodebytes(signature).decode()

    def certificates(self) -> str:
        return "".join(tag("vers:Certificate", base64.encodebytes(c).decode()) for c in self.chain)


@cache
def _key(kind: str, owner: str) -> Key:
    if kind == "RSA":
        return rsa.generate_private_key(65537, 2048)
    if kind == "DSA":
        from cryptography.hazmat.primitives.asymmetric import dsa  # deprecated, so only on demand

        return dsa.generate_private_key(1024)
    return ec.generate_private_key(ec.SECP384R1())


@cache
def signer(algorithm: str = "SHA256withRSA") -> Signer:
    """A throwaway key, certified by a throwaway authority."""
    authority, key = _key("RSA", "authority"), _key(algorithm.partition("with")[2], "signer")

    def certificate(subject: str, holder: Key) -> bytes:
        builder = x509.CertificateBuilder(
            issuer_name=x509.Name.from_rfc4514_string("CN=Example authority"),
            subject_name=x509.Name.from_rfc4514_string(f"CN={subject}"),
            public_key=holder.public_key(),
            serial_number=x509.random_serial_number(),
            not_valid_before=datetime.datetime(2020, 1, 1),
            not_valid_after=datetime.datetime(2025, 1, 1),
        )
        return builder.sign(authority, hashes.SHA256()).public_bytes(Encoding.DER)

    chain = (certificate(AGENCY_NAME, key), certificate("Example authority", authority))
    return Signer(algorithm, key, chain)


def tag(name: str, *inner: str, attributes: str = "") -> str:
    return f"<{name}{' ' if attributes else ''}{attributes}>{''.join(inner)}</{name}>\n"


def _fields(prefix: str, **values: str | None) -> str:
    return "".join(tag(f"{prefix}:{name}", escape(v)) for name, v in values.items() if v)


def _texts(**values: str | None) -> str:
    return "".join(tag(f"vers:{name}", _fields("vers", Text=v)) for name, v in values.items() if v)


def _v2_metadata(m: Metadata) -> str:
    dates = _fields(
        "naa", DateTimeCreated=m.date, DateTimeTransacted=m.date, DateTimeRegistered=m.date
    )
    event = _fields("naa", EventDateTime=m.date, EventType="Created", EventDescription="Registered")
    rights = _fields(
        "naa",
        SecurityClassification="Unclassified",
        AccessStatus="Not for Release",
        UsageCondition="Copyright State of Victoria",
    )
    identifier = _texts(
        AgencyIdentifier=m.agency,
        SeriesIdentifier=m.series,
        FileIdentifier=m.file,
        VERSRecordIdentifier=m.record,
    )
    function = _fields("naa", FunctionDescriptor=m.function[0], ActivityDescriptor=m.function[1])
    closed = "" if m.record else _fields("vers", DateTimeClosed=m.closed or m.date)
    return tag(
        "vers:RecordMetadata" if m.record else "vers:FileMetadata",
        tag("naa:Agent", _fields("naa", AgentType="Creator", CorporateName=AGENCY_NAME)),
        tag("naa:RightsManagement", rights),
        tag(
            "naa:Title",
            _fields("naa", SchemeType="Free text", SchemeName="None", TitleWords=m.title),
        ),
        tag("naa:Function", function),
        tag("naa:Date" if m.record else "vers:Date", dates, closed),
        _fields("naa", AggregationLevel="Item" if m.record else "File"),
        tag("naa:ManagementHistory", tag("vers:ManagementEvent", event)),
        tag(
            "naa:Disposal", _fields("naa", DisposalAuthorisation="PROS 07/01", Sentence="Permanent")
        ),
        tag("vers:VEOIdentifier", identifier),
    )


def v2_object(kind: str, date: str, inner: str) -> str:
    about = _fields(
        "vers", ObjectType=kind, ObjectTypeDescription=f"A {kind}", ObjectCreationDate=date
    )
    parts = (tag("vers:ObjectMetadata", about), tag("vers:ObjectContent", inner))
    return tag("vers:SignedObject", *parts, attributes='vers:VEOVersion="2.0"')


def v2_signed_object(m: Metadata, data: str = _CONTENT_MARK, revision: int = 1) -> str:
    if not m.record:
        return v2_object("File", m.date, tag("vers:File", _v2_metadata(m)))
    about = _texts(
        DocumentAgent=AGENCY_NAME, DocumentTitle=m.title, DocumentDate=m.date, DocumentSource="Text"
    )
    rendering = _texts(RenderingText="Decode the Base64") + _fields(
        "vers", RenderingKeywords="'.b64; .txt'"
    )
    encoding = tag(
        "vers:EncodingMetadata", _texts(FileEncoding="Base64"), tag("vers:FileRendering", rendering)
    )
    name = f"Revision-{revision}-Document-1"
    held = tag(
        "vers:DocumentData", "\n", data, attributes=f'vers:id="{name}-Encoding-1-DocumentData"'
    )
    document = tag(
        "vers:Document",
        tag("vers:DocumentMetadata", about),
        tag("vers:Encoding", encoding, held, attributes=f'vers:id="{name}-Encoding-1"'),
        attributes=f'vers:id="{name}"',
    )
    return v2_object("Record", m.date, tag("vers:Record", _v2_metadata(m), document))


def _v2_digest(by: Signer, parts: Iterable[bytes]) -> bytes:
    digest = hashlib.new(by.hash)
    for part in parts:
        digest.update(part.translate(None, b" \t\r\n"))
    return digest.digest()


def v2_signatures(signed: Iterable[bytes], by: Signer, lock: bool = True, revision: int = 1) -> str:
    def block(name: str, attribute: str, signature: str) -> str:
        algorithm = _fields("vers", SignatureAlgorithmIdentifier=OIDS[by.algorithm])
        return tag(
            name,
            _fields("vers", SignatureFormatDescription=by.algorithm),
            tag("vers:SignatureAlgorithm", algorithm),
            _fields("vers", Signature=signature),
            tag("vers:CertificateBlock", by.certificates()),
            attributes=f'vers:{attribute}="Revision-{revision}-Signature-1"',
        )

    main = by.sign(_v2_digest(by, signed))
    blocks = block("vers:SignatureBlock", "id", main)
    if lock:
        locking = by.sign(_v2_digest(by, [main.encode()]))
        blocks += block("vers:LockSignatureBlock", "signsSignatureBlock", locking)
    return blocks


def write_v2(
    path: Path,
    metadata: Metadata,
    content: bytes | Content = b"text",
    *,
    by: Signer | None = None,
    edit: Edit = str,
) -> Path:
    """`edit` changes the signed object before it is signed. Chunks must be multiples of 3 bytes."""
    before, mark, after = edit(v2_signed_object(metadata)).partition(_CONTENT_MARK)

    def signed() -> Iterator[bytes]:
        yield before.encode()
        yield from map(base64.encodebytes, _chunks(content) if mark else ())
        yield after.encode()

    head = (
        f'{DECLARATION}<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">\n'
        f"<vers:VERSEncapsulatedObject {V2_NAMESPACES}>\n"
        + _texts(VEOFormatDescription="A VERS Encapsulated Object, Version 2")
        + _fields("vers", Version="2.0")
        + v2_signatures(signed(), by or signer())
    )
    with open(path, "wb") as file:
        file.write(head.encode())
        file.writelines(signed())
        file.write(b"</vers:VERSEncapsulatedObject>\n")
    return path


def _chunks(content: bytes | Content) -> Iterable[bytes]:
    return [content] if isinstance(content, bytes) else content()


def _resource(name: str, *inner: str) -> str:
    return tag(f"anzs5478:{name}", *inner, attributes='rdf:parseType="Resource"')


def _values(datatype: str = "string", **values: str | None) -> str:
    typed = f'rdf:datatype="xs:{datatype}"'
    return "".join(
        tag(f"anzs5478:{n}", escape(v), attributes=typed) for n, v in values.items() if v
    )


def _entity(kind: str, category: str, identifier: str, name: str, m: Metadata) -> str:
    return (
        _values(EntityType=kind, Category=category)
        + _resource("Identifier", _values(IdentifierString=identifier))
        + _resource("Name", _values(NameWords=name))
        + _resource("DateRange", _values("dateTime", StartDate=m.date, EndDate=m.closed))
    )


def v3_package(schema: str, rdf: str, namespaces: str = f'xmlns:anzs5478="{AS5478}"') -> str:
    return tag(
        "vers:MetadataPackage",
        _fields("vers", MetadataSchemaIdentifier=schema, MetadataSyntaxIdentifier=RDF),
        tag("rdf:RDF", rdf, attributes=f'xmlns:rdf="{RDF}" {namespaces}'),
    )


def as5478_package(m: Metadata) -> str:
    identifier = m.record or m.file
    contained = _resource(
        "Relationship",
        _entity("Relationship", "Provenance Relationship", f"{identifier}-R1", "Contains", m),
        _resource("RelatedEntity", _values(AssignedEntityID=m.file, RelationshipRole="1")),
    )
    disposal = _values(
        RetentionAndDisposalAuthority="PROS 07/01",
        DisposalClassID="7.4.1",
        DisposalAction="Retain as State Archives",
    )
    rights = _values(
        RightsStatement="Copyright State of Victoria", RightsType="Copyright", RightsStatus="Open"
    )
    record = _resource(
        "Record",
        _entity("Record", "Item" if m.record else "File", identifier, m.title, m),
        _resource("Rights", rights),
        *(_resource("Keyword", _values(KeywordTerm=term)) for term in m.function),
        _resource("Disposal", disposal),
        contained if m.record else "",
    )
    about = f"https://prov.vic.gov.au/archive/VPRS{m.series}/{quote(identifier, safe='')}"
    return v3_package(AS5478, tag("rdf:Description", record, attributes=f'rdf:about="{about}"'))


def _v3_signature(signed: str, by: Signer, date: str) -> str:
    signature = by.sign(hashlib.new(by.hash, signed.encode()).digest())
    fields = _fields(
        "vers",
        Version="3.0",
        SignatureAlgorithm=by.algorithm,
        SignatureDateTime=date,
        Signer=AGENCY_NAME,
        Signature=signature,
    )
    chain = tag("vers:CertificateChain", by.certificates())
    return DECLARATION + tag("vers:SignatureBlock", fields, chain, attributes=V3_NAMESPACE)


def write_v3(
    path: Path,
    metadata: Metadata,
    content: bytes | Content = b"",
    *,
    by: Signer | None = None,
    edit: Edit = str,
    package: str | None = None,
    compression: int = zipfile.ZIP_STORED,
) -> Path:
    """`edit` changes VEOContent.xml before it is signed."""
    by = by or signer()
    top = path.name.removesuffix(".zip").encode(errors="replace").decode().replace("\\", "_")
    piece = ""
    with zipfile.ZipFile(path, "w", compression) as archive:
        if metadata.record:
            digest = hashlib.sha256()
            with archive.open(f"{top}/documents/text.txt", "w", force_zip64=True) as member:
                for chunk in _chunks(content):
                    digest.update(chunk)
                    member.write(chunk)
            hashed = base64.b64encode(digest.digest()).decode()
            listed = _fields("vers", PathName="documents/text.txt", HashValue=hashed)
            piece = tag("vers:InformationPiece", tag("vers:ContentFile", listed))
        for name, text in _v3_documents(metadata, piece, package, by, edit).items():
            archive.writestr(f"{top}/{name}", text)
    return path


def _v3_documents(
    m: Metadata, piece: str, package: str | None, by: Signer, edit: Edit
) -> Mapping[str, str]:
    kind = _fields(
        "vers", InformationObjectType="Record" if m.record else "File", InformationObjectDepth="0"
    )
    holder = tag(
        "vers:InformationObject", kind, as5478_package(m) if package is None else package, piece
    )
    versions = _fields("vers", Version="3.0", HashFunctionAlgorithm="SHA-256")
    content = edit(DECLARATION + tag("vers:VEOContent", versions, holder, attributes=V3_NAMESPACE))
    event = _fields(
        "vers", EventDateTime=m.date, EventType="Created", Initiator=AGENCY_NAME, Description="Made"
    )
    history = DECLARATION + tag(
        "vers:VEOHistory",
        _fields("vers", Version="3.0"),
        tag("vers:Event", event),
        attributes=V3_NAMESPACE,
    )
    return {
        "VEOContent.xml": content,
        "VEOContentSignature1.xml": _v3_signature(content, by, m.date),
        "VEOHistory.xml": history,
        "VEOHistorySignature1.xml": _v3_signature(history, by, m.date),
        "VEOReadme.txt": "A VERS Encapsulated Object, Version 3. VEOContent.xml lists its files.\n",
    }
