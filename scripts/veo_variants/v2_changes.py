"""What exporters do to a Version 2 VEO."""

import re

from veo_variants import values
from veo_variants.chains import CHAINS
from veo_variants.changes import Changes
from veo_variants.tree import Node, copy, first, node
from veo_variants.v2 import ALGORITHMS, DATED, Draft, encoded

change = Changes("v2")

_TERMS = {
    "AccessStatus": ("Open", "Published", "May be Released under FOI", "Not-for-Release"),
    "SchemeType": ("Functional", "Subject-based", "Subject based", "Freetext"),
    "AggregationLevel": ("File", "Item", "Record"),
    "ObjectType": ("File", "Record", "Modified VEO", "ModifiedVEO"),
    "DisposalStatus": ("Temporary", "Unknown", "Retain"),
    "RefersTo": ("Access/Usage", "Access", "Record Quality"),
    "OriginatorsCopy": ("false", "Yes", "1"),
    "SecurityClassification": ("OFFICIAL: Sensitive", "Public"),
    "UseType": ("Viewed", "Printed"),
    "Version": ("1.2", "2.0", "2", "3.0"),
    "AgencyIdentifier": ("VA 2876", "0", "-1", "+7", "007", "2147483648", "-2147483648", "2,876"),
    "SeriesIdentifier": ("VPRS 1", "1/P1", "1.0", "2147483647", "\u0661\u0662"),
}
_SIGNING = ("Signature", "Certificate", "SignatureAlgorithmIdentifier")
_BLOCKS = ("SignatureBlock", "LockSignatureBlock")


def _metadata(draft: Draft) -> list[Node]:
    """All but what a signature stands on, where damage is refused whatever PROV makes of it."""
    signing = {one for block in draft.all(*_BLOCKS) for one in block.walk()}
    return [
        one for one in draft.all()[1:] if one not in signing and one.name != "vers:SignedObject"
    ]


@change(*values.DATES)
def _date(draft: Draft, value: str) -> None:
    draft.leaf(*DATED).parts = [value]


@change("ISO 8601", "ISO8601", "iso8061", " ISO 8061 ", "W3CDTF", "")
def _date_scheme(draft: Draft, value: str) -> None:
    draft.pick(*DATED).attributes["scheme"] = value


@change(*((name, term) for name, terms in _TERMS.items() for term in terms))
def _term(draft: Draft, value: tuple[str, str]) -> None:
    draft.leaf(value[0]).parts = [value[1]]


@change(*values.TEXTS, chosen=["a&nbsp;b"])
def _text(draft: Draft, value: str) -> None:
    draft.any([one for one in _metadata(draft) if one.text]).parts = [value]


@change("<!-- none -->", "\xa0", "<![CDATA[ ]]>", "Cafe\u0301")
def _name(draft: Draft, value: str) -> None:
    names = ("TitleWords", "FileIdentifier", "VERSRecordIdentifier", "EventType")
    draft.leaf(*names, "SourceFileIdentifier", "RenderingKeywords").parts = [value]


@change(*values.SPELLINGS)
def _spelling(draft: Draft, value: str) -> None:
    draft.leaf(*_TERMS, *DATED, "RenderingKeywords").spell = values.SPELLINGS[value]


@change(*values.STRUCTURES)
def _structure(draft: Draft, value: str) -> None:
    draft.restructure(draft.any(_metadata(draft)), value)


@change(*values.STRUCTURES)
def _envelope(draft: Draft, value: str) -> None:
    kept = ("vers:SignatureBlock", "vers:SignedObject") * (value in ("drop", "repeat", "lower"))
    draft.restructure(draft.any([c for c in draft.root.children if c.name not in kept]), value)


@change(*values.STRUCTURES[6:])
def _in_a_signature_block(draft: Draft, value: str) -> None:
    draft.restructure(draft.any(list(draft.pick(*_BLOCKS).walk())[1:]), value)


@change(*values.ATTRIBUTES, ("scheme", "A &amp;amp; B"), ("vers:id", "a"))
def _attribute(draft: Draft, value: tuple[str, str]) -> None:
    draft.any(_metadata(draft)).attributes[value[0]] = value[1]


@change(*values.ATTRIBUTES, ("xmlns:vers", "urn:a"), ("xmlns:naa", "http://example.org/naa"))
def _root_attribute(draft: Draft, value: tuple[str, str]) -> None:
    draft.root.attributes[value[0]] = value[1]


@change("xmlns:vers", "xmlns:naa")
def _namespace_again(draft: Draft, value: str) -> None:
    draft.any(draft.all()[1:]).attributes[value] = draft.root.attributes[value]


@change(
    *(("", "drop"), ("Revision", "revision"), ("-1", "-01"), ("-1", "-99999999999"), ("-", "_")),
    *(("$", "-"), ("$", "-1"), ("^", " "), (".*", "a"), ("-1", "-A"), ("-1", "-7")),
)
def _identifier(draft: Draft, value: tuple[str, str]) -> None:
    held = draft.any([one for one in draft.all() if "vers:id" in one.attributes]).attributes
    old = held.pop("vers:id")
    if value[0]:
        held["vers:id"] = new = re.sub(value[0], value[1], old, count=1)
        for one in draft.all():
            one.attributes = {k: new if v == old else v for k, v in one.attributes.items()}


@change(
    *(("SignedObject", "VEOVersion", v) for v in (None, "2.0", " 2.0 ", "2", "1.2")),
    *(("ModifiedVEO", "OriginalVEOType", v) for v in (None, "File", "record", " Record", "Item")),
    *(("Document", "presentThisDocument", v) for v in ("true", "false", "True", " true", "1")),
    *(("Document", "subordinateDocumentRelationship", v) for v in ("Set", "set", "Alternative")),
    *(("LockSignatureBlock", "signsSignatureBlock", v) for v in (None, "Revision-1-Signature-1")),
    *((name, "id", "Revision-9-Document-9") for name in ("Document", "Encoding", "RevisedVEO")),
)
def _setting(draft: Draft, value: tuple[str, str, str | None]) -> None:
    attributes = draft.pick(value[0]).attributes
    attributes.pop(f"vers:{value[1]}", None)
    attributes.update({f"vers:{value[1]}": value[2]} if value[2] is not None else {})


@change("one", "two", "itself", "an encoding", "nothing", "parent", "one, and no encoding")
def _subordinates(draft: Draft, value: str) -> None:
    record = draft.pick("Record")
    model = first([one for one in record.find("Document") if "vers:id" in one.attributes])
    own, added = model.attributes["vers:id"], []
    for number in (f"{draft.random.randrange(10, 10**6)}" for _ in range(2)):
        record.parts.append(other := copy(model))
        for one in (one for one in other.walk() if "vers:id" in one.attributes):
            one.attributes = {"vers:id": one.attributes["vers:id"].replace(own, own + number)}
            one.parts = one.parts or ["QUJD"]
        added.append(own + number)
    named = {"two": " ".join(added), "itself": own, "an encoding": f"{own}-Encoding-1"}
    attribute = "vers:parentDocument" if value == "parent" else "vers:subordinateDocuments"
    model.attributes[attribute] = (named | {"nothing": "a"}).get(value, added[0])
    model.parts = model.parts[:1] if "no encoding" in value else model.parts


@change(
    *(".pdf", "pdf", "'.txt'", "'.b64'", "'.B64;.PDF'", "'.b64; .pdf", "''", "' '", "';'", "'.'"),
    *("'.b64; .exe'", "'.b64, .pdf'", "'.b64; .pdf; '", '".b64; .pdf"', "'.b64\n.pdf'", "b64 pdf"),
    *("'.b64; .doc/.docx'", "'image/jpg; .b64'", "'.b64; text/plain; charset=UTF-8'", "'.b64/a'"),
    *("'.b64;\napplication/pdf'", "'.b64,application/pdf'", "'.b64; ." + "x" * 250 + "'"),
    *(
        f"'.b64; {kind}'"
        for kind in (
            *("application/pdf", "APPLICATION/PDF", ".application/pdf", "image/jpg", "image/jpeg"),
            *("image/tif", "image/tiff", "image/jp2", "application/vnd.ms-outlook", "audio/wav"),
            *("audio/x-wav", "message/rfc822", "application/rtf", "text/rtf", "text/xml", "n/a"),
            *("application/octet-stream", "application/x-zip-compressed", "application/warc"),
            "application/vnd.ms-excel.sheet.macroEnabled.12",
        )
    ),
)
def _keywords(draft: Draft, value: str) -> None:
    draft.pick("RenderingKeywords").parts = [value]


@change("/", "\\", "//", "C:\\", "C:\\a\\b.doc", "a/", "http://example.org/a?b", ".", "a.", "..")
def _source(draft: Draft, value: str) -> None:
    draft.leaf("DocumentSource", "SourceFileIdentifier").parts = [value]


@change("a.pdf", "Mr. " + "x" * 240)
def _format_from_the_source(draft: Draft, value: str) -> None:
    source = draft.pick("SourceFileIdentifier")
    source.parts, first(draft.parent_of(source).find("RenderingKeywords")).parts = [value], [".b64"]


@change(
    *(
        (keywords, content)
        for keywords in ("'.b64; .txt'", "'.txt'")
        for content in (
            *("", " \n", "QQ", "QQ==", "QUJD\nQQ", "====", "!?", "Plain words", "<!-- a -->"),
            *("<![CDATA[QUJD]]>", "QU<!-- a -->JD", "&#81;UJD", "\xe9", "<?a b?>", "<![CDATA[]]>"),
        )
    )
)
def _content(draft: Draft, value: tuple[str, str]) -> None:
    encoding = draft.pick("Encoding")
    first(encoding.find("RenderingKeywords")).parts = [value[0]]
    first(encoding.find("DocumentData")).parts = [value[1]]


@change("singular", "other way", "padded", "to any", "to nothing", "in its own revision")
def _link(draft: Draft, value: str) -> None:
    every = draft.all("DocumentData")
    if value == "in its own revision":
        data, *others = draft.pick("Record").find("DocumentData") or [first([])]
        target = first([o.attributes["vers:id"] for o in others if "vers:id" in o.attributes])
        data.parts, data.attributes["vers:forContentsSeeElement"] = [], target
        return
    data, key = draft.any([(d, k) for d in every for k in d.attributes if "forContent" in k])
    target = data.attributes.pop(key)
    if value == "singular":
        key = key.replace("Contents", "Content")
    elif value == "other way":
        way = "OriginalDocumentAndEncoding" if key.endswith("Element") else "Element"
        key = f"vers:forContentsSee{way}"
    ways = {"padded": f" {target}", "to any": draft.any(every).attributes.get("vers:id", "a")}
    data.attributes[key] = (ways | {"to nothing": "a"}).get(value, target)


@change("1.2", "2.0")
def _embedded_veo(draft: Draft, value: str) -> None:
    data = draft.any([data for data in draft.all("DocumentData") if data.text])
    layer = draft.layer(1, is_old=value == "1.2")
    for one in (one for part in layer for one in part.walk() if "vers:id" in one.attributes):
        one.attributes["vers:id"] = one.attributes["vers:id"].replace("Revision-1", "Revision-8")
    about = draft.make("vers:VEOFormatDescription")
    data.parts = [node("vers:VERSEncapsulatedObject", about, *layer)]


@change(*ALGORITHMS)
def _algorithm(draft: Draft, value: str) -> None:
    draft.sign_with(draft.pick(*_BLOCKS), value)


@change("SHA256withRSA", "1.2.840.113549.1.1.1", "OID.1.2.840.113549.1.1.5")
def _algorithm_name(draft: Draft, value: str) -> None:
    draft.pick("SignatureAlgorithmIdentifier").parts = [value]


def _chain_of(draft: Draft, block: Node, value: str) -> Node:
    parts = CHAINS[value](first([draft.signers[b] for b in [block] if b in draft.signers]).key)
    return node("vers:CertificateBlock", *(node("vers:Certificate", encoded(p)) for p in parts))


@change(*CHAINS)
def _chain(draft: Draft, value: str) -> None:
    block = draft.pick(*_BLOCKS)
    block.parts[-1] = _chain_of(draft, block, value)


@change("two", "no root", "another root", "another signer", "cut root")
def _second_chain(draft: Draft, value: str) -> None:
    block = draft.pick(*_BLOCKS)
    block.parts.append(_chain_of(draft, block, value))


@change("one", "all")
def _certificate_reference(draft: Draft, value: str) -> None:
    for chain in (
        draft.all("CertificateBlock") if value == "all" else [draft.pick("CertificateBlock")]
    ):
        chain.parts.append(node("vers:CertificateReference", "ldap://example.org/a"))


@change("vers:SignersCertificate")
def _certificate_name(draft: Draft, value: str) -> None:
    for certificate in draft.pick("CertificateBlock").find("Certificate"):
        certificate.name = value


@change(*values.BASE64, *(name for name in values.SPELLINGS if name not in ("upper", "lower")))
def _signature_spelling(draft: Draft, value: str) -> None:
    draft.pick(*_SIGNING).spell = (values.BASE64 | values.SPELLINGS)[value]


@change("a block", "everywhere", "a document")
def _single_quotes(draft: Draft, value: str) -> None:
    names = {"a block": _BLOCKS, "a document": ("Document", "DocumentData", "SignedObject")}
    for one in [draft.pick(*names[value])] if value in names else draft.all():
        one.quote = "'"


@change(chosen=["forged"])
def _signature(draft: Draft, _: str) -> None:
    draft.forged.add(draft.pick(*_BLOCKS))


@change(*values.DECLARATIONS)
def _declaration(draft: Draft, value: str) -> None:
    draft.declaration = value


@change(*values.ENCODINGS)
def _encoding(draft: Draft, value: tuple[str, str]) -> None:
    draft.declaration, draft.encoding = f'<?xml version="1.0" encoding="{value[0]}"?>', value[1]
    draft.leaf("TitleWords").parts = [draft.any(["Plain", "Caf\xe9"])]


@change(
    "",
    "vers:VERSEncapsulatedObject []",
    'a PUBLIC "-//A//B" "other.dtd"',
    "a [<!-- b -->]",
    'a [<!ATTLIST naa:Title b CDATA "c">]',
)
def _doctype(draft: Draft, value: str) -> None:
    draft.doctype = value and f"<!DOCTYPE {value}>"


@change("", "<!-- end -->", "<?a b?>", "\x00", "\x1a", "a", "<a/>")
def _trailer(draft: Draft, value: str) -> None:
    draft.trailer = value


@change(".VEO", ".veo.zip")
def _ending(draft: Draft, value: str) -> None:
    draft.ending = value
