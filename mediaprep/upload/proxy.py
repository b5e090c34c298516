"""Choose the proxy: the one that was named, or else the one that the user's browser would use."""

import ipaddress
import re
import sys
import urllib.request
from typing import NamedTuple

import httpx

from mediaprep.base.findings import failure

NONE = "none"


class Route(NamedTuple):
    proxy: httpx.URL | None
    doubt: str = ""  # what may be at fault, if the inbox can't be reached


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def route(url: httpx.URL, chosen: str | None, allow_http: bool) -> Route:
    address, doubt = (chosen.strip(), "") if chosen else _configured(url)
    if not address or address.lower() == NONE:
        return Route(None, doubt)
    try:
        proxy = httpx.URL(address if "://" in address else f"http://{address}")
    except httpx.InvalidURL:
        proxy = httpx.URL()
    if proxy.scheme not in ("http", "https") or not proxy.host:
        raise failure("setting-invalid", "the proxy must be like http://host:port")
    if is_loopback(url.host) and not is_loopback(proxy.host) and not chosen:
        return Route(None)
    if url.scheme == "http" and not allow_http and not is_loopback(proxy.host):
        raise failure("url-refused", "over plain http, the proxy could read the password")
    return Route(proxy, doubt or f"It was tried through the proxy {proxy.netloc.decode()}")


def _configured(url: httpx.URL) -> tuple[str | None, str]:
    """The environment comes first, then Windows' set-up script, then the system's fixed proxy."""
    doubt = ""
    if sys.platform == "win32" and not _of(url, urllib.request.getproxies_environment()):
        from mediaprep.upload import pac

        try:
            answer = pac.proxies(str(url), may_search=not is_loopback(url.host))
        except OSError as error:
            doubt = f"Windows has a proxy script that could not be followed ({error.strerror})"
        else:
            if answer is not None and not urllib.request.proxy_bypass_environment(url.host):
                return re.split(r"[;\s]+", answer.strip())[0].rpartition("=")[2], ""
    if urllib.request.proxy_bypass(url.netloc.decode()):
        return None, doubt
    return _of(url, urllib.request.getproxies()), doubt


def _of(url: httpx.URL, proxies: dict[str, str]) -> str | None:
    return proxies.get(url.scheme) or proxies.get("all")
