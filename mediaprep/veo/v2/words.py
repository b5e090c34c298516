"""How findings about a Version 2 VEO name its elements and quote its values."""

from collections.abc import Sequence

from mediaprep.base.xmlfile import Element, local

SPACE = " \t\r\n"  # all that XML, and so PROV, counts as white space
_LONGEST_VALUE = 80
_LAYERS = {
    "OriginalVEO": "in an earlier revision (vers:OriginalVEO), ",
    "DocumentData": "in a VEO embedded as content, ",
}


def name_of(element: Element) -> str:
    return f"{element.prefix}:{local(element)}" if element.prefix else local(element)


def quoted(value: str) -> str:
    """With line breaks and other unseen characters spelt out, since they may be the fault."""
    return repr(value if len(value) <= _LONGEST_VALUE else value[:_LONGEST_VALUE] + "...")


def either(choices: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), *choices[-1:]]))


def where(element: Element) -> str:
    """The opening of a message about an element that is not in the current revision."""
    holder = next(element.iterancestors("{*}OriginalVEO", "{*}DocumentData"), None)
    return "" if holder is None else _LAYERS[local(holder)]
