"""Is anything still owed? Give each VEO of a build its state. This does no I/O.

docs/custody.md states it under the same heading. Closing a VEO here never permits destroying a
file: `disposal.py` decides that, by checksum alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.standing import order
from mediaprep.standing.acceptance import Acceptance, Accepted, Doubt
from mediaprep.standing.facts import Claim, Edition, Facts, File, Folder, Originals, Received
from mediaprep.store.events import MarkedDestroyed, MarkedReturned, MarkedWithdrawn


class VeoState(StrEnum):
    """Where one of the agency's VEOs stands."""

    NOT_BUILT = "not-built"  # no build holds the file's present bytes
    LEFT_OUT = "left-out"
    BUILT = "built"
    SENT = "sent"
    RETURNED = "returned"
    IN_DOUBT = "in-doubt"
    ACCEPTED = "accepted"
    WITHDRAWN = "withdrawn"
    SETTLED = "settled"  # by an accepted VEO that took its place
    DESTROYED = "destroyed"


_CLOSED = (VeoState.ACCEPTED, VeoState.WITHDRAWN, VeoState.SETTLED, VeoState.DESTROYED)


@dataclass(slots=True)
class VeoStanding:
    """One VEO of a build, and what has become of it."""

    claim: Claim
    file: File | None  # what stands for it now
    state: VeoState
    accepted: Accepted | None = None
    settled_by: Path | None = None  # the build folder of the VEO that took its place
    doubt: Doubt | None = None
    why_owed: Finding | None = None
    carried_in: Path | None = None  # a later build that is sending it again
    needs_new_set: bool = False  # no sending that is under way can close it
    is_displaced: bool = False  # a file that needs no sending has taken its place
    is_missing: bool = False  # its file was not found, and nobody has said why
    is_marked_destroyed: bool = False

    @property
    def is_owed(self) -> bool:
        return self.state not in _CLOSED

    @property
    def path(self) -> str:
        """Where it is now, or else where it was."""
        return self.file.source.path if self.file else self.claim.path


@dataclass
class Account:
    """What one build folder owes. VEOs go by their names, in natural order."""

    folder: Folder
    veos: dict[str, VeoStanding] = field(default_factory=dict)

    def named(self, *states: VeoState) -> list[str]:
        """Return the names of the VEOs that are in any of these states."""
        return [name for name, veo in self.veos.items() if veo.state in states]

    @property
    def accepted(self) -> list[str]:
        """Those that PROV has, whether or not their files have since been destroyed."""
        return self.named(VeoState.ACCEPTED, VeoState.DESTROYED)

    @cached_property
    def owed(self) -> dict[str, VeoStanding]:
        """Those that are not closed, with any that were left out coming last."""
        owed = [(name, veo) for name, veo in self.veos.items() if veo.is_owed]
        return dict(sorted(owed, key=lambda pair: pair[1].claim.is_left_out))

    @property
    def settled(self) -> dict[str, Path]:
        return {name: veo.settled_by for name, veo in self.veos.items() if veo.settled_by}

    @property
    def missing(self) -> list[str]:
        return [name for name, veo in self.veos.items() if veo.is_missing]

    @property
    def closed_but_missing(self) -> list[str]:
        """Those that are accepted or settled, but whose files could not be compared."""
        return [name for name in self.missing if not self.veos[name].is_owed]

    @property
    def to_resend(self) -> list[str]:
        return [name for name, veo in self.owed.items() if veo.needs_new_set]


def not_accepted(name: str) -> Finding:
    """Return the plainest reason why a VEO is still owed."""
    return Finding("veo-outstanding", "PROV has not accepted it", name)


class Accountant:
    """Works out the accounts of a transfer's folders, from its facts and the user's files."""

    def __init__(self, facts: Facts, originals: Originals, acceptance: Acceptance) -> None:
        self._facts = facts
        self._acceptance = acceptance
        self._accepted = acceptance.accepted
        self._claims = [claim for folder in facts.folders for claim in folder.claims]
        self._places = {edition: place for place, edition in enumerate(facts.editions)}

        self._by_path = originals.files
        files = {file.source.path: file for file in originals.files.values()}.values()
        self._has_no_files = not files
        self._by_checksum = {file.sha256: file for file in files if file.sha256}
        self._by_name: dict[str, list[File]] = {}
        for file in files:
            self._by_name.setdefault(names.key(file.source.name), []).append(file)

        # Unless the user has said that the Set is here, a file is no other VEO than its own.
        self._taken: set[str] = set()
        if not originals.set_paths:
            in_place = (self._by_path.get(claim.path) for claim in self._claims)
            self._taken = {file.source.path for file in in_place if file}

        self._withdrawals: dict[str, list[MarkedWithdrawn]] = {}
        self._destructions: list[_Destruction] = []
        for folder in facts.folders:
            self._take_words(folder)

    def _take_words(self, folder: Folder) -> None:
        for event in folder.events:
            if isinstance(event, MarkedWithdrawn):
                for path in event.paths:
                    for place in (path, *self._facts.later_places(path)):
                        self._withdrawals.setdefault(place, []).append(event)
            elif isinstance(event, MarkedDestroyed):
                self._destructions.append(_Destruction(event, folder))

    def account_of(self, folder: Folder) -> Account:
        """Return the state of every VEO that a folder has built or left out."""
        claims = sorted(folder.claims, key=lambda claim: names.natural(claim.name))
        return Account(folder, {claim.key: self._standing_of(claim) for claim in claims})

    def _standing_of(self, claim: Claim) -> VeoStanding:
        file = self._file_of(claim)
        if file and self._is_newcomer(file, claim):
            file = None
        return (
            self._if_accepted(claim, file)
            or self._if_withdrawn(claim, file)
            or self._if_destroyed_before_the_doubt(claim, file)
            or self._if_settled(claim, file)
            or self._still_owed(claim, file)
        )

    # The ways in which a VEO is closed

    def _if_accepted(self, claim: Claim, file: File | None) -> VeoStanding | None:
        """Close a VEO whose bytes PROV accepted, unless its file has since changed to others."""
        accepted = None if claim.is_left_out else self._acceptance_of(claim.sha256)
        if not accepted or (file and not self._acceptance_of(file.sha256)):
            return None
        if not file and self._is_destroyed(claim, accepted.received):
            return _destroyed(claim, accepted)
        return VeoStanding(claim, file, VeoState.ACCEPTED, accepted=accepted, is_missing=not file)

    def _if_withdrawn(self, claim: Claim, file: File | None) -> VeoStanding | None:
        """Close a VEO that is not to go."""
        return VeoStanding(claim, file, VeoState.WITHDRAWN) if self.is_withdrawn(claim) else None

    def _if_destroyed_before_the_doubt(self, claim: Claim, file: File | None) -> VeoStanding | None:
        """Keep closed a VEO that was marked as destroyed on a report that is now in doubt.

        Nothing is left that an answer could save.
        """
        if not file and self._report_it_was_destroyed_on(claim):
            return _destroyed(claim, None)
        return None

    def _if_settled(self, claim: Claim, file: File | None) -> VeoStanding | None:
        """Close a VEO whose bytes have left the Set, if another was accepted in its place."""
        successor = None if self._is_accepted(claim) else self._successor_of(claim, file)
        if not successor:
            return None
        veo = VeoStanding(claim, file, VeoState.SETTLED, settled_by=successor)
        veo.is_marked_destroyed = not file and self._is_destroyed(claim, None)
        # With no file at all, the whole Set may be elsewhere, and these bytes still in it.
        veo.is_missing = self._has_no_files and not veo.is_marked_destroyed
        return veo

    # A VEO that is not

    def _still_owed(self, claim: Claim, file: File | None) -> VeoStanding:
        veo = VeoStanding(claim, file, self._state_while_owed(claim), is_missing=not file)
        if veo.state is VeoState.IN_DOUBT:
            veo.doubt = self._acceptance.doubts[claim.copy]
        veo.why_owed = self._why_owed(veo)
        veo.carried_in = self._later_set_with(claim, file)
        if not veo.carried_in and not self._may_yet_be_accepted(veo):
            veo.is_displaced = file is not None and self._needs_no_sending(file)
            veo.needs_new_set = not veo.is_displaced
        return veo

    def _needs_no_sending(self, file: File) -> bool:
        return file.sha256 in self._accepted or file.sha256 in self._acceptance.not_records

    def _state_while_owed(self, claim: Claim) -> VeoState:
        edition = claim.edition
        if claim.is_left_out:
            return VeoState.LEFT_OUT
        if self._is_accepted(claim):
            return VeoState.NOT_BUILT
        if claim.copy in self._acceptance.doubts:
            return VeoState.IN_DOUBT
        if isinstance(claim.copy.word, MarkedReturned):
            return VeoState.RETURNED
        if any(edition.carries(sending, claim.name) for sending in edition.sendings):
            return VeoState.SENT
        return VeoState.BUILT

    def _why_owed(self, veo: VeoStanding) -> Finding | None:
        name = veo.claim.key
        if veo.state is VeoState.LEFT_OUT:
            return None
        if veo.state is VeoState.NOT_BUILT and veo.file:
            how = "cannot be read" if veo.file.sha256 is None else "has changed since it was sent"
            return Finding("veo-replaced", f"{veo.file.source.path} {how}", name)
        if veo.state is VeoState.RETURNED:
            return Finding("veo-outstanding", "it is marked as returned by PROV", name)
        if veo.state is VeoState.IN_DOUBT:
            return Finding("veo-outstanding", "nothing shows that PROV accepted this copy", name)
        return self._acceptance.reasons.get(veo.claim.copy) or not_accepted(name)

    def _may_yet_be_accepted(self, veo: VeoStanding) -> bool:
        """Whether a report or an answer that is still to come could close this very copy."""
        edition, name = veo.claim.copy
        if veo.state is VeoState.IN_DOUBT:
            return True
        if veo.state not in (VeoState.BUILT, VeoState.SENT) or not edition.is_current:
            return False
        answers = self._acceptance.answers.get(edition, ())
        return all(order.went_again_after(edition, name, answer) for answer in answers)

    def _later_set_with(self, claim: Claim, file: File | None) -> Path | None:
        """Return the folder of a later build that holds this VEO, and that PROV may yet accept."""
        keys = (file.sha256, file.source.path) if file else (claim.sha256, claim.path)
        for key in keys:
            later = self._waiting.get(key)
            if not later or later.edition.key == claim.edition.key:
                continue  # a copy of its own folder is no other Set
            if self._places[later.edition] > self._places[claim.edition]:
                return later.edition.folder
        return None

    @cached_property
    def _waiting(self) -> dict[str | None, Claim]:
        """The latest VEO with each checksum and each path, among those that are built and open."""
        found: dict[str | None, Claim] = {}
        if len(self._places) == 1:
            return found
        for claim in self._claims:
            if claim.is_left_out or claim.sha256 in self._accepted or self.is_withdrawn(claim):
                continue
            if not self._successor_of(claim, self._file_of(claim)):
                found[claim.sha256] = found[claim.path] = claim
        return found

    # Pairing VEOs with files

    def _file_of(self, claim: Claim) -> File | None:
        """Return the user's file that now stands for a built VEO, or None if it has gone.

        This only pairs files with VEOs for reporting. What may be destroyed goes by checksum alone.
        """
        same_bytes = self._by_checksum.get(claim.sha256 or "")
        namesakes = self._by_name.get(names.key(claim.name), [])
        in_place = self._by_path.get(claim.path) or self._best_namesake(claim, namesakes)

        if claim.sha256 not in self._accepted:
            # PROV is still owed these bytes, so follow them if their place has been vacated.
            is_vacated = not in_place or in_place.sha256 in self._accepted
            return same_bytes if same_bytes and is_vacated else in_place

        if in_place or namesakes or not same_bytes:
            return in_place
        return None if same_bytes.source.path in self._taken else same_bytes  # it was renamed

    def _best_namesake(self, claim: Claim, namesakes: Sequence[File]) -> File | None:
        same_bytes = [file for file in namesakes if file.sha256 == claim.sha256]
        free = [file for file in namesakes if file.source.path not in self._taken]
        return next(iter(same_bytes or free), None)

    def _is_newcomer(self, file: File, claim: Claim) -> bool:
        """Whether a file has come since the accepted VEO in its place was seen to be destroyed."""
        if not self._destructions or file.sha256 in (None, claim.sha256):
            return False
        accepted = self._accepted.get(claim.sha256 or "")
        received = accepted.received if accepted else self._report_it_was_destroyed_on(claim)
        return received is not None and any(
            destruction.covers(claim, received) and claim.path not in destruction.present
            for destruction in self._destructions
        )

    # What reports and people have said

    def _acceptance_of(self, checksum: str | None) -> Accepted | None:
        """Return the acceptance of these bytes, even one by a report that is itself in doubt."""
        key = checksum or ""
        return self._accepted.get(key) or self._acceptance.provisional.get(key)

    def _is_accepted(self, claim: Claim) -> bool:
        return not claim.is_left_out and self._acceptance_of(claim.sha256) is not None

    def is_withdrawn(self, claim: Claim) -> bool:
        """Whether a VEO is not to go. One that is built again afterwards is owed again."""
        words = self._withdrawals.get(claim.path, ())
        is_marked = any(order.existed_at(claim.edition, word) for word in words)
        return is_marked or claim.sha256 in self._acceptance.not_records

    def is_withdrawn_path(self, path: str) -> bool:
        """Whether a person has withdrawn the file at this path, which may be in no build."""
        return path in self._withdrawals

    def _is_destroyed(self, claim: Claim, accepted_by: Received | None) -> bool:
        return any(destruction.covers(claim, accepted_by) for destruction in self._destructions)

    def _report_it_was_destroyed_on(self, claim: Claim) -> Received | None:
        """Return a report on a doubted VEO's own Set, on which it was marked as destroyed."""
        if not self._destructions or claim.copy not in self._acceptance.doubts:
            return None
        for received in self._acceptance.acknowledged_by(claim.copy):
            is_its_own = received.home is not None and received.home.key == claim.edition.key
            if is_its_own and self._is_destroyed(claim, received):
                return received
        return None

    # Successors

    def _successor_of(self, claim: Claim, file: File | None) -> Path | None:
        """Return the folder of an accepted VEO that has taken this one's place, if one has.

        This one's bytes must have left the Set, and the other must have been accepted after this
        one was built. An older acceptance says nothing of a later version of the record.
        """
        in_its_place = self._accepted.get(file.sha256 or "") if file else None
        if in_its_place and claim.sha256 in self._accepted:
            return in_its_place.copy.edition.folder  # it was left out, and then went as it was
        if claim.sha256 in self._by_checksum:
            return None

        if in_its_place:
            candidates = [(in_its_place.copy.edition, in_its_place.received)]
        elif file and None in (file.sha256, claim.sha256):
            return None  # nothing shows that the file is no longer the same
        else:
            keys = _keys_of(claim, self._facts)
            candidates = [one for key in keys for one in self._taken_by_prov.get(key, ())]

        is_over = not file and self._is_destroyed(claim, None)
        for edition, received in candidates:
            is_later = is_over or order.seems_built_before(claim.edition, received)
            if is_later and edition.job == claim.edition.job:
                return edition.folder
        return None

    @cached_property
    def _taken_by_prov(self) -> dict[object, list[tuple[Edition, Received]]]:
        """The edition and report of each accepted VEO, by its path and by its identifier."""
        found: dict[object, list[tuple[Edition, Received]]] = {}
        for claim in reversed(self._claims):
            if claim.is_left_out:
                continue
            if accepted := self._accepted.get(claim.sha256 or ""):
                taken = accepted.copy.edition, accepted.received
            elif received := self._report_it_was_destroyed_on(claim):
                taken = claim.edition, received
            else:
                continue
            for key in _keys_of(claim, self._facts):
                found.setdefault(key, []).append(taken)
        return found


def _destroyed(claim: Claim, accepted: Accepted | None) -> VeoStanding:
    return VeoStanding(claim, None, VeoState.DESTROYED, accepted=accepted, is_marked_destroyed=True)


def _keys_of(claim: Claim, facts: Facts) -> Iterator[object]:
    """Yield the keys by which a later VEO can replace this one: its path and its identifier.

    Both recur between jobs, so each holds the job too. A VEO that was copied out to be kept is
    mended in its new place, which is then its path as well.
    """
    for path in (claim.path, *facts.later_places(claim.path)):
        yield claim.edition.job, path
    if claim.identifier and (ours := claim.edition.transfer):
        agency, series, files, record = claim.identifier.canonical()
        yield ours.job, agency or str(ours.agency), series or str(ours.series), files, record


class _Destruction:
    """A person's word that originals are destroyed, and the paths that it was about."""

    def __init__(self, word: MarkedDestroyed, folder: Folder) -> None:
        self._word = word
        self.present = set(word.present)
        self._paths = set(word.paths)
        if word.is_of_all:
            self._paths = {claim.path for claim in folder.claims}
        self._paths -= set(word.doubted)

    def covers(self, claim: Claim, accepted_by: Received | None) -> bool:
        """Whether it was said of this VEO. Of a whole build, it means what was accepted then."""
        if claim.path not in self._paths or not order.existed_at(claim.edition, self._word):
            return False
        if not self._word.is_of_all or not accepted_by or not accepted_by.keeping:
            return True
        return order.seems_after(self._word, accepted_by)
