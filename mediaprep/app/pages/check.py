"""Step 3: what PROV would reject, and the user's choice of what to do about it."""

import datetime
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep.app.jobs import Outcome, Progress
from mediaprep.app.lists import Listing, Problems, Record, record
from mediaprep.app.memory import Held, memory, notice, require_idle, start
from mediaprep.app.set_details import settings_of, transfer_of
from mediaprep.app.transfers import CHECK, tracked

pages = Blueprint("check", __name__)


@dataclass(eq=False)
class Review:
    """A check, which stands only while the Set and the settings that it used are unchanged."""

    checked: mediaprep.Checked
    basis: object
    time: datetime.datetime = field(default_factory=datetime.datetime.now)
    choice: str | None = None  # "leave-out" or "anyway"

    @cached_property
    def problems(self) -> Problems:
        return Problems(self.checked.findings)

    @cached_property
    def verdict(self) -> str:
        return self.checked.verdict

    @cached_property
    def faulty(self) -> frozenset[str]:
        return frozenset(self.checked.faulty)

    @cached_property
    def is_blocked(self) -> bool:
        return bool(self.obstacles.findings)

    @cached_property
    def sound(self) -> list[mediaprep.Veo]:
        return [veo for veo in self.checked.veos if veo.name not in self.faulty]

    @cached_property
    def unlistable(self) -> list[str]:
        """Faulty, though the verdict doesn't count them among those that PROV would reject."""
        return sorted(self.faulty.difference(self.checked.rejected))

    @cached_property
    def undescribed(self) -> list[str]:
        """A VEO that can't be read has no entry for the manifest."""
        return sorted(self.faulty.difference(veo.name for veo in self.checked.veos))

    @property
    def can_all_go(self) -> bool:
        return not self.undescribed

    @property
    def is_cleared(self) -> bool:
        return not self.is_blocked and (not self.faulty or self.choice is not None)

    @property
    def going(self) -> list[mediaprep.Veo]:
        return [*self.checked.veos] if self.choice == "anyway" else self.sound

    @cached_property
    def faulty_records(self) -> Listing:
        faulty = self.checked.faulty_records()
        return Listing([Record(one.title, one.identifier, one.name, one.why) for one in faulty])

    @cached_property
    def listing(self) -> Listing:
        rows = self.faulty_records.rows
        faulty = (
            Record(title, identifier, name, "Faulty", True) for title, identifier, name, *_ in rows
        )
        return Listing([*faulty, *(record(veo, "Passed") for veo in self.sound)])

    @cached_property
    def places(self) -> dict[str, str]:
        return self.checked.paths

    @cached_property
    def obstacles(self) -> Problems:
        return Problems(self.checked.obstacles)

    @cached_property
    def warnings(self) -> Problems:
        return Problems([f for f in self.checked.findings if f.severity == "warning"])


def _basis(settings: mediaprep.Settings) -> object:
    return settings.for_check(), settings.extensions


def last(folder: Path) -> Review | None:
    """However old."""
    held: Held[Review] | None = memory().get("checks", folder)
    return held.value if held else None


def current(folder: Path) -> Review | None:
    held: Held[Review] | None = memory().get("checks", folder)
    settings = settings_of(folder)
    if held and settings and held.value.basis == _basis(settings):
        return held.value if held.holds(lambda review: review.checked.is_current()) else None
    return None


@pages.get("/set/<place:folder>/check")
def show(folder: Path) -> ResponseReturnValue:
    job = notice(folder)
    now = tracked(folder, veos=False).value
    if not (transfer := transfer_of(folder)):
        return redirect(url_for("details.show", folder=folder), 303)
    review = current(folder)
    return render_template(
        "check.html",
        folder=folder,
        steps=now.steps(CHECK, is_checked=bool(review and review.is_cleared)),
        job=job,
        review=review,
        transfer=transfer,
        is_stale=not review and last(folder) is not None,
        shown=review and review.listing.page("veos"),
        faults=review and review.faulty_records.page("faulty"),
        places=review and review.places,
    )


@pages.post("/set/<place:folder>/check")
def run(folder: Path) -> ResponseReturnValue:
    require_idle(folder)
    settings, held = settings_of(folder), memory()
    if not settings:
        return redirect(url_for("details.show", folder=folder), 303)
    agency, series = settings.for_check()

    def work(progress: Progress) -> Outcome:
        held.put("checks", folder, None)
        checked = mediaprep.check_set(
            folder, agency=agency, series=series, extensions=settings.extensions, progress=progress
        )
        held.put("checks", folder, Held(Review(checked, _basis(settings))))
        return Outcome()

    steps = tracked(folder, veos=False).value.steps(CHECK, is_checked=False)
    return start("Checking the Set", [folder], url_for("check.show", folder=folder), work, steps)


@pages.post("/set/<place:folder>/faulty")
def decide(folder: Path) -> ResponseReturnValue:
    review, choice = current(folder), request.form.get("choice")
    if review and not review.is_blocked:
        is_deliberate = choice == "anyway" and "understood" in request.form and review.can_all_go
        if is_deliberate or (choice == "leave-out" and review.sound):
            review.choice = choice
            return redirect(url_for("medium.show", folder=folder), 303)
    return redirect(url_for("check.show", folder=folder), 303)


@pages.get("/set/<place:folder>/findings")
def findings(folder: Path) -> ResponseReturnValue:
    back = url_for("check.show", folder=folder)
    if not (review := current(folder)):
        return redirect(back, 303)
    return render_template(
        "findings.html", problems=review.problems, back=back, places=review.places
    )
