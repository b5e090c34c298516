"""Numbers and users' text, made fit to show."""

import os
import re
import shlex

# Control characters could drive a terminal, and direction marks could disguise a name.
UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u206f\ud800-\udfff]"
)
_LONGEST_VALUE = 4_500  # Linux's longest path, and a sentence about it
_LONGEST_LIST = 20_000
_ENDS_KEPT = 200


def printable(text: str) -> str:
    return text if text.isprintable() else UNPRINTABLE.sub(_escape, text)


def brief(text: str) -> str:
    """Without its middle, if it is longer than any real path or list of them."""
    if len(text) <= _LONGEST_VALUE or (
        len(text) <= _LONGEST_LIST and max(map(len, text.split(", "))) <= _LONGEST_VALUE
    ):
        return text
    left_out = count(len(text) - 2 * _ENDS_KEPT, "character")
    return f"{text[:_ENDS_KEPT]}[... {left_out} left out ...]{text[-_ENDS_KEPT:]}"


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    if 0xDC80 <= code <= 0xDCFF:  # a byte of a file name that isn't UTF-8
        return f"\\x{code - 0xDC00:02x}"
    return match[0].encode("unicode_escape").decode()


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def size(number: float) -> str:
    """Decimal units, as on the media's packaging."""
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if number >= scale:
            return f"{number / scale:.1f} {unit}"
    return count(int(number), "byte")


def quoted(*words: object) -> str:
    """Words as this system's shell would need them typed."""
    texts = list(map(str, words))
    return " ".join(map(for_cmd if os.name == "nt" else shlex.quote, texts))


def for_cmd(word: str) -> str:
    """A word that both cmd and the program that it starts will take as it is."""
    if re.fullmatch(r"[-\w\\/:.=+~]+", word):
        return word
    # Quotes don't stop cmd from filling in a %VARIABLE%, but quotes inside its name do.
    has_variable = any(name in os.environ for name in re.findall("%(?=([^%:]+)[%:])", word))
    parts = word.split("%") if has_variable else [word]
    # Backslashes before a quote are doubled, and so is a quote in the word.
    escaped = (re.sub(r'(\\+)(?="|$)', r"\1\1", part).replace('"', '""') for part in parts)
    return "%".join(f'"{part}"' for part in escaped)
