"""Verify signatures and certificate chains.

Archives hold old certificates that `cryptography.x509` warns about or refuses, such as those with
a negative serial number. So only their outline is read here, and the library gets the key.
Expiry and trust are not judged: a valid signature shows that bytes are unchanged, no more.
"""

import base64
import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa, utils
from cryptography.hazmat.primitives.serialization import load_der_public_key

from mediaprep.base.findings import Finding, failure
from mediaprep.base.xmlfile import Element, text
from mediaprep.veo import der, dsa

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
_UNREADABLE = (ValueError, IndexError, UnsupportedAlgorithm)
_USUAL_CERTIFICATE = 16 * 1024
_certificates: dict[str, bytes] = {}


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


@lru_cache(maxsize=64)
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


def certificate(element: Element) -> bytes:
    """As `decoded`. A Set repeats the same few certificates, so each is decoded once."""
    encoded = element.text or ""
    if len(element) or len(encoded) > _USUAL_CERTIFICATE:
        return decoded(element)
    if (known := _certificates.get(encoded)) is None:
        if len(_certificates) >= 64:
            _certificates.clear()
        known = _certificates[encoded] = decoded(element)
    return known


def check(
    what: str,
    code: str,
    used: Algorithm,
    hashed: bytes,
    signature: bytes,
    chains: Sequence[tuple[bytes, ...]],
) -> list[Finding]:
    """Check a signature on a digest, by the first certificate's key, and each chain."""
    if not chains or not chains[0]:
        return [Finding("certificate-invalid", f"{what} has no certificate")]
    try:
        findings = [
            Finding(fault, f"{what}: {message}") for fault, message in _chain_faults(chains[0])
        ]
        if not _verifies(_certificate(chains[0][0]).key, used, hashed, signature):
            findings.append(Finding(code, f"{what} does not match what it signs"))
    except _UNREADABLE:
        return [Finding("certificate-invalid", f"{what} has a certificate that cannot be read")]
    for number, chain in enumerate(chains[1:], 2):  # PROV goes by the first chain alone
        try:
            faults = [message for _, message in _chain_faults(chain)]
        except _UNREADABLE:
            faults = ["a certificate cannot be read"]
        findings += (
            Finding("certificate-doubtful", f"{what}, chain {number}: {fault}") for fault in faults
        )
    return findings


def check_roots(what: str, chains: Sequence[tuple[bytes, ...]]) -> list[Finding]:
    """PROV wants a chain to end in a self-signed certificate. That says nothing of the bytes."""
    findings = []
    for number, chain in enumerate(chains, 1):
        try:
            last = _certificate(chain[-1])
        except _UNREADABLE:
            continue  # `check` reports it
        if last.issuer != last.subject:
            code = "certificate-invalid" if number == 1 else "certificate-doubtful"
            message = (
                f"{what}: certificate chain {number} stops short of its root; its last "
                "certificate must be self-signed"
            )
            findings.append(Finding(code, message))
    return findings


@lru_cache(maxsize=64)
def _chain_faults(chain: tuple[bytes, ...]) -> list[tuple[str, str]]:
    certificates = [_certificate(encoded) for encoded in chain]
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


def _verifies(key_der: bytes, used: Algorithm, hashed: bytes, signature: bytes) -> bool:
    try:
        return _verifier(key_der, used)(hashed, signature)
    except InvalidSignature:
        return False


@lru_cache(maxsize=64)
def _verifier(key_der: bytes, used: Algorithm) -> Callable[[bytes, bytes], bool]:
    """A test of a digest and its signature. The library's keys answer by raising, or with None."""
    key: Any = dsa.load_key(key_der) or load_der_public_key(key_der)
    if isinstance(key, dsa.Key):
        return lambda hashed, mark: used.cipher == "DSA" and dsa.verifies(key, hashed, mark)
    prehashed = utils.Prehashed(_HASHES[used.hash]())
    how: tuple[object, ...]
    if used.cipher == "RSA" and isinstance(key, rsa.RSAPublicKey):
        how = (padding.PKCS1v15(), prehashed)
    elif used.cipher == "ECDSA" and isinstance(key, ec.EllipticCurvePublicKey):
        how = (ec.ECDSA(prehashed),)
    else:
        return lambda hashed, mark: False
    verify: Callable[..., object] = key.verify
    return lambda hashed, mark: verify(mark, hashed, *how) is None


@lru_cache(maxsize=64)
def _certificate(encoded: bytes) -> _Certificate:
    """The outline of an X.509 certificate (RFC 5280, section 4.1)."""
    signed, signed_with, signature = der.elements(encoded)
    fields = der.elements(signed)
    if fields[0][0] == 0xA0:  # the optional version
        del fields[0]
    _serial, stated, issuer, _validity, subject, key = fields[:6]
    oid, stated_oid = (der.oid(der.elements(part)[0]) for part in (signed_with, stated))
    if oid != stated_oid and not (algorithm(oid) and algorithm(oid) == algorithm(stated_oid)):
        raise ValueError("the certificate names two algorithms")
    return _Certificate(signed, oid, der.content(signature)[1:], issuer, subject, key)
