"""Verify DSA signatures (FIPS 186-4, section 4.7), which old VEOs have.

`cryptography` has deprecated DSA and will remove it. Verifying handles no secret and is three
modular operations, so it is done here. The tests hold it to OpenSSL's answers.
"""

from typing import NamedTuple

from mediaprep.veo import der

_OID = "1.2.840.10040.4.1"
_SEQUENCE = 0x30
_MOST_BITS = 10_000  # as OpenSSL: a larger modulus could take minutes


class Key(NamedTuple):
    p: int
    q: int
    g: int
    y: int


def load_key(public_key_info: bytes) -> Key | None:
    """None for a key of another kind (RFC 3279, section 2.3.2)."""
    algorithm, bits = der.elements(public_key_info)
    name, *parameters = der.elements(algorithm)
    if der.oid(name) != _OID:
        return None
    p, q, g = map(der.integer, der.elements(parameters[0]))
    y = der.integer(der.content(bits)[1:])
    is_sized = q.bit_length() in (160, 224, 256) and p.bit_length() <= _MOST_BITS
    # With a g or y outside the group of order q, a signature might fit any content.
    if not is_sized or not all(1 < n < p and pow(n, q, p) == 1 for n in (g, y)):
        raise ValueError("these are no DSA parameters")
    return Key(p, q, g, y)


def verifies(key: Key, digest: bytes, signature: bytes) -> bool:
    p, q, g, y = key
    try:
        r, s = map(der.integer, der.elements(signature))
        w = pow(s, -1, q)
    except (ValueError, IndexError):
        return False
    is_one_sequence = signature[0] == _SEQUENCE and signature[1] == len(signature) - 2
    if not (is_one_sequence and 0 < r < q and 0 < s < q):
        return False
    z = int.from_bytes(digest[: q.bit_length() // 8])
    return pow(g, z * w % q, p) * pow(y, r * w % q, p) % p % q == r
