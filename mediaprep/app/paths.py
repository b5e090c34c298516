"""Paths as people type them, and as they travel in an address or a form."""

import base64
import os
import re
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from flask import abort, request
from werkzeug.routing import BaseConverter, ValidationError

import mediaprep
from mediaprep import display


def token(path: Path | str) -> str:
    """A name may hold bytes that are no text, which neither a page nor an address could carry."""
    return base64.urlsafe_b64encode(os.fsencode(path)).decode().rstrip("=")


def _decoded(text: str) -> str:
    try:
        name = os.fsdecode(base64.b64decode(text + "=" * (-len(text) % 4), "-_", True))
    except ValueError:
        return ""
    return "" if "\0" in name else name


def from_token(text: str) -> Path | None:
    return path if (path := Path(_decoded(text))).is_absolute() else None


class PlaceConverter(BaseConverter):
    def to_python(self, value: str) -> Path:
        if not (path := from_token(value)):
            raise ValidationError
        return path

    def to_url(self, value: Path) -> str:
        return token(value)


class NameConverter(BaseConverter):
    """A VEO's name or its path."""

    def to_python(self, value: str) -> str:
        if not (name := _decoded(value)):
            raise ValidationError
        return name

    def to_url(self, value: str) -> str:
        return token(value)


def within(path: str, folder: Path | None) -> Path:
    """As short as it can be for someone who knows the folder."""
    whole = Path(path)
    return whole.relative_to(folder) if folder and whole.is_relative_to(folder) else whole


def refusal(code: str, message: str, file: object = None) -> mediaprep.MediaprepError:
    return mediaprep.MediaprepError([mediaprep.Finding(code, message, str(file) if file else None)])


def typed(name: str) -> Path:
    """The path in a form's field. One that was picked and not edited since is taken exactly."""
    text = request.values.get(name, "")
    exact = from_token(request.values.get(f"{name}-exact", ""))
    if exact and display.printable(str(exact)) == text:
        return exact
    text = text.strip().strip("\u202a\u202c").strip('"\u201c\u201d').strip()  # Explorer adds these
    if not text or "\0" in text:
        raise refusal("path-unreadable", "no file or folder was named")
    if text.lower().startswith("file:/"):
        parts = urlsplit(text)
        text = url2pathname(f"//{parts.netloc}{parts.path}" if parts.netloc else parts.path)
    if os.name == "nt":
        text = os.path.expandvars(text)
        if re.fullmatch("[A-Za-z]:", text):
            text += "\\"  # a bare D: is whichever folder on D was last used
        if re.fullmatch(r"[\\/]{2}[^\\/]+[\\/]?", text):
            message = r"it names a server; add the share's name, as in \\server\records"
            raise refusal("path-unreadable", message, text)
    return Path(os.path.abspath(os.path.expanduser(text)))


def number(name: str) -> int:
    """From a field that the browser has already held to whole numbers."""
    value = request.form.get(name, type=int)
    return abort(400) if value is None else value
