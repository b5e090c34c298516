"""Verify signatures and certificate chains.

Archives hold old certificates that `cryptography.x509` warns about or refuses, such as those with
a negative serial number. So only their outline is read here, and the library gets the key.
Expiry and trust are not judged: a valid signature shows that bytes are unchanged, no more.
"""

import base64
import hashlib
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa, utils
from cryptography.hazmat.primitives.serialization import load_der_public_key

from mediaprep.base.findings import Finding, failure
from mediaprep.base.xmlfile import Element, text
from mediaprep.veo import der, dsa, extensions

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
_ELLIPTIC, _CURVES = "1.2.840.10045.2.1", ("1.2.840.10045.3.1.7", "1.3.132.0.34", "1.3.132.0.35")
_JAVA_NAME = re.compile(r"([\w-]+)with(RSA|DSA|ECDSA)", re.I)
_UNREADABLE = (ValueError, IndexError, UnsupportedAlgorithm)
_USUAL_CERTIFICATE = 16 * 1024
_NOT_BASE64 = re.compile("[^A-Za-z0-9+/=]")
_PEM_START = re.compile(rb"(?:\A|(?<=[\r\n]))-----")
_PEM = re.compile(
    rb"-----BEGIN([^\r\n]*)-----[ \t]*[\r\n]([A-Za-z0-9+/=\s]*)-----END\1-----[ \t]*(?![^\r\n])"
)
_SEQUENCE = b"\x30"  # with which DER begins
_certificates: dict[tuple[str, bool], bytes] = {}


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
    optional_fields: list[bytes]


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


def algorithm_name(name: str) -> str:
    return _OIDS.get(name, name)


def parties(encoded: bytes) -> tuple[str, str]:
    """A certificate's subject and issuer, for people; empty where they can't be read."""

    def spelt(name: bytes) -> str:
        values = (
            der.elements(pair)[1] for part in der.elements(name) for pair in der.elements(part)
        )
        codecs = {0x1E: "utf-16-be", 0x14: "latin-1"}
        texts = [der.content(v).decode(codecs.get(v[0], "utf-8"), "replace") for v in values]
        return ", ".join(reversed(texts))

    with suppress(*_UNREADABLE):
        own = _certificate(encoded)
        return spelt(own.subject), spelt(own.issuer)
    return "", ""


def require_algorithm(name: str, what: str) -> Algorithm:
    if known := algorithm(name):
        return known
    raise failure("algorithm-unknown", f"{what} uses the algorithm '{name}'")


def decoded(element: Element | None, loosely: bool = False) -> bytes:
    """The element's Base64 content, padded or not; empty where it is not Base64.

    `loosely` passes over foreign characters, as MIME does.
    """
    encoded = text(element).replace(" ", "")
    if len(encoded) % 4 == 0:
        with suppress(ValueError):
            return base64.b64decode(encoded, validate=True)
    encoded = _NOT_BASE64.sub("", encoded) if loosely else encoded
    bare = encoded.rstrip("=")
    padded = bare + "=" * (-len(bare) % 4)
    if encoded in (bare, padded) or (loosely and padded != bare and encoded.startswith(padded)):
        with suppress(ValueError):
            return base64.b64decode(padded, validate=True)
    return b""


def certificate(element: Element | None, loosely: bool = False) -> bytes:
    """A certificate's DER, as `decoded`. A Set repeats the same few, so each is decoded once."""
    if element is None:
        return b""
    encoded = element.text or ""
    if len(element) or len(encoded) > _USUAL_CERTIFICATE:
        return _out_of_pem(decoded(element, loosely))
    if (known := _certificates.get((encoded, loosely))) is None:
        if len(_certificates) >= 64:
            _certificates.clear()
        known = _certificates[encoded, loosely] = _out_of_pem(decoded(element, loosely))
    return known


def _out_of_pem(data: bytes) -> bytes:
    """Return the first certificate of a PEM file, and anything else as it is.

    Some exporters encode the whole file. Java reads that too, and passes over any text before it.
    """
    start = None if data.startswith(_SEQUENCE) else _PEM_START.search(data)
    if start and (pem := _PEM.match(data, start.start())):
        body = b"".join(pem[2].split())
        with suppress(ValueError):
            return base64.b64decode(body + b"=" * (-len(body) % 4), validate=True)
    return data


def check(
    what: str,
    code: str,
    used: Algorithm,
    hashed: bytes,
    signature: bytes,
    chains: Sequence[tuple[bytes, ...]],
) -> list[Finding]:
    """Check a signature on a digest, by the first certificate's key, and that one's chain."""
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
    return findings


def check_chains(what: str, chains: Sequence[tuple[bytes, ...]], version: int) -> list[Finding]:
    """What PROV asks of chains beyond `check`. That says nothing of the VEO's bytes.

    In Version 3 it goes by the first chain alone, and doesn't mind what a root calls its issuer.
    """
    findings = []
    for number, chain in enumerate(chains, 1):
        code = "certificate-invalid" if number == 1 or version == 2 else "certificate-doubtful"
        try:
            faults = [(c, fault) for c, fault in _chain_faults(chain) if number > 1]
            is_named, is_signed = _root(chain[-1])
        except _UNREADABLE:  # of the first chain, `check` says so
            faults = [(code, "a certificate cannot be read")] * (number > 1)
            is_named = is_signed = True
        else:
            faults += ((code, fault) for fault in map(_unusable, chain) if fault)
        if not is_named and not (is_signed and version == 3):
            faults.append((code, "it stops short of its root, a self-signed certificate"))
        for found, fault in faults:
            message = f"{what}, certificate chain {number}: {fault}"
            findings.append(Finding(found if found == "certificate-unchecked" else code, message))
    return findings


@lru_cache(maxsize=64)
def _unusable(encoded: bytes) -> str | None:
    """Why the Java on which PROV's checkers run can't use a certificate."""
    with suppress(*_UNREADABLE):
        own = _certificate(encoded)
        if not der.content(own.issuer):
            return "a certificate names no issuer"
        if fault := extensions.fault(own.optional_fields):
            return fault
        kind, curve = der.elements(der.elements(own.key)[0])
        if der.oid(kind) == _ELLIPTIC and der.oid(curve) not in _CURVES:
            return "a key is on an elliptic curve other than P-256, P-384 or P-521"
    return None


@lru_cache(maxsize=64)
def _root(encoded: bytes) -> tuple[bool, bool]:
    """Whether a certificate names itself as its issuer, and whether its own key signed it."""
    last = _certificate(encoded)
    return _name(last.issuer) == _name(last.subject), bool(_is_signed(encoded, last.key))


def _name(encoded: bytes) -> list[list[bytes]]:
    """Whatever type of string holds its parts."""
    pairs = (pair for part in der.elements(encoded) for pair in der.elements(part))
    return [[der.content(half) for half in der.elements(pair)] for pair in pairs]


@lru_cache(maxsize=64)
def _chain_faults(chain: tuple[bytes, ...]) -> list[tuple[str, str]]:
    # A root signs itself. A chain that stops short of its root leaves nothing to check there.
    signers = chain[1:] + chain[-1:] * _root(chain[-1])[0]
    faults = []
    for number, (signed, signer) in enumerate(zip(chain, signers, strict=False), 1):
        if (is_signed := _is_signed(signed, _certificate(signer).key)) is None:
            used = _certificate(signed).algorithm
            message = f"certificate {number} is signed with the algorithm {used}"
            faults.append(("certificate-unchecked", message))
        elif not is_signed:
            by = "itself" if number == len(chain) else "the next one"
            faults.append(("certificate-invalid", f"certificate {number} is not signed by {by}"))
    return faults


def _is_signed(encoded: bytes, key: bytes) -> bool | None:
    """None if the certificate's algorithm is unknown. A modern one is left to the library."""
    own = _certificate(encoded)
    if used := algorithm(own.algorithm):
        return _verifies(key, used, digest(used.hash, [own.signed]), own.signature)
    from cryptography import x509

    try:
        with warnings.catch_warnings(action="ignore"):
            loaded = x509.load_der_x509_certificate(der.first(encoded))
        how = (loaded.signature_algorithm_parameters, loaded.signature_hash_algorithm)
        verifier: Any = load_der_public_key(key)
        is_elliptic = isinstance(verifier, ec.EllipticCurvePublicKey)
        verifier.verify(own.signature, own.signed, *filter(None, how[: 2 - is_elliptic]))
    except (InvalidSignature, TypeError):  # the latter for a key of another kind
        return False
    except _UNREADABLE:
        return None
    return True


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
    return _Certificate(signed, oid, der.content(signature)[1:], issuer, subject, key, fields[6:])
