"""Step 6: PROV's report, what may be destroyed, and sending the rest again."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.utils import secure_filename

import mediaprep
from mediaprep import MediaprepError
from mediaprep.app import paths, recent
from mediaprep.app.desk import notice, require_idle, start
from mediaprep.app.jobs import Outcome, Progress
from mediaprep.app.pages.medium import LEFT_OUT, built_outcome
from mediaprep.app.standing import CUSTODY, Standing, built

pages = Blueprint("custody", __name__)
LARGEST_REPORT = 250_000_000


@pages.get("/build/<place:folder>/custody")
def show(folder: Path) -> str:
    job = notice(folder)
    held = built(folder)
    now, status = held.value, held.value.followed.status
    assert status
    keep, destroy = now.fates
    doubted = {f.file for f in status.findings if f.code == "report-doubtful"}
    return render_template(
        "custody.html",
        folder=folder,
        steps=now.steps(CUSTODY),
        job=job,
        now=now,
        status=status,
        time=held.time,
        reports=[(path, name, str(path) in doubted) for path, name in now.reports.items()],
        has_reports=any(one.reports for one in status.sets),
        keep=keep.page("keep"),
        destroy=destroy.page("destroy"),
        unseen=len({name for one in status.sets for name in one.not_found}),
        form=job.form if job else request.args,
        can_leave_out=job and job.outcome.value == "faulty",
    )


def _folders(now: Standing) -> list[Path]:
    assert now.followed.status
    return [one.folder for one in now.followed.status.sets if one.build]


@pages.get("/build/<place:folder>/findings")
def findings(folder: Path) -> str:
    problems = built(folder).value.problems
    return render_template("findings.html", problems=problems, back=url_for(".show", folder=folder))


@pages.post("/build/<place:folder>/report")
def add(folder: Path) -> ResponseReturnValue:
    request.max_content_length = LARGEST_REPORT
    require_idle(folder)
    now, back = built(folder, veos=False).value, url_for(".show", folder=folder)
    folders = _folders(now)
    upload = request.files.get("report")
    if not upload or not upload.filename:
        raise paths.refusal("usage", "no report was chosen")
    name = upload.filename
    holder = tempfile.TemporaryDirectory(prefix="mediaprep-")  # goes when nothing refers to it
    file = secure_filename(name)[-100:].lstrip(".") or "report"
    upload.save(Path(holder.name, file))

    def work(_: Progress) -> Outcome:
        try:
            with holder:
                where = mediaprep.keep_report(Path(holder.name, file), folders)
        except MediaprepError as error:
            ours = str(Path(holder.name, file))
            told = [replace(f, file=name) if f.file == ours else f for f in error.findings]
            return Outcome("That report was not added, and nothing in it counts", "bad", told)
        return Outcome(f"Added {name}" + (f" to the Set {where.name}" if folders[1:] else ""))

    return start("Reading the custody report", folders, back, work, now.steps(CUSTODY))


@pages.post("/build/<place:folder>/doubt")
def settle_doubt(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    now, back = built(folder, veos=False).value, url_for(".show", folder=folder)
    report = paths.from_token(request.form.get("report", ""))
    if not report or report not in now.reports:
        return redirect(back, 303)  # another tab has dealt with it
    is_confirmed = request.form.get("choice") == "confirm"
    if is_confirmed and "understood" not in request.form:
        abort(400)

    def work(_: Progress) -> Outcome:
        if is_confirmed:
            mediaprep.keep_report(report, report.parent.parent, any_report=True)
            return Outcome("The report now counts, on your transfer archivist's word.")
        return Outcome(
            f"The report no longer counts. It is in {mediaprep.set_aside_report(report)}"
        )

    return start("Settling a report", _folders(now), back, work, now.steps(CUSTODY))


@pages.post("/build/<place:folder>/whereabouts")
def locate(folder: Path) -> ResponseReturnValue:
    """The list of recent folders is what remembers the Set's new place."""
    require_idle(folder)
    now, back, place = built(folder).value, url_for(".show", folder=folder), paths.typed("set")

    def work(_: Progress) -> Outcome:
        found = mediaprep.follow_transfer(folder, [place, *now.near])
        home = found.set_folder
        if not (found.moved and home and (home in (place, *place.parents) or home.parent == place)):
            return Outcome(f"This Set's VEOs were not found in {place}", "bad")
        recent.remember("set", home)
        return Outcome()

    return start("Looking for the VEOs", [folder], back, work, now.steps(CUSTODY))


@pages.post("/build/<place:folder>/resend")
def resend(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    now, back = built(folder).value, url_for(".show", folder=folder)
    if not now.to_resend or now.lost_to_resend:
        return redirect(back, 303)  # another tab has sent them, or the page says what is lost
    first, out = now.build, now.followed.new_folder()
    then = url_for("send.show", folder=out)
    details = {n: getattr(first.transfer, n) for n in ("job", "agency", "series", "consignment")}
    how: dict[str, Any] = {
        "images": first.has_images,
        "check": True,
        "leave_out": out / LEFT_OUT if "leave-out" in request.form else None,
        "extensions": {Path(path).suffix for path in now.to_resend},
    }

    def work(progress: Progress) -> Outcome:
        transfer = mediaprep.Transfer.parse(**details)
        try:
            made = mediaprep.build_transfer(
                now.to_resend, out, transfer, first.media, progress=progress, **how
            )
        except MediaprepError as error:
            faulty = mediaprep.Checked(error.findings, [], 0).faulty
            text = "Not built: the VEOs are not yet fit to send again"
            some = "faulty" if 0 < len(faulty) < len(now.to_resend) else None
            return Outcome(text, "bad", error.findings, value=some)
        recent.remember("build", out)
        return built_outcome(made, then)

    return start("Building the new Set", [*_folders(now), out], back, work, now.steps(CUSTODY))
