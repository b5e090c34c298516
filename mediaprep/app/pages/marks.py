"""Record what only a person knows: posted, discarded, withdrawn and destroyed."""

from collections.abc import Callable
from pathlib import Path

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep import display
from mediaprep.app.custody_view import CustodyView
from mediaprep.app.jobs import Outcome
from mediaprep.app.memory import require_idle, start
from mediaprep.app.transfers import CUSTODY, SEND, Tracked, built

pages = Blueprint("marks", __name__, url_prefix="/build/<place:folder>")


def _now(folder: Path) -> tuple[Tracked, mediaprep.Status, str]:
    """With the reason that was typed."""
    require_idle(folder)
    now = built(folder).value
    assert now.followed.status
    return now, now.followed.status, request.form.get("why", "")[:500]


def _record(now: Tracked, step: int, work: Callable[[], Outcome]) -> ResponseReturnValue:
    folder = now.followed.folder
    back = url_for("send.show" if step == SEND else "custody.show", folder=folder)
    return start("Recording it", [folder, *now.folders], back, lambda _: work(), now.steps(step))


@pages.post("/posted")
def posted(folder: Path) -> ResponseReturnValue:
    now, status, why = _now(folder)
    if status.not_sent or status.choices:  # the word would make a report count: ask it there
        return redirect(url_for("custody.show", folder=folder), 303)
    is_asked = now.reports and now.followed.current and now.followed.current.discarded
    if "understood" not in request.form or (is_asked and "from-prov" not in request.form):
        abort(400)

    def work() -> Outcome:
        marked = mediaprep.mark_build(folder, "sent", why=why or "posted")
        return Outcome("Recorded: the Set has gone to PROV", "good", marked.findings)

    return _record(now, SEND, work)


@pages.post("/discard")
def discard(folder: Path) -> ResponseReturnValue:
    now, _, why = _now(folder)
    if "understood" not in request.form:
        abort(400)

    def work() -> Outcome:
        marked = mediaprep.mark_build(folder, "discarded", why=why)
        return Outcome("Recorded: this build is discarded", "neutral", marked.findings)

    return _record(now, SEND, work)


@pages.get("/withdraw/<name:veo>")
def ask_withdraw(folder: Path, veo: str) -> str:
    now = _now(folder)[0]
    titles = (one.description.title for one in now.veos if now.places.get(one.name) == veo)
    about = {"veo": veo, "heading": next(titles, Path(veo).name)}
    return render_template("withdraw.html", folder=folder, steps=now.steps(CUSTODY), **about)


@pages.post("/withdraw/<name:veo>")
def withdraw(folder: Path, veo: str) -> ResponseReturnValue:
    now, status, why = _now(folder)
    owing = [one.folder for one in status.sets if veo in map(one.paths.get, one.outstanding)]
    places = now.followed.set_paths

    def work() -> Outcome:
        for where in owing or [folder]:
            mediaprep.mark_build(where, "withdrawn", veos=[veo], why=why, set_paths=places)
        return Outcome(f"Withdrawn: {Path(veo).name}. It is not to go, and you must keep it")

    return _record(now, CUSTODY, work)


@pages.post("/destroyed")
def destroyed(folder: Path) -> ResponseReturnValue:
    now, status, why = _now(folder)
    sets = [one for one in status.sets if one.accepted or one.settled]
    if not CustodyView(now, None).is_sure or not sets:
        return redirect(url_for("custody.show", folder=folder), 303)
    places, left = now.followed.set_paths, len(now.fates[1].rows)

    def work() -> Outcome:
        if not any(one.not_found for one in sets):
            still = f"{display.count(left, 'accepted file')} can still be found"
            return Outcome(
                f"Not recorded: {still}. Delete what the register lists, then say so", "caution"
            )
        for one in sets:
            mediaprep.mark_build(one.folder, "destroyed", why=why, set_paths=places)
        if left:
            still = f"the Set's folder still has {display.count(left, 'accepted file')}"
            return Outcome(f"Recorded, but {still}. mediaprep itself deletes nothing", "caution")
        return Outcome("Recorded: the accepted originals are destroyed", "good")

    return _record(now, CUSTODY, work)
