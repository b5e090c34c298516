"""Numbers and users' text, made fit to show."""

import os
import re
import shlex

# Control characters could drive a terminal, and direction marks could disguise a name.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(_escape, text)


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
