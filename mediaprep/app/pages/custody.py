"""Step 6: PROV's report, what may be destroyed, and sending the rest again."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep import MediaprepError
from mediaprep.app import paths, recent
from mediaprep.app.custody_view import CustodyView
from mediaprep.app.jobs import Job, Outcome, Progress
from mediaprep.app.lists import Listing
from mediaprep.app.memory import launch, memory, notice, require_idle, start, watch
from mediaprep.app.pages import reports
from mediaprep.app.pages.medium import LEFT_OUT, built_outcome
from mediaprep.app.transfers import CUSTODY, Tracked, built

pages = Blueprint("custody", __name__)
LARGEST_REPORT = 250_000_000
_COPIES_ON_A_PAGE = 100


@pages.get("/build/<place:folder>/custody")
def show(folder: Path) -> str:
    job = notice(folder)
    held = built(folder)
    now, status = held.value, held.value.followed.status
    assert status
    keep, destroy = now.fates
    register = _register_that_stands(now)
    if job and isinstance(job.outcome.value, mediaprep.Register) and job is not register:
        job = None  # something has changed since
    entries = (entry for one in status.sets for entry in one.history)
    history = sorted(entries, key=lambda entry: entry.time[:19])
    return render_template(
        "custody.html",
        folder=folder,
        steps=now.steps(CUSTODY),
        job=job,
        now=now,
        status=status,
        view=CustodyView(now, register.outcome.value if register else None),
        time=held.time,
        keep=keep.page("keep"),
        destroy=destroy.page("destroy"),
        copies=Listing(status.copies).page("copies", _COPIES_ON_A_PAGE),
        form=job.form if job else request.args,
        register=register,
        history=Listing([(entry.time, entry.text) for entry in history]).page("history"),
        places=now.places,
        copies_left=Listing(status.copies_left).page("left"),
        can_leave_out=job and job.outcome.value == "faulty",
    )


def _register_that_stands(now: Tracked) -> Job | None:
    """Return the job that last made this transfer's register, unless a file's answer has changed.

    Keeping a register adds to the history, so the transfer has always been read again since.
    """
    job, then = memory().get("registers", now.followed.folder) or (None, None)
    if not (job and then and isinstance(job.outcome.value, mediaprep.Register)):
        return None
    if now.register_job is not job and now.followed.has_same_answers_as(then):
        now.register_job = job
    return now.register_job if now.register_job is job else None


@pages.get("/build/<place:folder>/findings")
def findings(folder: Path) -> str:
    now, back = built(folder).value, url_for(".show", folder=folder)
    return render_template("findings.html", problems=now.problems, places=now.places, back=back)


@pages.post("/build/<place:folder>/report")
def add(folder: Path) -> ResponseReturnValue:
    request.max_content_length = LARGEST_REPORT
    require_idle(folder)
    now, back = built(folder).value, url_for(".show", folder=folder)
    work = reports.adding(now)
    return start("Reading the custody report", now.folders, back, work, now.steps(CUSTODY))


@pages.post("/build/<place:folder>/doubt")
def settle_doubt(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    now, back = built(folder, veos=False).value, url_for(".show", folder=folder)
    report = paths.from_token(request.form.get("report", ""))
    if not report or report not in now.reports:
        return redirect(back, 303)  # another tab has dealt with it
    assert now.followed.status
    is_confirmed = request.form.get("choice") == "confirm"
    chosen = _chosen(now.followed.status.choices.get(str(report), ())) if is_confirmed else None

    def work(_: Progress) -> Outcome:
        if chosen:
            mediaprep.keep_report(report, chosen[0], any_report=True)
            return Outcome("The report now counts, on your transfer archivist's word.")
        return Outcome(
            f"The report no longer counts. It is in {mediaprep.set_aside_report(report)}"
        )

    return start("Settling a report", now.folders, back, work, now.steps(CUSTODY))


def _chosen(choices: Sequence[tuple[Path, int, str]]) -> tuple[Path, int]:
    """The edition that the user has vouched for. Where there is a choice, none is the default."""
    named = {f"{paths.token(folder)}-{n}": (folder, n) for folder, n, _ in choices}
    key = request.form.get("which") or (next(iter(named)) if len(named) == 1 else "")
    return named[key] if key in named and "understood" in request.form else abort(400)


@pages.post("/build/<place:folder>/sent")
def mark_sent(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    now, back = built(folder, veos=False).value, url_for(".show", folder=folder)
    if not (now.followed.status and now.followed.status.not_sent):
        return redirect(back, 303)  # another tab has dealt with it
    where, edition = _chosen(now.followed.status.not_sent)

    def work(_: Progress) -> Outcome:
        mediaprep.mark_build(where, "sent", edition=edition)
        return Outcome("Recorded: this build was sent.")

    return start("Recording the sending", now.folders, back, work, now.steps(CUSTODY))


@pages.post("/build/<place:folder>/copies")
def answer_on_copies(folder: Path) -> ResponseReturnValue:
    """Record the archivist's answer for each copy in doubt that it speaks of."""
    require_idle(folder)
    now, back = built(folder).value, url_for(".show", folder=folder)
    assert now.followed.status
    if "understood" not in request.form:
        abort(400)
    why = request.form.get("why", "")[:500]

    answers: dict[tuple[Path, int, Literal["held", "returned"]], list[str]] = {}
    for copy in now.followed.status.copies:
        answer = request.form.get(f"copy-{paths.token(copy.folder)}-{copy.edition}-{copy.sha256}")
        for word in ("held", "returned"):
            if answer == word and not copy.is_accepted:
                answers.setdefault((copy.folder, copy.edition, word), []).append(copy.name)

    def work(_: Progress) -> Outcome:
        if not answers:
            return Outcome("Nothing was recorded, since no answer was chosen", "caution")
        for (where, edition, word), names in answers.items():
            mediaprep.mark_build(where, word, veos=names, why=why, edition=edition)
        return Outcome("Recorded: your transfer archivist's answer")

    return start("Recording the answer", now.folders, back, work, now.steps(CUSTODY))


@pages.post("/build/<place:folder>/register")
def register(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    return _start_register(built(folder).value, copy_kept=None)


@pages.post("/build/<place:folder>/copy-kept")
def copy_kept(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    return _start_register(built(folder).value, copy_kept=paths.typed("kept"))


def _start_register(now: Tracked, copy_kept: Path | None) -> ResponseReturnValue:
    folder = now.followed.folder

    def work(progress: Progress) -> Outcome:
        made = now.kept_register(progress, copy_kept)
        if copied := made.copied_out:
            files = mediaprep.display.count(len(copied.files), "file")
            homes = " and ".join(map(str, copied.may_be_deleted))
            text = f"Copied to {copied.to} and read back: {files} to keep."
            text += f" Once the certificate is signed, all of {homes} may be deleted"
            return Outcome(text, "good", made.findings, value=made)
        tone: Literal["good", "caution"] = "caution" if made.keep else "good"
        return Outcome(f"The register: {made.verdict}", tone, made.findings, value=made)

    back = url_for(".show", folder=folder)
    job = launch("Reading every file", now.folders, back, work, now.steps(CUSTODY))
    memory().put("registers", folder, (job, now.followed))
    return watch(job)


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
        "contact": first.contact,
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

    return start("Building the new Set", [*now.folders, out], back, work, now.steps(CUSTODY))
