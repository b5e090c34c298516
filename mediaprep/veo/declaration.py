"""What Java's XML parser, and so PROV's ingest, can't take before an XML file's root."""

import re
from collections.abc import Iterator

USUAL = b'<?xml version="1.0" encoding="UTF-8"'
_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)?<\?xml\s[^>]*")
_DEFAULT, _PROLOGUE = re.compile(rb"""<!ATTLIST[^>"']*["']"""), 2000
_SETTING = re.compile(r"""(version|encoding)\s*=\s*["']([^"']*)""")
_KNOWN = {
    "version": re.compile(r"1\.[01]"),
    "encoding": re.compile(
        r"UTF-8|(US-)?ASCII|ISO[-_]8859-[1-9]|ISO-8859-1[35]|L(ATIN)?[1-5]|LATIN-9|WINDOWS-125[0-8]"
        r"|(CP|IBM)(437|819|85[02])|SHIFT_JIS|EUC-(JP|KR)|BIG5|GB(K|2312|18030)|KOI8-R",
        re.I,
    ),
}


def unknown(document: bytes, settings: tuple[str, ...] = tuple(_KNOWN)) -> Iterator[str]:
    if not document.startswith(USUAL) and (declared := _DECLARATION.match(document)):
        for name, value in _SETTING.findall(declared[0].decode("latin-1")):
            if name in settings and not _KNOWN[name].fullmatch(value):
                yield f"the {name} '{value}'"
    if b"<!ATTLIST" in document[:_PROLOGUE] and _DEFAULT.search(document, 0, _PROLOGUE):
        yield "a DOCTYPE that gives an attribute a default value"


def is_utf8(document: bytes) -> bool:
    if document.isascii():
        return b"\0" not in document[:4]
    return document.decode(errors="ignore").encode() == document
