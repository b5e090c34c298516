"""The page of a job that is under way."""

from typing import Any

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from mediaprep import display
from mediaprep.app.jobs import Job
from mediaprep.app.memory import memory

pages = Blueprint("progress", __name__)


@pages.get("/job/<id>")
def show(id: str) -> ResponseReturnValue:
    job = memory().jobs.named(id)
    if not job:
        return redirect(url_for("home.index"), 303)
    if not job.ended.is_set():
        return page(job)
    return redirect(f"{job.outcome.url or job.back}?job={job.id}", 303)


def page(job: Job) -> str:
    return render_template("progress.html", running=job, steps=job.steps, state=_state(job))


@pages.get("/job/<id>/state")
def state(id: str) -> dict[str, Any]:
    job = memory().job(id)
    return _state(job) if job else {"ended": True}


@pages.post("/job/<id>/cancel")
def cancel(id: str) -> ResponseReturnValue:
    if job := memory().job(id):
        job.cancelled.set()
        job.ended.wait(1)
    return redirect(url_for(".show", id=id), 303)


@pages.get("/job/<id>/findings")
def findings(id: str) -> str:
    job = memory().jobs.named(id) or abort(404)
    return render_template("findings.html", problems=job.problems, back=url_for(".show", id=id))


def _state(job: Job) -> dict[str, Any]:
    step, left = job.step, job.seconds_left
    state = {"ended": job.ended.is_set(), "stage": "Starting", "percent": None, "amount": ""}
    if step and step.done >= step.total:
        state["stage"] = "Finishing this stage"
    elif step:
        done, total = (
            (display.size(step.done), display.size(step.total))
            if step.unit == "bytes"
            else (f"{step.done:,}", display.count(step.total, "VEO"))
        )
        state["stage"] = display.printable(step.stage)
        state["percent"] = 100 * step.done // step.total
        state["amount"] = f"{done} of {total}. {_time_left(left)}"
    elif not job.places:
        state["stage"] = "Reading"
    if job.cancelled.is_set():
        state["stage"] = "Cancelling"
    return state


def _time_left(seconds: float | None) -> str:
    if seconds is None:
        return "Working out the time left."
    if seconds < 55:
        return f"About {max(5, 5 * round(seconds / 5))} seconds left."
    hours, minutes = divmod(round(seconds / 60), 60)
    parts = [display.count(n, unit) for n, unit in ((hours, "hour"), (minutes, "minute")) if n]
    return f"About {' '.join(parts)} left."
