"""A sound Version 2 VEO of any shape, with elements and attributes drawn from the DTD."""

import base64
import hashlib
import random
from functools import cache
from pathlib import Path
from typing import Any
from xml.parsers import expat

from veo_factory import DECLARATION, OIDS, Signer, signer

from veo_variants.tree import Choosing, Node, first, node
from veo_variants.values import WHEN

_DTD = Path(__file__).resolve().parents[2] / "mediaprep/veo/v2/structure.dtd"
_MODEL = expat.model
DATED = (
    *("SignatureDate", "ObjectCreationDate", "DateTimeCreated", "DateTimeTransacted"),
    *("DateTimeRegistered", "DateTimeClosed", "DateTimeModified", "EventDateTime", "UseDateTime"),
    *("ActionDateTime", "NextActionDue", "DocumentDate", "DisposalDate", "DisposalActionDue"),
)
_VALUES = {
    **dict.fromkeys(DATED, WHEN),
    "AgencyIdentifier": "2876",
    "SeriesIdentifier": "13181",
    "SecurityClassification": "Unclassified",
    "AccessStatus": "Not for Release",
    "SchemeType": "Free Text",
    "DisposalStatus": "Permanent",
    "RefersTo": "Retention",
    "OriginatorsCopy": "true",
    "RenderingKeywords": "'.b64; .pdf'",
    "SourceFileIdentifier": "minutes.pdf",
}
_ALWAYS = ("AgencyIdentifier", "SeriesIdentifier", "DateTimeClosed", "Encoding")
_NEW_IN_2 = ("AuxiliaryDescription", "DocumentRightsManagement", "DocumentFunction")
ALGORITHMS = OIDS | {
    "SHA224withRSA": "1.2.840.113549.1.1.14",
    "SHA256withDSA": "2.16.840.1.101.3.4.3.2",
    "SHA256withECDSA": "1.2.840.10045.4.3.2",
}


@cache
def _declarations() -> tuple[dict[str, Any], set[str]]:
    """Each element's content model, and those that may have a `scheme`."""
    models, schemed = dict[str, Any](), set[str]()
    document = expat.ParserCreate()
    document.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_ALWAYS)
    parser = document.ExternalEntityParserCreate(None)
    parser.ElementDeclHandler = models.__setitem__
    parser.AttlistDeclHandler = lambda of, name, *_: schemed.update([of] * (name == "scheme"))
    parser.Parse(_DTD.read_bytes(), True)
    return models, schemed


def encoded(data: bytes) -> str:
    return base64.encodebytes(data).decode()


class Draft(Choosing):
    def __init__(self, generator: random.Random, stem: str) -> None:
        super().__init__(generator, stem)
        self.ending, self.declaration, self.trailer = ".veo", DECLARATION, "\n"
        self.doctype = '<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">\n'
        self.encoding, self.newline = "utf-8", generator.choice(["\n", "\r\n"])
        self.signers: dict[Node, Signer] = {}  # by block
        self.forged: set[Node] = set()
        self._fullness = generator.choice([0.1, 0.4, 0.7])
        self.kind = generator.choice(["Record", "Record", "File"])
        revisions = generator.choice([1, 1, 1, 2, 2, 3])
        self.root = node(
            "vers:VERSEncapsulatedObject",
            self.make("vers:VEOFormatDescription"),
            *self.layer(revisions, is_old=generator.random() < 0.2),
            xmlns_vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm",
            xmlns_naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html",
        )
        self.roots = [self.root]
        if blocks := [b for b in self.root.children if "vers:id" in b.attributes]:
            lock = self.block("vers:LockSignatureBlock")
            lock.attributes["vers:signsSignatureBlock"] = self.any(blocks).attributes["vers:id"]
            self.root.parts.insert(-1, lock)
        self._link()

    def make(self, name: str, is_old: bool = False, value: str = "", depth: int = 0) -> Node:
        models, schemed = _declarations()
        short = name.partition(":")[2]
        made, value = Node(name), _VALUES.get(short, value or f"A {short}")
        if name in schemed and self.random.random() < 0.05:
            made.attributes["scheme"] = "ISO 8061" if short in DATED else "Our own"
        if short == "RelatedItemId" or (short == "RecordIdentifier" and self.random.random() < 0.3):
            made.parts = [self.make("vers:VEOIdentifier")]
        elif models[name][0] == _MODEL.XML_CTYPE_MIXED:
            made.parts = [value]
        while not made.parts:
            names = self._names(models[name], is_old, depth)
            made.parts = [
                self.make(n, is_old, value * (n == "vers:Text"), depth + 1) for n in names
            ]
        return made

    def _names(self, model: Any, is_old: bool, depth: int) -> list[str]:
        kind, quantity, name, inner = model
        short = (name or "").partition(":")[2]
        is_needed = short in _ALWAYS or (is_old and short == "RecordIdentifier")
        times = int(is_needed or quantity in (_MODEL.XML_CQUANT_NONE, _MODEL.XML_CQUANT_PLUS))
        if not times and not (is_old and short in _NEW_IN_2) and depth < 5:
            times = int(self.random.random() < self._fullness)
        if quantity in (_MODEL.XML_CQUANT_REP, _MODEL.XML_CQUANT_PLUS):
            times *= 1 + (self.random.random() < 0.15)
        if name:
            return [name] * times
        parts = [self.random.choice(inner)] if kind == _MODEL.XML_CTYPE_CHOICE else inner
        return [n for _ in range(times) for p in parts for n in self._names(p, is_old, depth)]

    def layer(self, revision: int, is_old: bool) -> list[Node]:
        """A version, its signatures and their object. `is_old` makes the first revision 1.2."""
        if revision == 1:
            signed = self._object(revision, is_old)
        else:
            modified = node(
                "vers:ModifiedVEO",
                self.make("vers:DateTimeModified"),
                node(
                    "vers:RevisedVEO", self._object(revision, False), vers_id=f"Revision-{revision}"
                ),
                node("vers:OriginalVEO", *self.layer(revision - 1, is_old)),
                vers_OriginalVEOType=self.kind,
            )
            signed, is_old = self._signed("Modified VEO", modified, False), False
        blocks = [
            self.block("vers:SignatureBlock") for _ in range(self.random.choice([1, 1, 1, 2]))
        ]
        for number, block in enumerate([] if is_old else blocks, 1):
            block.attributes["vers:id"] = f"Revision-{revision}-Signature-{number}"
        return [node("vers:Version", "1.2" if is_old else "2.0"), *blocks, signed]

    def _signed(self, kind: str, content: Node, is_old: bool) -> Node:
        about = self.make("vers:ObjectMetadata")
        about.children[0].parts = [kind]
        version = {} if is_old else {"vers_VEOVersion": "2.0"}
        return node("vers:SignedObject", about, node("vers:ObjectContent", content), **version)

    def _object(self, revision: int, is_old: bool) -> Node:
        content = self.make(f"vers:{self.kind}", is_old)
        content.find("AggregationLevel")[0].parts = ["File" if self.kind == "File" else "Item"]
        for number, document in enumerate(content.find("Document"), 1):
            name = f"Revision-{revision}-Document-{number}"
            named = {document: name}
            for index, encoding in enumerate(document.find("Encoding"), 1):
                named[encoding] = f"{name}-Encoding-{index}"
                named[encoding.children[-1]] = f"{name}-Encoding-{index}-DocumentData"
                encoding.children[-1].parts = ["\n" + encoded(self.random.randbytes(99))]
            for element, identifier in () if is_old else named.items():
                element.attributes["vers:id"] = identifier
        return self._signed(self.kind, content, is_old)

    def _link(self) -> None:
        """As a tool does that keeps unchanged content once: in the first revision that had it."""
        records = self.all("Record")
        if len(records) < 2 or self.random.random() < 0.3:
            return
        places = {
            data: f"Revision-1-Document-{number}-Encoding-{index}-DocumentData"
            for number, document in enumerate(records[-1].find("Document"), 1)
            for index, data in enumerate(document.find("DocumentData"), 1)
        }
        for record in records[:-1]:
            for data, target in zip(record.find("DocumentData"), places, strict=False):
                way = "Element" if target.attributes else "OriginalDocumentAndEncoding"
                data.parts, data.attributes[f"vers:forContentsSee{way}"] = [], places[target]

    def block(self, name: str) -> Node:
        made = self.make(name)
        made.parts = [part for part in made.children if part.name != "vers:CertificateBlock"]
        made.parts.append(node("vers:CertificateBlock"))
        self.sign_with(made, self.random.choice(["SHA1withRSA", "SHA256withRSA"]))
        return made

    def sign_with(self, block: Node, algorithm: str) -> None:
        self.signers[block] = by = signer(algorithm)
        first(block.find("SignatureAlgorithmIdentifier")).parts = [ALGORITHMS[algorithm]]
        for chain in block.find("CertificateBlock"):
            chain.parts = [node("vers:Certificate", encoded(part)) for part in by.chain]

    def _bytes(self, text: str) -> bytes:
        return text.replace("\n", self.newline).encode(self.encoding, "xmlcharrefreplace")

    def _sign(self, block: Node, text: str) -> None:
        by = self.signers.get(block) or signer()
        data = self._bytes(text).removeprefix(b"\xef\xbb\xbf").translate(None, b" \t\r\n")
        digest = hashlib.new(by.hash, data + b"!" * (block in self.forged)).digest()
        for value in block.find("Signature"):
            value.parts = [by.sign(digest)] if value.text == "A Signature" else value.parts

    def write(self, folder: Path) -> Path:
        for layer in reversed(self.all("VERSEncapsulatedObject", "OriginalVEO")):
            held = {child.name: child for child in layer.children}
            blocks = [child for child in layer.children if child.name == "vers:SignatureBlock"]
            for block in blocks if "vers:SignedObject" in held else ():
                self._sign(block, held["vers:SignedObject"].render(self.indent))
            for lock in (c for c in layer.children if c.name == "vers:LockSignatureBlock"):
                wanted = lock.attributes.get("vers:signsSignatureBlock")
                named = [b for b in blocks if b.attributes.get("vers:id") == wanted] or blocks
                for value in named[0].find("Signature")[:1] if named else ():
                    self._sign(lock, value.spell(value.text))
        text = self.declaration + self.doctype + self.root.render(self.indent) + self.trailer
        path = folder / (self.stem + self.ending)
        path.write_bytes(self._bytes(text))
        return path
