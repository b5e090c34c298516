"""Answer a server's challenge (RFC 9110, section 11) with Digest (RFC 7616) or else Basic."""

import base64
import hashlib
import re
import secrets
from collections.abc import Generator, Iterable
from typing import NamedTuple
from urllib.parse import quote

import httpx

_TOKEN = r"[-!#$%&'*+.^_`|~\w]+"
_PART = re.compile(
    rf"""\s*(?:(?P<scheme>{_TOKEN})(?:\s+(?![\s=])|\s*$))?
    (?:(?P<name>{_TOKEN})\s*=\s*(?:"(?P<quoted>(?:[^"\\]|\\.)*)"|(?P<bare>[^\s"=]+)))?""",
    re.X,
)
_BETWEEN_COMMAS = re.compile(r'(?:[^,"]|"(?:[^"\\]|\\.)*"?)+')
_HASHES = {"SHA-512-256": "sha512_256", "SHA-256": "sha256", "SHA-512": "sha512"}  # best first
_HASHES |= {"SHA": "sha1", "MD5": "md5"}


class Challenge(NamedTuple):
    scheme: str
    parameters: dict[str, str]  # by their names in lower case

    @property
    def algorithm(self) -> str:
        return self.parameters.get("algorithm", "MD5")

    @property
    def hash(self) -> str | None:
        return _HASHES.get(self.algorithm.upper().removesuffix("-SESS"))

    @property
    def rank(self) -> int:
        """Higher is better, and 0 can't be answered. Digest doesn't send the password."""
        if self.scheme.lower() != "digest":
            return int(self.scheme.lower() == "basic")
        offered = re.split(r"[\s,]+", self.parameters.get("qop", "auth").lower())
        if self.hash and "auth" in offered and "nonce" in self.parameters:
            return 2 + [*reversed(_HASHES.values())].index(self.hash)
        return 0

    def __str__(self) -> str:
        if self.scheme.lower() != "digest":
            return self.scheme
        return f"Digest ({self.algorithm}, {self.parameters.get('qop', 'no qop')})"


def challenges(lines: Iterable[str]) -> list[Challenge]:
    """Commas part both the challenges on a line and their parameters."""
    found: list[Challenge] = []
    for part in (part for line in lines for part in _BETWEEN_COMMAS.findall(line)):
        if (match := _PART.match(part)) and match["scheme"]:
            found.append(Challenge(match["scheme"], {}))
        if match and match["name"] and found:
            value = match["bare"] or re.sub(r"\\(.)", r"\1", match["quoted"])
            found[-1].parameters[match["name"].lower()] = value
    return found


def named(offered: Iterable[Challenge]) -> str:
    return " or ".join(dict.fromkeys(map(str, offered))) or "a kind of login that it doesn't name"


def offers(response: httpx.Response) -> list[Challenge]:
    """Latin-1 keeps a realm's very bytes, on which the answer depends."""
    lines = (value for name, value in response.headers.raw if name.lower() == b"www-authenticate")
    return challenges(line.decode("latin-1") for line in lines)


class Login(httpx.Auth):
    """Sends nothing until the server asks, and then only what it asked for."""

    def __init__(self, user: str, password: str) -> None:
        self._user, self._password = (
            text.encode(errors="surrogateescape").decode("latin-1") for text in (user, password)
        )
        self._challenge: Challenge | None = None
        self._uses = 0

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        is_fresh = False  # a refusal of a fresh challenge's answer means a wrong password
        for _ in range(3):
            if self._challenge:
                answer = self._answer(self._challenge, request).encode("latin-1")
                others = [h for h in request.headers.raw if h[0].lower() != b"authorization"]
                request.headers = httpx.Headers([*others, (b"Authorization", answer)])
            response = yield request
            if response.status_code != httpx.codes.UNAUTHORIZED:
                return
            best = max(offers(response), key=lambda challenge: challenge.rank, default=None)
            if not best or not best.rank or best == self._challenge:
                return
            if is_fresh and best.parameters.get("stale", "").lower() != "true":
                return
            self._challenge, self._uses, is_fresh = best, 0, True
            httpx.Cookies(response.cookies).set_cookie_header(request)

    def _answer(self, challenge: Challenge, request: httpx.Request) -> str:
        if challenge.rank == 1:
            pair = f"{self._user}:{self._password}".encode("latin-1")
            return f"Basic {base64.b64encode(pair).decode()}"

        def digest(*parts: str) -> str:
            return hashlib.new(challenge.hash or "", ":".join(parts).encode("latin-1")).hexdigest()

        self._uses += 1
        asked, uri = challenge.parameters, request.url.raw_path.decode()
        realm, nonce, own = asked.get("realm", ""), asked["nonce"], secrets.token_hex(8)
        secret = digest(self._user, realm, self._password)
        if is_session := challenge.algorithm.lower().endswith("-sess"):
            secret = digest(secret, nonce, own)
        count = f"{self._uses:08x}"
        middle = (count, own, "auth") if "qop" in asked else ()
        quoted = {"username": self._user, "realm": realm, "nonce": nonce, "uri": uri}
        quoted["response"] = digest(secret, nonce, *middle, digest(request.method, uri))
        quoted |= {"opaque": asked["opaque"]} if "opaque" in asked else {}
        quoted |= {"cnonce": own} if middle or is_session else {}
        bare = {"algorithm": challenge.algorithm} | ({"qop": "auth", "nc": count} if middle else {})
        if asked.get("userhash", "").lower() == "true":
            quoted["username"], bare["userhash"] = digest(self._user, realm), "true"
        elif not self._user.isascii() and asked.get("charset", "").lower() == "utf-8":
            bare["username*"] = "UTF-8''" + quote(quoted.pop("username").encode("latin-1"), safe="")
        escaped = {name: re.sub(r'(["\\])', r"\\\1", value) for name, value in quoted.items()}
        fields = [f'{name}="{value}"' for name, value in escaped.items()]
        return "Digest " + ", ".join([*fields, *map("=".join, bare.items())])
