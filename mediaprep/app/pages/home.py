"""The first page, the way back into a transfer, and quitting."""

from itertools import count
from pathlib import Path

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep.app import drives, overviews, paths, recent, set_details
from mediaprep.app.memory import memory, require_idle
from mediaprep.app.transfers import SEND, tracked
from mediaprep.base import fs

pages = Blueprint("home", __name__)


@pages.get("/")
def index() -> str:
    jobs = memory().jobs
    rows = overviews.rows()
    return render_template("home.html", rows=rows, running=jobs.running, unseen=jobs.unseen)


@pages.get("/at/<place:folder>")
def resume(folder: Path) -> ResponseReturnValue:
    """Go to the step that a Set or a build is at, whichever program brought it there."""
    require_idle(folder)
    now = tracked(folder, veos=False).value
    home, current = now.followed.set_folder, now.followed.current
    if home and not now.followed.is_reused:
        if current and current.discarded:
            return redirect(url_for(".resume", folder=home), 303)
        if now.is_closed and now.followed.unsent:
            return redirect(url_for("details.show", folder=home), 303)
    if current and now.due:
        page = "send.show" if now.due == SEND else "custody.show"
        return redirect(url_for(page, folder=current.folder), 303)
    if not home:
        message = "the build in it was not finished, and its Set is not beside it"
        raise paths.refusal("record-unreadable", message, folder)
    page = "check.show" if set_details.settings_of(home) else "details.show"
    return redirect(url_for(page, folder=home), 303)


@pages.post("/practise")
def practise() -> ResponseReturnValue:
    names = (f"{set_details.PRACTICE} {number}" for number in count(1))
    folder = next(path for name in names if not fs.exists(path := drives.documents() / name))
    copy = mediaprep.copy_sample_set(folder)
    recent.remember("set", copy)
    return redirect(url_for("details.show", folder=copy), 303)


@pages.post("/forget")
def forget() -> ResponseReturnValue:
    tokens = request.form.get("place", "").split(" ")
    recent.forget(*(paths.from_token(token) or abort(400) for token in tokens))
    return redirect(url_for("home.index"), 303)


@pages.post("/quit")
def quit() -> str:
    running = memory().jobs.running
    if running and "anyway" not in request.form:
        return render_template("quit.html", running=running)
    memory().quitting.set()
    return render_template("quit.html", running=[], has_quit=True)
