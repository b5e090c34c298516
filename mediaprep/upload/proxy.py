"""Choose the proxy: the one that was named, or else those that the user's browser would use."""

import ipaddress
import re
import sys
import urllib.request
from typing import NamedTuple

import httpx

from mediaprep.base.findings import failure

NONE = "none"

# Where urllib keeps each system's own settings. Its `getproxies` and `proxy_bypass` ignore them
# once the environment has any variable that ends in "_proxy", even NO_PROXY alone.
_SYSTEM_SETTINGS = (
    ("getproxies_registry", "proxy_bypass_registry"),
    ("getproxies_macosx_sysconf", "proxy_bypass_macosx_sysconf"),
)


class Route(NamedTuple):
    """The way to an inbox. A proxy of None is a direct connection."""

    proxy: httpx.URL | None
    doubt: str = ""  # what may be at fault, if the inbox can't be reached
    later: tuple[httpx.URL | None, ...] = ()  # to try in turn, if `proxy` is down


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def route(url: httpx.URL, chosen: str | None, allow_http: bool) -> Route:
    """Return the way to `url`: through the `chosen` proxy, or as this computer is set up."""
    addresses, doubt = ([chosen.strip()], "") if chosen else _configured(url)
    choices = [_proxy_at(address, url, bool(chosen), allow_http) for address in addresses]
    first, *later = dict.fromkeys(choices or [None])
    tried = [proxy.netloc.decode() for proxy in (first, *later) if proxy]
    if tried and not doubt:
        doubt = f"It was tried through the proxy {', then '.join(tried)}"
    return Route(first, doubt, tuple(later))


def _proxy_at(address: str, url: httpx.URL, is_chosen: bool, allow_http: bool) -> httpx.URL | None:
    """Return the proxy that an address names, or None if `url` is to be reached directly."""
    if not address or address.lower() == NONE:
        return None
    try:
        proxy = httpx.URL(address if "://" in address else f"http://{address}")
    except httpx.InvalidURL:
        proxy = httpx.URL()
    if proxy.scheme not in ("http", "https") or not proxy.host:
        raise failure("setting-invalid", "the proxy must be like http://host:port")
    if is_loopback(url.host) and not is_loopback(proxy.host) and not is_chosen:
        return None
    if url.scheme == "http" and not allow_http and not is_loopback(proxy.host):
        raise failure("url-refused", "over plain http, the proxy could read the password")
    return proxy


def _configured(url: httpx.URL) -> tuple[list[str], str]:
    """Return the addresses of the proxies to try, and any trouble in finding them.

    The environment comes first, then Windows' set-up script, then the system's fixed proxy.
    """
    host = url.netloc.decode()
    if urllib.request.proxy_bypass_environment(host):  # type: ignore[attr-defined]  # no stub
        return [], ""
    if address := _of(url, urllib.request.getproxies_environment()):
        return [address], ""

    doubt = ""
    if sys.platform == "win32":
        from mediaprep.upload import pac

        try:
            answer = pac.proxies(str(url), may_search=not is_loopback(url.host))
        except OSError as error:
            doubt = f"Windows has a proxy script that could not be followed ({error.strerror})"
        else:
            if answer is not None:
                return script_choices(answer), ""
    return _fixed_proxy(url), doubt


def script_choices(answer: str) -> list[str]:
    """Return the addresses in Windows' list of a script's choices, without those for SOCKS."""
    entries = re.findall(r"[^;\s]+", answer)
    usable = [entry for entry in entries if not re.match(r"socks\d?(=|://)", entry, re.I)]
    return [NONE if entry.upper() == "DIRECT" else entry.rpartition("=")[2] for entry in usable]


def _fixed_proxy(url: httpx.URL) -> list[str]:
    """Return the proxy in the system's settings, unless they make an exception of `url`."""
    for read_proxies, is_excepted in _SYSTEM_SETTINGS:
        if hasattr(urllib.request, read_proxies):
            address = _of(url, getattr(urllib.request, read_proxies)())
            if address and not getattr(urllib.request, is_excepted)(url.netloc.decode()):
                return [address]
    return []


def _of(url: httpx.URL, proxies: dict[str, str]) -> str | None:
    return proxies.get(url.scheme) or proxies.get("all")
