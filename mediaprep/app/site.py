"""Put the pages together, and turn every failure into a page of findings."""

import datetime
import mimetypes
import re
from collections.abc import Sequence
from contextlib import suppress

from flask import Flask, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

import mediaprep
from mediaprep import Finding, display
from mediaprep.app import advice, paths
from mediaprep.app.jobs import findings_of
from mediaprep.app.lists import Problems
from mediaprep.app.memory import Memory, Waiting
from mediaprep.app.pages import (
    accept,
    archivist_papers,
    check,
    custody,
    details,
    documents,
    help,
    home,
    marks,
    medium,
    picker,
    progress,
    receive,
    record,
    sample,
    send,
)

LARGEST_REPORT = custody.LARGEST_REPORT
_LARGEST_FORM = 100_000
_STATIC = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_REFUSALS = {
    404: "There is no such page. mediaprep may have been started again since you were last here.",
    405: "That is done with a button on a page, never by opening an address.",
    413: f"That is too large. A custody report may have up to {display.size(LARGEST_REPORT)}.",
}


def create_site(memory: Memory) -> Flask:
    for ending, kind in _STATIC.items():  # a Windows registry may call them plain text
        mimetypes.add_type(kind, ending)
    site = Flask("mediaprep.app")
    site.extensions["memory"] = memory
    site.logger.disabled = True  # it would log addresses, and so the key
    site.config.update(MAX_CONTENT_LENGTH=_LARGEST_FORM, MAX_FORM_PARTS=50)
    site.url_map.converters["place"] = paths.PlaceConverter
    site.url_map.converters["name"] = paths.NameConverter
    site.jinja_options = {"trim_blocks": True, "lstrip_blocks": True, "finalize": _as_text}
    site.jinja_env.filters |= {
        "counted": display.count,
        "size": display.size,
        "number": "{:,}".format,
        "token": paths.token,
        "within": paths.within,
        "clock": _clock,
        "day": _day,
        "advice": advice.advice,
        "message": advice.message,
        "sentence": lambda text: text[:1].upper() + text[1:],
    }
    site.jinja_env.globals |= {"meaning": advice.meaning, "picked": paths.from_token}
    site.jinja_env.globals |= {"veo_address": record.address, "help_address": help.address}
    sending = (details, check, sample, medium, send, custody, marks)
    receiving = (receive, accept, archivist_papers)
    for page in (home, picker, *sending, *receiving, record, documents, progress, help):
        site.register_blueprint(page.pages)
    style = display.stylesheet()
    site.add_url_rule("/report.css", "style", lambda: Response(style, mimetype="text/css"))
    site.register_error_handler(Exception, _failed)
    return site


def _as_text(value: object) -> object:
    """Whatever a page shows has its control characters and stray bytes spelt out."""
    if isinstance(value, Markup):  # a macro's or a filter's work, with our own line ends in it
        return Markup("\n".join(map(display.printable, str(value).split("\n"))))
    return display.printable(str(value))


def _clock(time: datetime.datetime) -> str:
    day = "" if time.date() == datetime.date.today() else f" on {time.day} {time:%B}"
    return f"{time:%H:%M}{day}"


def _day(text: str) -> str:
    """A date as people write it, in the time zone that it states. Other text is left alone."""
    with suppress(ValueError):
        if re.match(r"\d{4}-\d\d-\d\d(T|$)", text):
            time = datetime.datetime.fromisoformat(text)
            return f"{time.day} {time:%B} {time.year}" + f", {time:%H:%M}" * ("T" in text)
    return text


def _failed(error: Exception) -> ResponseReturnValue:
    if isinstance(error, Waiting):
        if error.job.places:
            return redirect(url_for("progress.show", id=error.job.id), 303)
        return progress.page(error.job)
    findings: Sequence[Finding] = ()
    if isinstance(error, HTTPException):
        status = error.code or 400
        text = _REFUSALS.get(status, "mediaprep could not make sense of that request.")
    else:
        is_expected = isinstance(error, mediaprep.MediaprepError | OSError)
        status, text, findings = 422 if is_expected else 500, "", findings_of(error)
    own = request.referrer and request.referrer.startswith(request.url_root)
    back = request.referrer if own and request.referrer != request.url else None
    return render_template("error.html", text=text, problems=Problems(findings), back=back), status
