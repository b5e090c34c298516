"""Which copies PROV has turned down. Step 5 of the custody rule, and `build`'s warnings, ask this.

A copy is turned down in one of two ways: a person marked it `returned`, or its own Set has a report
and no report names it.
"""

from collections.abc import Container, Sequence
from functools import cached_property
from typing import NamedTuple

from mediaprep.custody_report import prov_list
from mediaprep.standing import order
from mediaprep.standing.acknowledgements import MatchedReport
from mediaprep.standing.facts import Copy, Edition
from mediaprep.store.events import MarkedReturned


class Resubmission(NamedTuple):
    """The copy that a report would be credited to, if the other copies were turned down."""

    given: Edition  # the Set that the report was given to
    copies: Sequence[Copy]

    def may_be_meant_by(self, report: MatchedReport) -> bool:
        """Whether it had gone before a report came.

        If nothing records that it went at all, the rule asks about that separately.
        """
        is_recorded = any(copy.edition.sendings for copy in self.copies)
        return not is_recorded or order.went_before(self.copies, report.received)

    def is_subject_of(self, report: MatchedReport) -> bool:
        """Whether a report was given to the same Set, and can be about this copy."""
        is_same_set = report.given_to is not None and report.given_to.key == self.given.key
        return is_same_set and self.may_be_meant_by(report)


class TurnedDown:
    """What all of a job's reports, taken together, say against each copy."""

    def __init__(self, reports: Sequence[MatchedReport], accepted: Container[str]) -> None:
        """`accepted` has the checksums of accepted bytes, which nothing can turn down."""
        self._reports = reports
        self._accepted = accepted
        self._is_plain: dict[tuple[MatchedReport, str], bool] = {}
        self.statuses: dict[Copy, str] = {}  # what a list says instead of accepting it
        for report in reports:
            self._take_other_statuses(report)

    def _take_other_statuses(self, report: MatchedReport) -> None:
        """A row is about the copy in its list's own Set or, if that has none, about them all."""
        given = report.given_to
        for copies, status in report.other_statuses:
            own = [copy for copy in copies if given and copy.edition.key == given.key]
            for copy in own or copies:
                if not self.is_refused_by_a_list(copy):
                    self.statuses[copy] = status

    def is_refused_by_a_list(self, copy: Copy) -> bool:
        """Whether a list calls this copy abandoned, or not a record."""
        return prov_list.is_final(self.statuses.get(copy, ""))

    def is_returned(self, copy: Copy, later: Resubmission | None = None) -> bool:
        """Whether a copy is marked `returned`, and no report has named it after all.

        A report goes against the mark if it is on the returned copy's own Set, or came before the
        `later` copy went.
        """
        if not isinstance(copy.word, MarkedReturned) or copy.sha256 in self._accepted:
            return False
        for report in self._others_that_name(copy, later):
            is_on_its_own_set = self.set_of(report) == copy.edition.key
            if is_on_its_own_set or not (later and later.may_be_meant_by(report)):
                return False
        return True

    def is_passed_over(self, copy: Copy, later: Resubmission | None = None) -> bool:
        """Whether a copy's own Set has a report, and no report names the copy.

        The reports on the `later` copy are the ones being judged, so they are left aside. A list
        that says "Processing" turns nothing down.
        """
        if copy.sha256 in self._accepted or self._others_that_name(copy, later):
            return False
        if copy in self.statuses and not self.is_refused_by_a_list(copy):
            return False
        return any(
            self.set_of(report) == copy.edition.key
            and not order.went_again_after(copy.edition, copy.name, report.received)
            for report in self._reports
        )

    def is_plainly_about(self, report: MatchedReport, edition: Edition) -> bool:
        """Whether a report is on one Set alone, and can't be one on the whole job.

        All that it names must be in that Set, and no report on another Set may name any of it. A
        report on the whole job might be accepting the first copy late.
        """
        question = report, edition.key
        if question not in self._is_plain:
            named = (copy for one in report.acknowledgements for copy in one.copies)
            is_named_elsewhere = any(
                other is not report and self.set_of(other) != edition.key
                for copy in named
                for other in self._naming[copy]
            )
            holds_it_all = edition.key in report.editions_with_all_it_names()
            self._is_plain[question] = holds_it_all and not is_named_elsewhere
        return self._is_plain[question]

    def set_of(self, report: MatchedReport) -> str | None:
        """Return the key of the Set that a report was given to, or the only one that it fits."""
        return self._sets[report]

    @cached_property
    def _sets(self) -> dict[MatchedReport, str | None]:
        found: dict[MatchedReport, str | None] = {}
        for report in self._reports:
            fitting = {report.given_to.key} if report.given_to else None
            fitting = fitting or report.editions_with_all_it_names()
            found[report] = fitting.pop() if len(fitting) == 1 else None
        return found

    def reports_that_name(self, copy: Copy) -> list[MatchedReport]:
        """Return the reports that acknowledge a copy's identifier or name."""
        return self._naming.get(copy, [])

    def _others_that_name(self, copy: Copy, later: Resubmission | None) -> list[MatchedReport]:
        """Return the reports that acknowledge a copy, but for those on the `later` one.

        They are told apart by their bytes, since a report on a whole job may be given to each Set.
        """
        naming = self.reports_that_name(copy)
        on_later = {r.received.digest for r in naming if later and later.is_subject_of(r)}
        return [report for report in naming if report.received.digest not in on_later]

    @cached_property
    def _naming(self) -> dict[Copy, list[MatchedReport]]:
        found: dict[Copy, list[MatchedReport]] = {}
        for report in self._reports:
            for acknowledgement in report.acknowledgements:
                for copy in acknowledgement.copies:
                    found.setdefault(copy, []).append(report)
        return found
