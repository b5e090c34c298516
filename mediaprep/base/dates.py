"""Dates as people type them, as VEOs hold them and as the manifest takes them."""

import datetime
import re
from contextlib import suppress

MANIFEST_LENGTH = 22

_TYPED = (
    re.compile(r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)", re.A),
    re.compile(r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)", re.A),
    re.compile(r"(?P<d>\d\d?)[-/.](?P<m>\d\d?)[-/.](?P<y>\d{4})", re.A),
)
_COMPACT = _TYPED[1]
_ISO = re.compile(
    r"(?P<y>\d{4})(?:-(?P<m>\d\d)(?:-(?P<d>\d\d)"
    r"(?:[T ](?P<hour>\d\d):(?P<minute>\d\d)(?P<seconds>:(?P<second>\d\d)(?P<fraction>[.,]\d+)?)?"
    r" ?(?P<zone>Z|[-+](?P<zone_hour>\d\d):?(?P<zone_minute>\d\d))?)?)?)?",
    re.A,
)
_CLOCK_LIMITS = {"hour": 24, "minute": 59, "second": 60, "zone_hour": 14, "zone_minute": 59}


def now() -> str:
    return datetime.datetime.now().astimezone().isoformat(timespec="seconds")


def exactly_now() -> str:
    """For facts whose order matters: a script makes several in a second."""
    return datetime.datetime.now().astimezone().isoformat(timespec="microseconds")


def instant(text: str) -> float:
    """A time that `now` gave, as seconds that can be compared; 0 for anything else."""
    with suppress(ValueError, TypeError, OSError):
        return datetime.datetime.fromisoformat(text).timestamp()
    return 0


def parse_day(text: str) -> datetime.date:
    """`2026-12-17`, `20261217` or, day first as in Australia, `17/12/2026`."""
    for pattern in _TYPED:
        if (match := pattern.fullmatch(text.strip())) and (day := _day(match)) and day.year >= 1900:
            return day
    raise ValueError("a date like 2026-12-17 or 17/12/2026")


def _day(match: re.Match[str]) -> datetime.date | None:
    with suppress(ValueError):
        return datetime.date(int(match["y"]), int(match["m"] or 1), int(match["d"] or 1))
    return None


def for_manifest(value: str | None) -> str | None:
    """A VEO's date in 22 characters, never cut through; None where that can't be done."""
    if not value:
        return None
    if len(value) <= MANIFEST_LENGTH:
        day = _day(match) if (match := _COMPACT.fullmatch(value)) else None
        return day.isoformat() if day else value
    match = _ISO.match(value)
    if match and match.end() == len(value):
        return value[: match.end("minute")] + (match["zone"] or "")
    return value[:10] if match and match["d"] else None


def is_iso(value: str, *, any_precision: bool = False) -> bool:
    """Whether this is a date of PROS 25/02 S5, section 6.3.

    AGLS (its appendix 5) also lets a time stop at the minute or have a fraction of a second.
    """
    match = _ISO.fullmatch(value)
    if not match or " " in value or not _day(match):
        return False
    if not match["hour"]:
        return True
    if not match["zone"] or len(match["zone"]) == len("+1000"):
        return False
    if any(int(match[part] or 0) > most for part, most in _CLOCK_LIMITS.items()):
        return False
    if match["hour"] == "24" and int(match["minute"]) + int(match["second"] or 0):
        return False
    return any_precision or (bool(match["seconds"]) and not match["fraction"])


def is_compact(value: str) -> bool:
    """Whether this is a day written `20010101`, as in the templates of PROS 19/05."""
    match = _COMPACT.fullmatch(value)
    return bool(match and _day(match))
