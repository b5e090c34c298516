"""Parse a VEO's XML, and tell an exporter's known mistakes from damage.

The remedies differ: a damaged VEO can be copied or exported again, but an exporter would only
repeat its mistake.
"""

import re

from mediaprep.base import xmlfile
from mediaprep.base.findings import MediaprepError, failure
from mediaprep.base.xmlfile import Element

_LABEL = re.compile(rb"""(?:\xef\xbb\xbf)?<\?xml\s[^>]*?encoding\s*=\s*["']([^"'<>]*)""")
_LIKELY_ENCODINGS = (b"UTF-8", b"ISO-8859-1")


def parse(data: bytes, *, unfinished: bool = False) -> Element:
    """Parse one of a VEO's XML files, or with `unfinished` the start of one."""
    try:
        return xmlfile.parse(data, "veo-unreadable", unfinished=unfinished)
    except MediaprepError as error:
        is_malformed = error.findings[0].code == "veo-unreadable"
        if is_malformed and (mistake := _mistake_in(data, unfinished)):
            raise failure("veo-miswritten", mistake) from None
        raise


def _mistake_in(data: bytes, unfinished: bool) -> str | None:
    """Name a mistake, but only if the document parses once it is put right."""
    mended = xmlfile.without_surrogates(data)
    if mended != data and _parses(mended, unfinished):
        return (
            "its XML writes a character, such as an emoji, in halves like &#55357;&#56832;, "
            "where XML allows only one reference like &#128512;"
        )

    label = _LABEL.match(data)
    if label and label[1].upper() != b"UTF-8":
        before, after = mended[: label.start(1)], mended[label.end(1) :]
        if any(_parses(before + other + after, unfinished) for other in _LIKELY_ENCODINGS):
            named = label[1].decode("latin-1")
            return f"its XML is labelled with the encoding '{named}', but can't be read as that"
    return None


def _parses(data: bytes, unfinished: bool) -> bool:
    try:
        xmlfile.parse(data, "veo-unreadable", unfinished=unfinished)
    except MediaprepError:
        return False
    return True
