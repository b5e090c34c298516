"""What a rule can demand of an element of a Version 2 VEO.

A demand is given the element and its trimmed text. If unmet, it returns the rest of a sentence
that starts with the element's name.
"""

import datetime
import re
from collections.abc import Callable
from functools import lru_cache

from mediaprep.base.xmlfile import Element, attribute, child, local, text
from mediaprep.veo import formats, signing
from mediaprep.veo.v2.words import either, quoted

Demand = Callable[[Element, str], str | None]

_DATE = re.compile(
    r"\d{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12]\d|3[01])"
    r"(T([01]\d|2[0-3]):[0-5]\d:[0-5]\d([Zz]|[-+](0\d|1[0-4]):[0-5]\d(?P<more>.*)))?)?)?",
    re.A | re.S,
)
_DATE_FORMS = "YYYY, YYYY-MM, YYYY-MM-DD, or YYYY-MM-DDThh:mm:ss followed by Z, +hh:mm or -hh:mm"
_INTEGER = re.compile(r"[-+]?0*\d{1,10}")
_NOT_LETTERS = re.compile(r"[\W\d_]")
_FORMAT = re.compile("|".join(map(re.escape, sorted(formats.EXTENSIONS | formats.MEDIA_TYPES))))
_find_format = lru_cache(maxsize=64)(_FORMAT.search)
_OBJECT_TYPES = {"File": "File", "Record": "Record", "ModifiedVEO": "Modified VEO"}


@lru_cache(maxsize=64)
def _letters(value: str) -> str:
    return _NOT_LETTERS.sub("", value).lower()


def one_of(*choices: str, letters_only: bool = False) -> Demand:
    key = _letters if letters_only else str.lower
    keys, allowed = set(map(key, choices)), either([*map(quoted, choices)])
    return lambda _, value: (
        None if key(value) in keys else f"is {quoted(value)}; it must be {allowed}"
    )


def date(_: Element, value: str) -> str | None:
    return None if _as_date(value) else f"is {quoted(value)}; it must be {_DATE_FORMS}"


_as_date = lru_cache(maxsize=64)(_DATE.fullmatch)  # a VEO repeats its dates


def date_or_null(element: Element, value: str) -> str | None:
    fault = None if value.lower() == "null" else date(element, value)
    return fault and f"{fault}, or else 'Null'"


def real_date(_: Element, value: str) -> str | None:
    if (match := _as_date(value)) and match["more"]:
        return f"is {quoted(value)}; nothing may follow the time zone"
    if match and value[8:10] > "28":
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
    if len(value) < 999 and _INTEGER.fullmatch(value) and -(2**31) <= int(value) < 2**31:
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
    choices = re.sub(r"\bN\b", "[0-9]+", form.replace(".", r"\.")) or ".*"
    # The DTD trims an id, and PROV a version. PROV doesn't mind dashes after an id.
    around = ("", "") if "|" in form else (r"\s*", "-*" * ("-N" in form) + r"\s*")
    pattern = re.compile(f"{around[0]}(?:{choices}){around[1]}", re.I | re.S | re.A)
    allowed = either([*map(quoted, form.split("|"))]) + ", each N a number" * ("-N" in form)
    wanted = f"; it must be {allowed}" if form else ""

    def demand(element: Element, _: str) -> str | None:
        value = attribute(element, name)
        if value is None:
            return None if optional else f"has no attribute vers:{name}{wanted}"
        if pattern.fullmatch(value):
            return None
        return f"has vers:{name}={quoted(value)}{wanted}"

    return demand


def exactly(name: str, *choices: str) -> Demand:
    """An optional vers: attribute, in which letter case and spaces count."""
    allowed = either([*map(quoted, choices)])

    def demand(element: Element, _: str) -> str | None:
        if (value := attribute(element, name)) is None or value in choices:
            return None
        return f"has vers:{name}={quoted(value)}; it must be exactly {allowed}"

    return demand


def names_other_documents(element: Element, _: str) -> str | None:
    if not (named := attribute(element, "subordinateDocuments")):
        return None
    documents = element.getroottree().iter("{*}Document")
    others = {(attribute(d, "id") or "").strip() for d in documents if d is not element}
    if others.issuperset(named.split()):
        return None
    return f"has vers:subordinateDocuments={quoted(named)}; it must name other vers:Documents"


def more_than_quotes(_: Element, value: str) -> str | None:
    return None if value.removeprefix("'").removesuffix("'") else "has nothing between its quotes"


def _revised_type(element: Element) -> str:
    """What the vers:ModifiedVEO around an element says that it revises, if that is allowed."""
    outer = next(element.iterancestors("{*}ModifiedVEO"), None)
    stated = "" if outer is None else (attribute(outer, "OriginalVEOType") or "").lower()
    return stated if stated in ("file", "record") else ""


def matches_outer_type(element: Element, _: str) -> str | None:
    own, outer = attribute(element, "OriginalVEOType"), _revised_type(element)
    if not own or not outer or own.lower() == outer:
        return None
    return f"has vers:OriginalVEOType={quoted(own)}, unlike the revision around it"


def matches_revised_type(element: Element, value: str) -> str | None:
    if not (stated := _revised_type(element)) or value.lower() == stated:
        return None
    holder = next(element.iterancestors("{*}OriginalVEO", "{*}RevisedVEO"), element)
    if value.lower() == "modified veo" and local(holder) == "OriginalVEO":
        return None
    return f"is {quoted(value)}, but vers:OriginalVEOType is '{stated.title()}'"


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
    about = element.getparent()
    content = child(None if about is None else about.getparent(), "ObjectContent")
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
    if _find_format(keywords.lower()):
        return None
    found = (
        f"its vers:RenderingKeywords are {quoted(keywords)}" if keywords else "it has no content"
    )
    return f"is in no long-term format, such as .pdf or .txt: {found}"
