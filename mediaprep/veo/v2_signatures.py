"""Check the signatures and lock signatures of a Version 2 VEO."""

from collections.abc import Callable
from functools import cache

from mediaprep import xmlfile
from mediaprep.findings import Finding, collecting, failure
from mediaprep.streams import Extent, Stream, Window, chunks
from mediaprep.veo import signing
from mediaprep.veo.v2 import ROOT
from mediaprep.veo.v2_scan import scan
from mediaprep.xmlfile import Element, attribute, child_text, children, local, text


class Document:
    """A whole Version 2 VEO: its XML without the content, and the means to hash what is signed."""

    def __init__(self, stream: Stream) -> None:
        found = scan(stream)
        self.root = xmlfile.parse(found.skeleton, "veo-unreadable")
        objects = list(self.root.iter("{*}SignedObject"))
        if len(objects) != len(found.signed):
            raise failure("veo-unreadable", "its vers:SignedObject tags cannot be told from text")
        self._stream = stream
        self._extents: dict[Element, Extent] = dict(zip(objects, found.signed, strict=True))

    def layers(self) -> list[Element]:
        """The elements that hold signatures, the outermost first."""
        return list(self.root.iter(f"{{*}}{ROOT}", "{*}OriginalVEO"))

    def check_layer(self, layer: Element) -> list[Finding]:
        where = "" if layer is self.root else f" in vers:{local(layer)}"
        parts = children(layer)
        objects, blocks = parts.get("SignedObject", []), parts.get("SignatureBlock", [])
        if len(objects) != 1:
            message = f"there must be one vers:SignedObject{where}, not {len(objects)}"
            return [Finding("signature-missing", message)]
        if not blocks:
            return [Finding("signature-missing", f"there is no vers:SignatureBlock{where}")]

        @cache
        def object_digest(name: str) -> bytes:
            raw = chunks(Window(self._stream, [self._extents[objects[0]]]))
            return signing.digest(name, map(_without_space, raw))

        findings = []
        for number, block in enumerate(blocks, 1):
            what = f"signature {number}{where}"
            findings += _check_block(block, what, "signature-invalid", object_digest)
        for lock in parts.get("LockSignatureBlock", ()):
            findings += _check_lock(lock, f"the lock signature{where}", blocks)
        return findings


def _without_space(data: bytes) -> bytes:
    # Four memchr-driven passes are three times as fast as one translate().
    return data.replace(b"\n", b"").replace(b"\r", b"").replace(b" ", b"").replace(b"\t", b"")


def _check_lock(lock: Element, what: str, blocks: list[Element]) -> list[Finding]:
    wanted = (attribute(lock, "signsSignatureBlock") or "").strip()
    for block in blocks:
        if wanted and (attribute(block, "id") or "").strip() == wanted:
            break
    else:
        message = f"{what} names the signature block '{wanted}', which is not beside it"
        return [Finding("lock-signature-unmatched", message)]
    signed = _without_space(child_text(block, "Signature").encode())
    return _check_block(
        lock, what, "lock-signature-invalid", lambda name: signing.digest(name, [signed])
    )


def _check_block(
    block: Element, what: str, code: str, digest: Callable[[str], bytes]
) -> list[Finding]:
    chains = [
        tuple(map(signing.decoded, chain.iter("{*}Certificate", "{*}SignersCertificate")))
        for chain in block.iterchildren("{*}CertificateBlock")
    ]
    signature = signing.decoded(block.find("{*}Signature"))
    name = text(block.find("{*}SignatureAlgorithm/{*}SignatureAlgorithmIdentifier"))
    findings: list[Finding] = []
    with collecting(findings):
        used = signing.require_algorithm(name, what)
        findings += signing.check(what, code, used, digest(used.hash), signature, chains)
    return findings
