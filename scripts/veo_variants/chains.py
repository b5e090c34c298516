"""Certificate chains for a signer, sound and faulty."""

import datetime
from collections.abc import Callable
from functools import cache
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.name import _ASN1Type
from veo_factory import Key

_PSS = padding.PSS(padding.MGF1(hashes.SHA256()), 32)


@cache
def _key(owner: str) -> Any:
    if owner == "Ed25519":
        return ed25519.Ed25519PrivateKey.generate()
    if owner in ("EC", "Koblitz"):
        return ec.generate_private_key(ec.SECP256R1() if owner == "EC" else ec.SECP256K1())
    return rsa.generate_private_key(65537, 2048)


def _name(text: str) -> x509.Name:
    """A closing ! asks for the same name in another string type."""
    if not text:
        return x509.Name([])
    kind = _ASN1Type.PrintableString if text.endswith("!") else _ASN1Type.UTF8String
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text.rstrip("!"), kind)])


def _issue(holder: Any, subject: str, by: Any, issuer: str, how: Any = None) -> bytes:
    dates = datetime.datetime(2001, 1, 1), datetime.datetime(2011, 1, 1)
    builder = x509.CertificateBuilder(_name(issuer), _name(subject), holder.public_key(), 7, *dates)
    hashed: Any = how if isinstance(how, hashes.HashAlgorithm) else hashes.SHA256()
    is_plain = isinstance(by, ed25519.Ed25519PrivateKey)
    signed = builder.sign(
        by, None if is_plain else hashed, rsa_padding=_PSS if how is _PSS else None
    )
    return signed.public_bytes(Encoding.DER)


def _two(key: Key, root: str = "Root", how: Any = None, issuer: str = "") -> list[bytes]:
    by = _key(root)
    return [_issue(key, "Agency", by, root, how), _issue(by, root, by, issuer or root, how)]


def _three(key: Key) -> list[bytes]:
    middle = _key("Middle")
    above = _issue(middle, "Middle", _key("Root"), "Root")
    return [_issue(key, "Agency", middle, "Middle"), above, _two(key)[1]]


CHAINS: dict[str, Callable[[Key], list[bytes]]] = {
    "two": _two,
    "three": _three,
    "self-signed": lambda key: [_issue(key, "Agency", key, "Agency")],
    "root twice": lambda key: [*_two(key), _two(key)[1]],
    "no root": lambda key: _two(key)[:1],
    "no middle": lambda key: _three(key)[::2],
    "reversed": lambda key: _two(key)[::-1],
    "another root": lambda key: [_two(key)[0], _two(key, "Other")[1]],
    "another signer": lambda key: _two(_key("Other")),
    "root with another issuer": lambda key: _two(key, issuer="Elsewhere"),
    "root's name in two types": lambda key: _two(key, issuer="Root!"),
    "root's name in two cases": lambda key: _two(key, issuer="ROOT"),
    "root signed by another": lambda key: [
        _two(key)[0],
        _issue(_key("Root"), "Root", _key("Other"), "Root"),
    ],
    "EC root": lambda key: _two(key, "EC"),
    "EC root with SHA-224": lambda key: _two(key, "EC", hashes.SHA224()),
    "root on a rare curve": lambda key: _two(key, "Koblitz"),
    "nameless root": lambda key: _two(key, ""),
    "Ed25519 root": lambda key: _two(key, "Ed25519"),
    "SHA3": lambda key: _two(key, how=hashes.SHA3_256()),
    "PSS": lambda key: _two(key, how=_PSS),
    "PSS under another root": lambda key: [_two(key, how=_PSS)[0], _two(key, "Other", _PSS)[1]],
    "cut root": lambda key: [_two(key)[0], _two(key)[1][:-9]],
    "bytes after it": lambda key: [part + b"\0\0\0" for part in _two(key)],
}
