"""What the app hands to an archivist's browser: the reply, the reports and their email."""

from pathlib import Path

from flask import Blueprint, abort
from werkzeug import Response

import mediaprep
from mediaprep.app.memory import memory
from mediaprep.app.pages.documents import hand, hand_email, hand_page, open_plain
from mediaprep.app.receipts import received

pages = Blueprint("archivist_papers", __name__)


@pages.get("/receive/<place:manifest>/reply")
def reply(manifest: Path) -> Response:
    return hand_email(received(manifest).reply, "reply-to-agency.eml")


@pages.get("/receive/<place:manifest>/verification")
def verification(manifest: Path) -> Response:
    return hand_page(received(manifest).receipt.verified, "verification.html")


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
