"""Step 4: choose how the Set travels, and build it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep import Finding, MediaprepError, display
from mediaprep.app import paths, recent, set_details
from mediaprep.app.jobs import Job, Outcome, Progress
from mediaprep.app.lists import Problems
from mediaprep.app.memory import memory, notice, require_idle, start
from mediaprep.app.pages import check, details
from mediaprep.app.transfers import MEDIUM, tracked
from mediaprep.base import fs

pages = Blueprint("medium", __name__)
LEFT_OUT = "left-out.txt"
_USUAL = ("saved", "cd74", "dvd", "drive", "upload")


@pages.get("/set/<place:folder>/medium")
def show(folder: Path) -> ResponseReturnValue:
    job = notice(folder)
    return _page(folder, job.form if job else request.args, job=job)


def _page(
    folder: Path,
    form: Mapping[str, str],
    faults: Mapping[str, str] = {},
    failed: Sequence[Finding] = (),
    job: Job | None = None,
) -> ResponseReturnValue:
    now = tracked(folder, veos=False).value
    review, settings = check.current(folder), set_details.settings_of(folder)
    if not (review and review.is_cleared and settings):
        return redirect(url_for("check.show", folder=folder, job=job and job.id), 303)
    options = _compared(folder, review, settings, form.get("capacity", ""))
    chosen = form.get("medium") or next(option.key for option in options if option.is_default)
    usual = [option for option in options if option.key in (*_USUAL, chosen)]
    page = render_template(
        "medium.html",
        folder=folder,
        steps=now.steps(MEDIUM, is_checked=review.choice != "anyway"),
        job=job,
        review=review,
        usual=usual,
        others=[option for option in options if option not in usual],
        chosen=chosen,
        form=form,
        faults=faults,
        failed=Problems(failed),
        out=now.followed.new_folder(),
        earlier=now.followed.current if now.due else None,
        is_occupied=job and any(f.code == "output-occupied" for f in job.outcome.findings),
    )
    return page, 422 if faults or failed else 200


def _compared(
    folder: Path, review: check.Review, settings: mediaprep.Settings, disk: str
) -> list[mediaprep.MediaOption]:
    def compare(disk: str | None) -> list[mediaprep.MediaOption]:
        def work(tell: Progress) -> list[mediaprep.MediaOption]:
            veos, only = review.going, ["drive"] if disk else None
            return mediaprep.compare_media(veos, settings, disk=disk, only=only, progress=tell)

        key = folder, review.time, review.choice, repr(settings.values), disk
        return memory().read("Comparing the media", key, work).value

    options = {option.key: option for option in compare(None)}
    if not details.fault("capacity", disk):
        (options["drive"],) = compare(disk)
    return list(options.values())


@pages.post("/set/<place:folder>/medium")
def build(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    form, review, settings = request.form, check.current(folder), set_details.settings_of(folder)
    if not (review and review.is_cleared and settings):
        return redirect(url_for("check.show", folder=folder), 303)
    key, date = form.get("medium", ""), form.get("date", "").strip()
    disk = form.get("capacity", "") if key == "drive" else None
    typed = {"date": date or None, "capacity": disk}
    faults = {n: said for n, v in typed.items() if v is not None and (said := details.fault(n, v))}
    if faults:
        return _page(folder, form, faults)
    options = mediaprep.compare_media((), settings, disk=disk)
    option = next((option for option in options if option.key == key), None)
    if not option:
        return _page(folder, form, {"medium": "Choose a medium."})
    try:
        out = paths.typed("out")
    except MediaprepError as error:
        return _page(folder, form, failed=error.findings)
    dated = set_details.load(folder, date=date or None)
    how: dict[str, Any] = {
        "images": option.images,
        "check": None if review.choice == "anyway" else True,
        "leave_out": out / LEFT_OUT if review.choice == "leave-out" else None,
        "force": "replace" in form,
        "strict": settings.strict,
        "contact": settings.contact,
    }
    then = url_for("send.show", folder=out)

    def work(progress: Progress) -> Outcome:
        transfer = dated.for_custody()
        assert transfer
        if not set_details.kept_apart(folder):
            with suppress(MediaprepError):  # the Set may be read-only; the build has its settings
                mediaprep.save_settings(folder, update=True, **option.settings)
        recent.remember("build", out)  # so that it is found again if it is interrupted
        try:
            made = mediaprep.build_transfer(
                review.checked, out, transfer, option.media, progress=progress, **how
            )
        finally:
            if not fs.exists(out):
                recent.forget(out)
        return built_outcome(made, then)

    steps = tracked(folder, veos=False).value.steps(MEDIUM)
    return start("Building the Set", [folder, out], url_for(".show", folder=folder), work, steps)


def built_outcome(made: mediaprep.Build, then: str) -> Outcome:
    text = f"Built {display.count(len(made.checksums), 'VEO')}"
    if made.replaced:
        text += ". The manifest has changed: if you emailed the earlier one, email this one too."
    return Outcome(text, url=then)
