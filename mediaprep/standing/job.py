"""Where a job stands: the one function from which every command and page takes its answer.

`where_it_stands` turns the facts into a state for each VEO, a ruling for each file, and a stage and
a next step for each Set and for the job. Everything above this only words that.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import cached_property

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.base.wording import count
from mediaprep.standing.acceptance import (
    Acceptance,
    Accepted,
    Caveat,
    Doubt,
    Question,
    what_prov_accepted,
)
from mediaprep.standing.accounts import Account, Accountant, VeoState
from mediaprep.standing.acknowledgements import MatchedReport
from mediaprep.standing.disposal import Disposal, Ruling
from mediaprep.standing.facts import Facts, File, Folder, Originals

_DOUBTS = ("report-doubtful", "bytes-unknown")


class SetStage(StrEnum):
    """Where one Set stands. These are the values of `stage` in the JSON of `status`."""

    UNFINISHED = "unfinished"
    BUILT = "built"
    WRITTEN = "written"
    PARTLY_ACCEPTED = "partly-accepted"
    IN_DOUBT = "in-doubt"
    ACCEPTED = "accepted"


class Due(Enum):
    """The one thing to do next for a Set. A user who keeps doing it finishes the job."""

    FINISH_BUILD = auto()
    NOTHING_AS_DISCARDED = auto()
    SETTLE_REPORT = auto()
    SAY_WHICH_SET = auto()
    SAY_IF_SENT = auto()
    ASK_WHICH_COPY = auto()
    VOUCH = auto()  # for something that is accepted with a caveat
    ACCOUNT_FOR_FILES = auto()
    MAKE_REGISTER = auto()
    NOTHING_AS_CLOSED = auto()
    FOLLOW_LATER_SET = auto()
    RESTORE_OR_WITHDRAW = auto()
    RESEND = auto()
    MEND = auto()
    WRITE = auto()
    WAIT = auto()


class JobStage(StrEnum):
    """Where the whole job stands."""

    DISCARDED = "discarded"
    REPORT_IN_DOUBT = "report-in-doubt"
    SENDING_IN_DOUBT = "sending-in-doubt"
    COPY_IN_DOUBT = "copy-in-doubt"
    UNFINISHED = "unfinished"
    FAULTY = "faulty"
    BUILT = "built"
    WRITTEN = "written"
    SENT = "sent"
    OUTSTANDING = "outstanding"
    ALL_WITHDRAWN = "all-withdrawn"
    ACCEPTED = "accepted"
    CLOSED = "closed"


class JobStep(StrEnum):
    """The one thing to do next for the whole job."""

    BUILD_AGAIN = "build-again"
    SETTLE_REPORT = "settle-report"
    SAY_IF_SENT = "say-if-sent"
    ASK_ARCHIVIST = "ask-archivist"
    FINISH_BUILD = "finish-build"
    MEND = "mend"
    SEND = "send"
    WAIT = "wait"
    RESEND = "resend"
    SEND_NEW_VEOS = "send-new-veos"
    ACCOUNT_FOR_FILES = "account-for-files"
    MAKE_REGISTER = "make-register"
    START_NEW_TRANSFER = "start-new-transfer"
    NOTHING = "nothing"


_STEP_OF_STAGE = {
    JobStage.REPORT_IN_DOUBT: JobStep.SETTLE_REPORT,
    JobStage.SENDING_IN_DOUBT: JobStep.SAY_IF_SENT,
    JobStage.COPY_IN_DOUBT: JobStep.ASK_ARCHIVIST,
    JobStage.UNFINISHED: JobStep.FINISH_BUILD,
    JobStage.FAULTY: JobStep.MEND,
    JobStage.BUILT: JobStep.SEND,
    JobStage.WRITTEN: JobStep.WAIT,
    JobStage.SENT: JobStep.WAIT,
    JobStage.OUTSTANDING: JobStep.RESEND,
}
_HAVE_COME_BACK = {Due.RESEND, Due.RESTORE_OR_WITHDRAW}
_DUE_FOR_QUESTION = {
    Question.WHICH_SET: Due.SAY_WHICH_SET,
    Question.WAS_IT_SENT: Due.SAY_IF_SENT,
    Question.WHICH_COPY: Due.ASK_WHICH_COPY,
}


@dataclass
class SetStanding:
    """Where one build folder stands."""

    account: Account
    reports: Sequence[MatchedReport]  # those that bear on it
    job_doubts: Sequence[Finding]  # what stops anything of its job from being destroyed
    is_answered: bool  # a report on its current edition has come

    @property
    def folder(self) -> Folder:
        return self.account.folder

    @property
    def is_discarded(self) -> bool:
        """Whether it is discarded, and owes nothing from an earlier edition either."""
        current = self.folder.current
        return bool(current and current.is_discarded and not self.folder.claims)

    @property
    def is_written(self) -> bool:
        """Whether every piece is on sound media, or the Set has gone by other means."""
        current = self.folder.current
        if not (current and current.build):
            return False
        return current.has_gone or len(self.folder.written) == len(current.build.volumes)

    @property
    def is_to_be_sent(self) -> bool:
        """Whether it has yet to be written or uploaded, and nothing has come back from PROV."""
        return self.stage is SetStage.BUILT and not self.reports and self.due not in _HAVE_COME_BACK

    @cached_property
    def doubts(self) -> dict[str, Doubt]:
        """The doubt about each VEO of which PROV may hold another copy, by name."""
        return {name: veo.doubt for name, veo in self.account.owed.items() if veo.doubt}

    @cached_property
    def with_caveats(self) -> list[Accepted]:
        """One acceptance for each thing that a person must still vouch for."""
        found = {}
        for veo in self.account.veos.values():
            if (accepted := veo.accepted) and accepted.caveat and veo.state is VeoState.ACCEPTED:
                found[accepted.caveat, accepted.received, accepted.copy.edition] = accepted
        return list(found.values())

    @cached_property
    def stage(self) -> SetStage:
        account = self.account
        if not self.folder.is_finished:
            return SetStage.UNFINISHED
        if self.doubts or (self.job_doubts and not self.is_discarded):
            return SetStage.IN_DOUBT
        if not account.owed and not self.is_discarded:
            return SetStage.ACCEPTED

        aboard = self.folder.current.checksums if self.folder.current else {}
        has_begun = bool(account.accepted) or any(name in aboard for name in account.settled)
        if has_begun and (self.is_answered or self.is_written):
            return SetStage.PARTLY_ACCEPTED
        return SetStage.WRITTEN if self.is_written else SetStage.BUILT

    @cached_property
    def due(self) -> Due:
        if self.stage is SetStage.UNFINISHED:
            return Due.FINISH_BUILD
        if self.is_discarded:
            return Due.NOTHING_AS_DISCARDED
        if self.job_doubts:
            return Due.SETTLE_REPORT
        asked = {doubt.question for doubt in self.doubts.values()}
        for question, due in _DUE_FOR_QUESTION.items():
            if question in asked:
                return due
        return self._due_while_owing() if self.account.owed else self._due_once_accepted()

    def _due_once_accepted(self) -> Due:
        account = self.account
        if self.with_caveats:
            return Due.VOUCH
        if account.missing:
            return Due.ACCOUNT_FOR_FILES
        is_any_destroyed = any(veo.is_marked_destroyed for veo in account.veos.values())
        if is_any_destroyed and not account.named(VeoState.ACCEPTED):
            return Due.NOTHING_AS_CLOSED
        return Due.MAKE_REGISTER

    def _due_while_owing(self) -> Due:
        current = self.folder.current
        assert current and current.build
        own = [veo for veo in self.account.owed.values() if not veo.carried_in]
        if not own:
            return Due.FOLLOW_LATER_SET
        if any(veo.is_displaced for veo in own):
            return Due.RESTORE_OR_WITHDRAW

        # What was left out waits until the Set itself has had its answer. What came back does not.
        awaited = {veo.claim.name for veo in own if not veo.needs_new_set}
        has_come_back = any(
            veo.needs_new_set and veo.claim.edition is current and not veo.claim.is_left_out
            for veo in own
        )
        if has_come_back or not awaited:
            return Due.RESEND
        if not awaited.isdisjoint(current.build.rejected_aboard):
            return Due.MEND
        return Due.WAIT if self.is_written else Due.WRITE


@dataclass
class Standing:
    """Where a job stands: the builds that were named, judged along with all the others."""

    sets: Sequence[SetStanding]  # the earliest first
    rulings: Sequence[Ruling]
    unsent: Sequence[File]  # in the Set's folder, and in no build
    acceptance: Acceptance
    findings: Sequence[Finding]  # all but why each VEO is owed
    set_paths: Sequence[str]  # where the user has said that the Set is now
    is_reused: bool  # the Set's folder now serves another transfer
    facts: Facts  # of all the job's builds, named or not

    @property
    def live(self) -> list[SetStanding]:
        return [one for one in self.sets if not one.is_discarded]

    @property
    def has_report_in_doubt(self) -> bool:
        """Whether nothing at all may be destroyed."""
        return any(one.job_doubts for one in self.sets)

    @property
    def in_doubt(self) -> bool:
        """Whether a report, or which copy of some VEO it accepts, is in doubt."""
        return self.has_report_in_doubt or any(one.doubts for one in self.sets)

    @property
    def is_complete(self) -> bool:
        """Whether nothing is owed."""
        return not self.in_doubt and {one.stage for one in self.live} == {SetStage.ACCEPTED}

    @property
    def to_keep(self) -> list[str]:
        """The paths of the files whose bytes PROV has not accepted."""
        return [ruling.file.source.path for ruling in self.rulings if not ruling.accepted]

    @cached_property
    def stage(self) -> JobStage:
        if not self.live:
            return JobStage.DISCARDED
        return self._stage_in_doubt() or self._stage_while_owing() or self._stage_once_complete()

    def _stage_in_doubt(self) -> JobStage | None:
        due = {one.due for one in self.live}
        caveats = {accepted.caveat for one in self.live for accepted in one.with_caveats}
        if self.has_report_in_doubt or Due.SAY_WHICH_SET in due or Caveat.GUESSED in caveats:
            return JobStage.REPORT_IN_DOUBT
        if caveats or Due.SAY_IF_SENT in due:
            return JobStage.SENDING_IN_DOUBT
        return JobStage.COPY_IN_DOUBT if Due.ASK_WHICH_COPY in due else None

    def _stage_while_owing(self) -> JobStage | None:
        due = {one.due for one in self.live}
        if Due.FINISH_BUILD in due:
            return JobStage.UNFINISHED
        if Due.MEND in due:
            return JobStage.FAULTY
        if Due.WRITE in due:
            return JobStage.BUILT
        if due & _HAVE_COME_BACK:
            return JobStage.OUTSTANDING
        if Due.WAIT in due:
            waiting = (one.folder.current for one in self.live if one.due is Due.WAIT)
            have_gone = all(edition and edition.has_gone for edition in waiting)
            return JobStage.SENT if have_gone else JobStage.WRITTEN
        return None if self.is_complete else JobStage.OUTSTANDING

    def _stage_once_complete(self) -> JobStage:
        with_accepted = [one for one in self.live if one.account.accepted]
        if not with_accepted and not any(one.account.settled for one in self.live):
            return JobStage.ALL_WITHDRAWN
        if with_accepted and all(one.due is Due.NOTHING_AS_CLOSED for one in with_accepted):
            return JobStage.CLOSED
        return JobStage.ACCEPTED

    @property
    def step(self) -> JobStep:
        stage = self.stage
        has_new_veos = bool(self.unsent) and not self.is_reused
        if stage in _STEP_OF_STAGE:
            return _STEP_OF_STAGE[stage]
        if stage is JobStage.DISCARDED:
            return JobStep.NOTHING if self.is_reused else JobStep.BUILD_AGAIN
        if stage is JobStage.CLOSED:
            return JobStep.START_NEW_TRANSFER if has_new_veos else JobStep.NOTHING
        if has_new_veos:
            return JobStep.SEND_NEW_VEOS
        if stage is JobStage.ALL_WITHDRAWN:
            return JobStep.NOTHING
        has_missing = any(one.account.missing for one in self.sets)
        return JobStep.ACCOUNT_FOR_FILES if has_missing else JobStep.MAKE_REGISTER


def where_it_stands(facts: Facts, originals: Originals, is_reused: bool = False) -> Standing:
    """Judge a whole transfer, and return the part of the answer that concerns the named builds.

    Naming only some of a job's builds chooses what is shown, and never changes a file's answer.
    `is_reused` says that the Set's folder now serves another transfer.
    """
    acceptance = what_prov_accepted(facts)
    doubts = _doubts_by_job(facts, acceptance)
    general_doubts = [finding for finding in facts.findings if _is_a_doubt(finding)]

    accountant = Accountant(facts, originals, acceptance)
    sets = []
    for folder in facts.named:
        account = accountant.account_of(folder)
        # A report that was named and could not be read only matters if it might have undone an end.
        own_doubts = [] if account.owed else general_doubts
        one = SetStanding(
            account=account,
            reports=_reports_bearing_on(account, acceptance),
            job_doubts=[*own_doubts, *doubts.get(folder.job, ())],
            is_answered=folder.current in acceptance.answers,
        )
        sets.append(one)

    def is_in_doubt(job: str | None) -> bool:
        return bool(general_doubts) or job in doubts

    disposal = Disposal(facts, originals, acceptance, accountant, [one.account for one in sets])
    unsent = [file for file in disposal.files if disposal.is_in_no_build(file)]
    return Standing(
        sets=sets,
        rulings=[disposal.ruling(file, is_in_doubt) for file in disposal.files],
        unsent=unsent,
        acceptance=acceptance,
        findings=_findings([*facts.findings, *originals.findings], sets, unsent),
        set_paths=originals.set_paths,
        is_reused=is_reused,
        facts=facts,
    )


def _is_a_doubt(finding: Finding) -> bool:
    return finding.severity == "error" or finding.code in _DOUBTS


def _doubts_by_job(facts: Facts, acceptance: Acceptance) -> dict[str | None, list[Finding]]:
    """Return what is wrong with each job's reports. Any of it stops the whole job."""
    doubts = {job: list(findings) for job, findings in facts.unreadable.items()}
    for folder in facts.folders:
        for finding in filter(_is_a_doubt, folder.findings):
            doubts.setdefault(folder.job, []).append(finding)
    for report in acceptance.reports:
        for job in {edition.job for edition in report.editions}:
            for finding in filter(_is_a_doubt, report.findings):
                doubts.setdefault(job, []).append(finding)
    return doubts


def _reports_bearing_on(account: Account, acceptance: Acceptance) -> list[MatchedReport]:
    """Return the reports that are kept with a folder, that answer it, or that put it in doubt."""
    folder = account.folder
    editions = set(folder.editions)
    bearing = {veo.doubt.received for veo in account.owed.values() if veo.doubt}
    for edition in folder.editions:
        bearing.update(acceptance.answers.get(edition, ()))

    found = []
    for report in acceptance.reports:
        home = report.received.home
        lies_here = home in editions if home else bool(editions.intersection(report.editions[:1]))
        if report.editions and (lies_here or report.received in bearing):
            found.append(report)
    return found


def _findings(
    general: Sequence[Finding], sets: Sequence[SetStanding], unsent: Sequence[File]
) -> list[Finding]:
    findings = list(general)
    for one in sets:
        findings += one.job_doubts
        findings += one.folder.findings
        for report in one.reports:
            findings += report.findings
        findings += (_doubt_finding(name, doubt) for name, doubt in one.doubts.items())
        if missing := one.account.missing:
            message = f"not found, and so not compared: {count(len(missing), 'VEO')}"
            message += f" ({names.some(missing)})"
            findings.append(Finding("veo-not-found", message, str(one.folder.path)))
    findings += (Finding("veo-unsent", "no build holds it", file.source.path) for file in unsent)
    return list(dict.fromkeys(findings))


def _doubt_finding(name: str, doubt: Doubt) -> Finding:
    places = list(dict.fromkeys(str(copy.edition) for copy in doubt.copies))
    if doubt.lost:
        places.append(doubt.lost)
    message = f"{doubt.received.path} could mean its copy in {', or in '.join(places)}"
    return Finding("veo-in-doubt", message, name)
