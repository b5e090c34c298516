"""May this file be destroyed? Only if its bytes are bytes that PROV accepted. This does no I/O.

docs/custody.md states it under the same heading. A file's name, title, path, size and time don't
count, so its answer is the same whichever of the job's builds are named.
"""

from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple

from mediaprep.standing.acceptance import Acceptance, Accepted
from mediaprep.standing.accounts import Account, Accountant
from mediaprep.standing.facts import Claim, Facts, File, Originals
from mediaprep.store.events import MarkedReturned


class Reason(StrEnum):
    """Why a file may be destroyed, or must be kept."""

    ACCEPTED = "Accepted by PROV"
    REPORT_IN_DOUBT = "In doubt"
    COPY_IN_DOUBT = "In doubt: PROV may have accepted another copy of it"
    WITHDRAWN = "Withdrawn, so PROV does not hold it"
    IN_NO_BUILD = "In the Set's folder, but never sent"
    LEFT_OUT = "Left out, so this file was never sent"
    RETURNED = "Returned by PROV"
    NO_REPORT = "No custody report yet"
    NOT_ACCEPTED = "Not accepted by PROV"
    UNREADABLE = "It cannot be read"
    CHANGED = "Changed since it was sent"


class Ruling(NamedTuple):
    """The answer for one file."""

    file: File
    claim: Claim | None  # the VEO that it is, or stands in place of
    reason: Reason
    accepted: Accepted | None = None  # of its very bytes, by a report that is not in doubt

    @property
    def may_be_destroyed(self) -> bool:
        return self.accepted is not None and self.accepted.caveat is None

    @property
    def why(self) -> str:
        """The reason, for people."""
        if self.accepted and self.accepted.caveat:
            return f"{self.reason}, but {self.accepted.caveat}"
        return str(self.reason)


class Disposal:
    """Judges the user's files, once the builds' accounts are made."""

    def __init__(
        self,
        facts: Facts,
        originals: Originals,
        acceptance: Acceptance,
        accountant: Accountant,
        accounts: Sequence[Account],
    ) -> None:
        self._acceptance = acceptance
        self._accountant = accountant
        self._doubted_bytes = {copy.sha256 for copy in acceptance.doubts}

        claims = [claim for folder in facts.folders for claim in folder.claims]
        self._by_checksum = {claim.sha256: claim for claim in claims if claim.sha256}
        self._by_path: dict[str, Claim] = {}
        for claim in claims:
            if file := originals.files.get(claim.path):
                self._by_path[file.source.path] = claim

        paired: set[str] = set()
        self._owed: set[str] = set()
        for veo in (veo for account in accounts for veo in account.veos.values() if veo.file):
            paired.add(veo.path)
            self._by_path.setdefault(veo.path, veo.claim)
            if veo.is_owed:
                self._owed.add(veo.path)

        # A file that only another build knows is shown if it has turned out to be one of ours.
        every = {file.source.path: file for file in originals.files.values()}
        self.files = [
            f for path, f in every.items() if path not in originals.others or path in paired
        ]

    def ruling(self, file: File, is_in_doubt: Callable[[str | None], bool]) -> Ruling:
        """Judge one file. `is_in_doubt` says whether a job has a report that is in doubt."""
        claim = self._by_checksum.get(file.sha256 or "") or self._by_path.get(file.source.path)

        if accepted := self._acceptance.accepted.get(file.sha256 or ""):
            if is_in_doubt(accepted.copy.edition.job):
                return Ruling(file, claim, Reason.REPORT_IN_DOUBT)
            return Ruling(file, claim, Reason.ACCEPTED, accepted)
        if claim and is_in_doubt(claim.edition.job):
            return Ruling(file, claim, Reason.REPORT_IN_DOUBT)
        return Ruling(file, claim, self._reason_to_keep(file, claim))

    def _reason_to_keep(self, file: File, claim: Claim | None) -> Reason:
        if not claim:
            is_withdrawn = self._accountant.is_withdrawn_path(file.source.path)
            return Reason.WITHDRAWN if is_withdrawn else Reason.IN_NO_BUILD
        if self._accountant.is_withdrawn(claim):
            return Reason.WITHDRAWN
        if claim.is_left_out:
            return Reason.LEFT_OUT
        if file.sha256 in self._doubted_bytes:
            return Reason.COPY_IN_DOUBT
        if isinstance(claim.copy.word, MarkedReturned):
            return Reason.RETURNED
        has_report = any(e.folder == claim.edition.folder for e in self._acceptance.answers)
        if not has_report:
            return Reason.NO_REPORT
        if file.sha256 == claim.sha256:
            return Reason.NOT_ACCEPTED
        return Reason.UNREADABLE if file.sha256 is None else Reason.CHANGED

    def is_in_no_build(self, file: File) -> bool:
        """Whether a file is one that nothing accounts for: not built, not owed, not withdrawn."""
        path, checksum = file.source.path, file.sha256
        if path in self._owed or self._accountant.is_withdrawn_path(path):
            return False
        if checksum in self._by_checksum or checksum in self._acceptance.accepted:
            return False
        # Without both checksums, a file in a VEO's place is taken to be that VEO.
        claim = self._by_path.get(path)
        return not claim or None not in (checksum, claim.sha256)
