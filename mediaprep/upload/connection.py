"""Connect to an inbox so that its password goes nowhere else."""

import re
import ssl

import httpx
import truststore

from mediaprep.base import fs, limits, textfile
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.upload.login import Login
from mediaprep.upload.proxy import is_loopback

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


def trust(ca_file: StrPath | None) -> ssl.SSLContext:
    """The system's own judgement, as a browser has; or its authorities and those of a file."""
    if not ca_file:
        return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    # Not `create_default_context`, which from Python 3.13 refuses many a corporate authority.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    context.load_default_certs()
    with os_errors("path-unreadable", ca_file), fs.open(ca_file, "rb") as file:
        data = file.read(limits.METADATA_BYTES)
    blocks = _PEM.findall(textfile.decode(data).replace("TRUSTED CERTIFICATE", "CERTIFICATE"))
    try:
        context.load_verify_locations(cadata="\n".join(blocks) or data)
    except (ssl.SSLError, ValueError, TypeError):
        message = "it is not a certificate in PEM or DER; export it as X.509 (.cer)"
        raise failure("path-unreadable", message, ca_file) from None
    return context


def connect(
    user: str, password: str, context: ssl.SSLContext, proxy: httpx.URL | None
) -> httpx.Client:
    is_secure = proxy is not None and proxy.scheme == "https"
    through = proxy and httpx.Proxy(proxy, ssl_context=context if is_secure else None)
    return httpx.Client(
        auth=Login(user, password),
        transport=httpx.HTTPTransport(verify=context, proxy=through),
        timeout=_TIMEOUT,
        follow_redirects=False,
        trust_env=False,
        headers={"Accept-Encoding": "identity", "Cache-Control": "no-cache"},
    )
