"""Which bytes did PROV accept? This is the custody rule, and it does no I/O.

A report names identifiers or file names, while what PROV holds is bytes. The two part company
whenever a VEO is exported again. docs/custody.md states the rule under the same numbers:

1. Is the report for this job?              `acknowledgements.doubts_about_the_job`
2. List the copies.                         `acknowledgements.list_the_copies`
3. Is there only one copy?                  `_Rule.only_one_copy`
4. Has the archivist compared checksums?    `_Rule.checksums_compared`
5. Is it an ordinary resubmission?          `_Rule.ordinary_resubmission`
6. Otherwise the VEO is in doubt.           `_Rule.leave_in_doubt`
7. Was the accepted copy sent?              `caveat_on`

Whichever step credits a copy, `_Rule._can_be_accepted` holds the two conditions that the page gives
under "How a report is matched".
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.custody_report import prov_list
from mediaprep.standing import acknowledgements, order
from mediaprep.standing.acknowledgements import Acknowledgement, MatchedReport
from mediaprep.standing.facts import Copy, Edition, Facts, Received
from mediaprep.standing.matching import Matcher
from mediaprep.standing.turned_down import Resubmission, TurnedDown
from mediaprep.store.events import MarkedHeld, MarkedReturned, Uploaded, Word
from mediaprep.veo.model import Identifier


class Way(Enum):
    """The step of the rule by which a copy was credited."""

    ONLY_COPY = auto()
    COMPARED = auto()
    RESUBMISSION = auto()


class Caveat(StrEnum):
    """Why the register clears nothing yet of something that scripts are told is accepted."""

    NOT_SENT = "nothing is recorded as sent before the report came"
    UNPROVED = "the upload took files that were in the inbox for these by their sizes alone"
    GUESSED = "an earlier mediaprep may have guessed which Set the report is for"


class Accepted(NamedTuple):
    """Bytes that PROV has accepted, and what that rests on."""

    received: Received
    copy: Copy  # the Set that took them to PROV, and their name there
    way: Way
    words: Sequence[Word]  # the marks that told this copy from the others
    theirs: Identifier | None  # PROV's own identifier, where it changed ours
    caveat: Caveat | None


class Question(Enum):
    """What a person must answer to settle a doubt about a copy."""

    WHICH_SET = auto()  # is the report for? Nobody has said
    WAS_IT_SENT = auto()  # the build that the report was given to
    WHICH_COPY = auto()  # does PROV hold? Only the archivist can tell


class Doubt(NamedTuple):
    """An acknowledgement that could mean more than one copy."""

    received: Received
    copies: Sequence[Copy]
    question: Question
    lost: str | None  # says where a further copy was, if its record can't be read


@dataclass
class Acceptance:
    """All that a transfer's reports show."""

    reports: list[MatchedReport]
    turned_down: TurnedDown
    accepted: dict[str, Accepted] = field(default_factory=dict)  # by checksum
    # Likewise, by a report that may not be for this job. Only scripts are shown these.
    provisional: dict[str, Accepted] = field(default_factory=dict)
    doubts: dict[Copy, Doubt] = field(default_factory=dict)
    answers: dict[Edition, list[Received]] = field(default_factory=dict)  # the reports on each
    reasons: dict[Copy, Finding] = field(default_factory=dict)  # why one is not accepted
    not_records: set[str] = field(default_factory=set)  # checksums, by a confirmed list

    def acknowledged_by(self, copy: Copy) -> list[Received]:
        """Return the reports that have a copy's identifier or name, whatever they meant by it."""
        return [report.received for report in self.turned_down.reports_that_name(copy)]


class _Credit(NamedTuple):
    """The copies that an acknowledgement is taken to mean."""

    copies: Sequence[Copy]
    way: Way
    words: Sequence[Word] = ()


def what_prov_accepted(facts: Facts) -> Acceptance:
    """Take every report of a transfer through the rule."""
    return _Rule(facts).apply()


class _Rule:
    def __init__(self, facts: Facts) -> None:
        matcher = Matcher()
        self._facts = facts
        self._editions_at_hand = {edition.id for edition in facts.editions}
        reports = [acknowledgements.match(received, facts, matcher) for received in facts.reports]
        # The checksums that steps 3 and 4 accept. `apply` fills this in before step 5 asks of it.
        self._accepted_outright: set[str] = set()
        self._turned_down = TurnedDown(reports, self._accepted_outright)
        self._result = Acceptance(reports, self._turned_down)

    def apply(self) -> Acceptance:
        # Steps 3 and 4 go first for every report, since a copy they accept is never turned down.
        undecided = []
        for report in self._result.reports:
            for one in report.acknowledgements:
                credit = self.only_one_copy(report, one) or self.checksums_compared(report, one)
                if credit:
                    self._accepted_outright.update(self._accept(report, one, credit))
                    self._doubt_copies_not_compared(report, one, credit)
                else:
                    undecided.append((report, one))

        for report, one in undecided:
            credit = self.ordinary_resubmission(report, one)
            if credit and order.went_before(credit.copies, report.received):
                self._accept(report, one, credit)
            else:
                self.leave_in_doubt(report, one)

        for report in self._result.reports:
            self._take_other_statuses(report)
            if report.given_to:
                self._note_answer(report.given_to, report)
        self._drop_settled_doubts()
        return self._result

    # Step 3

    def only_one_copy(self, report: MatchedReport, one: Acknowledgement) -> _Credit | None:
        """Credit the copies if every edition has the same bytes under this identifier or name."""
        if self._lost_copy(report, one) or not _are_the_same_bytes(one.copies):
            return None
        # Where VEOs share an identifier, the archivist may have said which of them it was.
        if one.times < _most_in_one_edition(one.copies) and self.checksums_compared(report, one):
            return None
        return _Credit(one.copies, Way.ONLY_COPY)

    # Step 4

    def checksums_compared(self, report: MatchedReport, one: Acknowledgement) -> _Credit | None:
        """Credit each copy that is marked `held`, or whose edition was named with the report."""
        received = report.received
        if received.is_held and received.home and (own := _in_set_of(received.home, one.copies)):
            return _Credit(own, Way.COMPARED)
        held = [copy for copy in one.copies if isinstance(copy.word, MarkedHeld)]
        return _Credit(held, Way.COMPARED, _words_on(held)) if held else None

    # Step 5

    def ordinary_resubmission(self, report: MatchedReport, one: Acknowledgement) -> _Credit | None:
        """Credit the copy in the report's Set, if every other copy that was sent was turned down.

        The caller also requires that the credited copy was sent.
        """
        given = report.given_to
        if not given or self._lost_copy(report, one):
            return None
        sent = [copy for copy in one.copies if self._may_have_reached_prov(copy, report.received)]
        meant = _in_set_of(given, one.copies) or _in_another_set(sent)
        if not meant:
            return None

        checksums = {copy.sha256 for copy in meant}
        others = [copy for copy in sent if copy.sha256 not in checksums]
        if others and any(isinstance(copy.word, MarkedReturned) for copy in meant):
            return None  # the report and a person's word disagree
        resubmission = Resubmission(given, meant)
        if not all(self._was_turned_down(other, report, resubmission) for other in others):
            return None
        return _Credit(meant, Way.RESUBMISSION, _words_on(others))

    def _may_have_reached_prov(self, copy: Copy, received: Received) -> bool:
        """Whether a copy may have gone before a report came.

        One that an earlier report accepted outright went, even if nobody recorded its sending.
        """
        if order.may_have_gone_before(copy.edition, received):
            return True
        accepted = self._result.accepted.get(copy.sha256)
        if not accepted or accepted.way is Way.RESUBMISSION:
            return False
        keeping = accepted.received.keeping
        return not (keeping and order.surely_after(keeping, received))

    def _was_turned_down(self, other: Copy, report: MatchedReport, later: Resubmission) -> bool:
        if self._turned_down.is_returned(other, later):
            return True
        # A name in a list may stand for another record, which only an outright refusal rules out.
        is_another_record = other.identifier not in {copy.identifier for copy in later.copies}
        is_refused = self._turned_down.is_refused_by_a_list(other)
        if report.received.report.is_list and is_another_record and not is_refused:
            return False
        # Naming a folder does not choose between two editions that were both sent from it.
        return (
            other.edition.folder != later.given.folder
            and self._turned_down.is_passed_over(other, later)
            and self._turned_down.is_plainly_about(report, later.given)
        )

    # Step 6

    def leave_in_doubt(self, report: MatchedReport, one: Acknowledgement) -> None:
        """Put in doubt each copy that the report may have meant, and choose what to ask."""
        lost = self._lost_copy(report, one)
        doubt = Doubt(report.received, one.copies, self._question(report, one), lost)
        for copy in self._may_be_meant(report, one) or one.copies:
            self._result.doubts.setdefault(copy, doubt)

    def _question(self, report: MatchedReport, one: Acknowledgement) -> Question:
        """Ask the archivist only if no simpler answer would let step 5 decide."""
        if not report.received.is_given:
            return Question.WHICH_SET
        credit = self.ordinary_resubmission(report, one)
        own = credit.copies[0].edition if credit else None
        lacks_only_the_sending = own and own is report.given_to and not own.sendings
        return Question.WAS_IT_SENT if lacks_only_the_sending else Question.WHICH_COPY

    def _may_be_meant(self, report: MatchedReport, one: Acknowledgement) -> list[Copy]:
        return [
            copy
            for copy in one.copies
            if copy.edition is report.given_to
            or order.may_have_gone_before(copy.edition, report.received)
        ]

    def _doubt_copies_not_compared(
        self, report: MatchedReport, one: Acknowledgement, credit: _Credit
    ) -> None:
        """Put in doubt any other copy that an answer from before the report can't have covered.

        That is one made since the answer, or the one in the very Set that this report is for.
        """
        received = report.received
        if not credit.words or not received.keeping:
            return
        if any(order.seems_after(word, received) for word in credit.words):
            return
        for copy in self._may_be_meant(report, one):
            was_compared = any(order.existed_at(copy.edition, word) for word in credit.words)
            needs_own_answer = copy.edition is report.given_to or not was_compared
            if needs_own_answer and copy not in credit.copies:
                doubt = Doubt(received, one.copies, Question.WHICH_COPY, None)
                self._result.doubts.setdefault(copy, doubt)

    def _drop_settled_doubts(self) -> None:
        """No doubt remains on bytes that another report has accepted, or on a returned copy."""
        result = self._result
        result.doubts = {
            copy: doubt
            for copy, doubt in result.doubts.items()
            if copy.sha256 not in result.accepted and not isinstance(copy.word, MarkedReturned)
        }

    def _lost_copy(self, report: MatchedReport, one: Acknowledgement) -> str | None:
        """Say where there was a further copy, if one is known of and its record is not at hand."""
        job = one.copies[0].edition.job
        for folder in self._facts.folders:
            if folder.has_lost_sending and any(edition.job == job for edition in folder.editions):
                return f"an earlier build in {folder.path}, of which the record is lost"

        noted = list(report.received.among)
        for edition, name in one.copies:
            if edition.build and name in edition.build.rivals:
                noted.append(edition.build.rivals[name])
        if not self._editions_at_hand.issuperset(noted):
            return "another build of this job, which is no longer beside this one"
        return None

    # Recording what was credited

    def _accept(self, report: MatchedReport, one: Acknowledgement, credit: _Credit) -> list[str]:
        """Record a credit, and return the checksums of the bytes that it accepts."""
        if one.times < _most_in_one_edition(credit.copies):
            self._note_ambiguity(report, one, credit.copies)
            return []

        received = report.received
        eligible = [copy for copy in credit.copies if self._can_be_accepted(copy, report, credit)]
        if len(eligible) > 1:
            eligible.sort(key=lambda copy: self._how_likely(copy, report), reverse=True)
        carriers: dict[str, Copy] = {}
        for copy in eligible:
            carriers.setdefault(copy.sha256, copy)

        known = self._result.provisional if report.is_doubted else self._result.accepted
        for checksum, copy in carriers.items():
            caveat = caveat_on(copy, received, credit.way)
            accepted = Accepted(received, copy, credit.way, credit.words, one.theirs, caveat)
            known[checksum] = _better(known.get(checksum), accepted)
            self._note_answer(copy.edition, report)
        return list(carriers)

    def _can_be_accepted(self, copy: Copy, report: MatchedReport, credit: _Credit) -> bool:
        """Whether a copy existed for the report to accept, and nobody has refused it for good."""
        received = report.received
        if isinstance(copy.word, MarkedReturned) and copy.word.refused_in is not None:
            return False
        if self._turned_down.is_refused_by_a_list(copy) and credit.way is not Way.COMPARED:
            return False
        if copy.edition is received.home:
            return True
        if acknowledgements.is_dated_before(received.report, copy.edition):
            return received.is_confirmed and order.surely_built_before(copy.edition, received)
        return order.surely_built_before(copy.edition, received)

    def _how_likely(self, copy: Copy, report: MatchedReport) -> tuple[bool, ...]:
        """Rank the Sets that hold the same bytes, to name the one from which PROV took them."""
        return (
            caveat_on(copy, report.received, Way.ONLY_COPY) is None,
            isinstance(copy.word, MarkedHeld),
            not isinstance(copy.word, MarkedReturned),
            copy.edition is report.given_to,
            copy.edition not in self._result.answers,
        )

    def _note_ambiguity(
        self, report: MatchedReport, one: Acknowledgement, copies: Sequence[Copy]
    ) -> None:
        """Counts are per report: the same acknowledgement in two reports is still one."""
        sharing = names.some(list(dict.fromkeys(copy.name for copy in copies)))
        message = f"{sharing} share an identifier, and only {one.times} of them was acknowledged"
        for copy in copies:
            self._result.reasons[copy] = Finding("acknowledgement-ambiguous", message, copy.name)
            self._note_answer(copy.edition, report)

    def _take_other_statuses(self, report: MatchedReport) -> None:
        for copies, status in report.other_statuses:
            own = _in_set_of(report.given_to, copies) if report.given_to else []
            for copy in own or copies:
                said = self._turned_down.statuses[copy]
                message = f"PROV has not accepted it: its list says '{said}'"
                self._result.reasons[copy] = Finding("veo-outstanding", message, copy.name)
            if len({copy.edition.key for copy in copies}) == 1:
                self._note_answer(copies[0].edition, report)
            if report.received.is_confirmed and prov_list.is_no_record(status):
                meant = _called_no_record(copies, own)
                self._result.not_records.update(copy.sha256 for copy in meant)

    def _note_answer(self, edition: Edition, report: MatchedReport) -> None:
        """Note that a report is an answer to an edition, in its folder and in any copy of that."""
        if report.received in self._result.answers.get(edition, ()):
            return
        for twin in self._facts.editions:
            if twin.key == edition.key:
                self._result.answers.setdefault(twin, []).append(report.received)


# Step 7


def caveat_on(copy: Copy, received: Received, way: Way) -> Caveat | None:
    """Say what a person must still vouch for, before a credited copy's file may be destroyed."""
    sendings = order.sendings_before(copy.edition, received)
    if not sendings:
        return Caveat.NOT_SENT
    if all(isinstance(sending, Uploaded) and not sending.is_proved for sending in sendings):
        return Caveat.UNPROVED
    if way is Way.RESUBMISSION and received.may_be_guessed:
        return Caveat.GUESSED
    return None


def _in_another_set(sent: Sequence[Copy]) -> Sequence[Copy]:
    """Choose a copy for a report that covers more Sets than the one it was given to.

    That is the only copy that was sent, or else the only one that is not marked `returned`.
    """
    if _are_the_same_bytes(sent):
        return sent
    standing = [copy for copy in sent if not isinstance(copy.word, MarkedReturned)]
    return standing if _are_the_same_bytes(standing) else []


def _called_no_record(copies: Sequence[Copy], own: Sequence[Copy]) -> Sequence[Copy]:
    """Return the copies that a list's "Not a record" is sure to be about.

    `own` are those in the list's Set. If two records went under the name, it may mean the other.
    """
    if _are_the_same_bytes(copies):
        return copies
    records = {copy.identifier for copy in copies}
    return own if len(records) == 1 else []


def _better(earlier: Accepted | None, later: Accepted) -> Accepted:
    """Choose between two acceptances of the same bytes: the first, unless only it has a caveat."""
    if not earlier or (earlier.caveat and not later.caveat):
        return later
    return earlier._replace(theirs=later.theirs or earlier.theirs)


def _in_set_of(edition: Edition, copies: Iterable[Copy]) -> list[Copy]:
    return [copy for copy in copies if copy.edition.key == edition.key]


def _words_on(copies: Iterable[Copy]) -> list[Word]:
    return list({id(copy.word): copy.word for copy in copies if copy.word}.values())


def _by_edition(copies: Iterable[Copy]) -> list[list[Copy]]:
    groups: dict[Edition, list[Copy]] = {}
    for copy in copies:
        groups.setdefault(copy.edition, []).append(copy)
    return list(groups.values())


def _are_the_same_bytes(copies: Sequence[Copy]) -> bool:
    """Whether every edition among these has the same bytes. One may have several VEOs."""
    if len(copies) <= 1:
        return True
    return len({frozenset(copy.sha256 for copy in group) for group in _by_edition(copies)}) == 1


def _most_in_one_edition(copies: Sequence[Copy]) -> int:
    """Return how many VEOs of one edition share the identifier. Each needs an acknowledgement."""
    return 1 if len(copies) == 1 else max(map(len, _by_edition(copies)))
