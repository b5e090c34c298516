"""Choose a folder or a file on this computer. A browser's own dialog would not give its path."""

from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep.app import drives, paths, recent
from mediaprep.app.jobs import findings_of
from mediaprep.app.lists import Listing, Problems
from mediaprep.app.pages import receive
from mediaprep.app.transfers import first_steps
from mediaprep.base import fs

pages = Blueprint("picker", __name__)


class Purpose(NamedTuple):
    heading: str
    label: str
    endings: tuple[str, ...] = ()  # of the files that can be chosen
    takes_folders: bool = True


_IMAGES = (".iso", ".tar", ".img", ".bin", ".udf", ".zip", ".gz", ".tgz")
_PURPOSES = {
    "set": Purpose("Choose the Set", "Folder of VEOs"),
    "manifest": Purpose("Choose the manifest", "Manifest file", (".xml",), takes_folders=False),
    "folder": Purpose("Choose a folder", "Folder"),
    "build": Purpose("Choose where to build", "Folder"),
    "disk": Purpose("Choose the USB disk", "USB disk"),
    "certificate": Purpose(
        "Choose the certificate", "Certificate file", (".cer", ".crt", ".pem", ".der"), False
    ),
    "piece": Purpose("Choose a disc, image or folder", "Disc, image or folder", _IMAGES),
}
_VEOS = (".veo", ".veo.zip")


@pages.get("/choose/<purpose>")
def show(purpose: str) -> ResponseReturnValue:
    try:
        typed = paths.typed("path") if request.args.get("path", "").strip() else None
    except mediaprep.MediaprepError as error:
        return _page(purpose, None, error)
    return _page(purpose, typed or paths.from_token(request.args.get("at", "")))


@pages.post("/choose/<purpose>")
def choose(purpose: str) -> ResponseReturnValue:
    wanted, path = _PURPOSES.get(purpose) or abort(404), None
    try:
        path = paths.from_token(request.form.get("file", "")) or paths.typed("path")
        if not fs.exists(path) and purpose not in ("folder", "build"):
            raise paths.refusal("path-unreadable", "there is no such file or folder", path)
    except mediaprep.MediaprepError as error:
        return _page(purpose, path, error)
    if not wanted.takes_folders and fs.is_dir(path):
        return redirect(url_for(".show", purpose=purpose, at=paths.token(path)), 303)
    if purpose == "manifest":
        return _receive(path)
    if purpose == "build" and _holds_other_things(path):
        path /= (paths.from_token(request.form.get("usual", "")) or Path("transfer")).name
    if purpose != "set":
        return redirect(_back(path), 303)
    if not fs.is_dir(path):
        return _page(purpose, path, paths.refusal("usage", "it is a file; choose its folder", path))
    recent.remember("build" if fs.exists(path / "transfer.json") else "set", path)
    return redirect(url_for("home.resume", folder=path), 303)


def _receive(manifest: Path) -> ResponseReturnValue:
    """Open a manifest. It joins its job, if another Set of that is already being received."""
    try:
        ledger = mediaprep.join_receipt(manifest, recent.receipts())
    except mediaprep.MediaprepError as error:
        return _page("manifest", manifest, error)
    recent.remember_manifest(manifest, ledger if fs.exists(ledger) else None)
    return redirect(url_for("receive.pieces", manifest=manifest), 303)


def _holds_other_things(folder: Path) -> bool:
    """Whoever picks Documents means a new folder in it."""
    names = fs.listdir(folder) if fs.is_dir(folder) else []
    return bool(names) and "transfer.json" not in names


def _back(chosen: Path | None = None) -> str:
    """The form that sent the user here, which can only be a page of the app."""
    page, _, query = request.values.get("back", "").partition("?")
    if not all(part.replace("-", "").replace("_", "").isalnum() for part in page.split("/")[1:]):
        page = ""
    args = dict(parse_qsl(query))
    if chosen:
        args[f"{request.values.get('field')}-picked"] = paths.token(chosen)
    return f"{request.script_root}/{page.partition('/')[2]}?{urlencode(args)}"


def _page(purpose: str, asked: Path | None, error: Exception | None = None) -> ResponseReturnValue:
    wanted = _PURPOSES.get(purpose) or abort(404)
    nearest = (path for path in (asked, *asked.parents) if fs.is_dir(path)) if asked else ()
    folder = next(iter(nearest), drives.documents())
    rows: list[tuple[str, Path, bool]] = []
    veos = 0
    try:
        rows, veos = _read(folder, wanted.endings)
    except OSError as unreadable:
        error = error or unreadable
    if asked and not error and not fs.exists(asked) and "path" in request.args:
        error = paths.refusal("path-unreadable", "there is no such file or folder", asked)
    steps = {"set": first_steps, "manifest": receive.first_steps}.get(purpose)
    carried = {
        name: request.values[name] for name in ("back", "field", "usual") if name in request.values
    }
    page = render_template(
        "picker.html",
        purpose=purpose,
        wanted=wanted,
        steps=steps and steps(),
        folder=folder,
        filled=asked if error else folder if asked and wanted.takes_folders else None,
        shown=Listing(rows).page("names", 100),
        veos=veos,
        own=drives.own_folders(),
        drives=drives.drives(),
        carried=carried,
        cancel=_back() if carried else None,
        problems=Problems(findings_of(error)) if error else None,
    )
    return page, 422 if error else 200


def _read(folder: Path, endings: tuple[str, ...]) -> tuple[list[tuple[str, Path, bool]], int]:
    """Its folders, then the files that can be chosen; and how many VEOs lie directly in it."""
    rows, veos = [], 0
    for entry in fs.entries(folder):
        name, is_dir = entry.name.lower(), entry.is_dir or (entry.is_link and fs.is_dir(entry.path))
        if name.endswith(_VEOS):
            veos += 1
        elif (is_dir or name.endswith(endings)) and not entry.is_hidden:
            rows.append((entry.name, Path(entry.path), is_dir))
    return sorted(rows, key=lambda row: (not row[2], row[0].casefold())), veos
