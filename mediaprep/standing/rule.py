"""The rule: may this file be destroyed, and is anything still owed? It does no I/O.

docs/custody.md states it for records managers. Every command and page calls `decide`.
"""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import dates, names
from mediaprep.base.findings import Finding, has_errors
from mediaprep.base.wording import count
from mediaprep.standing.acceptance import Acceptance, Accepted
from mediaprep.standing.facts import Claim, Facts, File, Folder, Listing

DOUBTS = ("report-doubtful", "build-unreadable", "bytes-unknown")


@dataclass
class Account:
    """What one build owes. Each VEO is in one of the first five, by name."""

    folder: Folder
    findings: list[Finding]
    accepted: dict[str, Accepted] = field(default_factory=dict)
    settled: dict[str, Path] = field(default_factory=dict)  # by an accepted VEO of that build
    withdrawn: list[str] = field(default_factory=list)
    outstanding: dict[str, Finding] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)  # and still owed
    carried: dict[str, Path] = field(default_factory=dict)  # owed, and in that later build
    not_found: list[str] = field(default_factory=list)  # nor marked destroyed
    destroyed: list[str] = field(default_factory=list)
    files: dict[str, File] = field(default_factory=dict)  # what stands for each VEO now

    @cached_property
    def paths(self) -> dict[str, str]:
        """Where each VEO is now, or else where it was."""
        built = {claim.key: claim.path for claim in self.folder.claims}
        return built | {name: file.source.path for name, file in self.files.items()}

    @property
    def in_doubt(self) -> bool:
        return has_errors(self.findings) or any(f.code in DOUBTS for f in self.findings)


class Ruling(NamedTuple):
    """The answer for one file."""

    file: File
    claim: Claim | None  # the VEO that it is, or stands in place of
    accepted: Accepted | None  # of its very bytes, and beyond doubt
    why: str


class Verdict(NamedTuple):
    accounts: list[Account]  # of the builds that were named
    rulings: list[Ruling]
    unsent: list[File]  # in the Set's folder, and in no build
    acceptance: Acceptance
    findings: list[Finding]  # all but why each VEO is outstanding
    in_doubt: bool


def decide(facts: Facts, listing: Listing) -> Verdict:
    case = _Case(facts, listing)
    accounts = list(map(case.account, facts.named))
    general = [*facts.findings, *case.acceptance.findings[None]]
    in_doubt = has_errors(general) or any(account.in_doubt for account in accounts)
    adopted = {file for account in accounts if listing.others for file in account.files.values()}
    files = (f for f in case.files if f.source.path not in listing.others or f in adopted)
    rulings = [case.ruling(file, in_doubt) for file in files]
    unsent = [ruling.file for ruling in rulings if case.is_unsent(ruling.file)]
    findings = [*general, *listing.findings]
    for account in accounts:
        findings += account.findings
        if lost := account.not_found:
            message = f"not found, and so not compared: {count(len(lost), 'VEO')}"
            where = str(account.folder.path)
            findings.append(Finding("veo-not-found", f"{message} ({names.some(lost)})", where))
    findings += (Finding("veo-unsent", "no build holds it", file.source.path) for file in unsent)
    findings = list(dict.fromkeys(findings))
    return Verdict(accounts, rulings, unsent, case.acceptance, findings, in_doubt)


def unanswered(name: str) -> Finding:
    return Finding("veo-outstanding", "PROV has not accepted it", name)


class _Case:
    def __init__(self, facts: Facts, listing: Listing) -> None:
        self.acceptance = Acceptance(facts)
        self.files = list({file.source.path: file for file in listing.files.values()}.values())
        self._facts, self._at = facts, listing.files
        self._claims = [claim for folder in facts.folders for claim in folder.claims]
        self._built = {c.sha256: c for c in self._claims if c.sha256}
        self._holding = {file.sha256: file for file in self.files if file.sha256}
        self._stands_for: dict[str, Claim] = {  # by each file's path
            self._at[c.path].source.path: c for c in self._claims if c.path in self._at
        }
        # Unless the user has said that the Set is here, a file is no other VEO than its own.
        self._taken = set() if listing.has_moved else set(self._stands_for)
        self._called: dict[str, list[File]] = {}
        for file in self.files:
            self._called.setdefault(names.key(file.source.name), []).append(file)
        self._owed: set[str] = set()  # the paths of the files that some account waits on
        events = [event for folder in facts.folders for event in folder.events]
        events.sort(key=lambda event: dates.instant(event.time))
        self._withdrawals = {
            path: dates.instant(e.time) for e in events if e.what == "withdrawn" for path in e.paths
        }
        self._destructions = [
            (e, set(e.paths), set(e.present)) for e in events if e.what == "destroyed"
        ]

    def ruling(self, file: File, in_doubt: bool) -> Ruling:
        """May this file be destroyed? Only if its bytes are accepted bytes."""
        built = self._built.get(file.sha256 or "")
        claim = built or self._stands_for.get(file.source.path)
        if in_doubt:
            return Ruling(file, claim, None, "In doubt")
        if accepted := self.acceptance.bytes.get(file.sha256 or ""):
            caveat = f", but {accepted.caveat}" if accepted.caveat else ""
            return Ruling(file, claim, accepted, f"Accepted by PROV{caveat}")
        if self._is_withdrawn(claim) if claim else file.source.path in self._withdrawals:
            why = "Withdrawn, so PROV does not hold it"
        elif not claim:
            why = "In the Set's folder, but never sent"
        elif claim.is_left_out:
            why = "Left out, so this file was never sent"
        elif not self.acceptance.reports[claim.edition.folder]:
            why = "No custody report yet"
        elif built:
            why = "Not accepted by PROV"
        else:
            why = "It cannot be read" if file.sha256 is None else "Changed since it was sent"
        return Ruling(file, claim, None, why)

    def is_unsent(self, file: File) -> bool:
        path, digest = file.source.path, file.sha256
        if path in self._owed or digest in self._built or digest in self.acceptance.bytes:
            return False
        claim = self._stands_for.get(path)
        is_unread_claim = claim and (digest is None or claim.sha256 is None)
        return not (is_unread_claim or path in self._withdrawals)

    def account(self, folder: Folder) -> Account:
        """Is anything still owed? A VEO is closed when accepted, withdrawn or succeeded."""
        general = [finding for finding in self._facts.findings if finding.code in DOUBTS]
        account = Account(
            folder, [*general, *folder.findings, *self.acceptance.findings[folder.path]]
        )
        accepted: Mapping[str, Accepted] = self.acceptance.bytes
        if doubted := self.acceptance.if_sound[folder.path]:
            accepted = ChainMap(self.acceptance.bytes, doubted)
        for claim in sorted(folder.claims, key=lambda claim: names.natural(claim.name)):
            name, file = claim.key, self._file_of(claim)
            file = None if file and self._is_newcomer(file, claim) else file
            if file:
                account.files[name] = file
                self._stands_for.setdefault(file.source.path, claim)
            is_accepted = claim.sha256 in accepted and not claim.is_left_out
            is_missed = not file
            if is_accepted and (not file or file.sha256 in accepted):
                account.accepted[name] = accepted[claim.sha256 or ""]
            elif self._is_withdrawn(claim):
                account.withdrawn.append(name)
                is_missed = False
            elif not is_accepted and (successor := self._successor(claim, file)):
                account.settled[name] = successor
                is_missed = not self.files  # the whole Set may be elsewhere, with these bytes
            else:
                self._owe(account, claim, file, is_accepted)
            if is_missed:
                is_closed = name in account.accepted or name in account.settled
                is_gone = is_closed and self._is_destroyed(claim, account.accepted.get(name))
                (account.destroyed if is_gone else account.not_found).append(name)
        return account

    def _owe(self, account: Account, claim: Claim, file: File | None, is_accepted: bool) -> None:
        name = claim.key
        if claim.is_left_out:
            account.left_out.append(name)
        elif is_accepted and file:
            how = "cannot be read" if file.sha256 is None else "has changed since it was sent"
            account.outstanding[name] = Finding("veo-replaced", f"{file.source.path} {how}", name)
        else:
            why = self.acceptance.reasons.get((claim.edition, name))
            account.outstanding[name] = why or unanswered(name)
        if file:
            self._owed.add(file.source.path)
        marks = (file.sha256, file.source.path) if file else (claim.sha256, claim.path)
        for later in filter(None, (self._waiting.get(mark) for mark in marks)):
            if dates.instant(later.edition.built) > dates.instant(claim.edition.built):
                account.carried.setdefault(name, later.edition.folder)

    def _file_of(self, claim: Claim) -> File | None:
        """The file at its path; or else one with its name, or its bytes. This clears nothing."""
        own, accepted = self._holding.get(claim.sha256 or ""), self.acceptance.bytes
        if not (file := self._at.get(claim.path)):
            namesakes = self._called.get(names.key(claim.name), [])
            free = [file for file in namesakes if file.source.path not in self._taken]
            file = next((f for f in namesakes if f.sha256 == claim.sha256), next(iter(free), None))
        if claim.sha256 not in accepted:  # what is owed is its own bytes, wherever they are
            return own if own and (not file or file.sha256 in accepted) else file
        is_renamed = not file and own and own.source.path not in self._taken and not namesakes
        return own if is_renamed else file

    def _is_withdrawn(self, claim: Claim) -> bool:
        """One that is built again afterwards is owed again."""
        time = self._withdrawals.get(claim.path)
        is_marked = time is not None and time >= dates.instant(claim.edition.built)
        return is_marked or claim.sha256 in self.acceptance.not_records

    def _is_newcomer(self, file: File, claim: Claim) -> bool:
        """Other bytes in the place of an accepted VEO that was seen to have been destroyed."""
        accepted = self.acceptance.bytes.get(claim.sha256 or "") if self._destructions else None
        is_other = accepted and file.sha256 not in (None, claim.sha256)
        return bool(is_other) and self._is_destroyed(claim, accepted, was_gone=True)

    def _is_destroyed(
        self, claim: Claim, accepted: Accepted | None, was_gone: bool = False
    ) -> bool:
        """Said of a whole build, it covers what was accepted by then, in any edition."""
        since = accepted.received.time if accepted and accepted.received.time < inf else -inf
        editions = self._editions_with.get(claim.path, ()) if self._destructions else ()
        return any(
            claim.path in paths
            if paths
            else event.edition in editions and since <= dates.instant(event.time)
            for event, paths, present in self._destructions
            if not (was_gone and claim.path in present)
        )

    def _successor(self, claim: Claim, file: File | None) -> Path | None:
        """Where a VEO with its path or identifier was accepted, if its own bytes have left."""
        accepted = self.acceptance.bytes
        if now := accepted.get((file and file.sha256) or ""):
            is_gone = now.edition.job == claim.edition.job and claim.sha256 not in self._holding
            return now.edition.folder if is_gone or claim.sha256 in accepted else None
        if claim.sha256 in self._holding or (file and None in (file.sha256, claim.sha256)):
            return None
        return next(filter(None, map(self._successors.get, _marks(claim))), None)

    @cached_property
    def _successors(self) -> dict[object, Path]:
        return {
            mark: accepted.edition.folder
            for claim in self._claims
            if not claim.is_left_out and (accepted := self.acceptance.bytes.get(claim.sha256 or ""))
            for mark in _marks(claim)
        }

    @cached_property
    def _waiting(self) -> dict[str | None, Claim]:
        """The latest VEO with each checksum or path, where PROV may yet accept it."""
        return {
            mark: claim
            for claim in (self._claims if len(self._facts.editions) > 1 else ())
            if not (claim.is_left_out or claim.sha256 in self.acceptance.bytes)
            if not (self._is_withdrawn(claim) or self._successor(claim, self._file_of(claim)))
            for mark in (claim.sha256, claim.path)
        }

    @cached_property
    def _editions_with(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for claim in self._claims:
            found.setdefault(claim.path, set()).add(claim.edition.id)
        return found


def _marks(claim: Claim) -> Iterator[object]:
    """Its path and its identifier. Both recur between jobs."""
    yield claim.edition.job, claim.path
    if claim.identifier and (ours := claim.edition.transfer):
        agency, series, files, record = claim.identifier.canonical()
        yield ours.job, agency or str(ours.agency), series or str(ours.series), files, record
