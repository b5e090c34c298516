"""A sound Version 3 VEO of any shape: its objects, packages, history and signatures."""

import base64
import hashlib
import random
from dataclasses import dataclass
from pathlib import Path

from veo_factory import AS5478, DECLARATION, RDF, Signer, signer

from veo_variants.packing import Packing
from veo_variants.tree import Choosing, Node, node
from veo_variants.values import WHEN

VERS = "http://www.prov.vic.gov.au/VERS"
AGLS = "http://prov.vic.gov.au/vers/schema/AGLS"
_NAMESPACES = {
    "xmlns_rdf": RDF,
    "xmlns_versterms": "http://www.prov.vic.gov.au/vers/terms/",
    "xmlns_own": "http://example.org/own#",
}
_OPTIONAL = {  # of a Record, with the properties that each holds
    "Description": (),
    "Jurisdiction": (),
    "SecurityClassification": (),
    "Language": (),
    "Location": (),
    "DocumentForm": (),
    "Precedence": (),
    "Medium": (),
    "SecurityCaveat": ("CaveatText", "CaveatCategory"),
    "Rights": ("RightsStatement", "RightsType", "RightsStatus"),
    "Coverage": ("JurisdictionalCoverage", "TemporalCoverage", "SpatialCoverage"),
    "Keyword": ("KeywordTerm", "KeywordID", "KeywordScheme", "KeywordSchemeType"),
    "Format": ("FormatName", "FormatVersion", "CreatingApplicationName"),
    "Extent": ("LogicalSize", "Units", "Quantity"),
    "IntegrityCheck": ("HashFunctionName", "MessageDigest"),
}
_AGLS_OPTIONAL = (
    *(f"dcterms:{name}" for name in ("publisher", "description", "subject", "type", "spatial")),
    *(f"dcterms:{name}" for name in ("isPartOf", "relation", "language", "rights", "format")),
    *(f"aglsterms:{name}" for name in ("function", "jurisdiction", "aggregationLevel")),
    *(f"versterms:{name}" for name in ("disposalReference", "disposalAction")),
)
AGLS_DATES = ("date", "created", "issued", "modified", "available", "valid", "dateCopyrighted")


@dataclass(eq=False)
class Member:
    """One of the XML files."""

    name: str
    root: Node
    signs: "Member | None" = None
    by: Signer | None = None
    declaration: str = DECLARATION
    encoding: str = "utf-8"
    is_forged: bool = False


def encoded(data: bytes) -> str:
    return base64.encodebytes(data).decode()


def fields(prefix: str, **values: str) -> list[Node]:
    return [node(f"{prefix}:{name}", value) for name, value in values.items()]


def holder(name: str, *inner: Node) -> Node:
    return node(name if ":" in name else f"anzs5478:{name}", *inner, rdf_parseType="Resource")


class Draft(Choosing):
    def __init__(self, generator: random.Random, stem: str) -> None:
        super().__init__(generator, stem)
        self.packing = Packing(f"{stem}.veo")
        self.files: dict[str, bytes] = {"VEOReadme.txt": b"A VEO.\n"}
        self.hashed: dict[Node, bytes] = {}  # each vers:HashValue's file
        self.hash, self.as_text = generator.choice(["SHA-1", "SHA-256", "SHA-512"]), encoded
        depths = generator.choice([[0], [0], [0], [1], [0, 0], [1, 2, 2], [1, 2, 3, 2]])
        objects = [self._object(depth, is_first=not n) for n, depth in enumerate(depths)]
        head = fields("vers", Version="3.0", HashFunctionAlgorithm=self.hash)
        events = [self._event() for _ in range(generator.choice([1, 2]))]
        self.members: list[Member] = []
        for kind, inner in (("Content", head + objects), ("History", _version() + events)):
            signed = self.add(Member(f"VEO{kind}.xml", node(f"vers:VEO{kind}", *inner)))
            for number in range(1, generator.choice([2, 2, 3])):
                self.add(Member(f"VEO{kind}Signature{number}.xml", self._signature(), signed))
                self.sign_with(self.members[-1], "SHA256withRSA")

    def add(self, member: Member) -> Member:
        member.root.attributes["xmlns:vers"] = VERS
        self.members.append(member)
        self.roots.append(member.root)
        return member

    def maybe(self, *parts: Node, chance: float = 0.3) -> list[Node]:
        return [part for part in parts if self.random.random() < chance]

    def _object(self, depth: int, is_first: bool) -> Node:
        forms = self.random.choice([["25/02"], ["25/02"], ["19/05"], ["AGLS"], ["25/02", "own"]])
        packages = [self.package(form) for form in forms] if is_first or depth == 2 else []
        pieces = [self._piece() for _ in range(self.random.choice([0, 1, 1, 2]))]
        head = fields("vers", InformationObjectType="Record", InformationObjectDepth=str(depth))
        return node("vers:InformationObject", *head, *packages, *pieces)

    def _piece(self) -> Node:
        path = f"documents/{len(self.files)}.txt"
        self.files[path] = self.random.randbytes(20) * 30
        listed = node("vers:ContentFile", *fields("vers", PathName=path, HashValue="A hash"))
        self.hashed[listed.children[1]] = self.files[path]
        return node("vers:InformationPiece", *self.maybe(node("vers:Label", "Minutes")), listed)

    def package(self, form: str) -> Node:
        about = f"https://example.org/records/{self.random.randrange(10**6)}"
        namespaces, schema = dict(_NAMESPACES), {"AGLS": AGLS, "own": "http://example.org/own"}
        if form == "own":
            top = node("rdf:Description", *fields("own", name="Ours", box="7"), rdf_about=about)
        elif form == "AGLS":
            namespaces["xmlns_dcterms"] = "http://purl.org/dc/terms/"
            namespaces["xmlns_aglsterms"] = "http://www.agls.gov.au/agls/terms/"
            inner = fields("dcterms", title="Minutes", creator="An agency", identifier="24/1")
            inner.append(node(f"dcterms:{self.random.choice(AGLS_DATES)}", WHEN))
            inner += self.maybe(*(node(name, "Words") for name in _AGLS_OPTIONAL), self._path())
            top = node("rdf:Description", *inner, rdf_about=about)
        else:
            namespaces["xmlns_anzs5478"] = AS5478
            top = node("rdf:Description", record := self.entity("Record"), rdf_about=about)
            if form == "19/05":
                top, record.attributes = record, top.attributes
        head = fields(
            "vers", MetadataSchemaIdentifier=schema.get(form, AS5478), MetadataSyntaxIdentifier=RDF
        )
        extra = self.maybe(node("vers:CanUseFor", "Description"), chance=0.1)
        return node("vers:MetadataPackage", *head, *extra, node("rdf:RDF", top, **namespaces))

    def _path(self) -> Node:
        parts = fields("versterms", contextPathDomain="Files", contextPathValue="A/B")
        return holder("versterms:contextPath", *parts)

    def entity(self, kind: str, ends: int = 1) -> Node:
        def values(**given: str) -> list[Node]:
            made = fields("anzs5478", **given)
            for value in self.maybe(*made):
                value.attributes["rdf:datatype"] = "http://www.w3.org/2001/XMLSchema#string"
            return made

        made = holder(
            kind,
            *values(EntityType=kind, Category="Item"),
            holder("Identifier", *values(IdentifierString="24/1", IdentifierScheme="Ours")),
            holder("Name", *values(NameWords="Minutes"), *self.maybe(*values(NameScheme="Free"))),
            holder("DateRange", *values(StartDate=WHEN), *self.maybe(*values(EndDate=WHEN))),
        )
        if kind == "Record":
            authority = values(RetentionAndDisposalAuthority="PROS 07/01")
            rest = values(DisposalClassID="7.4", DisposalAction="Retain")
            optional = [
                holder(name, *values(**dict.fromkeys(inner, "1")))
                if inner
                else values(**{name: "A"})[0]
                for name, inner in _OPTIONAL.items()
            ]
            made.parts += [
                holder("Disposal", *authority, *rest),
                *self.maybe(*optional, self._path()),
            ]
            made.parts += self.maybe(self.entity("Relationship"), chance=0.5)
        for role in "12"[:ends] if kind == "Relationship" else ():
            other = self.random.choice(
                ["", "", "Agent", "Business", "Mandate"] if ends == 1 else [""]
            )
            named = [self.entity(other)] if other else values(AssignedEntityID="24")
            made.parts.append(holder("RelatedEntity", *named, *values(RelationshipRole=role)))
        return made

    def _event(self) -> Node:
        parts = fields("vers", EventDateTime=WHEN, EventType="Made", Initiator="A", Description="B")
        return node("vers:Event", *parts, *self.maybe(node("vers:Error", "None")))

    def _signature(self) -> Node:
        parts = fields("vers", SignatureAlgorithm="", SignatureDateTime=WHEN, Signer="An agency")
        rest = node("vers:Signature", "A signature"), node("vers:CertificateChain")
        return node("vers:SignatureBlock", *_version(), *parts, *rest)

    def sign_with(self, member: Member, algorithm: str) -> None:
        member.by = by = signer(algorithm)
        for named in member.root.find("SignatureAlgorithm"):
            named.parts = [algorithm]
        for chain in member.root.find("CertificateChain"):
            chain.parts = [node("vers:Certificate", encoded(part)) for part in by.chain]

    def write(self, folder: Path) -> Path:
        for value, data in self.hashed.items():
            if value.text == "A hash":
                value.parts = [self.as_text(hashlib.new(self.hash.replace("-", ""), data).digest())]
        written: dict[Member, bytes] = {}
        for member in self.members:
            if member.by and member.signs:
                data = written.get(member.signs, b"") + b"!" * member.is_forged
                signature = member.by.sign(hashlib.new(member.by.hash, data).digest())
                for value in member.root.find("Signature"):
                    value.parts = [signature] if value.text == "A signature" else value.parts
            text = member.declaration + member.root.render(self.indent)
            written[member] = text.encode(member.encoding, "xmlcharrefreplace")
        return self.packing.write(
            folder, {m.name: data for m, data in written.items()} | self.files
        )


def _version() -> list[Node]:
    return fields("vers", Version="3.0")
