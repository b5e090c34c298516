"""What PROV's RDF library takes for a URI. It lets spaces, braces and the like pass."""

import ipaddress
import re
from functools import lru_cache

ODD = re.compile(r'[\x00-\x20<>"{}|\\^`]')
NO_HOST = "has no valid host and port"
_URI = re.compile(r"([A-Za-z][-+.A-Za-z0-9]*):(?://([^/?#]*))?(.*)", re.S)
_AUTHORITY = re.compile(r"(?:([^@]*)@)?(\[[^\]]*\]|[^:]*)(?::[0-9]*)?")
_LABEL = r"(?!-)(?:[-\w]|[^\x00-\x7f])+(?<!-)"
_HOST = re.compile(rf"(?:{_LABEL}(?:\.{_LABEL})*\.?)?")
_NUMBERS = re.compile(r"\[(?!v[0-9a-f]+\.)(.*)\]|([0-9]+(?:\.[0-9]+){3})")
_FLAWS = {
    "has a bracket, which must be written %5B or %5D": re.compile(r"[\[\]]"),
    "has more than one #": re.compile("#[^#]*#"),
    "has a % without two hexadecimal digits": re.compile("%(?![0-9A-Fa-f]{2})"),
}


def is_absolute(uri: str) -> bool:
    return bool(_URI.match(uri))


@lru_cache(maxsize=64)
def fault(uri: str) -> str | None:
    """The end of a sentence that names the URI."""
    if not (parts := _URI.fullmatch(uri)):
        return "must be an absolute URI, like https://example.org/records/1"
    is_http = parts[1].lower() == "http"
    authority = _AUTHORITY.fullmatch(parts[2] or "")
    if not authority or not _is_host(authority[2]) or (is_http and not authority[2]):
        return NO_HOST
    if authority[1] is not None and (is_http or ":" in authority[1]):
        return "has a user's name or password"
    return next((flaw for flaw, found in _FLAWS.items() if found.search(parts[3])), None)


def has_dot_segment(uri: str) -> bool:
    parts = _URI.fullmatch(uri)
    path = re.split("[?#]", parts[3])[0] if parts else ""
    return not {".", ".."}.isdisjoint(path.split("/")[1:])


def _is_host(host: str) -> bool:
    if numbers := _NUMBERS.fullmatch(host):
        try:
            return ipaddress.ip_address(numbers[1] or numbers[2]).version == (
                6 if numbers[1] else 4
            )
        except ValueError:
            return False
    return host.startswith("[") or bool(_HOST.fullmatch(host))
