"""Check the signatures and lock signatures of one layer of a Version 2 VEO."""

from collections.abc import Callable
from functools import partial

from mediaprep.base.findings import Finding, MediaprepError
from mediaprep.base.xmlfile import Element, attribute, child, children, local, text
from mediaprep.veo import signing
from mediaprep.veo.v2.content import without_space

_CERTIFICATES = ("Certificate", "SignersCertificate")


def check(layer: Element, digest: Callable[[Element, str], bytes], roots: bool) -> list[Finding]:
    """`digest` hashes a vers:SignedObject. With `roots`, each chain must reach its root."""
    where = "" if layer.getparent() is None else f" in vers:{local(layer)}"
    parts = children(layer)
    objects, blocks = parts.get("SignedObject", []), parts.get("SignatureBlock", [])
    if len(objects) != 1:
        message = f"there must be one vers:SignedObject{where}, not {len(objects)}"
        return [Finding("signature-missing", message)]
    if not blocks:
        return [Finding("signature-missing", f"there is no vers:SignatureBlock{where}")]
    findings = []
    for number, block in enumerate(blocks, 1):
        what = f"signature {number}{where}"
        findings += _check_block(
            block, what, "signature-invalid", partial(digest, objects[0]), roots
        )
    for lock in parts.get("LockSignatureBlock", ()):
        findings += _check_lock(lock, f"the lock signature{where}", blocks, roots)
    return findings


def _check_lock(lock: Element, what: str, blocks: list[Element], roots: bool) -> list[Finding]:
    wanted = (attribute(lock, "signsSignatureBlock") or "").strip()
    for block in blocks:
        if wanted and (attribute(block, "id") or "").strip() == wanted:
            break
    else:
        message = f"{what} names the signature block '{wanted}', which is not beside it"
        return [Finding("lock-signature-unmatched", message)]
    signed = without_space(text(child(block, "Signature")).encode())
    return _check_block(
        lock, what, "lock-signature-invalid", lambda name: signing.digest(name, [signed]), roots
    )


def _check_block(
    block: Element, what: str, code: str, digest: Callable[[str], bytes], roots: bool
) -> list[Finding]:
    parts = children(block)
    chains = [
        tuple([signing.certificate(one) for one in chain if local(one) in _CERTIFICATES])
        for chain in parts.get("CertificateBlock", ())
    ]
    signature = signing.decoded(parts.get("Signature", [None])[0])
    name = text(child(parts.get("SignatureAlgorithm", [None])[0], "SignatureAlgorithmIdentifier"))
    try:
        used = signing.require_algorithm(name, what)
    except MediaprepError as error:
        return list(error.findings)
    findings = signing.check(what, code, used, digest(used.hash), signature, chains)
    return findings + signing.check_chains(what, chains, 2) if roots else findings
