"""Where each Set of a job stands. It goes by sizes and times, and writes nothing."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import dates
from mediaprep.base.findings import Finding, Result
from mediaprep.base.page import Page, Piece, Tone
from mediaprep.base.progress import Progress
from mediaprep.base.wording import count, quoted
from mediaprep.custody import advice, made_copies, originals, question, timeline, verdicts
from mediaprep.custody.made_copies import MadeCopy
from mediaprep.custody.question import CopyInDoubt
from mediaprep.report.email import Draft
from mediaprep.standing import gather
from mediaprep.standing.acceptance import Caveat, Question
from mediaprep.standing.accounts import VeoState
from mediaprep.standing.facts import Edition
from mediaprep.standing.job import (
    JobStage,
    JobStep,
    SetStage,
    SetStanding,
    Standing,
    where_it_stands,
)
from mediaprep.standing.steps import NextStep
from mediaprep.store import events, registers
from mediaprep.store import folders as build_folders
from mediaprep.store.record import Build
from mediaprep.store.registers import KeptRegister
from mediaprep.veo import sets
from mediaprep.veo.find import Paths, each


class Returned(NamedTuple):
    """A VEO that PROV did not take."""

    name: str
    why: str  # as it was recorded, if it was
    piece: int | None  # to write again; None for an upload, or an edition that was replaced
    carried_in: Path | None  # a later build that is sending it again


@dataclass(frozen=True)
class SetStatus:
    """Where one Set stands. Every list of VEOs holds file names."""

    folder: Path
    stage: SetStage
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
    doubted: Sequence[str] = ()  # outstanding, since PROV may have accepted another copy
    displaced: Sequence[str] = ()  # outstanding, but its file is now one that needs no sending
    states: Mapping[str, VeoState] = field(default_factory=dict)  # of every VEO
    is_written: bool = False  # every piece is on sound media, or it has gone by other means
    is_to_be_sent: bool = False  # it is built, and has yet to be written or uploaded
    _to_resend: Sequence[str] = field(default=(), repr=False)
    returned: Sequence[Returned] = ()
    written_again: Sequence[int] = ()  # pieces that were written after the Set had gone
    registers: Sequence[KeptRegister] = ()  # those that are kept in its folder, oldest first

    @property
    def advice(self) -> str:
        """The next step, with its command."""
        text, command = self.next.text, self.next.command
        return f"{text} {quoted('mediaprep', *command)}" if command else text

    @property
    def facts(self) -> dict[str, str]:
        """A few lines for people, by their labels."""
        if not (build := self.build):
            return {"Built": "not finished"}
        built = count(len(build.checksums), "VEO")
        if build.media.is_upload:
            built += " for upload"
            sending = {"Uploaded": "yes" if self.is_written else "not yet"}
        else:
            built += f" on {count(len(build.volumes), 'volume')} ({build.media.title})"
            pieces = count(len(build.volumes), "piece")
            sending = {"Written": f"{len(self.written):,} of {pieces} read back"}
        built += f", {build.created[:10]}"
        if build.left_out:
            built += f"; {len(build.left_out):,} left out"
        return {
            "Transfer": str(build.transfer),
            "Built": built,
            "Checked": build.caution or "Every VEO in it passed",
            **sending,
            "Custody": self._custody(),
            **({"Register": str(self.registers[-1].path)} if self.registers else {}),
        }

    def _custody(self) -> str:
        returned = sum(state is VeoState.RETURNED for state in self.states.values())
        if not (self.reports or self.accepted or self.settled or self.withdrawn):
            return f"no report yet; {returned:,} returned" if returned else "no report yet"
        parts = [f"{len(self.accepted):,} accepted"]
        if self.stage is SetStage.IN_DOUBT and not self.doubted:
            parts.append("but IN DOUBT")
        for folder, veos in Counter(self.settled.values()).items():
            parts.append(f"{veos:,} settled by {folder}")
        if self.withdrawn:
            parts.append(f"{len(self.withdrawn):,} withdrawn")
        parts.append(f"{len(self.outstanding):,} outstanding")
        if self.doubted:
            parts.append(f"of which {len(self.doubted):,} IN DOUBT")
        return ", ".join(parts)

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
    stage: JobStage = JobStage.BUILT
    step: JobStep = JobStep.SEND
    copies: Sequence[CopyInDoubt] = ()  # between which only the archivist can decide
    question: Draft | None = None  # the email that asks the archivist about those
    _is_complete: bool = field(default=False, repr=False)
    _has_report_in_doubt: bool = field(default=False, repr=False)
    # Once originals are marked as destroyed: the copies that mediaprep made, and that still exist.
    copies_left: Sequence[MadeCopy] = ()

    @property
    def _live(self) -> list[SetStatus]:
        return [one for one in self.sets if not one.discarded]

    @property
    def is_complete(self) -> bool:
        """Nothing is owed, and nothing is in doubt."""
        return self.ok and self._is_complete

    @property
    def is_closed(self) -> bool:
        """Nothing is owed, and the accepted originals are gone and marked as destroyed."""
        return self.ok and self.stage is JobStage.CLOSED

    @property
    def in_doubt(self) -> bool:
        """A report is in doubt, or which copy of some VEO it accepts."""
        return self._stops_everything or any(one.doubted for one in self.sets)

    @property
    def _stops_everything(self) -> bool:
        return not self.ok or self._has_report_in_doubt

    @property
    def registers(self) -> list[KeptRegister]:
        """Those that are kept with any of the builds, the latest first."""
        by_checksum = {kept.sha256: kept for one in self.sets for kept in one.registers}
        return sorted(by_checksum.values(), key=lambda kept: dates.instant(kept.time), reverse=True)

    def to_resend(self, one: SetStatus) -> list[str]:
        """Return the paths of `one` Set's VEOs that need a new Set, and are in no later one.

        Until a report has come, those are only the VEOs that were left out or returned.
        """
        return [] if self._stops_everything else [one.paths[name] for name in one._to_resend]

    @property
    def verdict(self) -> str:
        if self._stops_everything:
            return "IN DOUBT: destroy nothing until the findings are settled"
        if doubted := {name for one in self.sets for name in one.doubted}:
            return verdicts.copies_in_doubt(len(doubted))
        total = count(len(self._live), "Set")
        if self.is_complete:
            but = " but those withdrawn" if any(one.withdrawn for one in self.sets) else ""
            what = f"PROV has accepted every VEO of {total}{but}"
            return verdicts.complete(what, len(self._not_found), self.keep)
        done = sum(one.stage is SetStage.ACCEPTED for one in self._live)
        return f"NOT COMPLETE: {done:,} of {total} accepted. Keep every VEO that is not accepted"

    @property
    def _not_found(self) -> set[str]:
        return {name for one in self.sets for name in one.not_found}

    def page(self) -> Page:
        builds = [one.build for one in self._live if one.build]
        jobs = dict.fromkeys(build.transfer.job for build in builds)
        last_of_each_name = {veo.name: veo for build in builds for veo in build.veos}
        return Page(
            title=f"Status of {', '.join(jobs) or 'a transfer'}",
            tone=self._tone(),
            verdict=self.verdict,
            explanation=f"{verdicts.BY_SIZES}.",
            details={},
            sections={
                one.heading: {**one.facts, **timeline.by_time(one.history), "Next": one.advice}
                for one in self.sets
            },
            findings=self.findings,
            files=sets.listing(list(last_of_each_name.values())),
            pieces=[piece for one in self._live for piece in _pieces_of(one)],
            status_of=self._status_of_each_veo(),
        )

    def _tone(self) -> Tone:
        if self.in_doubt or self.stage is JobStage.FAULTY:
            return "bad"
        return "good" if self.is_complete and not self._not_found else "neutral"

    def _status_of_each_veo(self) -> dict[str, str]:
        """Show a VEO that was sent again as it stands in its last Set, unless one still waits."""
        found: dict[str, str] = {}
        for one in self.sets:
            found |= dict.fromkeys(
                one.accepted, "In doubt" if self._stops_everything else "Accepted"
            )
            found |= {name: f"Settled by {folder}" for name, folder in one.settled.items()}
            found |= dict.fromkeys(one.withdrawn, "Withdrawn")
        for one in self.sets:
            found |= dict.fromkeys(one.not_found, "Missing")
            found |= dict.fromkeys(one.outstanding, "Outstanding")
            found |= dict.fromkeys(one.doubted, "In doubt")
        return found


def _pieces_of(one: SetStatus) -> list[Piece]:
    if not one.build or one.build.media.is_upload:
        return []
    pieces = []
    for volume in one.build.volumes:
        state = "written" if volume.number in one.written else "not written"
        file = f"{one.folder / volume.file}: {state}"
        capacity = one.build.media.capacity
        pieces.append(Piece(str(volume.label), file, len(volume.veos), volume.size, capacity))
    return pieces


def transfer_status(
    folders: Paths,
    reports: Paths = (),
    *,
    any_report: bool = False,
    set_paths: Paths | None = None,
    progress: Progress | None = None,
) -> Status:
    """Say where these build `folders` stand, by the reports kept in them and any other `reports`.

    A folder that holds build folders stands for them all. `any_report` is a person's word that the
    reports are for this job. `set_paths` says where a Set that has moved is now, and `progress` is
    told of any file that has to be read. Raises `MediaprepError` if a named build can't be read.
    """
    facts = gather.gather(build_folders.named(folders))
    if any_report:
        for received in facts.reports:
            received.is_confirmed = True
    if facts.editions:
        # Asking about one Set of several doesn't say that a report is for that one.
        only_set = facts.folders[0].current if len(facts.folders) == 1 else None
        gather.add_named_reports(facts, each(reports), only_set, any_report)
    files = originals.look(facts, each(set_paths or ()), "touched", progress)
    return status_of(where_it_stands(facts, files))


def status_of(standing: Standing) -> Status:
    """Put where a job stands into the form that programs and people are given."""
    findings = [*standing.findings]
    for one in standing.sets:
        findings += _warnings_before_a_report(one)
    return Status(
        findings=list(dict.fromkeys(findings)),
        sets=[_set_status(one, standing) for one in standing.sets],
        keep=standing.to_keep,
        choices=_choices(standing),
        not_sent=_not_sent(standing),
        stage=standing.stage,
        step=standing.step,
        copies=question.copies_in_doubt(standing),
        question=question.draft(standing),
        _is_complete=standing.is_complete,
        _has_report_in_doubt=standing.has_report_in_doubt,
        copies_left=_copies_left(standing),
    )


def _copies_left(standing: Standing) -> list[MadeCopy]:
    veos = (veo for one in standing.sets for veo in one.account.veos.values())
    return made_copies.find(standing) if any(veo.is_marked_destroyed for veo in veos) else []


def _set_status(one: SetStanding, standing: Standing) -> SetStatus:
    folder, account = one.folder, one.account
    next_step = advice.next_step(one, standing)
    history = timeline.of(folder)
    if one.stage is SetStage.UNFINISHED or not folder.current:
        return SetStatus(folder.path, one.stage, next_step, history=history)
    return SetStatus(
        folder=folder.path,
        stage=one.stage,
        next=next_step,
        build=folder.current.build,
        written=sorted(folder.written),
        accepted=account.accepted,
        settled=account.settled,
        outstanding=list(account.owed),
        reports=list(dict.fromkeys(report.received.path for report in one.reports)),
        not_found=account.closed_but_missing,
        replaced=account.named(VeoState.NOT_BUILT),
        withdrawn=account.named(VeoState.WITHDRAWN),
        discarded=one.is_discarded,
        history=history,
        paths={name: veo.path for name, veo in account.veos.items()},
        has_gone=folder.current.has_gone,
        doubted=list(one.doubts),
        displaced=[name for name, veo in account.owed.items() if veo.is_displaced],
        states={name: veo.state for name, veo in account.veos.items()},
        is_written=one.is_written,
        is_to_be_sent=one.is_to_be_sent,
        _to_resend=account.to_resend,
        returned=_returned(one),
        written_again=_written_again(folder.current),
        registers=registers.kept_in(folder.path, folder.events),
    )


def _returned(one: SetStanding) -> list[Returned]:
    found = []
    for name in one.account.named(VeoState.RETURNED):
        veo = one.account.veos[name]
        edition, word = veo.claim.edition, veo.claim.copy.word
        has_pieces = edition.is_current and edition.build and not edition.build.media.is_upload
        returned = Returned(
            name=name,
            why=word.why if word else "",
            piece=edition.volume_of.get(veo.claim.name) if has_pieces else None,
            carried_in=veo.carried_in,
        )
        found.append(returned)
    return found


def _written_again(edition: Edition) -> list[int]:
    """Return the pieces that were written since the Set was last said to have gone."""
    pieces: set[int] = set()
    for sending in reversed(edition.sendings):
        if isinstance(sending, events.MarkedSent):
            return sorted(pieces)
        if isinstance(sending, events.PieceWritten):
            pieces.add(sending.volume)
    return []


def _warnings_before_a_report(one: SetStanding) -> list[Finding]:
    """Return what is wrong with a Set or its pieces, while that can still be put right."""
    current = one.folder.current
    is_under_way = one.stage in (SetStage.BUILT, SetStage.WRITTEN) and not one.is_answered
    if not (is_under_way and current and current.build) or one.is_discarded:
        return []
    rejections = [f for f in current.build.rejections if f.file in one.account.owed]
    return [*rejections, *timeline.lasting_warnings(one.folder)]


def _choices(standing: Standing) -> dict[str, list[Choice]]:
    """Return the Sets that each report might be for, where a person's word is needed."""
    editions: dict[str, dict[Path, Edition]] = {}  # one for each folder

    def offer(path: str, edition: Edition) -> None:
        editions.setdefault(path, {})[edition.folder] = edition

    for one in standing.sets:
        for doubt in one.doubts.values():
            if doubt.question is Question.WHICH_SET:
                for copy in doubt.copies:
                    offer(doubt.received.path, copy.edition)
        for accepted in one.with_caveats:
            if accepted.caveat is Caveat.GUESSED:
                offer(accepted.received.path, accepted.copy.edition)

    job_doubts = {finding for one in standing.sets for finding in one.job_doubts}
    for report in standing.acceptance.reports:
        if not job_doubts.isdisjoint(report.findings):
            offer(report.received.path, report.received.home or report.editions[0])
    return {path: [*map(Choice.of, found.values())] for path, found in editions.items()}


def _not_sent(standing: Standing) -> list[Choice]:
    editions: list[Edition | None] = []
    for one in standing.sets:
        editions += (a.copy.edition for a in one.with_caveats if a.caveat is not Caveat.GUESSED)
        asked = (doubt for doubt in one.doubts.values() if doubt.question is Question.WAS_IT_SENT)
        editions += (doubt.received.home for doubt in asked)
    return [Choice.of(edition) for edition in dict.fromkeys(editions) if edition]
