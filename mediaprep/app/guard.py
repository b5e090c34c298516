"""Let in only the user who started the app.

The key is the first part of every path. It is in no cookie, since a browser sends those to every
port of a host, and so to other users' servers.
"""

import hmac
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

HOST = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    # With no-referrer, a browser would also hide the Origin of the app's own forms.
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_NO_KEY = (
    "This address does not open mediaprep. The address is new each time that mediaprep starts: "
    "use the one that it shows, or start it again."
)
_FOREIGN = "That came from a page that is not mediaprep's own, so nothing was done."


@dataclass(frozen=True)
class Guard:
    key: str = field(repr=False)
    port: int

    @property
    def host(self) -> str:
        return HOST if self.port == 80 else f"{HOST}:{self.port}"

    @property
    def address(self) -> str:
        return f"http://{self.host}/{self.key}/"

    def around(self, site: WSGIApplication) -> WSGIApplication:
        def guarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            def start(
                status: str, headers: list[tuple[str, str]], *more: Any
            ) -> Callable[..., Any]:
                given = {name.lower() for name, _ in headers}
                added = [pair for pair in _HEADERS.items() if pair[0].lower() not in given]
                return start_response(status, [*headers, *added], *more)

            key, rest = _split(environ.get("PATH_INFO", ""))
            if refusal := self._refusal(key, environ):
                start("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
                return [] if environ["REQUEST_METHOD"] == "HEAD" else [refusal.encode()]
            return site({**environ, "SCRIPT_NAME": f"/{key}", "PATH_INFO": f"/{rest}"}, start)

        return guarded

    def refuses(self, method: str, path: str, headers: Mapping[str, str]) -> bool:
        """From a request's head alone. The headers are named as in WSGI, but without HTTP_."""
        environ = {f"HTTP_{name}": value for name, value in headers.items()}
        return bool(self._refusal(_split(path)[0], {**environ, "REQUEST_METHOD": method}))

    def _refusal(self, key: str, environ: WSGIEnvironment) -> str | None:
        has_key = hmac.compare_digest(key.encode(errors="replace"), self.key.encode())
        if not has_key or environ.get("HTTP_HOST") != self.host:
            return _NO_KEY
        if environ["REQUEST_METHOD"] in ("GET", "HEAD"):
            return None  # no page changes anything when it is fetched
        origin = f"http://{self.host}"
        is_own = (
            environ.get("HTTP_ORIGIN", origin) == origin
            and environ.get("HTTP_SEC_FETCH_SITE", "same-origin") == "same-origin"
            and environ.get("HTTP_REFERER", f"{origin}/").startswith(f"{origin}/")
        )
        return None if is_own else _FOREIGN


def _split(path: str) -> tuple[str, str]:
    key, _, rest = path.removeprefix("/").partition("/")
    return key, rest
