"""Find the faults in a certificate's extensions for which Java, and so PROV's ingest, refuses it.

Java decodes each extension that it knows. It passes over one that is malformed, unless that one is
marked critical. The forms are those of RFC 5280, sections 4.2 and 5, with Java's leniencies.
"""

import re
from collections.abc import Sequence

from mediaprep.veo import der

_BOOLEAN, _INTEGER, _BITS, _OID = 0x01, 0x02, 0x03, 0x06
_EMAIL, _HOST, _URI, _ADDRESS = 0x81, 0x82, 0x86, 0x87  # kinds of GeneralName
_EXTENSIONS = 0xA3
_CONSTRUCTED = 0x20
_MOST_PARTS, _DEEPEST = 10_000, 16
_PADDED_ARC = re.compile(rb"(?<![\x80-\xff])\x80")
_SCHEME = re.compile(rb"[A-Za-z][-+.A-Za-z0-9]*:[!-~]+")

# Each form is a pattern for an outline: an element's tag in hexadecimal, followed by its parts in
# brackets or else by a semicolon. SEQUENCE { BOOLEAN, INTEGER } has the outline 30(01;02;).
_ANY = r"\w\w;"
for _ in range(8):  # levels of nesting
    _ANY = rf"\w\w(?:;|\((?:{_ANY})*+\))"
_DIRECTORY_NAME = rf"30\((?:31\((?:30\(06;{_ANY}\))+\))*\)"
_NAME = rf"(?:8[12678];|a4\({_DIRECTORY_NAME}\)|a0\(06;{_ANY}\)|(?=a5){_ANY})"
_NAMES = rf"30\({_NAME}+\)"
_POINT_NAME = rf"a0\((?:a0\({_NAME}+\)|(?=a1){_ANY})\)"
_POINTS = rf"30\((?:30\((?=(?:81;)?a[02])(?:{_POINT_NAME})?(?:81;)?(?:a2\({_NAME}+\))?\))*\)"
_SUBTREES = rf"\((?:30\({_NAME}(?:80;)?(?:81;)?\))*\)"
_ACCESS = rf"30\((?:30\(06;{_NAME}\))*\)"
_FORMS = {
    "2.5.29.14": ("subject key identifier", "04;"),
    "2.5.29.15": ("key usage", "03;"),
    "2.5.29.16": ("private key usage period", r"30\((?:80;)?(?:81;)?\)"),
    "2.5.29.17": ("subject alternative name", _NAMES),
    "2.5.29.18": ("issuer alternative name", _NAMES),
    "2.5.29.19": ("basic constraints", rf"30\((?:01;(?:02;)?|(?!01)(?:{_ANY})*)\)"),
    "2.5.29.20": ("CRL number", "02;"),
    "2.5.29.21": ("reason code", "0a;"),
    "2.5.29.27": ("delta CRL indicator", "02;"),
    "2.5.29.28": ("issuing distribution point", rf"30\((?:{_POINT_NAME})?(?:8[1-5];)*\)"),
    "2.5.29.29": ("certificate issuer", _NAMES),
    "2.5.29.30": ("name constraints", rf"30\((?:a0{_SUBTREES})?(?:a1{_SUBTREES})?\)"),
    "2.5.29.31": ("CRL distribution points", _POINTS),
    "2.5.29.32": ("policies", rf"30\((?:30\(06;(?:30\((?:30\(06;{_ANY}\))+\))?\))*\)"),
    "2.5.29.33": ("policy mappings", r"30\((?:30\(06;06;\))*\)"),
    "2.5.29.35": ("authority key identifier", rf"30\((?:80;)?(?:a1\({_NAME}+\))?(?:82;)?\)"),
    "2.5.29.36": ("policy constraints", r"30\((?:80;)?(?:81;)?\)"),
    "2.5.29.37": ("extended key usage", r"30\((?:06;)*\)"),
    "2.5.29.46": ("freshest CRL", _POINTS),
    "2.5.29.54": ("inhibit any policy", "02;"),
    "1.3.6.1.5.5.7.1.1": ("authority information access", _ACCESS),
    "1.3.6.1.5.5.7.1.11": ("subject information access", _ACCESS),
    "2.16.840.1.113730.1.1": ("Netscape certificate type", "03;"),
}
_USAGE_PERIOD, _NAME_CONSTRAINTS, _INHIBIT_ANY_POLICY = "2.5.29.16", "2.5.29.30", "2.5.29.54"
_TIME = re.compile(
    rb"\d{4}(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-3])[0-5]\d[0-5]\d(\.\d+)?(Z|[-+]\d{4})"
)
_ENVELOPE = re.compile(r"30\(06;(?:01;)?04;\)")


def fault(optional_fields: Sequence[bytes]) -> str | None:
    """Say what is wrong with the extensions among the fields that follow a certificate's key."""
    for field in optional_fields:
        if field[0] == _EXTENSIONS:
            try:
                return _fault_among(der.elements(der.content(field), _MOST_PARTS))
            except (ValueError, IndexError):
                return "a certificate's extensions cannot be read"
    return None


def _fault_among(extensions: Sequence[bytes]) -> str | None:
    seen = set()
    for extension in extensions:
        if not _ENVELOPE.fullmatch(_outline(extension)):
            raise ValueError("it is not an identifier, a flag and a value")
        identifier, *flag, value = der.elements(extension)
        oid = der.oid(identifier)
        is_critical = bool(flag) and any(der.content(flag[0]))

        if oid in _FORMS and not _is_well_formed(oid, der.content(value)):
            if is_critical:
                return f"a certificate's critical extension '{_FORMS[oid][0]}' is malformed"
        elif oid in seen:
            return f"a certificate has the extension {oid} twice"
        else:
            seen.add(oid)
    return None


def _is_well_formed(oid: str, value: bytes) -> bool:
    try:
        outline = _outline(value)
        has_form = der.first(value) == value and re.fullmatch(_FORMS[oid][1], outline)
        return bool(has_form) and _has_sound_values(oid, value)
    except (ValueError, IndexError):
        return False


def _has_sound_values(oid: str, value: bytes) -> bool:
    """Judge what the outline of an extension can't show."""
    if oid == _USAGE_PERIOD:
        return all(_TIME.fullmatch(der.content(time)) for time in der.elements(value))
    if oid == _INHIBIT_ANY_POLICY:  # to Java, -1 means no limit
        return int.from_bytes(der.content(value), signed=True) >= -1
    # A constraint's names are only parts of names.
    has_whole_names = _NAME in _FORMS[oid][1] and oid != _NAME_CONSTRAINTS
    return not has_whole_names or _has_sound_names(value)


def _outline(element: bytes, depth: int = 0) -> str:
    """Return an element's outline. Raises ValueError if a part can't be what its tag says."""
    tag = element[0]
    if depth > _DEEPEST:
        raise ValueError("it nests too deeply")
    if tag & _CONSTRUCTED:
        parts = (_outline(part, depth + 1) for part in der.elements(element, _MOST_PARTS))
        return f"{tag:02x}({''.join(parts)})"
    if not _is_possible(tag, der.content(element)):
        raise ValueError("a value does not suit its type")
    return f"{tag:02x};"


def _is_possible(tag: int, content: bytes) -> bool:
    if tag == _BOOLEAN:
        return len(content) == 1
    if tag == _INTEGER:
        return bool(content)
    if tag == _BITS:  # the first byte counts the unused bits
        return bool(content) and (content[0] < 8 or len(content) == 1)
    if tag == _OID:
        return bool(content) and content[-1] < 0x80 and not _PADDED_ARC.search(content)
    if tag == _ADDRESS:  # of IPv4 or IPv6, with or without a mask
        return len(content) in (4, 8, 16, 32)
    return True


def _has_sound_names(element: bytes) -> bool:
    """Whether each URI inside has a scheme, and no email address or host name is empty."""
    tag = element[0]
    if tag & _CONSTRUCTED:
        return all(map(_has_sound_names, der.elements(element, _MOST_PARTS)))
    if tag == _URI:
        return bool(_SCHEME.fullmatch(der.content(element)))
    return tag not in (_EMAIL, _HOST) or bool(der.content(element))
