"""Verify signatures and certificate chains.

Archives hold old certificates that `cryptography.x509` warns about or refuses, such as those with
a negative serial number. So only their outline is read here, and the library gets the key.
Expiry and trust are not judged: a valid signature shows that bytes are unchanged, no more.
"""

import base64
import hashlib
import re
import warnings
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa, utils
from cryptography.hazmat.primitives.serialization import load_der_public_key

from mediaprep.findings import Finding, failure
from mediaprep.xmlfile import Element, text

_HASHES: dict[str, type[hashes.HashAlgorithm]] = {
    "md5": hashes.MD5,
    "sha1": hashes.SHA1,
    "sha224": hashes.SHA224,
    "sha256": hashes.SHA256,
    "sha384": hashes.SHA384,
    "sha512": hashes.SHA512,
}
_OIDS = {
    "1.2.840.113549.1.1.4": "MD5withRSA",
    "1.2.840.113549.1.1.5": "SHA1withRSA",
    "1.2.840.113549.1.1.11": "SHA256withRSA",
    "1.2.840.113549.1.1.12": "SHA384withRSA",
    "1.2.840.113549.1.1.13": "SHA512withRSA",
    "1.2.840.113549.1.1.14": "SHA224withRSA",
    "1.3.14.3.2.29": "SHA1withRSA",
    "1.2.840.10040.4.3": "SHA1withDSA",
    "2.16.840.1.101.3.4.3.1": "SHA224withDSA",
    "2.16.840.1.101.3.4.3.2": "SHA256withDSA",
    "1.2.840.10045.4.1": "SHA1withECDSA",
    "1.2.840.10045.4.3.2": "SHA256withECDSA",
    "1.2.840.10045.4.3.3": "SHA384withECDSA",
    "1.2.840.10045.4.3.4": "SHA512withECDSA",
}
_JAVA_NAME = re.compile(r"([\w-]+)with(RSA|DSA|ECDSA)", re.I)


class Algorithm(NamedTuple):
    hash: str
    cipher: str


class _Certificate(NamedTuple):
    signed: bytes
    algorithm: str
    signature: bytes
    issuer: bytes
    subject: bytes
    key: bytes


def hash_name(name: str) -> str | None:
    """hashlib's name for `SHA-256` and the like."""
    plain = name.lower().replace("-", "")
    return plain if plain in _HASHES else None


def digest(name: str, chunks: Iterable[bytes]) -> bytes:
    state = hashlib.new(name)
    for chunk in chunks:
        state.update(chunk)
    return state.digest()


def algorithm(name: str) -> Algorithm | None:
    """By OID (Version 2, certificates) or by Java name (Version 3)."""
    match = _JAVA_NAME.fullmatch(_OIDS.get(name, name))
    hashed = hash_name(match[1]) if match else None
    return Algorithm(hashed, match[2].upper()) if match and hashed else None


def require_algorithm(name: str, what: str) -> Algorithm:
    if known := algorithm(name):
        return known
    raise failure("algorithm-unknown", f"{what} uses the algorithm '{name}'")


def decoded(element: Element | None) -> bytes:
    """The element's Base64 content; empty where it is not Base64."""
    try:
        return base64.b64decode(text(element).replace(" ", ""), validate=True)
    except ValueError:
        return b""


def check(
    what: str,
    code: str,
    used: Algorithm,
    hashed: bytes,
    signature: bytes,
    chains: Sequence[tuple[bytes, ...]],
) -> list[Finding]:
    """Check a signature on a digest, by the first certificate's key, and each chain."""
    if not chains or not all(chains):
        return [Finding("certificate-invalid", f"{what} has no certificate")]
    try:
        findings = [
            Finding(chain_code, f"{what}: {message}")
            for chain in chains
            for chain_code, message in _chain_faults(chain)
        ]
        if not _verifies(_certificate(chains[0][0]).key, used, hashed, signature):
            findings.append(Finding(code, f"{what} does not match what it signs"))
    except (ValueError, IndexError, UnsupportedAlgorithm):
        return [Finding("certificate-invalid", f"{what} has a certificate that cannot be read")]
    return findings


@lru_cache(maxsize=64)
def _chain_faults(chain: tuple[bytes, ...]) -> list[tuple[str, str]]:
    certificates = [_certificate(der) for der in chain]
    last = certificates[-1]
    # A root signs itself. A chain that stops short of its root leaves nothing to check there.
    signers = certificates[1:] + ([last] if last.issuer == last.subject else [])
    faults = []
    for number, (signed, signer) in enumerate(zip(certificates, signers, strict=False), 1):
        used = algorithm(signed.algorithm)
        if used is None:
            message = f"certificate {number} is signed with the algorithm {signed.algorithm}"
            faults.append(("certificate-unchecked", message))
        elif not _verifies(signer.key, used, digest(used.hash, [signed.signed]), signed.signature):
            by = "itself" if signer is signed else "the next one"
            faults.append(("certificate-invalid", f"certificate {number} is not signed by {by}"))
    return faults


@lru_cache(maxsize=64)
def _public_key(der: bytes) -> Any:
    # cryptography has deprecated DSA, which old VEOs use. Nothing here imports it by name, so
    # that its removal could only ever fail those VEOs.
    with warnings.catch_warnings(action="ignore"):
        return load_der_public_key(der)


def _verifies(key_der: bytes, used: Algorithm, hashed: bytes, signature: bytes) -> bool:
    key = _public_key(key_der)
    prehashed = utils.Prehashed(_HASHES[used.hash]())
    try:
        if used.cipher == "RSA" and isinstance(key, rsa.RSAPublicKey):
            key.verify(signature, hashed, padding.PKCS1v15(), prehashed)
        elif used.cipher == "DSA" and type(key).__name__ == "DSAPublicKey":
            key.verify(signature, hashed, prehashed)
        elif used.cipher == "ECDSA" and isinstance(key, ec.EllipticCurvePublicKey):
            key.verify(signature, hashed, ec.ECDSA(prehashed))
        else:
            return False
    except InvalidSignature:
        return False
    return True


@lru_cache(maxsize=64)
def _certificate(der: bytes) -> _Certificate:
    """The outline of an X.509 certificate (RFC 5280, section 4.1)."""
    signed, signed_with, signature = _elements(der)
    fields = _elements(signed)
    if fields[0][0] == 0xA0:  # the optional version
        del fields[0]
    _serial, stated, issuer, _validity, subject, key = fields[:6]
    oid, stated_oid = (_oid(_split(_elements(part)[0])[0]) for part in (signed_with, stated))
    if oid != stated_oid and not (algorithm(oid) and algorithm(oid) == algorithm(stated_oid)):
        raise ValueError("the certificate names two algorithms")
    return _Certificate(signed, oid, _split(signature)[0][1:], issuer, subject, key)


def _split(der: bytes) -> tuple[bytes, int]:
    """The content of the first DER element, and where that element ends."""
    start, length = 2, der[1]
    if length & 0x80:
        start += length & 0x7F
        length = int.from_bytes(der[2:start])
    if start + length > len(der):
        raise ValueError("DER element is cut short")
    return der[start : start + length], start + length


def _elements(sequence: bytes, most: int = 16) -> list[bytes]:
    content, _ = _split(sequence)
    elements: list[bytes] = []
    while content and len(elements) < most:
        _, end = _split(content)
        elements.append(content[:end])
        content = content[end:]
    return elements


def _oid(content: bytes) -> str:
    arcs, value = [], 0
    for byte in content[:64]:
        value = value << 7 | byte & 0x7F
        if byte < 0x80:
            arcs.append(value)
            value = 0
    return ".".join(map(str, (*divmod(arcs[0], 40), *arcs[1:])))
