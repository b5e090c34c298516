"""PROV's side of a random history: what arrives, which bytes it takes, and what it reports.

It uses nothing of mediaprep. Every report is true by the archive's own lights: it acknowledges a
name or an identifier only if it holds some VEO that has it.
"""

import datetime
from collections import Counter
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

from veo_factory import DECLARATION, V2_NAMESPACES, Metadata, tag

JOB = "TR 2026/0001"


class Intake(Enum):
    """What an archive does with a second copy."""

    BY_NAME = "ignores a file name that it has accepted, as TrackTransfer does"
    BY_IDENTIFIER = "drops an identifier that it holds"
    EVERY_COPY = "takes second copies"


class Outcome(Enum):
    """What became of one VEO that arrived."""

    PENDING = "pending"  # it is sound, and the archivist has yet to look at it
    TAKEN = "taken"
    IGNORED = "ignored"  # as a second copy
    STALLED = "stalled"  # it is refused, though a list says "Processing" for ever
    ABANDONED = "abandoned"
    NOT_A_RECORD = "not a record"


ACCEPTED = "FINALISED (Custody Accepted)"
PROCESSING = "Processing"
STATUSES = {
    Outcome.PENDING: PROCESSING,
    Outcome.TAKEN: ACCEPTED,
    Outcome.IGNORED: "FINALISED (Abandoned)",
    Outcome.STALLED: PROCESSING,
    Outcome.ABANDONED: "FINALISED (Abandoned)",
    Outcome.NOT_A_RECORD: "Not a record",
}


@dataclass(eq=False)
class Delivery:
    """What reached the archivist of one sending."""

    edition: object  # the agency's, for the judge. The archive never looks at it
    veos: dict  # exports by name
    outcomes: dict  # by name

    def names(self, *outcomes):
        """Return the names of the VEOs that have one of these outcomes."""
        return [name for name, outcome in self.outcomes.items() if outcome in outcomes]


@dataclass(eq=False)
class Report:
    """An XML custody report, which has `records`, or a list, which has `statuses`."""

    path: Path
    delivery: Delivery  # the one that it answers
    is_on_whole_job: bool
    records: list = field(default_factory=list)
    statuses: dict = field(default_factory=dict)  # by name

    def acknowledges(self, name, export):
        """Say whether it accepts this VEO's name or identifier, whichever bytes it means."""
        return export.record in self.records or self.statuses.get(name) == ACCEPTED

    def omits(self, name, export):
        """Say whether it reads as turning this VEO down."""
        return not self.acknowledges(name, export) and self.statuses.get(name) != PROCESSING


class Archive:
    def __init__(self, folder, intake, writes_alike, story):
        """With `writes_alike`, two reports that say the same are the same to the byte."""
        self.folder = folder
        self.intake = intake
        self.writes_alike = writes_alike
        self.story = story
        self.deliveries = []
        self.reports = []
        self.not_records = set()

    # What it holds

    def taken(self):
        """Yield the delivery, name and export of each VEO of which it has taken custody."""
        for delivery in self.deliveries:
            for name in delivery.names(Outcome.TAKEN):
                yield delivery, name, delivery.veos[name]

    @property
    def held(self):
        return {export for _, _, export in self.taken()}

    def _taken_as(self, name):
        return [export for _, its_name, export in self.taken() if its_name == name]

    def would_ignore(self, name, export):
        """Say whether it would take this VEO for a second copy, and drop it."""
        if self.intake is Intake.BY_NAME:
            return bool(self._taken_as(name))
        if self.intake is Intake.BY_IDENTIFIER:
            return any(held.record == export.record for held in self.held)
        return False

    def has_refused(self, export):
        return any(
            delivery.veos[name] == export
            for delivery in self.deliveries
            for name in delivery.names(Outcome.STALLED, Outcome.ABANDONED)
        )

    # What it does

    def receive(self, edition, veos, refusals):
        """Take in a delivery. `refusals` has the outcome of each VEO that it refuses, by name."""
        outcomes = {}
        for name, export in veos.items():
            outcome = refusals.get(name, Outcome.PENDING)
            if export in self.not_records:
                outcome = Outcome.NOT_A_RECORD
            elif outcome is Outcome.NOT_A_RECORD and self._has_seen(export):
                outcome = Outcome.ABANDONED  # it does not change its mind about what is a record
            elif outcome is Outcome.PENDING and export.is_broken:
                outcome = Outcome.ABANDONED
            outcomes[name] = outcome

        delivery = Delivery(edition, veos, outcomes)
        self.deliveries.append(delivery)
        self.not_records |= {veos[name] for name in delivery.names(Outcome.NOT_A_RECORD)}
        refused = {n: o.value for n, o in outcomes.items() if o is not Outcome.PENDING}
        self.story.append(f"  PROV gets {veos}" + (f", and refuses {refused}" if refused else ""))
        return delivery

    def _has_seen(self, export):
        return any(export in delivery.veos.values() for delivery in self.deliveries)

    def examine(self, delivery, names):
        """Take or ignore each of these VEOs that is still pending."""
        for name in delivery.names(Outcome.PENDING):
            if name in names:
                export = delivery.veos[name]
                is_second = self.would_ignore(name, export)
                delivery.outcomes[name] = Outcome.IGNORED if is_second else Outcome.TAKEN
                self.story.append(f"  PROV {'ignores' if is_second else 'takes'} {name} = {export}")

    def holds(self, export):
        """Answer the question "do you hold these bytes?" for good, by examining any that wait."""
        for delivery in self.deliveries:
            self.examine(delivery, [n for n, each in delivery.veos.items() if each == export])
        return export in self.held

    # What it says

    def report(self, delivery, *, as_list=False, on_whole_job=False, only=None):
        """Write a report on one delivery, or on the job so far.

        `only` limits an XML report on one delivery to those names. An XML report must acknowledge
        something, so a list stands in for one that would be empty.
        """
        if on_whole_job:
            records = [export.record for export in self.held]
            statuses = self._statuses_of_job()
        else:
            records = self._records_of(delivery, only or delivery.veos)
            statuses = self._statuses_of(delivery)

        number = len(self.reports) + 1
        if as_list or not records:
            path = self.folder / f"report{number}.csv"
            report = Report(path, delivery, on_whole_job, statuses=statuses)
            text = _list(statuses)
        else:
            path = self.folder / f"report{number}.xml"
            report = Report(path, delivery, on_whole_job, records=sorted(records))
            text = _acceptance(report.records)
        padding = "" if self.writes_alike else "\n" * number
        path.write_bytes((text + padding).encode())

        subject = "the whole job" if on_whole_job else delivery.edition
        self.story.append(f"  PROV writes {path.name} on {subject}: {report.records or statuses}")
        self.reports.append(report)
        return report

    def _records_of(self, delivery, names):
        """Return the identifiers to acknowledge: one for each VEO taken, and any held already."""
        taken = [delivery.veos[n].record for n in delivery.names(Outcome.TAKEN) if n in names]
        times = Counter(taken)
        for name in delivery.names(Outcome.IGNORED):
            record = delivery.veos[name].record
            first_copies = self._taken_as(name) if self.intake is Intake.BY_NAME else self.held
            if name in names and any(first.record == record for first in first_copies):
                times[record] = max(times[record], 1)
        return list(times.elements())

    def _statuses_of(self, delivery):
        """Return a list's rows. The tracker calls a name accepted, whatever came under it since."""
        statuses = {}
        for name, outcome in delivery.outcomes.items():
            goes_by_name = self.intake is Intake.BY_NAME or outcome is Outcome.IGNORED
            is_accepted = goes_by_name and self._taken_as(name)
            statuses[name] = ACCEPTED if is_accepted else STATUSES[outcome]
        return statuses

    def _statuses_of_job(self):
        """Return a row for each name: accepted if any copy was, or else as its last copy is."""
        statuses = {}
        for delivery in self.deliveries:
            statuses |= self._statuses_of(delivery)
        return statuses | {name: ACCEPTED for _, name, _ in self.taken()}


def _list(statuses):
    rows = [f"{name},{status}\n" for name, status in sorted(statuses.items())]
    return "Item,Status\n" + "".join(rows)


def _acceptance(records):
    def acknowledgement(record):
        parts = {"Agency": "2876", "Series": "13181", "File": Metadata.file, "VERSRecord": record}
        inner = (tag(f"vers:{n}Identifier", tag("vers:Text", text)) for n, text in parts.items())
        yours = tag("vers:YourReference", tag("vers:VEOIdentifier", *inner))
        return tag("vers:Acknowledgement", yours)

    return DECLARATION + tag(
        "vers:AcceptanceMessage",
        tag("vers:Version", "1.0"),
        tag("vers:TransferReference", JOB),
        tag("vers:AcceptanceDate", str(datetime.date.today())),
        *map(acknowledgement, records),
        attributes=V2_NAMESPACES,
    )
