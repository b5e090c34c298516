"""The dates of a Version 3 VEO's history and signatures: by ISO 8601, and as PROV reads them."""

import calendar
import re
from functools import lru_cache

_DAY = r"(\d{4})(?:-(0\d|1[0-2])(?:-([0-2]\d|3[01])%s)?)?"
_HOUR, _OFFSET = r"(?:[01]\d|2[0-3])", r"[-+](?:0\d|1[0-4])"
_ISO = re.compile(
    _DAY % rf"(?:T(?:{_HOUR}(?::[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?)?|24(?::00){{0,2}})"
    rf"(?:Z|{_OFFSET}(?::[0-5]\d)?)?)?",
    re.A,
)
_READ = re.compile(
    _DAY % rf"(?:T(?:{_HOUR}|24(?!:(?!00)))(?::[0-5]\d(?::[0-5]\d(?:\.\d*)?)?)?"
    rf"(?:Z.*|{_OFFSET}(?::[0-5]\d.*)?)?)?",
    re.A | re.S,
)


@lru_cache(maxsize=64)
def _judged(value: str) -> tuple[bool, bool]:
    """Whether it is right by ISO 8601, and whether PROV's ingest takes it."""
    iso, read = _ISO.fullmatch(value), _READ.fullmatch(value)
    if not (match := iso or read):
        return False, False
    year, month, day = (int(part or 1) for part in match.groups())
    real = calendar.monthrange(year or 4, month or 1)[1]
    taken = real if month != 2 else 28 + (year % 4 == 0 and year % 1000 != 0)
    return bool(iso and year and month and 0 < day <= real), bool(read and day <= taken)


def is_known(value: str) -> bool:
    return any(_judged(value))


def is_no_near_miss(value: str) -> bool:
    return _judged(value) != (False, True)


def is_wrongly_refused(value: str) -> bool:
    return _judged(value) == (True, False)


def has_plain_year(value: str) -> bool:
    """The schema, which judges the rest, allows a sign and more digits."""
    return not re.match(r"-\d|\d{5,}-", value)
