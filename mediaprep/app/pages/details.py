"""Step 2: the numbers that PROV gave the transfer, saved as transfer.toml."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep import Finding, MediaprepError
from mediaprep.app import set_details
from mediaprep.app.jobs import Progress
from mediaprep.app.lists import Problems
from mediaprep.app.memory import memory, notice, require_idle
from mediaprep.app.pages import check
from mediaprep.app.set_details import NUMBERS
from mediaprep.app.transfers import CHECK, DETAILS, first_steps, tracked
from mediaprep.base import fs

pages = Blueprint("details", __name__)


def fault(name: str, text: str) -> str | None:
    """What to say beside a field whose value won't do."""
    try:
        mediaprep.parse_detail(name, text)
    except MediaprepError as error:
        return f"Enter {error.findings[0].message.removeprefix('it must be ')}."
    return None


@pages.get("/detail/<name>")
def judge(name: str) -> dict[str, Any]:
    """For the script that checks a field as it is typed."""
    if name not in (*NUMBERS, "date", "capacity"):
        abort(404)
    text = request.args.get("text", "")[:200]
    if said := fault(name, text):
        return {"ok": False, "text": said}
    value = mediaprep.parse_detail(name, text)
    spelt = {"agency": f"VA {value}", "series": f"VPRS {value}"}.get(name, value)
    return {"ok": True, "text": mediaprep.display.size(int(value)) if name == "capacity" else spelt}


@pages.get("/set/<place:folder>/details")
def show(folder: Path) -> str:
    notice(folder)
    return _page(folder, {}, {})


@pages.post("/set/<place:folder>/details")
def save(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    typed: dict[str, Any] = {name: request.form.get(name, "") for name in NUMBERS}
    contact = " ".join(request.form.get("contact", "").split())
    values, damage = _values(folder)
    typed |= {"contact": contact} if contact or "contact" in values else {}
    if faults := {name: said for name in NUMBERS if (said := fault(name, typed[name]))}:
        return _page(folder, typed, faults), 422
    queries = _first_look(folder, tuple(values.get("extension", ()))).queries(typed)
    if queries and request.form.get("queried") != " ".join(queries.values()):
        return _page(folder, typed, {}, queries=queries)
    try:
        set_details.save(folder, typed, bool(damage))
    except MediaprepError as error:
        return _page(folder, typed, {}, error.findings), 422
    return check.run(folder)


def _values(folder: Path) -> tuple[Mapping[str, Any], Sequence[Finding]]:
    try:
        return set_details.load(folder).values, ()
    except MediaprepError as error:
        return {}, error.findings


def _page(
    folder: Path,
    typed: Mapping[str, str],
    faults: Mapping[str, str],
    failed: Sequence[Finding] = (),
    queries: Mapping[str, str] = {},
) -> str:
    now = tracked(folder, veos=False).value
    values, damage = _values(folder)
    first_look = _first_look(folder, tuple(values.get("extension", ())))
    likely = {name: next(iter(numbers)) for name, numbers in first_look.values.items() if numbers}
    as_built = set_details.of_build(now.build) if now.due else {}
    is_new = not (as_built or typed or "job" in values)
    last = set_details.of_last_transfer(folder) if is_new else {}
    steps = now.steps(DETAILS, CHECK if set_details.settings_of(folder) else DETAILS)
    return render_template(
        "details.html",
        folder=folder,
        steps=steps if first_look.found else first_steps(),
        values={**last, **likely, **as_built, **values, **typed},
        faults=faults,
        queries=queries,
        first_look=first_look,
        absent=Problems([f for f in first_look.findings if f.code != "set-empty"]),
        damage=Problems(damage),
        failed=Problems(failed),
        is_built=now.due is not None,
        is_closed=now.is_closed,
        is_practice=set_details.is_practice(folder),
        is_from_last=bool(last),
    )


def _first_look(folder: Path, extensions: tuple[str, ...]) -> mediaprep.Suggested:
    """It is no verdict, so it is simply taken again when it is old or the folder has changed."""

    def look(_: Progress) -> tuple[mediaprep.Suggested, float]:
        found = mediaprep.suggest_details(folder, extensions=extensions)
        return found, time.monotonic() + (60 if found.found else 5)

    key = folder, extensions, fs.stat(folder).st_mtime_ns
    held = memory().read("Looking at the VEOs", key, look, lambda got: time.monotonic() < got[1])
    return held.value[0]
