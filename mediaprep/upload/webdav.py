"""The three requests that an inbox needs, PROPFIND, PUT and GET, and trying them again."""

import email.utils
import hashlib
import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, TypeVar
from urllib.parse import quote, unquote

import httpx

from mediaprep.base import limits, names, xmlfile
from mediaprep.base.findings import MediaprepError, failure
from mediaprep.base.xmlfile import child_text, local, text
from mediaprep.upload.connection import as_collection

T = TypeVar("T")

ATTEMPTS = 5
_FIRST_WAIT = 0.5
_LONGEST_WAIT = 900
_PASSING = {408, 423, 425, 429, 500, 502, 503, 504, 507}
_NOT_READABLE = {403, 405, 501}
_QUERY = b'<propfind xmlns="DAV:"><prop><getcontentlength/><resourcetype/></prop></propfind>'
_ORIGIN = re.compile(r"^\w+://[^/]*")


class Fault(Exception):
    """A request failed. A passing fault may not happen again."""

    def __init__(self, message: str, passing: bool = True, wait: float = 0) -> None:
        super().__init__(message)
        self.passing = passing
        self.wait = wait


class Member(NamedTuple):
    name: str
    size: int | None
    is_collection: bool


def with_retries(action: Callable[[], T]) -> T:
    for attempt in range(ATTEMPTS - 1):
        try:
            return action()
        except Fault as fault:
            if not fault.passing:
                raise
            if fault.wait > _LONGEST_WAIT:
                raise Fault(f"{fault}, and asks to wait {fault.wait / 60:.0f} minutes") from None
            time.sleep(max(fault.wait, _FIRST_WAIT * 2**attempt))
    return action()


class Inbox:
    def __init__(self, client: httpx.Client, url: httpx.URL) -> None:
        self._client = client
        self.url = url

    def members(self) -> dict[str, Member]:
        """By `names.key`."""
        return {names.key(member.name): member for member in self._find(self.url, depth="1")}

    def size_of(self, name: str) -> int | None:
        return next((member.size for member in self._find(self._address(name), depth="0")), None)

    def put(self, name: str, content: bytes | Iterable[bytes], size: int) -> None:
        headers = {"Content-Length": str(size), "Content-Type": "application/octet-stream"}
        with self._request("PUT", self._address(name), headers, content) as response:
            _require_success(response)
            response.read()  # lets the connection be used again

    def sha256_of(self, name: str, size: int) -> str | None:
        """Of what the inbox holds under this name; None if it doesn't let files be read."""
        with self._request("GET", self._address(name), {}) as response:
            if response.status_code in _NOT_READABLE:
                return None
            if response.status_code == httpx.codes.NOT_FOUND:
                return ""
            _require_success(response)
            digest = hashlib.sha256()
            for chunk in response.iter_bytes():
                digest.update(chunk)
                if (size := size - len(chunk)) < 0:
                    return ""
            return digest.hexdigest()

    def _address(self, name: str) -> httpx.URL:
        return self.url.copy_with(raw_path=self.url.raw_path + quote(name, safe="").encode())

    def _find(self, url: httpx.URL, depth: str, redirects: int = 3) -> list[Member]:
        headers = {"Depth": depth, "Content-Type": "application/xml"}
        with self._request("PROPFIND", url, headers, _QUERY) as response:
            if depth == "0" and response.status_code == httpx.codes.NOT_FOUND:
                return []
            moved = response.next_request.url if response.next_request else None
            if moved and redirects and url == self.url and _origin(moved) == _origin(url):
                self.url = as_collection(moved.copy_with(query=None))
                return self._find(self.url, depth, redirects - 1)
            _require_success(response)
            if response.status_code != httpx.codes.MULTI_STATUS:
                raise Fault("the server does not answer as a WebDAV inbox does", passing=False)
            try:
                return list(self._members(response.iter_bytes()))
            except MediaprepError as error:
                raise Fault(f"the server's listing is faulty: {error}") from None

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
        try:
            with self._client.stream(method, url, headers=headers, content=content) as response:
                if response.status_code == httpx.codes.UNAUTHORIZED:
                    raise failure("login-refused", "the inbox refused the login", self.url)
                yield response
        except httpx.HTTPError as error:
            untrusted = "CERTIFICATE_VERIFY_FAILED" in str(error)
            raise Fault(str(error) or type(error).__name__, passing=not untrusted) from None
        except NotImplementedError:
            raise failure(
                "login-refused", "the inbox wants a form of Digest that httpx lacks"
            ) from None


def _number(digits: str) -> int | None:
    return int(digits) if digits.isdecimal() and len(digits) < 20 else None


def _origin(url: httpx.URL) -> tuple[str, str, int | None]:
    return url.scheme, url.host, url.port


def _require_success(response: httpx.Response) -> None:
    if response.is_success:
        return
    message = f"the server answered {response.status_code} {response.reason_phrase}"
    if response.next_request:
        elsewhere = response.next_request.url.copy_with(userinfo=b"")
        message += f", pointing to {elsewhere}, where the password was not sent"
    raise Fault(message, response.status_code in _PASSING, _retry_after(response))


def _retry_after(response: httpx.Response) -> float:
    value = response.headers.get("retry-after", "").strip()
    with suppress(ValueError, OverflowError):
        return _number(value) or email.utils.parsedate_to_datetime(value).timestamp() - time.time()
    return 0
