"""The page behind a VEO's name, and its documents."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, abort, render_template, request, url_for
from werkzeug import Response

import mediaprep
from mediaprep.app.lists import Listing, Problems, Record, record
from mediaprep.app.memory import memory
from mediaprep.app.pages import check, documents
from mediaprep.app.receipts import received
from mediaprep.app.transfers import tracked
from mediaprep.base import fs

pages = Blueprint("record", __name__, url_prefix="/<any(set, build, receive):kind>/<place:folder>")


class Seen(NamedTuple):
    shown: mediaprep.Shown | None  # None if its bytes are not at hand
    listed: Record | None  # what a manifest or a build says of it
    related: Sequence[Record]
    places: dict[str, str]
    arrival: Sequence[tuple[str, str]] = ()  # when it came, and what the archivist has done since


def address(veo: str) -> str | None:
    """Of a VEO of the Set, build or receipt that this request is about."""
    given, kind = request.view_args or {}, request.path.split("/")[1]
    place = given.get("folder") or given.get("manifest")
    is_known = place and kind in ("set", "build", "receive")
    return url_for("record.show", kind=kind, folder=place, veo=veo) if is_known else None


@pages.get("/veo/<name:veo>")
def show(kind: str, folder: Path, veo: str) -> str:
    seen = _seen(kind, folder, veo)
    shown, back = seen.shown, request.referrer
    if not (back and back.startswith(request.url_root) and "/veo/" not in back):
        back = url_for("home.resume", folder=folder)
        back = url_for("receive.resume", manifest=folder) if kind == "receive" else back
    numbered = [(*each, number) for number, each in enumerate(shown.documents if shown else ())]
    return render_template(
        "record.html",
        veo=veo,
        shown=shown,
        listed=seen.listed,
        places=seen.places,
        arrival=seen.arrival,
        related=Listing(seen.related).page("related"),
        documents=Listing(numbered).page("documents"),
        history=Listing(shown.history if shown else ()).page("history"),
        problems=Problems(shown.findings if shown else ()),
        back=back,
    )


@pages.get("/veo/<name:veo>/document/<int:number>")
def document(kind: str, folder: Path, veo: str, number: int) -> Response:
    shown = _seen(kind, folder, veo).shown
    if not shown or number >= len(shown.documents):
        abort(404)
    name, _, _, size = shown.documents[number]
    if size is None:
        abort(404)
    response = documents.stream(shown.read(name), name, "application/octet-stream")
    response.content_length = size  # so that a browser knows one that breaks off
    return response


def _seen(kind: str, folder: Path, veo: str) -> Seen:
    if kind == "receive":
        return _received(folder, veo)
    if not Path(veo).is_absolute():
        abort(404)
    among: Sequence[mediaprep.Veo] | None
    if kind == "build":
        now = tracked(folder, veos=False).value
        among, places = now.veos, now.places
    else:
        review = check.last(folder)
        among, places = (review.checked.veos, review.places) if review else (None, {})
    listed = next((record(one, "") for one in among or () if places.get(one.name) == veo), None)
    if not (found := fs.status(veo)) and listed:
        return Seen(None, listed, (), places)
    key = veo, folder, id(among), found and (found.st_size, found.st_mtime_ns, found.st_ctime_ns)
    shown = memory().read("Reading the VEO", key, lambda _: mediaprep.show_veo(veo, among=among))
    related = shown.value.related or ()
    places = {one.name: places.get(one.name, one.source.path) for one in related}
    return Seen(shown.value, listed, [record(one, _kind(one)) for one in related], places)


def _kind(veo: mediaprep.Veo) -> str:
    return "Record" if veo.description.filed_in else "File VEO"


def _received(manifest: Path, name: str) -> Seen:
    now = received(manifest)
    rows = {row.name: row for row in now.rows}
    if name not in rows:
        abort(404)
    place = now.arrivals[name].place
    found = fs.status(place) if place else None
    key = manifest, name, id(now), found and (found.st_size, found.st_mtime_ns)
    shown = memory().read("Reading the VEO", key, lambda _: now.receipt.show(name), bool).value
    related = [rows[other] for other in now.receipt.related(name)]
    return Seen(shown, rows[name], related, now.places, now.receipt.history(name))
