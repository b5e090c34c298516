"""The standing of each Set, and its page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from mediaprep.base.findings import Result
from mediaprep.base.page import Page, Piece
from mediaprep.base.wording import count, quoted
from mediaprep.building.steps import NextStep
from mediaprep.custody.reconcile import uncompared
from mediaprep.record import Build
from mediaprep.veo import sets

Stage = Literal["unfinished", "built", "written", "partly-accepted", "in-doubt", "accepted"]


@dataclass(frozen=True)
class SetStatus:
    """Where one Set stands. Every list of VEOs holds file names."""

    folder: Path
    stage: Stage
    next: NextStep
    build: Build | None = None  # None while it is unfinished
    written: Sequence[int] = ()  # the pieces that are on media that read back whole
    accepted: Sequence[str] = ()
    settled: Mapping[str, Path] = field(default_factory=dict)  # by acceptance in that later Set
    outstanding: Sequence[str] = ()  # with any that were left out of the build
    reports: Sequence[str] = ()  # the custody reports that bear on it
    not_found: Sequence[str] = ()  # accepted or settled, but gone from their paths: not compared
    replaced: Sequence[str] = ()  # PROV accepted what was sent, but the file has changed since

    @property
    def advice(self) -> str:
        """The next step, with its command."""
        text, command = self.next.text, self.next.command
        return f"{text} {quoted('mediaprep', *command)}" if command else text

    @property
    def facts(self) -> dict[str, str]:
        """For people."""
        if not (build := self.build):
            return {"Built": "not finished"}
        custody = f"{len(self.accepted):,} accepted"
        custody += ", but IN DOUBT" if self.stage == "in-doubt" else ""
        for folder in dict.fromkeys(self.settled.values()):
            custody += f", {sum(f == folder for f in self.settled.values()):,} settled by {folder}"
        custody += f", {len(self.outstanding):,} outstanding"
        veos, volumes = count(len(build.checksums), "VEO"), count(len(build.volumes), "volume")
        left_out = f"; {len(build.left_out):,} left out" if build.left_out else ""
        return {
            "Transfer": str(build.transfer),
            "Built": f"{veos} on {volumes} ({build.media.title}), {build.created[:10]}{left_out}",
            "Checked": build.caution or "Every VEO in it passed",
            "Written": f"{len(self.written):,} of {count(len(build.volumes), 'piece')} read back",
            "Custody": custody if self.reports or self.settled else "no report yet",
        }


@dataclass(frozen=True)
class Status(Result):
    """Where a job stands. `ok` says only that all could be read: see each Set's `stage`."""

    sets: Sequence[SetStatus]  # the earliest first

    @property
    def is_complete(self) -> bool:
        return self.ok and all(one.stage == "accepted" for one in self.sets)

    @property
    def in_doubt(self) -> bool:
        return not self.ok or any(one.stage == "in-doubt" for one in self.sets)

    def to_resend(self, one: SetStatus) -> list[str]:
        """The paths of a Set's VEOs that need a new Set, and are in no later one.

        Until a report has come, those are only the VEOs that were left out.
        """
        if self.in_doubt or not one.build:
            return []
        paths = {veo.name: veo.path for veo in one.build.left_out}
        paths |= {veo.name: veo.source.path for veo in one.build.veos if one.reports}
        after = self.sets[[other.folder for other in self.sets].index(one.folder) + 1 :]
        carried = {name for later in after if later.build for name in later.build.checksums}
        return [paths[name] for name in one.outstanding if name in paths and name not in carried]

    @property
    def verdict(self) -> str:
        unseen = {name for one in self.sets for name in one.not_found}
        return self._standing() + ("" if self.in_doubt else uncompared(len(unseen)))

    def _standing(self) -> str:
        if self.is_complete:
            return f"Complete: PROV has accepted every VEO of {count(len(self.sets), 'Set')}"
        if self.in_doubt:
            return "IN DOUBT: destroy nothing until the findings are settled"
        done = sum(one.stage == "accepted" for one in self.sets)
        sets_done = f"{done:,} of {count(len(self.sets), 'Set')} accepted"
        return f"NOT COMPLETE: {sets_done}. Keep every VEO that is not accepted"

    def page(self) -> Page:
        builds = [(one, one.build) for one in self.sets if one.build]
        # A VEO that was sent again is shown as it stands in its last Set, unless one still waits.
        status_of: dict[str, str] = {}
        for one in self.sets:
            status_of |= dict.fromkeys(one.accepted, "Accepted")
            status_of |= {name: f"Settled by {folder}" for name, folder in one.settled.items()}
        for one in self.sets:
            status_of |= dict.fromkeys(one.accepted if one.stage == "in-doubt" else (), "In doubt")
            status_of |= dict.fromkeys(one.outstanding, "Outstanding")
        is_bad = self.in_doubt or any(one.next.action == "mend" for one in self.sets)
        jobs = dict.fromkeys(build.transfer.job for _, build in builds)
        return Page(
            title=f"Status of {', '.join(jobs) or 'a transfer'}",
            tone="good" if self.is_complete else "bad" if is_bad else "neutral",
            verdict=self.verdict,
            explanation="Only a VEO marked Accepted or Settled may be disposed of.",
            details={},
            sections={
                f"{one.folder}: {one.stage}": {**one.facts, "Next": one.advice} for one in self.sets
            },
            findings=self.findings,
            files=sets.listing([*{v.name: v for _, b in builds for v in b.veos}.values()]),
            pieces=[
                Piece(
                    str(volume.label),
                    f"{one.folder / volume.file}: "
                    + ("written" if volume.number in one.written else "not written"),
                    len(volume.veos),
                    volume.size,
                    build.media.capacity,
                )
                for one, build in builds
                for volume in build.volumes
            ],
            status_of=status_of,
        )
