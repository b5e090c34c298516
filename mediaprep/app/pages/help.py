"""The manual."""

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from mediaprep import display
from mediaprep.base import fs

pages = Blueprint("help", __name__, url_prefix="/help")
_AGENCY = "docs/agency.md"
_TOPICS = {  # by blueprint
    "picker": (_AGENCY, "1-set"),
    "details": (_AGENCY, "2-details"),
    "check": (_AGENCY, "3-check"),
    "record": (_AGENCY, "3-check"),
    "sample": (_AGENCY, "3-check"),
    "medium": (_AGENCY, "4-medium"),
    "send": (_AGENCY, "5-send"),
    "custody": (_AGENCY, "6-custody"),
    "marks": (_AGENCY, "6-custody"),
}


def address() -> str:
    """Of the help for this request's page."""
    name, anchor = _TOPICS.get(request.blueprint or "", (_AGENCY, None))
    if request.path.startswith(("/receive/", "/choose/manifest")):
        name, anchor = "docs/archivist.md", None
    return url_for("help.show", name=name, _anchor=anchor)


@pages.get("/")
def index() -> ResponseReturnValue:
    return redirect(url_for(".show", name="README.md"), 303)


@pages.get("/<path:name>")
def show(name: str) -> ResponseReturnValue:
    path = display.manual_files().get(name) or abort(404)
    if path.suffix == ".png":
        return Response(fs.read_bytes(path), mimetype="image/png")
    title, html = display.manual_page(path)
    return render_template("help.html", heading=title, html=Markup(html))
