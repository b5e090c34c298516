"""What the app hands to an archivist's browser: the reply, the reports and their email."""

from pathlib import Path

from flask import Blueprint, abort, request
from werkzeug import Response

import mediaprep
from mediaprep.app.memory import memory
from mediaprep.app.pages.documents import hand, hand_email, hand_page, open_plain
from mediaprep.app.receipts import received

pages = Blueprint("archivist_papers", __name__)


@pages.get("/receive/<place:manifest>/reply")
def reply(manifest: Path) -> Response:
    """The reply. With `all`, it also asks for the VEOs whose pieces have not come."""
    draft = received(manifest).receipt.reply(gives_up="all" in request.args)
    return hand_email(draft, "reply-to-agency.eml")


@pages.get("/receive/<place:manifest>/email")
def covering_email(manifest: Path) -> Response:
    draft = received(manifest).receipt.covering_email() or abort(404)
    return hand_email(draft, "custody-report-to-agency.eml")


@pages.get("/receive/<place:manifest>/verification")
def verification(manifest: Path) -> Response:
    return hand_page(received(manifest).receipt.verification(), "verification.html")


@pages.get("/receive/<place:manifest>/custody-report")
def last_issued(manifest: Path) -> Response:
    path = received(manifest).receipt.last_report() or abort(404)
    return hand(open_plain(path), mediaprep.display.printable(path.name), "application/xml")


@pages.get("/job/<id>/custody-report")
def issued(id: str) -> Response:
    """The report that this job wrote."""
    job = memory().jobs.named(id)
    path = job.outcome.value if job else None
    if not isinstance(path, Path):
        abort(404)
    return hand(open_plain(path), mediaprep.display.printable(path.name), "application/xml")
