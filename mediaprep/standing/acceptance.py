"""Which bytes did PROV accept? A report names identifiers, and editions may differ under one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from math import inf
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import dates, limits, names
from mediaprep.base.findings import Finding, collecting, has_errors
from mediaprep.custody_report import prov_list as listing
from mediaprep.custody_report import reading as reports
from mediaprep.custody_report.message import Key
from mediaprep.standing.facts import Edition, Facts, Received
from mediaprep.standing.matching import Index
from mediaprep.veo.model import Identifier

# Scripts get their result in spite of these, but the register clears nothing.
NOT_SENT = "nothing is recorded as sent before the report came"
UNPROVED = "the upload took files that were in the inbox for these by their sizes alone"
FILED = "an earlier mediaprep may have guessed which Set the report is for"

Held = tuple[tuple[Edition, tuple[str, ...]], ...]  # the editions that a key names VEOs of


class Accepted(NamedTuple):
    received: Received
    edition: Edition
    name: str
    theirs: Identifier | None  # PROV's own identifier, where it changed ours
    caveat: str


class Acceptance:
    """All that the reports show. Whatever is kept by folder concerns the build there."""

    def __init__(self, facts: Facts) -> None:
        self.bytes: dict[str, Accepted] = {}  # by checksum
        self.if_sound: dict[Path, dict[str, Accepted]] = defaultdict(dict)  # by a doubted report
        self.not_records: set[str] = set()
        self.reasons: dict[tuple[Edition, str], Finding] = {}  # why a VEO is not accepted
        self.reports: dict[Path, dict[Received, set[Edition]]] = defaultdict(dict)  # and for which
        self.findings: dict[Path | None, list[Finding]] = defaultdict(list)
        self.unmatched: dict[Key, None] = {}
        self.choices: dict[Received, list[Edition]] = {}  # what a doubted report might be for
        self.overruled: dict[Edition, Received] = {}  # given there, but it counts for another
        self._facts, self._index = facts, cache(Index)
        self._gaps = [folder for folder in facts.folders if folder.has_gap]
        self._refused: set[tuple[Edition, str]] = set()
        acknowledged: list[tuple[Received, Held, Identifier | None, str]] = []
        for received in facts.reports:
            with collecting(self.findings[received.folder]):
                acknowledged += ((received, *each) for each in self._read(received))
        # A later list may accept what an earlier had in progress, but not what one has refused.
        for received, held, theirs, caveat in acknowledged:
            if not any((edition, n) in self._refused for edition, group in held for n in group):
                self._accept(received, held, theirs, caveat)

    def _read(self, received: Received) -> list[tuple[Held, Identifier | None, str]]:
        report, path, home = received.report, received.path, received.home
        if not (editions := self._candidates(received)):
            return []  # it came with a build that has been discarded, before any other was made
        home = home if home in editions else None
        basis = home or editions[0]
        doubts = [*report.findings]
        if not received.confirmed:
            doubts += reports.doubts(report, path, basis.transfer, basis.built)
        held = {key: self._held(key, editions) for key in (*report.acknowledged, *report.refused)}
        disputed = {each for each in held.values() if len(each) > 1 and _differ(each)}
        chosen, why = self._choose(received, editions, held.values()) if disputed else (None, "")
        rivals = [
            e for e in editions if any(e is holder for each in disputed for holder, _ in each)
        ]
        if not received.is_given and set(received.among) - {e.id for e in self._facts.editions}:
            chosen, why = None, "it might be for a build that is no longer beside this one"
        for gap in () if received.confirmed else self._gaps:
            if any(edition.job == basis.job for edition in gap.editions):
                chosen, why = None, f"it might be for an earlier build in {gap.path}, now unknown"
        if why:
            doubts.append(Finding("report-doubtful", _might_be(why, rivals), path))
        is_doubted = has_errors(doubts) or any(f.code == "report-doubtful" for f in doubts)
        if (is_doubted or disputed) and self._is_overruled(received):
            self.overruled |= {home: received} if home and received.is_given else {}
            return []

        def for_whom(each: Held) -> Held:
            if each in disputed:
                return tuple(pair for pair in each if pair[0] is chosen)
            return tuple(pair for pair in each if pair[0] is home) or each

        times: Counter[Held] = Counter()
        theirs: dict[Held, Identifier] = {}
        strangers: list[str] = []
        for key, repeats in report.acknowledged.items():
            times[held[key]] += repeats
            if key in report.prov_identifiers:
                theirs[held[key]] = report.prov_identifiers[key]
            if not held[key] and key not in self.unmatched:
                self.unmatched[key] = None
                strangers.append(str(key))
        if rest := strangers[limits.FAULTS :]:
            strangers[limits.FAULTS :] = [names.some(rest)]
        for stranger in strangers:
            unmatched = Finding("acknowledgement-unmatched", stranger, path)
            self.findings[received.folder].append(unmatched)
        for key, status in report.refused.items():
            whose = for_whom(held[key])
            self._refuse(whose or held[key], status, bool(whose and received.confirmed))
        counted = [
            (
                whose,
                theirs.get(each),
                _caveat(received, whose if each in disputed else each, each in disputed),
            )
            for each, repeats in times.items()
            if (whose := for_whom(each)) and self._covers(whose, repeats)
        ]
        concerned = {e for each in held.values() for e, _ in for_whom(each)}
        concerned = concerned | {home} if home else concerned or {basis}
        for edition in (*concerned, *(rivals if why else ())):
            self.reports[edition.folder].setdefault(received, set()).update(concerned & {edition})
            self.findings[edition.folder] += doubts
        if is_doubted:
            self.choices[received] = rivals if why and rivals else [chosen or basis]
        return counted

    def _candidates(self, received: Received) -> list[Edition]:
        """Every edition that isn't discarded and was made before the report; the earliest first."""
        report, home, every = received.report, received.home, self._facts.editions
        if home:
            ours = [edition for edition in every if edition.job == home.job]
        else:
            ours = [e for e in every if e.transfer and not reports.is_foreign(report, e.transfer)]
        # Discarding an edition that went must not hand its report to another.
        stands = home and (not home.is_discarded or _was_sent(home, received))
        live = [e for e in ours or every if not e.is_discarded or (e is home and stands)]
        timely = [
            e
            for e in live
            if e is home
            or (dates.instant(e.built) <= received.time and not reports.predates(report, e.built))
        ]
        return timely if timely or home else live

    def _held(self, key: Key, editions: Sequence[Edition]) -> Held:
        return tuple([(e, group) for e in editions if (group := self._index(e).named(key))])

    def _choose(
        self, received: Received, editions: Sequence[Edition], held: Iterable[Held]
    ) -> tuple[Edition | None, str]:
        """The one edition that a report counts for where they differ, or why there is none."""
        fitting = set(editions).intersection(*({e for e, _ in each} for each in held))
        chosen = received.home if received.is_given and received.home in editions else None
        if chosen and received.confirmed:
            return chosen, ""
        if chosen and self._elsewhere(received):
            return None, "it was given to more than one Set"
        if not chosen and len({edition.id for edition in fitting}) != 1:
            return None, "nobody has said which Set it is for"
        chosen = chosen or min(fitting, key=lambda edition: edition.sent)
        if chosen.is_discarded:
            return None, f"it was given to {chosen}, which went but is marked as discarded"
        if not _was_sent(chosen, received):
            return None, f"{chosen} is not recorded as sent before it came"
        others = (e for e in editions if e.folder == chosen.folder and e is not chosen)
        if any(other.sent < inf for other in others):
            return None, f"{chosen.folder} was rebuilt after it was sent"
        return chosen, ""

    def _elsewhere(self, received: Received) -> list[Received]:
        """The very same report, as it was given to other editions."""
        return [
            other
            for other in self._facts.reports
            if other.digest == received.digest and other.is_given and other.home
            if not (received.is_given and received.home and received.home.id == other.home.id)
        ]

    def _is_overruled(self, received: Received) -> bool:
        """A report counts for one edition only, and a later, firmer word stands.

        Two Sets' reports can be the same to the byte, so an earlier word only raises doubt.
        """
        others = self._elsewhere(received)
        if not received.is_given:
            return any(other.last_given >= received.last_given for other in others)
        return any(o.confirmed > (received.confirmed or received.last_given) for o in others)

    def _covers(self, held: Held, repeats: int) -> bool:
        """Counts are per report: the same acknowledgement in two reports is still one."""
        for edition, group in held:
            if repeats < len(group):
                message = f"{names.some(group)} share an identifier"
                message += f", and only {repeats} of them was acknowledged"
                for name in group:
                    finding = Finding("acknowledgement-ambiguous", message, name)
                    self.reasons[edition, name] = finding
        return all(repeats >= len(group) for _, group in held)

    def _refuse(self, held: Held, status: str, is_confirmed: bool) -> None:
        for edition, name in ((edition, name) for edition, group in held for name in group):
            if (edition, name) not in self._refused:
                message = f"PROV has not accepted it: its list says '{status}'"
                self.reasons[edition, name] = Finding("veo-outstanding", message, name)
            if listing.is_final(status):
                self._refused.add((edition, name))
            if is_confirmed and listing.is_no_record(status):
                self.not_records.add(edition.checksums[name])

    def _accept(
        self, received: Received, held: Held, theirs: Identifier | None, caveat: str
    ) -> None:
        for edition, group in held:
            known = self.if_sound[edition.folder] if received in self.choices else self.bytes
            for name in group:
                before = known.get(digest := edition.checksums[name])
                if not before or (before.caveat and not caveat):
                    known[digest] = Accepted(received, edition, name, theirs, caveat)
                elif theirs:
                    known[digest] = before._replace(theirs=theirs)


def _differ(held: Held) -> bool:
    return len({frozenset(e.checksums[name] for name in group) for e, group in held}) > 1


def _was_sent(edition: Edition, received: Received) -> bool:
    """A report that came before the first piece was written can't be about that piece."""
    return edition.sent < inf and edition.sent <= received.time


def _caveat(received: Received, held: Held, is_disputed: bool) -> str:
    sent = [edition for edition, _ in held if _was_sent(edition, received)]
    if all(edition.is_unproved for edition in sent):
        return UNPROVED if sent else NOT_SENT
    return FILED if is_disputed and received.is_filed else ""


def _might_be(why: str, rivals: Sequence[Edition]) -> str:
    if not rivals:
        return why
    sets = " or ".join(map(str, rivals))
    return f"{why}. It might be for {sets}, which hold different bytes under one identifier"
