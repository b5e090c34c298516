"""Connect to an inbox so that its password goes nowhere else."""

import ipaddress
import ssl
import urllib.request
from collections.abc import Generator

import httpx

from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath, extended

_TIMEOUT = httpx.Timeout(300, connect=30)


class _Login(httpx.Auth):
    """Waits for the server to ask, and prefers Digest, which doesn't send the password."""

    def __init__(self, user: str, password: str) -> None:
        self._credentials = (user, password)
        self._scheme: httpx.Auth | None = None

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        if self._scheme is None:
            response = yield request
            if response.status_code != httpx.codes.UNAUTHORIZED:
                return
            offers = response.headers.get_list("www-authenticate")
            has_digest = any(offer.lower().startswith("digest ") for offer in offers)
            self._scheme = (httpx.DigestAuth if has_digest else httpx.BasicAuth)(*self._credentials)
        yield from self._scheme.auth_flow(request)


def inbox_url(text: str, allow_http: bool) -> httpx.URL:
    """Messages don't repeat the address, which may hold a password."""
    try:
        url = httpx.URL(text.strip())
    except httpx.InvalidURL:
        raise failure("url-refused", "the address is not a valid URL") from None
    if url.userinfo:
        raise failure("url-refused", "the address holds a user name or password; use --user")
    if url.scheme not in ("http", "https") or not url.host or url.query or url.fragment:
        raise failure("url-refused", "the address must be like https://host/inbox/")
    if url.scheme == "http" and not allow_http and not _is_loopback(url.host):
        raise failure("url-refused", "over plain http, others could read the password")
    return as_collection(url)


def as_collection(url: httpx.URL) -> httpx.URL:
    return url.copy_with(raw_path=url.raw_path.rstrip(b"/") + b"/")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def connect(
    url: httpx.URL,
    user: str,
    password: str,
    *,
    proxy: str | None,
    ca_file: StrPath | None,
    allow_http: bool,
) -> httpx.Client:
    with os_errors("path-unreadable", ca_file):
        # The system's store, where an agency's own authority already is, and any named one too.
        context = ssl.create_default_context()
        if ca_file:
            context.load_verify_locations(extended(ca_file))
    try:
        through = _proxy(url, proxy, allow_http)
        return httpx.Client(
            auth=_Login(user, password),
            transport=httpx.HTTPTransport(verify=context, proxy=through),
            timeout=_TIMEOUT,
            follow_redirects=False,
            trust_env=False,
            headers={"Accept-Encoding": "identity", "Cache-Control": "no-cache"},
        )
    except (ValueError, ImportError, httpx.InvalidURL):
        raise failure("setting-invalid", "the proxy must be like http://host:port") from None


def _proxy(url: httpx.URL, chosen: str | None, allow_http: bool) -> httpx.URL | None:
    """The proxy that was named, or else the one in the environment or the system's settings."""
    address = chosen
    if not address and not urllib.request.proxy_bypass(url.netloc.decode()):
        configured = urllib.request.getproxies()
        address = configured.get(url.scheme) or configured.get("all")
    if not address:
        return None
    proxy = httpx.URL(address if "://" in address else f"http://{address}")
    if _is_loopback(url.host) and not _is_loopback(proxy.host) and not chosen:
        return None
    if url.scheme == "http" and not allow_http and not _is_loopback(proxy.host):
        raise failure("url-refused", "over plain http, the proxy could read the password")
    return proxy
