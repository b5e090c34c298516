"""Take apart DER: certificates, keys and signatures. A fault is a ValueError or IndexError."""

_INTEGER = 0x02


def _split(der: bytes) -> tuple[bytes, int]:
    """The content of the first element, and where that element ends."""
    start, length = 2, der[1]
    if length & 0x80:
        start += length & 0x7F
        length = int.from_bytes(der[2:start])
    if start + length > len(der):
        raise ValueError("DER element is cut short")
    return der[start : start + length], start + length


def first(der: bytes) -> bytes:
    return der[: _split(der)[1]]


def content(element: bytes) -> bytes:
    return _split(element)[0]


def elements(sequence: bytes, most: int = 16) -> list[bytes]:
    rest = content(sequence)
    found: list[bytes] = []
    while rest and len(found) < most:
        _, end = _split(rest)
        found.append(rest[:end])
        rest = rest[end:]
    return found


def integer(element: bytes) -> int:
    """Read as unsigned, since old signers leave out the zero byte before a high first bit."""
    if element[0] != _INTEGER:
        raise ValueError("DER element is no integer")
    return int.from_bytes(content(element))


def oid(element: bytes) -> str:
    arcs, value = [], 0
    for byte in content(element)[:64]:
        value = value << 7 | byte & 0x7F
        if byte < 0x80:
            arcs.append(value)
            value = 0
    return ".".join(map(str, (*divmod(arcs[0], 40), *arcs[1:])))
