"""What a rule can demand of an element of a Version 2 VEO.

A demand is given the element and its trimmed text. If unmet, it returns the rest of a sentence
that starts with the element's name.
"""

import datetime
import re
from collections.abc import Callable

from mediaprep.base.xmlfile import Element, attribute, local, text
from mediaprep.veo import formats, signing
from mediaprep.veo.v2.words import SPACE, either, quoted

Demand = Callable[[Element, str], str | None]

_DATE = re.compile(
    r"\d{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12]\d|3[01])"
    r"(T([01]\d|2[0-3]):[0-5]\d:[0-5]\d([Zz]|[-+](0\d|1[0-4]):[0-5]\d))?)?)?",
    re.A,
)
_DATE_FORMS = "YYYY, YYYY-MM, YYYY-MM-DD, or YYYY-MM-DDThh:mm:ss followed by Z, +hh:mm or -hh:mm"
_INTEGER = re.compile(r"[-+]?0*([0-9]{1,10})")
_NOT_LETTERS = re.compile(r"[\W\d_]")
_FORMAT = re.compile("|".join(map(re.escape, sorted(formats.EXTENSIONS | formats.MEDIA_TYPES))))
_OBJECT_TYPES = {"File": "File", "Record": "Record", "ModifiedVEO": "Modified VEO"}


def child(element: Element | None, name: str) -> Element | None:
    return None if element is None else next(element.iterchildren("{*}" + name), None)


def _letters(value: str) -> str:
    return _NOT_LETTERS.sub("", value).lower()


def one_of(*choices: str, letters_only: bool = False) -> Demand:
    key = _letters if letters_only else str.lower
    keys, allowed = set(map(key, choices)), either([*map(quoted, choices)])
    return lambda _, value: (
        None if key(value) in keys else f"is {quoted(value)}; it must be {allowed}"
    )


def date(_: Element, value: str) -> str | None:
    return None if _DATE.fullmatch(value) else f"is {quoted(value)}; it must be {_DATE_FORMS}"


def date_or_null(element: Element, value: str) -> str | None:
    fault = None if value.lower() == "null" else date(element, value)
    return fault and f"{fault}, or else 'Null'"


def real_day(_: Element, value: str) -> str | None:
    if value[8:10] > "28" and _DATE.fullmatch(value):
        try:
            datetime.date.fromisoformat(value[:10])
        except ValueError:
            return f"is {quoted(value)}; that month has no such day"
    return None


def algorithm_among(*identifiers: str) -> Demand:
    """One that mediaprep can't verify either is left to the signature's own finding."""
    listed = one_of(*identifiers)
    return lambda element, value: listed(element, value) if signing.algorithm(value) else None


def integer(_: Element, value: str) -> str | None:
    if (match := _INTEGER.fullmatch(value)) and int(match[1]) < 2**31:
        return None
    return f"is {quoted(value)}; it must be the number alone, without 'VA' or 'VPRS'"


def holds(name: str, *, inside: str | None = None, outside: str | None = None) -> Demand:
    """`inside` and `outside` name the only parent where it applies, and the only one exempt."""
    wanted = name.partition(":")[2]

    def demand(element: Element, _: str) -> str | None:
        if child(element, wanted) is not None:
            return None
        parent = "" if (above := element.getparent()) is None else local(above)
        return f"has no {name}" if parent != outside and inside in (None, parent) else None

    return demand


def has(name: str, form: str = "", *, optional: bool = False) -> Demand:
    """A vers: attribute. In its `form`, N stands for a number and | parts the choices."""
    pattern = re.compile(re.sub(r"\bN\b", "[0-9]+", form.replace(".", r"\.")) or ".*", re.I | re.S)
    allowed = either([*map(quoted, form.split("|"))]) + ", each N a number" * ("-N" in form)
    wanted = f"; it must be {allowed}" if form else ""

    def demand(element: Element, _: str) -> str | None:
        value = attribute(element, name)
        if value is None:
            return None if optional else f"has no attribute vers:{name}{wanted}"
        if pattern.fullmatch(value.strip(SPACE)):
            return None
        return f"has vers:{name}={quoted(value)}{wanted}"

    return demand


def namespace(prefix: str, standard: str) -> Demand:
    def demand(element: Element, _: str) -> str | None:
        used = element.nsmap.get(prefix, standard)
        if used.strip().lower() == standard or element.getparent() is not None:
            return None
        return f"has xmlns:{prefix}={quoted(used)}; it must be '{standard}'"

    return demand


def absent(*_: object) -> str:
    return "is not allowed in version 1.2"


def no_attributes(element: Element, _: str) -> str | None:
    names = [f"vers:{key.rpartition('}')[2]}" for key in element.attrib if "}" in key]
    return f"has {', '.join(names)}, which version 1.2 does not allow" if names else None


def matches_content(element: Element, value: str) -> str | None:
    signed = next(element.iterancestors("{*}SignedObject"), None)
    content = child(signed, "ObjectContent")
    for held in () if content is None else content[:1]:
        if (wanted := _OBJECT_TYPES.get(local(held))) and value.lower() != wanted.lower():
            return f"is {quoted(value)}; for a vers:{local(held)} it must be '{wanted}'"
    return None


def matches_level(element: Element, value: str) -> str | None:
    is_file = (parent := element.getparent()) is not None and local(parent) == "FileMetadata"
    wanted, kind = ("File", "a File VEO") if is_file else ("Item", "a record")
    if value.lower() == wanted.lower():
        return None
    return f"is {quoted(value)}; in {kind} it must be '{wanted}'"


def scheme_needs(scheme: str, name: str) -> Demand:
    def demand(element: Element, value: str) -> str | None:
        if value.lower() != scheme.lower():
            return None
        metadata = next(element.iterancestors("{*}RecordMetadata", "{*}FileMetadata"), None)
        if child(metadata, name.partition(":")[2]) is not None:
            return None
        return f"is {quoted(value)}, but the metadata has no {name}"

    return demand


def encoded_or_parent(element: Element, _: str) -> str | None:
    if child(element, "Encoding") is not None or attribute(element, "subordinateDocuments"):
        return None
    return "has no vers:Encoding, and no vers:subordinateDocuments in its place"


def sustainable(element: Element, _: str) -> str | None:
    """Like V2Check, this looks for a listed format anywhere in any encoding's keywords."""
    keywords = " ".join(map(text, element.iter("{*}RenderingKeywords")))
    if _FORMAT.search(keywords.lower()):
        return None
    found = (
        f"its vers:RenderingKeywords are {quoted(keywords)}" if keywords else "it has no content"
    )
    return f"is in no long-term format, such as .pdf or .txt: {found}"
