"""Check a Version 3 VEO's members, content hashes and signatures."""

import hashlib
import re
from collections.abc import Iterator

from mediaprep.base.findings import Finding, MediaprepError, collecting
from mediaprep.base.xmlfile import Element, child_text, parse
from mediaprep.veo import signing
from mediaprep.veo.v3 import rules
from mediaprep.veo.v3.zip import CONTENT, Container, member_key

_HISTORY = "VEOHistory.xml"
_README = "VEOReadme.txt"
_SIGNATURE = re.compile(r"(VEOContent|VEOHistory)Signature([^/]*)\.xml")


def check_signed(container: Container, content: bytes, with_rules: bool) -> list[Finding]:
    """The history and the signature files. `with_rules` adds PROV's rules for them."""
    findings = [
        Finding("member-missing", f"it has no {required}")
        for required in (_HISTORY, _README)
        if required not in container.members
    ]
    documents = {CONTENT: content}
    if _HISTORY in container.members:
        with collecting(findings):
            documents[_HISTORY] = container.whole(_HISTORY, "content-damaged")
            history = _parse(documents[_HISTORY], _HISTORY)
            if with_rules:
                findings += rules.check_file(history, "VEOHistory", _HISTORY)
    matches = [match for path in container.members if (match := _SIGNATURE.fullmatch(path))]
    for signed in (CONTENT, _HISTORY):
        own = [match for match in matches if f"{match[1]}.xml" == signed]
        if not own:
            findings.append(Finding("signature-missing", f"it has no signature for {signed}"))
        digests: dict[str, bytes] = {}
        for match in own if signed in documents else ():
            with collecting(findings):
                findings += _signature(container, match, documents[signed], digests, with_rules)
    return findings


def _child(element: Element, name: str) -> Element | None:
    return next(element.iterchildren("{*}" + name), None)


def _parse(data: bytes, path: str) -> Element:
    try:
        return parse(data, "veo-unreadable")
    except MediaprepError as error:
        named = [Finding(f.code, f"{path}: {f.message}") for f in error.findings]
        raise MediaprepError(named) from None


def _signature(
    container: Container,
    name: re.Match[str],
    signed: bytes,
    digests: dict[str, bytes],
    with_rules: bool,
) -> Iterator[Finding]:
    path = name[0]
    block = _parse(container.whole(path, "veo-unreadable"), path)
    chains = [
        tuple(map(signing.certificate, chain.iter("{*}Certificate")))
        for chain in block.iter("{*}CertificateChain")
    ]
    named = child_text(block, "SignatureAlgorithm")
    if with_rules:
        yield from rules.check_file(block, "SignatureBlock", path)
        yield from signing.check_roots(path, chains)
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
    signature = signing.decoded(_child(block, "Signature"))
    yield from signing.check(path, "signature-invalid", used, digests[used.hash], signature, chains)


def check_content(container: Container, content: Element, vouched: bool) -> list[Finding]:
    """Every other member. A file that nothing lists is only a warning in a `vouched` VEO."""
    findings = [
        Finding("content-unlisted", f"{path} is outside the VEO's folder, or in it twice")
        for path in container.strays
    ]
    listed: dict[str, set[bytes]] = {}
    for file in content.iter("{*}ContentFile"):
        if next(file.iterancestors("{*}MetadataPackage"), None) is not None:
            continue  # an agency's own metadata may use any name
        name, value = _child(file, "PathName"), _child(file, "HashValue")
        path = member_key("" if name is None else name.text or "")
        listed.setdefault(path, set()).add(signing.decoded(value))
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
            if path in (CONTENT, _HISTORY) or _SIGNATURE.fullmatch(path):
                continue
            if path != _README:
                message = f"{CONTENT} does not list {path}, so no signature covers it"
                findings.append(
                    Finding("content-unsigned" if vouched else "content-unlisted", message)
                )
        with collecting(findings):
            chunks = container.chunks(path, "content-damaged")
            if path not in listed or not hashed:
                for _ in chunks:  # tests its CRC
                    pass
            elif listed[path] != {signing.digest(hashed, chunks)}:
                findings.append(Finding("content-damaged", f"{path} does not match its hash"))
    return findings
