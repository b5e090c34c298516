"""Steps 1 and 2 of the custody rule: is a report for this job, and which copies does it name?

docs/custody.md states the rule under the same numbers. `acceptance.py` goes on from here.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from mediaprep.base import dates, limits, names
from mediaprep.base.findings import Finding, has_errors
from mediaprep.custody_report.message import Key, Report
from mediaprep.standing import order
from mediaprep.standing.facts import Copy, Edition, Facts, Received
from mediaprep.standing.matching import Matcher
from mediaprep.transfer import Transfer, jobs_named
from mediaprep.veo.model import Identifier


class Acknowledgement(NamedTuple):
    """One identifier or file name that a report accepts, and every copy that it could mean."""

    copies: tuple[Copy, ...]
    times: int  # how often the report has it
    theirs: Identifier | None  # PROV's own identifier, where it changed ours


class OtherStatus(NamedTuple):
    """A row of a list that does not say "Custody Accepted"."""

    copies: tuple[Copy, ...]
    status: str


@dataclass(eq=False)
class MatchedReport:
    """A report, set against the editions that it can be about."""

    received: Received
    editions: Sequence[Edition]
    findings: list[Finding] = field(default_factory=list)
    acknowledgements: list[Acknowledgement] = field(default_factory=list)
    other_statuses: list[OtherStatus] = field(default_factory=list)
    unmatched: list[Key] = field(default_factory=list)  # acknowledged, and in none of them

    @property
    def given_to(self) -> Edition | None:
        """The edition whose Set a person said that it is for."""
        home = self.received.home
        return home if self.received.is_given and home and not home.is_discarded else None

    @cached_property
    def is_doubted(self) -> bool:
        """Whether it is damaged, or nothing shows that it is for this job."""
        return has_errors(self.findings) or any(f.code == "report-doubtful" for f in self.findings)

    def editions_with_all_it_names(self) -> set[str]:
        """Return the keys of the editions that hold every VEO that it mentions."""
        if self.unmatched:
            return set()
        keys = {edition.key for edition in self.editions}
        for copies in self._copies_of_each_row():
            keys &= {copy.edition.key for copy in copies}
        return keys

    def _copies_of_each_row(self) -> Iterator[tuple[Copy, ...]]:
        yield from (one.copies for one in self.acknowledgements)
        yield from (one.copies for one in self.other_statuses)


def match(received: Received, facts: Facts, matcher: Matcher) -> MatchedReport:
    """Take one report through steps 1 and 2."""
    matched = MatchedReport(received, editions_it_can_be_about(received, facts))
    if not matched.editions:
        return matched  # it came with a build that was discarded before any other was made

    matched.findings += received.report.findings
    if not received.is_confirmed:
        matched.findings += doubts_about_the_job(received, received.home or matched.editions[0])
    if not any(finding.code == "report-foreign" for finding in matched.findings):
        list_the_copies(matched, matcher)
    return matched


# Step 1. Is the report for this job?


def doubts_about_the_job(received: Received, edition: Edition) -> list[Finding]:
    """Return what stands against taking a report to be for an edition's job.

    Identifiers and names recur between jobs, so a report must show that it is for this one.
    """
    report, transfer = received.report, edition.transfer
    doubts = []
    if report.is_list:
        doubts.append("it is a list of file names, which names no job")
    elif not transfer:
        doubts.append("the Set's job, agency and series are unknown; give --manifest or --config")
    elif transfer.job not in jobs_named(report.reference, transfer.job[:2]):
        message = f"its reference is '{report.reference}', and the job is {transfer.job}"
        if names_another_job(report, transfer):
            return [Finding("report-foreign", message, received.path)]
        doubts.append(message)

    if is_dated_before(report, edition):
        made = edition.built[:10]
        doubts.append(f"it is dated {report.date}, before the manifest was made on {made}")
    return [Finding("report-doubtful", doubt, received.path) for doubt in doubts]


def names_another_job(report: Report, transfer: Transfer) -> bool:
    """Whether a report's reference has a job number in it, and not this transfer's."""
    named = jobs_named(report.reference, transfer.job[:2])
    return bool(named) and transfer.job not in named


def is_dated_before(report: Report, edition: Edition) -> bool:
    """Whether a report's own date is before an edition's. One day may be only a time zone."""
    with suppress(ValueError):
        made = dates.parse_day(edition.built[:10])
        return bool(report.date and (made - report.date).days > 1)
    return False


# Step 2. List the copies


def editions_it_can_be_about(received: Received, facts: Facts) -> list[Edition]:
    """Return the job's editions, but for those discarded or made after the report was kept."""
    if home := received.home:
        of_the_job = [edition for edition in facts.editions if edition.job == home.job]
    else:
        of_the_job = [
            edition
            for edition in facts.editions
            if not (edition.transfer and names_another_job(received.report, edition.transfer))
        ]

    found = []
    for edition in of_the_job or facts.editions:
        # Discarding an edition that went must not hand its own report to another.
        has_this_report = edition is home and order.may_have_gone_before(edition, received)
        if edition.is_discarded and not has_this_report:
            continue
        if not order.surely_built_after(edition, received):
            found.append(edition)
    return found


def list_the_copies(matched: MatchedReport, matcher: Matcher) -> None:
    """Find, for each row of a report, the copies that have its identifier or its file name."""
    report = matched.received.report
    times: Counter[tuple[Copy, ...]] = Counter()  # two spellings may name the same VEO
    theirs: dict[tuple[Copy, ...], Identifier] = {}
    for key, repeats in report.acknowledged.items():
        copies = matcher.copies(key, matched.editions)
        if not copies:
            matched.unmatched.append(key)
            continue
        times[copies] += repeats
        if key in report.prov_identifiers:
            theirs[copies] = report.prov_identifiers[key]

    for copies, repeats in times.items():
        matched.acknowledgements.append(Acknowledgement(copies, repeats, theirs.get(copies)))
    for name, status in report.refused.items():
        matched.other_statuses.append(OtherStatus(matcher.copies(name, matched.editions), status))
    matched.findings += _unmatched_findings(matched)


def _unmatched_findings(matched: MatchedReport) -> list[Finding]:
    strangers = [str(key) for key in matched.unmatched]
    if rest := strangers[limits.FAULTS :]:
        strangers[limits.FAULTS :] = [names.some(rest)]
    path = matched.received.path
    return [Finding("acknowledgement-unmatched", stranger, path) for stranger in strangers]
