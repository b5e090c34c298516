"""What exporters do to the XML and RDF of a Version 3 VEO."""

import base64

from veo_factory import AS5478, RDF

from veo_variants import values
from veo_variants.chains import CHAINS
from veo_variants.changes import Changes
from veo_variants.tree import Node, copy, first, node
from veo_variants.v3 import AGLS, AGLS_DATES, VERS, Draft, Member, encoded, fields, holder

change = Changes("v3")

_URIS = (
    *(
        "",
        "a",
        "/a",
        "#a",
        "24/1",
        "//example.org/a",
        "urn:a",
        "urn:a:b",
        "urn:uuid:1",
        "a:b",
        "a:",
    ),
    *("URN:ISBN:1", "urn:a b:c", "urn:veo:24/1", "urn::a", "mailto:a@example.org", "mailto:a"),
    *("file:///a/b", "file:/a", "file:a", "file://server/a", "file:///C:/a b", "file:///C:\\a"),
    *("file:///C|/a", "file://", "C:\\a\\b", "\\\\server\\a", "ftp://example.org/a", "ftp:a"),
    *("hdl:20.500/1", "doi:10.1/a", "tag:example.org,2024:a", "x-own://a", "trim://1?a=b", "1a:b"),
    *(
        "xs:string",
        "xsd:dateTime",
        "http:",
        "http:a",
        "http:/a",
        "http://",
        "http:///a",
        "https://",
    ),
    *("HTTP://example.org/a", " http://example.org/a", "http://example.org/a ", "a_b:c"),
    *(
        f"http://{host}/a"
        for host in (
            *("EXAMPLE.org", "a_b", "a b", "-a.org", "a-.org", "a..org", "a--b.org", "caf\xe9.org"),
            *("10.0.0.1", "300.0.0.1", "[::1]", "[a]", "a:80", "a:8080", "a:", "a:b", "a:080"),
            *("me@a", "me:word@a", "%41.org", "a.org.", "x" * 70 + ".org", "a:99999", ":80"),
        )
    ),
    *(
        f"https://example.org{rest}"
        for rest in (
            *("", ":443/a", "/a b", "/a  b", "/a%20b", "/a%2fb", "/%41", "/100%", "/%zz", "/{a}"),
            *("/a|b", "/a\\b", "/a^b", "/a`b", "/a&quot;b", "/&lt;a&gt;", "/a[1]", "/a?b[]=1"),
            *("/a#b[1]", "/a#b#c", "/a/../b", "/../a", "/a/./b", "/a/..", "/a//b", "/a?b=/../c"),
            *("/caf\xe9", "/cafe\u0301", "/\ufb01", "/a\xa0b", "/\u2013", "/\U0001f600", "/a&#9;b"),
            *("/a&#10;b", "/a\u200fb", "/\ue000", "/~a", "/a;b,c=d&amp;e+(f)*'!$@:", "?a", "#"),
        )
    ),
)
_PROPERTIES = (
    *('<own:a rdf:resource="http://example.org/b"/>', '<own:a rdf:nodeID="b"/>', "<own:a/>"),
    *('<own:a rdf:nodeID="1"/>', '<own:a own:b="c"/>', '<own:a b="c"/>', '<own:a b="c">d</own:a>'),
    *('<own:a own:b="c">d</own:a>', '<own:a rdf:ID="b">c</own:a>', '<own:a rdf:bagID="b"/>'),
    '<own:a rdf:resource="http://example.org/b">c</own:a>',
    '<own:a rdf:resource="http://example.org/b"> </own:a>',
    '<own:a rdf:resource="http://example.org/b" own:c="d"/>',
    '<own:a rdf:resource="http://example.org/b" rdf:nodeID="c"/>',
    '<own:a resource="http://example.org/b"/>',
    '<own:a rdf:about="http://example.org/b"/>',
    '<own:a rdf:datatype="xs:int">b</own:a>',
    '<own:a rdf:datatype="xs:int"/>',
    '<own:a rdf:datatype="xs:string" xml:lang="en">b</own:a>',
    '<own:a rdf:datatype="http://www.w3.org/2001/XMLSchema#dateTime">soon</own:a>',
    '<own:a rdf:datatype="xs:string"><own:B/></own:a>',
    '<own:a datatype="xs:string">b</own:a>',
    *(f'<own:a rdf:parseType="{k}"><own:b/></own:a>' for k in ("Literal", "Collection", "Other")),
    '<own:a rdf:parseType="Literal">a <b c="d">Cafe\u0301</b><?e f?></own:a>',
    '<own:a rdf:parseType="Literal"><b xml:lang="en_AU">c</b><?e f?></own:a>',
    '<own:a rdf:parseType="Resource"/>',
    '<own:a rdf:parseType="Resource">b</own:a>',
    '<own:a rdf:parseType="Resource" own:b="c"/>',
    *("<own:a><own:B/></own:a>", "<own:a><own:b>c</own:b></own:a>", "<own:a>b<own:C/></own:a>"),
    "<own:a><own:B/><own:C/></own:a>",
    "<own:a><rdf:Description><own:b>c</own:b></rdf:Description></own:a>",
    '<own:a><rdf:Description rdf:about="http://example.org/b"/></own:a>',
    '<own:a><rdf:Description about="http://example.org/b"/></own:a>',
    '<own:a><own:B rdf:about="http://example.org/b"/></own:a>',
    '<own:a><own:B rdf:ID="c"/></own:a>',
    '<own:a xml:base="http://example.org/"><own:B rdf:ID="c"/></own:a>',
    '<own:a xml:base="http://example.org/" rdf:resource="b"/>',
    '<own:a xml:base="b">c</own:a>',
    "<own:a><rdf:Bag><rdf:li>b</rdf:li><rdf:_2>c</rdf:_2></rdf:Bag></own:a>",
    *("<own:a><rdf:Set/></own:a>", "<own:a><rdf:value/></own:a>", "<own:a><rdf:_1/></own:a>"),
    *("<rdf:value>a</rdf:value>", "<rdf:label>a</rdf:label>", "<rdf:li>a</rdf:li>", "<rdf:Bag/>"),
    *("<rdf:Description/>", "<rdf:about>a</rdf:about>", "<rdf:_0>a</rdf:_0>", "<rdf:nil/>"),
    *('<rdf:type rdf:resource="http://example.org/T"/>', '<own:a rdf:type="T"/>', "<a>b</a>"),
    *(
        '<own:a rdf:value="b"/>',
        '<own:a rdf:label="b"/>',
        '<own:a rdf:li="b"/>',
        '<own:a xml:id="b"/>',
    ),
    *('<own:a xmlfoo="b"/>', '<own:a own:b="Cafe\u0301"/>', "<own:caf\xe9>a</own:caf\xe9>"),
    f'<own:a xmlns:xsi="{values.XSI}" xsi:nil="true"/>',
    f'<own:a xmlns:xsi="{values.XSI}" xsi:type="string">b</own:a>',
    f'<own:a xmlns:r="{RDF}" r:resource="http://example.org/b"/>',
    f'<own:a xmlns:rdf="{RDF[:-1]}">b</own:a>',
    f'<r:a xmlns:r="{RDF}b">c</r:a>',
    '<vers:ContextPath rdf:parseType="Resource"/>',
    "<vers:ContextPath><vers:ContextPathValue>a</vers:ContextPathValue></vers:ContextPath>",
    "<versterms:contextPath>a</versterms:contextPath>",
    '<versterms:contextPath versterms:contextPathValue="a"/>',
)
_READ = (  # the values that PROV's ingest reads outside any package
    *("HashFunctionAlgorithm", "InformationObjectDepth", "PathName", "HashValue", "EventDateTime"),
    *("MetadataSchemaIdentifier", "MetadataSyntaxIdentifier", "SignatureAlgorithm", "Version"),
    *("SignatureDateTime", "Signature", "Certificate"),
)
_NEEDED = (
    *("EntityType", "Category", "Identifier", "IdentifierString", "Name", "NameWords", "DateRange"),
    *("StartDate", "Disposal", "RetentionAndDisposalAuthority", "RelatedEntity", "Relationship"),
    *("AssignedEntityID", "RelationshipRole", "contextPath", "contextPathValue", "Record", "Agent"),
    *("contextPathDomain", "title", "creator", "identifier", "publisher", *AGLS_DATES),
)


def _in_rdf(draft: Draft) -> list[Node]:
    return [one for root in draft.all("RDF") for one in root.walk()]


def _resource(draft: Draft) -> Node:
    """An element that holds properties."""
    return draft.any([one for one in _in_rdf(draft) if one.children and one.name != "rdf:RDF"])


def _signature(draft: Draft) -> Member:
    return draft.any([member for member in draft.members if member.signs])


@change(*values.DATES)
def _date(draft: Draft, value: str) -> None:
    draft.pick("EventDateTime", "SignatureDateTime").parts = [value]


@change(*values.DATES[:24])
def _date_in_metadata(draft: Draft, value: str) -> None:
    draft.pick("StartDate", "EndDate", *AGLS_DATES).parts = [value]


@change(*values.TEXTS)
def _text(draft: Draft, value: str) -> None:
    draft.any([one for one in _in_rdf(draft) if one.text]).parts = [value]


@change("", " ", "\xa0", "Cafe\u0301", "<!-- a -->", "<b/>", "A & B")
def _text_outside(draft: Draft, value: str) -> None:
    names = ("InformationObjectType", "Label", "EventType", "Initiator", "Signer", "CanUseFor")
    draft.pick(*names, *_READ[:-2]).parts = [value]


@change(*values.SPELLINGS)
def _spelling(draft: Draft, value: str) -> None:
    draft.pick(*_READ).spell = values.SPELLINGS[value]


@change(*values.SPELLINGS)
def _spelling_in_metadata(draft: Draft, value: str) -> None:
    draft.leaf("EntityType", "RelationshipRole", "NameWords").spell = values.SPELLINGS[value]


@change(*values.BASE64)
def _base64(draft: Draft, value: str) -> None:
    draft.pick("HashValue", "Signature", "Certificate").spell = values.BASE64[value]


@change(*values.STRUCTURES)
def _structure(draft: Draft, value: str) -> None:
    inner = {*draft.roots, *(one for root in draft.all("RDF") for one in list(root.walk())[1:])}
    draft.restructure(draft.any([one for one in draft.all() if one not in inner]), value)


@change(*values.STRUCTURES)
def _rdf_structure(draft: Draft, value: str) -> None:
    draft.restructure(draft.any(_in_rdf(draft)), value)


@change(
    *("drop", "repeat", "lower", "empty", "blank", "another"),
    *("attribute", "resource", "nested", "text", "unmarked", "literal", "other prefix", "language"),
    chosen=["blank first", "blank last"],
)
def _needed(draft: Draft, value: str) -> None:
    target = draft.any([one for one in _in_rdf(draft) if one.name.partition(":")[2] in _NEEDED])
    parent = draft.parent_of(target)
    if value in ("drop", "repeat", "lower", "empty"):
        draft.restructure(target, value)
    elif value in ("another", "blank first", "blank last", "language"):
        other = copy(target)
        if value == "language":
            other.attributes = {"xml:lang": "en"}
        elif not other.children:
            other.parts = ["2" if value == "another" else " "]
        parent.parts.insert(parent.parts.index(target) + (value != "blank first"), other)
    elif value == "attribute":
        parent.parts.remove(target)
        parent.attributes[target.name] = target.text
    elif value == "nested":
        inner = target.children or [node("rdf:value", *target.parts)]
        target.parts, target.attributes = [node("rdf:Description", *inner)], {}
    elif value == "other prefix":
        prefix, _, name = target.name.partition(":")
        declared = [one for one in draft.all() if f"xmlns:{prefix}" in one.attributes]
        target.name = f"p:{name}"
        target.attributes["xmlns:p"] = first(declared).attributes[f"xmlns:{prefix}"]
    else:
        forms: dict[str, tuple[list[Node | str], dict[str, str]]] = {
            "blank": ([" "], {}),
            "resource": ([], {"rdf:resource": "http://example.org/b"}),
            "text": (["Words"], {}),
            "unmarked": (target.parts, {}),
            "literal": (target.parts, {"rdf:parseType": "Literal"}),
        }
        target.parts, target.attributes = forms[value]


@change(
    *(("EntityType", v) for v in ("record", "Agent")),
    *(("Category", v) for v in ("File", "Series")),
    *(("RelationshipRole", v) for v in ("1", "2", "3", "Parent")),
    *(("InformationObjectDepth", v) for v in ("0", "1", "2", "4", "-1", "+1", "01", "9" * 12)),
    *(("Version", v) for v in ("3", "2.0")),
    *(("HashFunctionAlgorithm", v) for v in ("SHA256", "SHA-384", "MD5")),
    *(("SignatureAlgorithm", v) for v in ("SHA-256withRSA", "1.2.840.113549.1.1.11", "RSA")),
    *(
        ("MetadataSchemaIdentifier", v)
        for v in (
            *(AGLS, f"{AGLS}#", AS5478, f"{AS5478}#", f"{AS5478}/", AS5478.lower(), "AGLS", "own"),
            *(f"{VERS}-as5478", "http://example.org/AGLS-Victoria-2011-V4-Final-2011.pdf"),
        )
    ),
    *(("MetadataSyntaxIdentifier", v) for v in (RDF[:-1], "RDF", "http://www.w3.org/TR/xml/")),
)
def _term(draft: Draft, value: tuple[str, str]) -> None:
    draft.pick(value[0]).parts = [value[1]]


@change("created", "issued")
def _empty_agls_date(draft: Draft, value: str) -> None:
    top = draft.parent_of(draft.pick("creator"))
    if not top.find(value):  # of a repeated one, VPA reads either
        top.parts.append(node(f"dcterms:{value}"))


@change("RecordsAuthority", "both", "both, the older blank", "both, the newer blank")
def _authority(draft: Draft, value: str) -> None:
    newer = draft.pick("RetentionAndDisposalAuthority")
    parts = draft.parent_of(newer).parts
    parts.append(node("anzs5478:RecordsAuthority", " " if "older" in value else "PROS 07/01"))
    newer.parts = [" "] if "newer" in value else newer.parts
    if "both" not in value:
        parts.remove(newer)


@change(
    *(
        (kind, place, is_whole)
        for kind in ("Record", "Agent", "Mandate", "Relationship")
        for place in ("beside", "instead", "own description", "bare", "inside", "related")
        for is_whole in (True, False)
    )
)
def _entity(draft: Draft, value: tuple[str, str, bool]) -> None:
    kind, place, is_whole = value
    made = draft.entity(kind, ends=1 if place in ("inside", "related") else 2)
    if not is_whole:
        del made.parts[draft.random.randrange(len(made.parts))]
    root = draft.any([root for root in draft.all("RDF") if root.find("Record")])
    record = root.find("Record")[0]
    if place in ("own description", "bare"):
        about = {"rdf:about": "http://example.org/other"}
        made.attributes = about if place == "bare" else made.attributes
        top = made if place == "bare" else Node("rdf:Description", [made], about)
        root.parts.insert(draft.random.randrange(2), top)
    elif place in ("inside", "related"):
        (record if place == "inside" else first(record.find("RelatedEntity"))).parts.append(made)
    else:
        wrapper = first([one for one in root.children if record in one.parts])
        wrapper.parts = [made] if place == "instead" else [*wrapper.parts, made]


@change(*_URIS)
def _about(draft: Draft, value: str) -> None:
    draft.any([one for one in draft.all() if "rdf:about" in one.attributes]).attributes[
        "rdf:about"
    ] = value


@change(*_URIS[::4])
def _other_uri(draft: Draft, value: str) -> None:
    forms = ('<own:a rdf:resource="{}"/>', '<own:a rdf:datatype="{}">b</own:a>')
    _resource(draft).parts.append(draft.any(forms).format(value))


@change(
    *("own", "/own#", "urn:own", "urn:own:a#", "http://example.org", "http://example.org/a b#"),
    *("http://example.org/a#b#", "http://example.org/[a]#", "http://example.org/../a#", "C:\\a"),
    *(
        "www.example.org/a#",
        "http://www.w3.org/XML/1998/namespace#",
        RDF[:-1],
        "http:///a#",
        "http://example.org/caf\xe9#",
    ),
)
def _namespace(draft: Draft, value: str) -> None:
    used = f'<q:a xmlns:q="{value}">b</q:a>'
    if draft.random.random() < 0.5:
        _resource(draft).parts.append(used)
    else:
        draft.any([*draft.all("RDF"), draft.roots[0]]).attributes["xmlns:unused"] = value


@change(*_PROPERTIES)
def _property(draft: Draft, value: str) -> None:
    _resource(draft).parts.append(value)


@change(
    *("en", "en-AU", "EN", "", "en_AU", "English", "eng", "e", "x-own", "i-own", "en-", "en AU"),
    *(
        "zh-Hant-TW",
        "en-1",
        "1",
        "xx",
        "iw",
        "und",
        "en-AU-x-own",
        "abcdefghi",
        "en-abcdefghi",
        "*",
    ),
)
def _language(draft: Draft, value: str) -> None:
    draft.any([*_in_rdf(draft), draft.roots[0]]).attributes["xml:lang"] = value


@change(*values.ATTRIBUTES, ("rdf:ID", "a"), ("xml:base", "http://example.org/"), ("own:a", "b"))
def _rdf_attribute(draft: Draft, value: tuple[str, str]) -> None:
    draft.any([*draft.all("RDF"), draft.any(_in_rdf(draft))]).attributes[value[0]] = value[1]


@change(*values.ATTRIBUTES, ("xsi:schemaLocation", f"{VERS} a.xsd"), ("xsi:nil", "true"))
def _attribute(draft: Draft, value: tuple[str, str]) -> None:
    target = draft.any([*draft.roots, draft.any([o for o in draft.all() if "vers:" in o.name])])
    target.attributes |= {"xmlns:xsi": values.XSI, value[0]: value[1]}


@change("none", "bare", "both", "nodeID", "ID", "typed", "split", "marked", "relative to a base")
def _subject(draft: Draft, value: str) -> None:
    root = draft.pick("RDF")
    top = first([one for one in root.children if "rdf:about" in one.attributes])
    about = top.attributes["rdf:about"]
    ways = {
        "none": {},
        "bare": {"about": about},
        "both": {"about": about, "rdf:about": about},
        "nodeID": {"rdf:nodeID": "a"},
        "ID": {"rdf:ID": "a", "xml:base": about},
        "marked": {"rdf:about": about, "rdf:parseType": "Resource"},
        "relative to a base": {"rdf:about": "a", "xml:base": about},
    }
    top.attributes = ways.get(value, top.attributes)
    top.name = "own:Thing" if value == "typed" else top.name
    if value == "split":
        root.parts.append(Node(top.name, top.parts[-1:], dict(top.attributes)))
        del top.parts[-1:]


@change("to the root", "to the package", "down", "renamed", "default")
def _prefix(draft: Draft, value: str) -> None:
    root = draft.pick("RDF")
    key = draft.any([key for key in root.attributes if key.startswith("xmlns:")])
    prefix, uri = key[len("xmlns") + 1 :], root.attributes[key]
    if prefix == "own" or (prefix == "rdf" and value in ("down", "default")):
        first([])
    del root.attributes[key]
    if value.startswith("to"):
        (draft.roots[0] if "root" in value else draft.parent_of(root)).attributes[key] = uri
    for one in (one for one in root.walk() if not value.startswith("to")):
        if value == "renamed":
            one.attributes = {k.replace(f"{prefix}:", "p:"): v for k, v in one.attributes.items()}
            root.attributes["xmlns:p"] = uri
        if one.name.startswith(f"{prefix}:"):
            new = {"down": f"{prefix}:", "renamed": "p:", "default": ""}[value]
            one.name = new + one.name.partition(":")[2]
            one.attributes[f"xmlns:{new}"[:-1]] = uri


@change(
    *(("rdf", RDF[:-1]), ("rdf", RDF.replace("http", "https")), ("anzs5478", f"{AS5478}#")),
    *(("anzs5478", "http://example.org/a/"), ("dcterms", "http://purl.org/dc/elements/1.1/")),
    *(("vers", f"{VERS}/"), ("versterms", VERS)),
)
def _namespace_of(draft: Draft, value: tuple[str, str]) -> None:
    key = f"xmlns:{value[0]}"
    draft.any([one for one in draft.all() if key in one.attributes]).attributes[key] = value[1]


@change(
    "own",
    "AGLS",
    "19/05",
    "XML",
    "XML called RDF",
    "text",
    "a path",
    "a path, empty",
    chosen=["a use"],
)
def _package(draft: Draft, value: str) -> None:
    made = draft.package(value if value in ("AGLS", "19/05") else "own")
    if value not in ("own", "AGLS", "19/05"):
        path = node("vers:ContextPath", *fields("vers", ContextPathValue="a" * ("," not in value)))
        held: dict[str, Node | str] = {"text": "Words", "a use": node("vers:CanUseFor", "All")}
        other = path if "path" in value else node("own", node("name", "Cafe\u0301"))
        made.parts[2:] = [held.get(value, other)]
        made.children[1].parts = [RDF if "RDF" in value else "http://www.w3.org/TR/xml/"]
    whole = draft.pick("InformationObject")
    whole.parts[2 : 2 + len(whole.find("MetadataPackage")) * draft.random.randrange(2)] = [made]


@change("no value", "empty domain", "two values", "sound")
def _context_path(draft: Draft, value: str) -> None:
    prefix, stem = draft.any([("vers", "ContextPath"), ("versterms", "contextPath")])
    parts = [("Domain", "" if "empty" in value else "A"), ("Value", "B"), ("Value", "C")]
    inner = parts[: {"no value": 1, "two values": 3}.get(value, 2)]
    made = (node(f"{prefix}:{stem}{name}", text) for name, text in inner)
    _resource(draft).parts.append(holder(f"{prefix}:{stem}", *made))


@change(
    *(f"SHA{bits}withRSA" for bits in (1, 224, 384, 512)),
    *("MD5withRSA", "SHA1withDSA", "SHA256withDSA", "SHA1withECDSA", "SHA384withECDSA"),
)
def _algorithm(draft: Draft, value: str) -> None:
    draft.sign_with(_signature(draft), value)


@change("SHA-224", "SHA-384", "hexadecimal", "hexadecimal in Base64")
def _hash(draft: Draft, value: str) -> None:
    if value.startswith("SHA"):
        draft.hash, draft.pick("HashFunctionAlgorithm").parts = value, [value]
    elif value == "hexadecimal":
        draft.as_text = lambda data: data.hex()
    else:
        draft.as_text = lambda data: base64.b64encode(data.hex().encode()).decode()


@change(*((name, False) for name in CHAINS), ("no root", True), ("cut root", True), ("two", True))
def _chain(draft: Draft, value: tuple[str, bool]) -> None:
    member = _signature(draft)
    parts = CHAINS[value[0]](first([by for by in [member.by] if by]).key)
    made = node("vers:CertificateChain", *(node("vers:Certificate", encoded(p)) for p in parts))
    member.root.parts[len(member.root.parts) - (not value[1]) :] = [made]


@change("forged")
def _signed(draft: Draft, _: str) -> None:
    _signature(draft).is_forged = True


@change(
    *values.DECLARATIONS,
    *("<!DOCTYPE a>", '<!DOCTYPE a SYSTEM "a.dtd">', '<!DOCTYPE a [<!ENTITY b "c">]>'),
    '<!DOCTYPE a [<!ATTLIST vers:Version b CDATA "c">]>',
)
def _declaration(draft: Draft, value: str) -> None:
    draft.any(draft.members).declaration = value


@change(*values.ENCODINGS, ("UTF-16", "utf-16"))
def _encoding(draft: Draft, value: tuple[str, str]) -> None:
    member = draft.any(draft.members)
    member.declaration, member.encoding = f'<?xml version="1.0" encoding="{value[0]}"?>', value[1]
    for one in member.root.find("InformationObjectType", "Initiator", "Signer"):
        one.parts = [draft.any(["Plain", "Caf\xe9"])]


@change("v", "")
def _vers_prefix(draft: Draft, value: str) -> None:
    root = draft.any(draft.roots)
    root.attributes[f"xmlns:{value}".rstrip(":")] = VERS
    for one in (one for one in root.walk() if one.name.startswith("vers:")):
        one.name = f"{value}:{one.name[len('vers:') :]}".lstrip(":")
