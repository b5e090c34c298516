"""The sample that PROV tests before a transfer."""

from itertools import count
from pathlib import Path

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep import display
from mediaprep.app import paths, samples_made, set_details
from mediaprep.app.jobs import Outcome, Progress
from mediaprep.app.lists import Listing, record
from mediaprep.app.memory import memory, notice, require_idle, start
from mediaprep.app.pages import check, documents
from mediaprep.app.transfers import CHECK, tracked
from mediaprep.base import fs

pages = Blueprint("sample", __name__, url_prefix="/set/<place:folder>/sample")


def _made(folder: Path) -> mediaprep.Sample | None:
    """From the last check."""
    review, made = memory().get("samples", folder) or (None, None)
    return made if made and review is check.last(folder) and fs.is_dir(made.folder) else None


@pages.get("")
def show(folder: Path) -> ResponseReturnValue:
    job = notice(folder)
    if not (review := check.current(folder)):
        return redirect(url_for("check.show", folder=folder), 303)
    now, made = tracked(folder, veos=False).value, _made(folder)
    beside, name = now.followed.new_folder().parent, f"{folder.name}-sample"
    free = (beside / (f"{name}-{number}" if number > 1 else name) for number in count(1))
    return render_template(
        "sample.html",
        folder=folder,
        steps=now.steps(CHECK, is_checked=review.is_cleared),
        job=job,
        form=job.form if job else request.args,
        made=made,
        shown=Listing(
            [record(veo, display.size(veo.source.size)) for veo in (made.veos if made else ())]
        ).page("veos"),
        places=review.places,
        out=next(path for path in free if not fs.lexists(path)),
    )


@pages.post("")
def make(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    review, settings, held = check.current(folder), set_details.settings_of(folder), memory()
    if not (review and settings):
        return redirect(url_for("check.show", folder=folder), 303)
    out = paths.typed("out")

    def work(progress: Progress) -> Outcome:
        transfer, contact = settings.for_manifest(electronic=True)[0], settings.contact
        made = mediaprep.make_sample(
            review.checked, out, transfer, contact=contact, progress=progress
        )
        samples_made.remember(made.folder)
        held.put("samples", folder, (review, made))
        return Outcome(
            "Read this before you send the sample" * bool(made.findings),
            "caution",
            made.findings,
        )

    steps = tracked(folder, veos=False).value.steps(CHECK, is_checked=review.is_cleared)
    return start("Making the sample", [folder, out], url_for(".show", folder=folder), work, steps)


@pages.get("/email")
def email(folder: Path) -> ResponseReturnValue:
    return documents.hand_email((_made(folder) or abort(404)).draft, "sample-for-archivist.eml")
