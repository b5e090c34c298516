"""Connect to an inbox so that its password goes nowhere else."""

import re
import ssl
from collections.abc import Sequence

import httpx
import truststore

from mediaprep.base import fs, limits, textfile
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.upload.login import Login
from mediaprep.upload.proxy import Route, is_loopback

_TIMEOUT = httpx.Timeout(300, connect=30)
_PEM = re.compile(r"-----BEGIN [A-Z ]*CERTIFICATE-----[^-]*-----END [A-Z ]*CERTIFICATE-----")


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
    if url.scheme == "http" and not allow_http and not is_loopback(url.host):
        raise failure("url-refused", "over plain http, others could read the password")
    return as_collection(url)


def as_collection(url: httpx.URL) -> httpx.URL:
    return url.copy_with(raw_path=url.raw_path.rstrip(b"/") + b"/")


def trust(ca_file: StrPath | None) -> list[ssl.SSLContext]:
    """Return the verifiers of a server's certificate. It is trusted if any one accepts it.

    The system's own, which a browser uses, is always among them. A file's certificates are added
    to it, and also get a verifier to themselves, because Windows and macOS would pass over one
    that is the server's own and not an authority's.
    """
    system = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if not ca_file:
        return [system]

    with os_errors("path-unreadable", ca_file), fs.open(ca_file, "rb") as file:
        data = file.read(limits.METADATA_BYTES)
    blocks = _PEM.findall(textfile.decode(data).replace("TRUSTED CERTIFICATE", "CERTIFICATE"))
    # Not `create_default_context`, which from Python 3.13 refuses many a corporate authority.
    verifiers: list[ssl.SSLContext] = [ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), system]
    for verifier in verifiers:
        verifier.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        try:
            verifier.load_verify_locations(cadata="\n".join(blocks) or data)
        except (ssl.SSLError, ValueError, TypeError):
            message = "it is not a certificate in PEM or DER; export it as X.509 (.cer)"
            raise failure("path-unreadable", message, ca_file) from None
    return verifiers


def is_distrust(error: BaseException) -> bool:
    """Whether a request failed because a certificate was not trusted."""
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__context__
    return cause is not None


class _FirstThatWorks(httpx.BaseTransport):
    """Tries transports in turn, and begins the next request with the one that worked."""

    def __init__(self, transports: Sequence[httpx.BaseTransport]) -> None:
        self._transports = list(transports)

    def may_try_next(self, request: httpx.Request, error: httpx.TransportError) -> bool:
        raise NotImplementedError

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        *earlier, last = self._transports
        for transport in earlier:
            try:
                return self._send(transport, request)
            except httpx.TransportError as error:
                if not self.may_try_next(request, error):
                    raise
        return self._send(last, request)

    def _send(self, transport: httpx.BaseTransport, request: httpx.Request) -> httpx.Response:
        response = transport.handle_request(request)
        self._transports.remove(transport)
        self._transports.insert(0, transport)
        return response

    def close(self) -> None:
        for transport in self._transports:
            transport.close()


class _AnyVerifier(_FirstThatWorks):
    """Has a transport for each verifier. Nothing is sent until one accepts the certificate."""

    def may_try_next(self, request: httpx.Request, error: httpx.TransportError) -> bool:
        return isinstance(error, httpx.ConnectError) and is_distrust(error)


class _AnyProxy(_FirstThatWorks):
    """Has a transport for each proxy. As in a browser, only one that is down is passed over."""

    def may_try_next(self, request: httpx.Request, error: httpx.TransportError) -> bool:
        if isinstance(error, httpx.ProxyError) or is_distrust(error):
            return False
        is_unsent = isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
        return is_unsent or request.method != "PUT"  # a trigger must never go twice


def _transport(proxy: httpx.URL | None, verifier: ssl.SSLContext) -> httpx.HTTPTransport:
    is_secure = proxy is not None and proxy.scheme == "https"
    through = proxy and httpx.Proxy(proxy, ssl_context=verifier if is_secure else None)
    return httpx.HTTPTransport(verify=verifier, proxy=through)


def connect(
    user: str, password: str, verifiers: Sequence[ssl.SSLContext], way: Route
) -> httpx.Client:
    """Return a client that logs in when it is asked to, and follows no redirect by itself."""
    by_proxy = [
        _AnyVerifier([_transport(proxy, verifier) for verifier in verifiers])
        for proxy in (way.proxy, *way.later)
    ]
    return httpx.Client(
        auth=Login(user, password),
        transport=_AnyProxy(by_proxy),
        timeout=_TIMEOUT,
        follow_redirects=False,
        trust_env=False,
        headers={"Accept-Encoding": "identity", "Cache-Control": "no-cache"},
    )
