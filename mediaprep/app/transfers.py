"""Where a transfer stands, read once for all its pages; and the steps as each page shows them."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from flask import abort, redirect, url_for

import mediaprep
from mediaprep.app import lists, recent, samples_made, set_details
from mediaprep.app.jobs import Job, Progress
from mediaprep.app.lists import Listing, Problems
from mediaprep.app.memory import Held, memory

SET, DETAILS, CHECK, MEDIUM, SEND, CUSTODY = range(1, 7)
_TITLES = ("Set", "Details", "Check", "Medium", "Send", "Custody")
_SAID_BY_THE_PAGE = ("veo-not-found", "veo-unsent", "veo-in-doubt")


class Link(NamedTuple):
    """One step in the row of them."""

    number: int
    title: str
    url: str | None
    is_done: bool
    is_due: bool
    is_here: bool


class Tracked:
    def __init__(self, followed: mediaprep.Followed, near: list[Path]) -> None:
        self.followed = followed
        self.near = near
        self.register_job: Job | None = None
        findings = followed.status.findings if followed.status else []
        self.problems = Problems([f for f in findings if f.code not in _SAID_BY_THE_PAGE])

    @cached_property
    def fates(self) -> tuple[Listing, Listing]:
        keep, destroy = self.followed.fates()
        if self.followed.status and self.followed.status.not_sent:  # the page asks first
            keep, destroy = sorted([*keep, *destroy]), []
        return Listing(keep), Listing(destroy)

    @cached_property
    def reports(self) -> dict[Path, str]:
        return self.followed.reports()

    @cached_property
    def to_resend(self) -> list[str]:
        """From every Set of the job, so that one click does for all."""
        status = self.followed.status
        if not status or status.stage is mediaprep.JobStage.REPORT_IN_DOUBT:
            return []
        paths = [path for one in status.sets for path in status.to_resend(one)]
        if self.followed.is_reused:  # what has come or changed there is the other transfer's
            changed = {self.places.get(name) for name in self.followed.changed}
            return [path for path in dict.fromkeys(paths) if path not in changed]
        return list(dict.fromkeys([*paths, *(source.path for source in self.followed.unsent)]))

    @cached_property
    def lost_to_resend(self) -> list[str]:
        return sorted(set(self.to_resend).intersection(self.followed.missing))

    @property
    def folders(self) -> list[Path]:
        """Of the finished builds."""
        return [one.folder for one in self._sets if one.build]

    def register(self, progress: Progress | None = None) -> mediaprep.Register:
        """Read every file and judge it, without recording anything."""
        places = self.followed.set_paths
        return mediaprep.make_register(self.folders, set_paths=places, progress=progress)

    def kept_register(self, progress: Progress, copy_kept: Path | None) -> mediaprep.Register:
        """Make the register and keep it, first copying to `copy_kept` all that is not cleared."""
        return mediaprep.make_register(
            self.folders,
            set_paths=self.followed.set_paths,
            keep=True,
            copy_kept=copy_kept,
            samples=samples_made.folders(),
            progress=progress,
        )

    def holds(self, near: list[Path], veos: bool) -> bool:
        """Of two copies of a Set that has moved, the one that was opened last counts."""
        is_astray = self.followed.moved or self.followed.missing
        is_known = near == self.near if is_astray else set(near) <= set(self.near)
        return is_known and self.followed.is_current(veos)

    @cached_property
    def build(self) -> mediaprep.Build:
        assert self.followed.current and self.followed.current.build
        return self.followed.current.build

    @cached_property
    def dispatch(self) -> mediaprep.Dispatch:
        return mediaprep.plan_dispatch(self.build)

    @cached_property
    def contents(self) -> Listing:
        volumes = self.build.volumes
        return Listing([lists.record(veo, str(o.number)) for o in volumes for veo in o.veos])

    @cached_property
    def veos(self) -> list[mediaprep.Veo]:
        """Of all the builds, each name once."""
        builds = (one.build for one in self._sets if one.build)
        return list({veo.name: veo for build in builds for veo in build.veos}.values())

    @cached_property
    def places(self) -> dict[str, str]:
        """Where each VEO is now, by name."""
        sets = [*self._sets, *filter(None, [self.followed.current])]
        return {name: path for one in sets for name, path in one.paths.items()}

    @property
    def _sets(self) -> Sequence[mediaprep.SetStatus]:
        return self.followed.status.sets if self.followed.status else []

    @property
    def is_closed(self) -> bool:
        status = self.followed.status
        return bool(status and status.is_closed)

    @cached_property
    def accepted(self) -> int:
        return len({one.paths[name] for one in self._sets for name in one.accepted})

    @cached_property
    def owed(self) -> int:
        return len({one.paths[name] for one in self._sets for name in one.outstanding})

    @cached_property
    def withdrawn(self) -> tuple[set[str], list[str]]:
        """The paths of those that PROV will never hold; and of those, the ones that are gone."""
        paths = {one.paths[name] for one in self._sets for name in one.withdrawn}
        return paths, sorted(paths.difference(row[2] for rows in self.fates for row in rows.rows))

    @cached_property
    def top(self) -> Path | None:
        """The Set's folder, if every file that is listed lies in it."""
        home, rows = self.followed.set_folder, (row for rows in self.fates for row in rows.rows)
        return (
            home if all(row[2].startswith(os.path.join(home or "", "")) for row in rows) else None
        )

    @cached_property
    def warnings(self) -> Problems:
        return Problems(self.build.findings)

    @property
    def due(self) -> int | None:
        """The step that `transfer_status` calls for, once a build is finished."""
        current = self.followed.current
        if not current or not current.build:
            return None
        return SEND if current.is_to_be_sent or current.discarded else CUSTODY

    def steps(self, here: int, due: int | None = None, is_checked: bool = True) -> list[Link]:
        home, current = self.followed.set_folder, self.followed.current
        urls: list[str | None] = [url_for("picker.show", purpose="set"), *[None] * 5]
        if home:
            pages = ("details.show", "check.show", "medium.show")
            urls[1:4] = (url_for(page, folder=home) for page in pages)
        if current and current.build:
            urls[4:] = (url_for(p, folder=current.folder) for p in ("send.show", "custody.show"))
        steps = links(
            _TITLES, urls, here, CUSTODY + 1 if self.is_closed else self.due or due or here
        )
        if current and current.build and self.due == SEND:
            is_checked &= not (self.build.caution or self.followed.changed or self.followed.unsent)
        if current and current.build and not current.is_written:
            steps[SEND - 1] = steps[SEND - 1]._replace(is_done=False)
        if not is_checked:
            steps[CHECK - 1] = steps[CHECK - 1]._replace(is_done=False)
        return steps


def links(titles: tuple[str, ...], urls: list[str | None], here: int, due: int) -> list[Link]:
    return [
        Link(number, title, url, number < due, number == due, number == here)
        for number, (title, url) in enumerate(zip(titles, urls, strict=True), 1)
    ]


def first_steps() -> list[Link]:
    return links(_TITLES, [None] * 6, SET, SET)


def tracked(folder: Path, veos: bool = True) -> Held[Tracked]:
    """Without `veos`, a VEO that has changed since the last reading goes unnoticed."""
    near = recent.near(folder)
    return memory().read(
        "Finding where this transfer stands",
        (folder, repr(set_details.kept_apart(folder))),
        lambda _: Tracked(set_details.follow(folder, near), near),
        lambda held: held.holds(near, veos),
    )


def built(folder: Path, veos: bool = True) -> Held[Tracked]:
    """For the pages of a finished build. Any other folder is sent to the step that it is at."""
    held = tracked(folder, veos)
    followed = held.value.followed
    if not (followed.is_build and followed.current and followed.current.build):
        abort(redirect(url_for("home.resume", folder=folder), 303))
    return held
