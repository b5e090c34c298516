"""Check a Version 3 VEO's members, content hashes and signatures."""

import hashlib
import re
from collections.abc import Iterator

from mediaprep.base import limits
from mediaprep.base.findings import Finding, MediaprepError, collecting
from mediaprep.base.xmlfile import Element, child, child_text, text
from mediaprep.veo import declaration, signing, wellformed
from mediaprep.veo.v3 import layout, rules
from mediaprep.veo.v3.parsed import Parsed, XmlFile
from mediaprep.veo.v3.zip import CONTENT, Container, member_key

HISTORY = "VEOHistory.xml"
README = "VEOReadme.txt"
_ENCODING = re.compile(rb"""\A((?:\xef\xbb\xbf)?<\?xml\s[^>]*?)\sencoding\s*=\s*["'][-.\w]+["']""")
_HEX_SEPARATORS = re.compile(r"^0x|[-:\s]")
SIGNATURE = re.compile(r"(VEOContent|VEOHistory)Signature([^/]*)\.xml")


def check_signed(veo: Parsed, with_rules: bool) -> list[Finding]:
    """The history and the signature files. `with_rules` adds PROV's rules for them."""
    container = veo.container
    findings = [
        Finding("member-missing", f"it has no {required}")
        for required in (HISTORY, README)
        if required not in container.members
    ]
    documents = {CONTENT: veo.files[0].data}
    if HISTORY in container.members:
        with collecting(findings):
            documents[HISTORY] = container.whole(HISTORY, "content-damaged")
            history = _parse(documents[HISTORY], HISTORY)
            if with_rules:
                veo.files.append(XmlFile(HISTORY, documents[HISTORY], history))
                findings += rules.check_file(history, "VEOHistory", HISTORY)
    matches = [match for path in container.members if (match := SIGNATURE.fullmatch(path))]
    for signed in (CONTENT, HISTORY):
        own = [match for match in matches if f"{match[1]}.xml" == signed]
        if not own:
            findings.append(Finding("signature-missing", f"it has no signature for {signed}"))
        digests: dict[str, bytes] = {}
        for match in own if signed in documents else ():
            with collecting(findings):
                findings += _signature(veo, match, documents[signed], digests, with_rules)
    return findings


def _parse(data: bytes, path: str) -> Element:
    try:
        return wellformed.parse(data)
    except MediaprepError as error:
        named = [Finding(f.code, f"{path}: {f.message}") for f in error.findings]
        raise MediaprepError(named) from None


def _signature(
    veo: Parsed,
    name: re.Match[str],
    signed: bytes,
    digests: dict[str, bytes],
    with_rules: bool,
) -> Iterator[Finding]:
    path = name[0]
    data = veo.container.whole(path, "veo-unreadable")
    # PROV reads this file as UTF-8, whatever it says of itself.
    is_usual = data.startswith(declaration.USUAL) or not declaration.is_utf8(data)
    block = _parse(data if is_usual else _ENCODING.sub(rb"\1", data), path)
    chains = [
        tuple(signing.certificate(one, loosely=True) for one in chain.iter("{*}Certificate"))
        for chain in block.iter("{*}CertificateChain")
    ]
    named = child_text(block, "SignatureAlgorithm")
    if with_rules:
        if sum(len(file.data) for file in veo.files) < limits.METADATA_BYTES:
            veo.files.append(XmlFile(path, data, block))
        yield from rules.check_file(block, "SignatureBlock", path)
        yield from signing.check_chains(path, chains, 3)
        if not name[2].isdecimal():
            message = (
                f"{path} should have a number, like {name[1]}Signature1.xml; only some builds of "
                "PROV's checkers find it without one"
            )
            yield Finding("structure-irregular", message)
        if named and not signing.algorithm(named):
            return  # the rules have said so, with what is allowed
    used = signing.require_algorithm(named, path)
    if used.hash not in digests:
        digests[used.hash] = hashlib.new(used.hash, signed).digest()
    signature = signing.decoded(child(block, "Signature"), loosely=True)
    yield from signing.check(path, "signature-invalid", used, digests[used.hash], signature, chains)


def check_content(
    container: Container, content: Element, vouched: bool, with_rules: bool
) -> list[Finding]:
    """Every other member. A file that nothing lists is only a warning in a `vouched` VEO.

    `with_rules` makes an error of a hash that is right, but not written as PROV needs.
    """
    findings = [
        Finding("content-unlisted", f"{path} is outside the VEO's folder")
        for path in container.strays
    ]
    for path, twin in container.twins:
        with collecting(findings):
            both = (container.chunks(path, "content-damaged", info) for info in (None, twin))
            if len({signing.digest("sha256", chunks) for chunks in both}) > 1:
                message = f"{path} is in the VEO twice, with different content"
                findings.append(Finding("content-unlisted", message))
    listed: dict[str, list[Element | None]] = {}
    for path, file in layout.listed_files(content):
        listed.setdefault(member_key(path), []).append(child(file, "HashValue"))
    findings += (
        Finding("member-missing", f"{CONTENT} lists {path}, which is not in the VEO")
        for path in listed
        if path not in container.members
    )
    named = child_text(content, "HashFunctionAlgorithm")
    hashed = signing.hash_name(named)
    if not hashed:  # in the rules' words, so that the full check says it once
        findings.append(rules.HASH.finding(CONTENT, named))
    for path in container.members:  # in the order of the file, which spares a tape
        if path not in listed:
            if path in (CONTENT, HISTORY) or SIGNATURE.fullmatch(path):
                continue
            if path != README:
                message = f"{CONTENT} does not list {path}, so no signature covers it"
                findings.append(
                    Finding("content-unsigned" if vouched else "content-unlisted", message)
                )
        with collecting(findings):
            chunks = container.chunks(path, "content-damaged")
            if path not in listed or not hashed:
                for _ in chunks:  # tests its CRC
                    pass
            else:
                digest = signing.digest(hashed, chunks)
                findings += _compare_hashes(path, listed[path], digest, with_rules)
    return findings


def _compare_hashes(
    path: str, stated: list[Element | None], digest: bytes, with_rules: bool
) -> list[Finding]:
    """Compare a member's digest with each vers:HashValue that is given for it."""
    unequal = [value for value in stated if signing.decoded(value, loosely=True) != digest]
    if not unequal:
        return []
    if not all(_is_hexadecimal_of(digest, value) for value in unequal):
        return [Finding("content-damaged", f"{path} does not match its hash")]
    message = f"the hash of '{path}' is right, but is written in hexadecimal; PROV needs Base64"
    return [Finding("veo-miswritten" if with_rules else "veo-flawed", message)]


def _is_hexadecimal_of(digest: bytes, value: Element | None) -> bool:
    """Whether the value spells the digest in hexadecimal, or is Base64 of such a spelling."""
    spellings = (text(value), signing.decoded(value, loosely=True).decode("latin-1"))
    return any(_HEX_SEPARATORS.sub("", one).lower() == digest.hex() for one in spellings)
