"""The three requests that an inbox needs: PROPFIND, PUT and GET."""

import email.utils
import hashlib
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

import httpx

from mediaprep.base import limits, names, xmlfile
from mediaprep.base.findings import MediaprepError, failure
from mediaprep.base.xmlfile import child_text, local, text
from mediaprep.upload import login
from mediaprep.upload.connection import as_collection, is_distrust
from mediaprep.upload.retrying import Fault

_PASSING = {408, 423, 425, 429, 500, 502, 503, 504, 507, *range(520, 531)}  # the last, of gateways
_REFUSALS = {*range(400, 500), 501, 503, 505, 507}  # after any other, it may have taken effect
_NOT_READABLE = {403, 404, 405, 501}  # IIS answers 404 for an ending that it doesn't know
_MOST_REDIRECTS = 5
_QUERY = b'<propfind xmlns="DAV:"><prop><getcontentlength/><resourcetype/></prop></propfind>'
_ORIGIN = re.compile(r"^\w+://[^/]*")
_UNSENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError)
_PASSWORD_BOX = re.compile(rb"<input\b[^<>]{0,500}\btype\s*=\s*[\"']?password", re.I)
_PAGE_BYTES = 256 * 1024  # as much of an answer to PUT as is read


class Member(NamedTuple):
    name: str
    size: int | None
    is_collection: bool


class Inbox:
    def __init__(self, client: httpx.Client, url: httpx.URL) -> None:
        self._client = client
        self.url = url
        self._has_answered = False  # until it has, no connection means a wrong address
        self._proxy_offers: list[login.Challenge] | None = None

    def members(self) -> dict[str, Member]:
        """By `names.key`."""
        return {names.key(member.name): member for member in self._find(self.url, depth="1")}

    def member(self, name: str) -> Member | None:
        """Return what the inbox says of one file, or None if it shows none of that name."""
        return next(iter(self._find(self._address(name), depth="0")), None)

    def put(self, name: str, content: bytes | Iterable[bytes], size: int) -> None:
        headers = {"Content-Length": str(size), "Content-Type": "application/octet-stream"}
        with self._request("PUT", self._address(name), headers, content) as response:
            _require_success(response)
            page = _page_of(response)  # reading it lets the connection be used again
            if name == names.TRIGGER:  # a VEO is confirmed afterwards, whatever the answer
                _require_receipt(response, page)

    def sha256_of(self, name: str, size: int) -> str | None:
        """Of what the inbox holds under this name; None if it doesn't give it."""
        with self._request("GET", self._address(name), {}) as response:
            if response.status_code in _NOT_READABLE:
                return None
            _require_success(response)
            digest = hashlib.sha256()
            for chunk in response.iter_bytes():
                digest.update(chunk)
                if (size := size - len(chunk)) < 0:
                    return ""
            return digest.hexdigest()

    def _address(self, name: str) -> httpx.URL:
        return self.url.copy_with(raw_path=self.url.raw_path + quote(name, safe="").encode())

    def _find(self, url: httpx.URL, depth: str) -> list[Member]:
        headers = {"Depth": depth, "Content-Type": "application/xml"}
        with self._request("PROPFIND", url, headers, _QUERY) as response:
            if depth == "0" and response.status_code == httpx.codes.NOT_FOUND:
                return []
            _require_success(response)
            if response.status_code != httpx.codes.MULTI_STATUS:
                raise Fault("the server does not answer as a WebDAV inbox does", passing=False)
            if depth == "1":  # it may have moved
                self.url = as_collection(response.url.copy_with(query=None))
            try:
                return list(self._members(response.iter_bytes()))
            except MediaprepError as error:
                raise Fault(f"the server's listing is faulty: {error}", dear=True) from None

    def _members(self, chunks: Iterable[bytes]) -> Iterator[Member]:
        own = unquote(self.url.raw_path.decode()).rstrip("/")
        listing = xmlfile.stream(chunks, ["response"], "inbox-unreachable", None)
        for number, element in enumerate(listing):
            if number > limits.VEOS_IN_SET:
                raise limits.exceeded("it", limits.VEOS_IN_SET, "files")
            if local(element) != "response" or " 404" in child_text(element, "status"):
                continue
            path = unquote(_ORIGIN.sub("", (element.findtext("{*}href") or "").strip())).rstrip("/")
            is_collection = element.find(".//{*}collection") is not None
            # Behind a reverse proxy, the inbox may know itself by another path.
            if path != own and not (is_collection and number == 0):
                size = text(element.find(".//{*}getcontentlength"))
                yield Member(path.rpartition("/")[2], _number(size), is_collection)

    @contextmanager
    def _request(
        self,
        method: str,
        url: httpx.URL,
        headers: dict[str, str],
        content: bytes | Iterable[bytes] | None = None,
    ) -> Iterator[httpx.Response]:
        """Follows redirects within the inbox's origin, beyond which the password never goes."""
        extensions = {"trace": self._trace}
        try:
            for left in range(_MOST_REDIRECTS, -1, -1):
                self._proxy_offers = None
                with self._client.stream(
                    method, url, headers=headers, content=content, extensions=extensions
                ) as response:
                    self._require_login(response)
                    moved = response.next_request.url if response.next_request else None
                    if not (left and moved and _origin(moved) == _origin(url)) or _is_aside(
                        response
                    ):
                        yield response
                        return
                    url = moved.copy_with(userinfo=b"")
        except httpx.InvalidURL:
            raise Fault(
                "the server points to something that is no address", passing=False
            ) from None
        except httpx.HTTPError as error:
            self._require_no_proxy_login()
            raise self._fault(error) from None

    def _trace(self, event: str, about: dict[str, Any]) -> None:
        """httpx tells nothing else of a proxy's answer to CONNECT."""
        if event == "http11.receive_response_headers.complete":
            _, status, _, headers = about["return_value"]
            if status == httpx.codes.PROXY_AUTHENTICATION_REQUIRED:
                lines = (value for name, value in headers if name.lower() == b"proxy-authenticate")
                self._proxy_offers = login.challenges(line.decode("latin-1") for line in lines)

    def _require_no_proxy_login(self) -> None:
        if self._proxy_offers is not None:
            message = f"the proxy answered 407, and wants {login.named(self._proxy_offers)}"
            raise failure("proxy-refused", message)

    def _require_login(self, response: httpx.Response) -> None:
        self._require_no_proxy_login()
        is_the_proxys = {"x-squid-error", "proxy-status"} & response.headers.keys()
        if is_the_proxys and response.is_error and not self._has_answered:
            raise httpx.ProxyError(f"{response.status_code} {response.reason_phrase}")
        self._has_answered = True
        if response.status_code == httpx.codes.UNAUTHORIZED:
            if any(challenge.rank for challenge in login.offers(response)):
                raise failure("login-refused", "the inbox refused the login", self.url)
            message = f"it wants {login.named(login.offers(response))}"
            message += ", so no password was sent" * (
                "authorization" not in response.request.headers
            )
            raise failure("login-unsupported", message, self.url)

    def _fault(self, error: httpx.HTTPError) -> Fault:
        message = str(error) or type(error).__name__
        if is_untrusted := is_distrust(error):
            message = f"its certificate is not trusted: {message}"
        elif isinstance(error, httpx.ProxyError):
            message = f"the proxy answered {message}"
        is_unsent = isinstance(error, _UNSENT)
        return Fault(
            message,
            passing=not is_untrusted and (self._has_answered or not is_unsent),
            dear=not self._has_answered,
            is_refusal=is_unsent,
        )


def _number(digits: str) -> int | None:
    return int(digits) if digits.isdecimal() and len(digits) < 20 else None


def _origin(url: httpx.URL) -> tuple[str, str, int | None]:
    return url.scheme, url.host, url.port


def _is_aside(response: httpx.Response) -> bool:
    """A redirect to a page about the file that was put, or to a login: not a new place for it."""
    request, moved = response.request, response.next_request
    if request.method != "PUT" or not moved:
        return False
    if response.status_code in (httpx.codes.TEMPORARY_REDIRECT, httpx.codes.PERMANENT_REDIRECT):
        return False
    was, now = (each.url.path.rpartition("/")[2] for each in (request, moved))
    return response.status_code == httpx.codes.SEE_OTHER or was == names.TRIGGER != now


def _require_success(response: httpx.Response) -> None:
    if response.is_success:
        return
    message = f"the server answered {response.status_code} {response.reason_phrase}"
    if response.next_request:
        elsewhere = response.next_request.url.copy_with(userinfo=b"")
        is_foreign = _origin(elsewhere) != _origin(response.url)
        message += f", pointing to {elsewhere}" + ", where the password was not sent" * is_foreign
        message += "; --quick reads nothing back" * (response.request.method == "GET")
    raise Fault(
        message,
        passing=response.status_code in _PASSING,
        is_refusal=response.status_code in _REFUSALS
        or (response.is_redirect and not _is_aside(response)),
        wait=_retry_after(response),
    )


def _page_of(response: httpx.Response) -> bytes | None:
    """Return the start of an answer's body, or None if it broke off."""
    page = b""
    try:
        for chunk in response.iter_bytes():
            page += chunk
            if len(page) > _PAGE_BYTES:
                break
    except httpx.HTTPError:
        return None
    return page


def _require_receipt(response: httpx.Response, page: bytes | None) -> None:
    """Raise a `Fault` unless a successful answer is the inbox's word that it has the trigger.

    A gateway whose session has run out answers any request with "200 OK" and a page of its own.
    """
    if page and _PASSWORD_BOX.search(page):
        raise Fault("a sign-in page answered in the inbox's place", passing=False, is_refusal=True)
    is_from_trigger = response.url.path.rpartition("/")[2] == names.TRIGGER
    is_stored = response.status_code in (httpx.codes.CREATED, httpx.codes.NO_CONTENT)
    is_bare = page is not None and page.strip().lower() in (b"", b"ok", b"created")
    if not is_from_trigger or not (is_stored or is_bare):
        raise Fault("the answer was a page, which may be for signing in", passing=False)


def _retry_after(response: httpx.Response) -> float:
    value = response.headers.get("retry-after", "").strip()
    with suppress(ValueError, OverflowError):
        return _number(value) or email.utils.parsedate_to_datetime(value).timestamp() - time.time()
    return 0
