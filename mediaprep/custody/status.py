"""Where each Set of a job stands. It goes by sizes and times, and writes nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding, Result, has_errors
from mediaprep.base.page import Page, Piece
from mediaprep.base.progress import Progress
from mediaprep.base.wording import count, quoted
from mediaprep.custody import notes, timeline
from mediaprep.standing import advice, gather, originals
from mediaprep.standing.acceptance import FILED
from mediaprep.standing.facts import Edition
from mediaprep.standing.rule import Account, Verdict, decide
from mediaprep.standing.steps import NextStep
from mediaprep.store import folders as builds
from mediaprep.store.record import Build
from mediaprep.veo import sets
from mediaprep.veo.find import Paths, each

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
    settled: Mapping[str, Path] = field(default_factory=dict)  # by an accepted VEO of that Set
    outstanding: Sequence[str] = ()  # with any that were left out of the build
    reports: Sequence[str] = ()  # the custody reports that bear on it
    not_found: Sequence[str] = ()  # accepted or settled, but gone from their paths: not compared
    replaced: Sequence[str] = ()  # PROV accepted what was sent, but the file has changed since
    withdrawn: Sequence[str] = ()
    discarded: bool = False
    history: Sequence[timeline.Entry] = ()
    paths: Mapping[str, str] = field(default_factory=dict)  # where each VEO is now, or last was
    has_gone: bool = False  # it was uploaded, or a person has said that it went
    _to_resend: Sequence[str] = field(default=(), repr=False)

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
        custody += f", {len(self.withdrawn):,} withdrawn" if self.withdrawn else ""
        custody += f", {len(self.outstanding):,} outstanding"
        is_news = self.reports or self.accepted or self.settled or self.withdrawn
        veos, volumes = count(len(build.checksums), "VEO"), count(len(build.volumes), "volume")
        left_out = f"; {len(build.left_out):,} left out" if build.left_out else ""
        return {
            "Transfer": str(build.transfer),
            "Built": f"{veos} on {volumes} ({build.media.title}), {build.created[:10]}{left_out}",
            "Checked": build.caution or "Every VEO in it passed",
            "Written": f"{len(self.written):,} of {count(len(build.volumes), 'piece')} read back",
            "Custody": custody if is_news else "no report yet",
        }

    @property
    def heading(self) -> str:
        return f"{self.folder}: {'discarded' if self.discarded else self.stage}"


class Choice(NamedTuple):
    """An edition that a person is asked about."""

    folder: Path
    edition: int
    text: str

    @classmethod
    def of(cls, edition: Edition) -> "Choice":
        return cls(edition.folder, edition.number, str(edition))


@dataclass(frozen=True)
class Status(Result):
    """Where a job stands. `ok` says only that all could be read: see each Set's `stage`."""

    sets: Sequence[SetStatus]  # the earliest first
    keep: Sequence[str] = ()  # the paths of the files whose bytes PROV has not accepted
    # What each report that needs a person's word might be for, by its path.
    choices: Mapping[str, Sequence[Choice]] = field(default_factory=dict)
    not_sent: Sequence[Choice] = ()  # a report accepts them, but nothing records that they went

    @property
    def _live(self) -> list[SetStatus]:
        return [one for one in self.sets if not one.discarded]

    @property
    def is_complete(self) -> bool:
        return not self.in_doubt and {one.stage for one in self._live} == {"accepted"}

    @property
    def is_closed(self) -> bool:
        """Nothing is owed, and the accepted originals are gone and marked as destroyed."""
        are_over = [one.next.action == "closed" for one in self._live if one.accepted]
        return self.is_complete and not (self.not_sent or self.choices) and all(are_over or [False])

    @property
    def in_doubt(self) -> bool:
        return not self.ok or any(one.stage == "in-doubt" for one in self.sets)

    def to_resend(self, one: SetStatus) -> list[str]:
        """The paths of a Set's VEOs that need a new Set, and are in no later one.

        Until a report has come, those are only the VEOs that were left out.
        """
        return [] if self.in_doubt else [one.paths[name] for name in one._to_resend]

    @property
    def verdict(self) -> str:
        if self.in_doubt:
            return "IN DOUBT: destroy nothing until the findings are settled"
        total = count(len(self._live), "Set")
        if self.is_complete:
            unseen = {name for one in self.sets for name in one.not_found}
            but = " but those withdrawn" if any(one.withdrawn for one in self.sets) else ""
            what = f"PROV has accepted every VEO of {total}{but}"
            return notes.complete(what, len(unseen), self.keep)
        done = sum(one.stage == "accepted" for one in self._live)
        return f"NOT COMPLETE: {done:,} of {total} accepted. Keep every VEO that is not accepted"

    def page(self) -> Page:
        built = [(one, one.build) for one in self._live if one.build]
        # A VEO that was sent again is shown as it stands in its last Set, unless one still waits.
        status_of: dict[str, str] = {}
        for one in self.sets:
            status_of |= dict.fromkeys(one.accepted, "In doubt" if self.in_doubt else "Accepted")
            status_of |= {name: f"Settled by {folder}" for name, folder in one.settled.items()}
            status_of |= dict.fromkeys(one.withdrawn, "Withdrawn")
        for one in self.sets:
            status_of |= dict.fromkeys(one.not_found, "Missing")
            status_of |= dict.fromkeys(one.outstanding, "Outstanding")
        is_bad = self.in_doubt or any(one.next.action == "mend" for one in self.sets)
        jobs = dict.fromkeys(build.transfer.job for _, build in built)
        return Page(
            title=f"Status of {', '.join(jobs) or 'a transfer'}",
            tone="good" if self.verdict.startswith("Complete") else "bad" if is_bad else "neutral",
            verdict=self.verdict,
            explanation=f"{notes.BY_SIZES}.",
            details={},
            sections={
                one.heading: {**one.facts, **timeline.by_time(one.history), "Next": one.advice}
                for one in self.sets
            },
            findings=self.findings,
            files=sets.listing([*{v.name: v for _, b in built for v in b.veos}.values()]),
            pieces=[
                Piece(
                    str(volume.label),
                    f"{one.folder / volume.file}: "
                    + ("written" if volume.number in one.written else "not written"),
                    len(volume.veos),
                    volume.size,
                    build.media.capacity,
                )
                for one, build in built
                for volume in build.volumes
            ],
            status_of=status_of,
        )


def transfer_status(
    folders: Paths,
    reports: Paths = (),
    *,
    any_report: bool = False,
    set_paths: Paths | None = None,
    progress: Progress | None = None,
) -> Status:
    """Say where these build folders stand, by the reports kept in them and any other `reports`.

    A folder that holds build folders stands for them all. `set_paths`: the Set, if it has moved.
    """
    facts, places = gather.gather(builds.named(folders)), each(set_paths or ())
    for received in facts.reports if any_report else ():
        if received.home and any(received.home in folder.editions for folder in facts.named):
            received.confirmed = received.confirmed or received.last_given
    if facts.editions:
        # Asking about one Set of several doesn't say that a report is for that one.
        them = facts.named if any_report else facts.folders
        alone = them[0].current if len(them) == 1 else None
        gather.add_reports(facts, each(reports), alone, any_report)
    verdict = decide(facts, originals.look(facts, places, "touched", progress))
    return status_of(verdict, places)


def status_of(verdict: Verdict, set_paths: Sequence[str] = ()) -> Status:
    findings = list(verdict.findings)
    each_set = [_set_status(account, verdict, set_paths, findings) for account in verdict.accounts]
    choices = {r.path: [*map(Choice.of, them)] for r, them in verdict.acceptance.choices.items()}
    accepted = (each for account in verdict.accounts for each in account.accepted.values())
    unsure = {(a.caveat, a.received, a.edition): None for a in accepted if a.caveat}
    choices |= {r.path: [Choice.of(edition)] for caveat, r, edition in unsure if caveat == FILED}
    not_sent = {Choice.of(edition): None for caveat, _, edition in unsure if caveat != FILED}
    keep = notes.to_keep(verdict)
    return Status(list(dict.fromkeys(findings)), each_set, keep, choices, list(not_sent))


def _set_status(
    account: Account, verdict: Verdict, set_paths: Sequence[str], findings: list[Finding]
) -> SetStatus:
    folder, edition = account.folder, account.folder.current
    history = timeline.of(folder)
    if not (edition and (build := edition.build) and fs.exists(folder.path / names.MANIFEST)):
        return SetStatus(folder.path, "unfinished", advice.UNFINISHED, history=history)
    reports = verdict.acceptance.reports[folder.path]
    is_answered = any(edition in editions for editions in reports.values())
    is_written = len(folder.written) == len(build.volumes) or edition.is_said_to_be_sent
    is_discarded = edition.is_discarded and not folder.claims
    outstanding = [*account.outstanding, *account.left_out]
    is_begun = bool(account.accepted or account.settled.keys() & build.checksums.keys())
    stage: Stage
    # A report that was named and could not be used might have said otherwise.
    if account.in_doubt or (has_errors(verdict.findings) and not outstanding):
        stage = "in-doubt"
    elif not outstanding and not is_discarded:
        stage = "accepted"
    elif is_begun and (is_answered or is_written):
        stage = "partly-accepted"
    else:
        stage = "written" if is_written else "built"
    if stage in ("built", "written") and not (is_answered or is_discarded):
        findings += (finding for finding in build.rejections if finding.file in account.outstanding)
        findings += timeline.lasting_warnings(folder)
    # Until a report has come, only what isn't on this build's volumes needs another.
    is_due = is_answered or edition.is_discarded
    again = [
        name
        for name in outstanding
        if name not in account.carried and (is_due or name not in build.checksums)
    ]
    return SetStatus(
        folder.path,
        stage,
        advice.next_step(account, verdict, stage, is_due, set_paths),
        build,
        sorted(folder.written),
        list(account.accepted),
        account.settled,
        outstanding,
        list(dict.fromkeys(received.path for received in reports)),
        [name for name in account.not_found if name in account.accepted or name in account.settled],
        [name for name, why in account.outstanding.items() if why.code == "veo-replaced"],
        account.withdrawn,
        is_discarded,
        history,
        account.paths,
        edition.is_said_to_be_sent
        or any(e.how and e.volume is None and e.edition == edition.id for e in folder.events),
        again,
    )
