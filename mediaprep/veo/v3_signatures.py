"""Check a Version 3 VEO's members, content hashes and signatures."""

import re

from mediaprep.findings import Finding, collecting
from mediaprep.veo import signing
from mediaprep.veo.v3_zip import CONTENT, Container, member_key
from mediaprep.xmlfile import Element, child_text

_HISTORY = "VEOHistory.xml"
_README = "VEOReadme.txt"
_SIGNATURE = re.compile(r"(VEOContent|VEOHistory)Signature\d*\.xml")


def check(container: Container, content: Element) -> list[Finding]:
    findings = [
        Finding("content-unlisted", f"{path} is outside the VEO's folder, or in it twice")
        for path in container.strays
    ]
    signatures = {
        path: f"{match[1]}.xml"
        for path in container.members
        if (match := _SIGNATURE.fullmatch(path))
    }
    for required in (_HISTORY, _README):
        if required not in container.members:
            findings.append(Finding("member-missing", f"it has no {required}"))
    for signed in (CONTENT, _HISTORY):
        if signed not in signatures.values():
            findings.append(Finding("signature-missing", f"it has no signature for {signed}"))
    for path, signed in signatures.items():
        if signed in container.members:
            with collecting(findings):
                findings += _check_signature(container, path, signed)
    with collecting(findings):
        if _README in container.members:
            signing.digest("sha1", container.chunks(_README, "content-damaged"))  # tests its CRC
        if _HISTORY in container.members:
            container.xml(_HISTORY)
    return findings + _check_content(container, content, {CONTENT, _HISTORY, _README, *signatures})


def _check_signature(container: Container, path: str, signed: str) -> list[Finding]:
    block = container.xml(path)
    used = signing.require_algorithm(child_text(block, "SignatureAlgorithm"), path)
    chains = [
        tuple(map(signing.decoded, chain.iter("{*}Certificate")))
        for chain in block.iter("{*}CertificateChain")
    ]
    digest = signing.digest(used.hash, container.chunks(signed, "content-damaged"))
    signature = signing.decoded(block.find("{*}Signature"))
    return signing.check(path, "signature-invalid", used, digest, signature, chains)


def _check_content(container: Container, content: Element, own: set[str]) -> list[Finding]:
    listed: dict[str, set[bytes]] = {}
    for file in content.iter("{*}ContentFile"):
        path = member_key(file.findtext("{*}PathName") or "")
        listed.setdefault(path, set()).add(signing.decoded(file.find("{*}HashValue")))
    findings = [
        Finding("member-missing", f"{CONTENT} lists {path}, which is not in the VEO")
        for path in listed
        if path not in container.members
    ]
    named = child_text(content, "HashFunctionAlgorithm")
    hashed = signing.hash_name(named)
    if not hashed:
        findings.append(Finding("algorithm-unknown", f"its content is hashed with '{named}'"))
    for path in container.members:  # in the order of the file, which spares a tape
        if path not in listed and path not in own:
            findings.append(Finding("content-unlisted", f"{CONTENT} does not list {path}"))
        elif path in listed and hashed:
            with collecting(findings):
                actual = signing.digest(hashed, container.chunks(path, "content-damaged"))
                if listed[path] != {actual}:
                    findings.append(Finding("content-damaged", f"{path} does not match its hash"))
    return findings
