"""What the app hands to the browser: a build's own documents, and those made from them."""

import io
import os
import stat
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO

from flask import Blueprint, abort, redirect, send_file, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

import mediaprep
from mediaprep.app.memory import memory
from mediaprep.app.pages import check
from mediaprep.app.transfers import built
from mediaprep.base import fs

pages = Blueprint("documents", __name__)
_TYPES = {
    "manifest.xml": "application/xml",
    "SHA256SUMS": "application/octet-stream",
    "labels.txt": "text/plain",
    "inventory.csv": "text/csv",
    "report.html": "text/html",
}
_LARGEST_SHOWN = 1_000_000  # a longer report needs its script, which runs once it is saved
# Anyone who can write to a build folder can edit its files. So they get an origin of their own,
# and no script that could read the key in their address.
_INERT = "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


@pages.get("/build/<place:folder>/document/<name>")
def of_build(folder: Path, name: str) -> Response:
    if name not in _TYPES or not fs.is_file(folder / "transfer.json"):
        abort(404)
    built(folder, veos=False)
    file = open_plain(folder / name)
    is_shown = name == "report.html" and os.fstat(file.fileno()).st_size < _LARGEST_SHOWN
    return hand(file, name, _TYPES[name], save=not is_shown)


@pages.get("/build/<place:folder>/email")
def email(folder: Path) -> Response:
    draft = built(folder, veos=False).value.dispatch.draft
    return hand_email(draft, "email-to-archivist.eml")


@pages.get("/build/<place:folder>/question")
def question(folder: Path) -> Response:
    status = built(folder, veos=False).value.followed.status
    draft = (status and status.question) or abort(404)
    return hand_email(draft, "question-to-archivist.eml")


def hand_email(draft: mediaprep.Draft, name: str) -> Response:
    """Through a file, so that a fault in an attachment is a page and no broken download."""
    file = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        file.writelines(draft.eml())
    except BaseException:
        file.close()
        raise
    file.seek(0)
    return hand(file, name, "message/rfc822")


@pages.get("/build/<place:folder>/may-be-destroyed")
def disposable(folder: Path) -> Response:
    rows = built(folder).value.register().destroy or abort(404)
    text = "".join(f"{mediaprep.display.printable(row.path)}\r\n" for row in rows)
    return hand(io.BytesIO(text.encode("utf-8-sig")), "may-be-destroyed.txt", "text/plain")


@pages.get("/build/<place:folder>/register/<sha256>.<any(csv, html):kind>")
def kept_register(folder: Path, sha256: str, kind: str) -> Response:
    """Hand over a register that is kept with the builds: its CSV, or its certificate."""
    registers = (built(folder, veos=False).value.followed.status or abort(404)).registers
    kept = next((one for one in registers if one.sha256 == sha256), None) or abort(404)
    if kind == "html":
        return hand(open_plain(kept.certificate), "certificate.html", "text/html")
    return hand(open_plain(kept.path), "register.csv", "text/csv")


@pages.get("/job/<id>/register.<any(csv, html):kind>")
def register(id: str, kind: str) -> Response:
    """The register that this job made."""
    job = memory().jobs.named(id)
    made = job.outcome.value if job else None
    if not isinstance(made, mediaprep.Register):
        abort(404)
    if kind == "html":
        return hand_page(made, "register.html")
    data = "".join(made.csv()).encode("utf-8-sig", "backslashreplace")
    return hand(io.BytesIO(data), "register.csv", "text/csv")


@pages.get("/set/<place:folder>/for-the-vendor")
def for_vendor(folder: Path) -> ResponseReturnValue:
    """The faults without the list of VEOs, whose titles are none of the vendor's business."""
    if not (review := check.current(folder)):
        return redirect(url_for("check.show", folder=folder), 303)
    return hand_page(replace(review.checked, veos=[]), "faults-for-the-vendor.html")


def hand_page(result: mediaprep.Result, name: str) -> Response:
    with tempfile.TemporaryDirectory(prefix="mediaprep-") as holder:
        mediaprep.write_report(result, page := Path(holder, name))
        return hand(io.BytesIO(fs.read_bytes(page)), name, "text/html")


def open_plain(path: Path) -> IO[bytes]:
    """Only an ordinary file, and never through a link, even one put there at the last moment."""
    try:
        named = fs.lstat(path)
        if stat.S_ISREG(named.st_mode):
            file = fs.open(path, "rb")
            if os.path.samestat(named, os.fstat(file.fileno())):
                return file
            file.close()
    except OSError:
        pass
    return abort(404)


def stream(parts: Iterator[bytes], name: str, kind: str) -> Response:
    response = hand(io.BytesIO(), name, kind)
    response.response, response.direct_passthrough = parts, False
    return response


def hand(file: IO[bytes], name: str, kind: str, save: bool = True) -> Response:
    response = send_file(file, kind, as_attachment=save, download_name=name, conditional=False)
    response.headers["Content-Security-Policy"] = _INERT
    response.headers["Referrer-Policy"] = "no-referrer"
    response.headers["Cache-Control"] = "no-store"
    return response
