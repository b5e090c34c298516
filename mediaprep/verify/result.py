"""What a verification shows, and how deeply it looked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from mediaprep.base import names, own_trouble
from mediaprep.base.findings import Finding, MediaprepError, Result, failed
from mediaprep.base.page import Page, Piece, Tone
from mediaprep.base.wording import count
from mediaprep.custody_report import reply as emails
from mediaprep.custody_report.reply import ReplyDetails, Returned
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.page import listing
from mediaprep.media.table import LARGEST
from mediaprep.report.email import Draft
from mediaprep.standing import letters
from mediaprep.standing.receiving import NOT_FOUND, ArrivalState, Receiving
from mediaprep.store.ledger_rows import Failed, Seen
from mediaprep.transfer import Label

DEPTHS = {
    "manifest": "the manifest alone; no VEO was read",
    "quick": "names, sizes and metadata only; the VEOs' content was not tested",
    "checksums": "every byte of each VEO, against its SHA-256 checksum, but not its signatures",
    "signatures": "each VEO's content and metadata, against its own signatures and hashes",
    "deep": "each VEO against both its SHA-256 checksum and its own signatures",
    "mixed": "some VEOs against their SHA-256 checksums, the others against their own signatures",
}
_NO_FAULTS = {"volumes-remaining", "volume-unsupported"}


class SeenVolume(NamedTuple):
    path: str
    label: Label | None
    size: int
    veos: Sequence[str]
    ok: bool
    is_piece: bool | None = None  # and no image or copy; None unless the ledger is a build's own
    uncounted: str | None = None  # why that build's piece isn't written, though this is sound
    is_read: bool = True  # or else we could not deal with it, and it may be sound
    is_stray: bool = False  # a ledger shows it to be a piece of another Set or job


class PieceState(NamedTuple):
    """One piece of the Set. `earlier` is passed on the ledger's word."""

    number: int | None  # None where missing labels leave it unknown
    state: Literal["passed", "earlier", "failed", "unseen"]


@dataclass(frozen=True)
class Verified(Result):
    """What a verification or an extraction found."""

    depth: str  # a key of DEPTHS
    volumes: Sequence[SeenVolume]  # read in this run
    verified: Sequence[str]  # names of the VEOs that passed, with those in the ledger
    remaining: Sequence[int]  # numbers of the pieces not seen or, with a ledger, not yet passed
    _manifest: Manifest = field(repr=False)
    earlier: Sequence[Seen] = ()  # taken on the ledger's word
    rejected: Sequence[str] | None = None  # by PROV, as far as a build's record at hand says
    caution: str | None = None  # that build's
    pieces: Sequence[PieceState] = ()  # every piece, seen or not
    resend: Sequence[str] = ()  # names of the VEOs that are missing or damaged
    implied: frozenset[str] = frozenset()  # codes that only follow from a piece not opening
    checksums: Sequence[Path] = ()  # the files of checksums that were tested
    failures: Sequence[Failed] = ()  # in this run or, by the ledger, in an earlier one
    sound: Sequence[str] = ()  # the VEOs that passed on any piece of this Set, even one that failed
    replaced: Sequence[str] = ()  # those of which a later Set of the job has brought a sound copy
    copied: int = 0  # how many VEOs this run extracted
    _so_far: Receiving | None = field(default=None, repr=False)  # the whole job, by the ledger
    is_stopped: bool = False  # by this computer's trouble, so nothing was recorded or asked for

    @property
    def job_so_far(self) -> str | None:
        """Where the whole job stands, if the ledger knows more than this one Set's pieces."""
        so_far = self._so_far
        if so_far and (len(so_far.ledger.sets) > 1 or so_far.counts[ArrivalState.REFUSED]):
            return so_far.verdict
        return None

    @property
    def reasons(self) -> dict[str, str]:
        """Why each VEO of `resend` must come again."""
        found: dict[str, str] = {}
        for piece in self.failures:
            found |= piece.reasons
        return {name: found.get(names.key(name), NOT_FOUND) for name in self.resend}

    def reply(self, refused: Mapping[str, str] = {}) -> Draft:
        """Draft the reply to the agency: what must come again, and why.

        With a ledger it covers the whole job. `refused` adds VEOs, with their reasons.
        Raises `MediaprepError` if the run `is_stopped`, since there is then nothing to tell.
        """
        if self.is_stopped:
            raise MediaprepError([f for f in self.findings if f.severity == "error"])
        titles = {item.name: item.title for item in self._manifest.items}
        if self._so_far and not refused and self.depth not in ("manifest", "quick"):
            return letters.reply(self._so_far, titles, self.how)

        manifest = self._manifest
        reasons = {**refused, **self.reasons}
        piece_of = {key: piece.number for piece in self.failures for key in piece.damaged}
        returned = [
            Returned(name, why, manifest.created, piece_of.get(names.key(name)))
            for name, why in reasons.items()
        ]
        notes = letters.notes_on_failures(self.failures, set(reasons))
        unseen = [str(piece.number) for piece in self.pieces if piece.state == "unseen"]
        if unseen and (self.depth != "manifest" or self.failures or reasons):
            which = names.some(unseen, 40)
            notes.append(
                f"We still need these pieces, which did not come or can't be read: {which}."
            )

        about = f"{manifest.job}, VPRS {manifest.series}, consignment {manifest.consignment}"
        details = ReplyDetails(job=manifest.job, returned=returned)
        return emails.reply(about, self._opening(about, reasons), details, titles, notes)

    def _opening(self, about: str, reasons: Mapping[str, str]) -> list[str]:
        sound = f"{len(set(self.sound) - reasons.keys()):,} of its {count(self.listed, 'VEO')}"
        if self.depth == "manifest":
            return [f"We have the manifest of {about}, and have read none of its VEOs."]
        if self.depth == "quick":
            return [f"We have looked over what arrived of {about}: {sound} are present.", self.how]
        return [f"We have verified what arrived of {about}: {sound} passed.", self.how]

    @property
    def job(self) -> str:
        return self._manifest.job

    @property
    def total(self) -> int:
        """The number of pieces that the manifest lists; 0 for an electronic transfer."""
        return len(self._manifest.pieces)

    @property
    def listed(self) -> int:
        return len(self._manifest.items)

    @property
    def how(self) -> str:
        return f"Checked {DEPTHS[self.depth]}."

    @property
    def verdict(self) -> str:
        if self.is_stopped:
            return "NOT FINISHED: this computer had trouble, so nothing was recorded or asked for"
        veos, passed = count(self.listed, "VEO"), len({*self.verified, *self.sound})
        errors = {finding.code for finding in self.findings if finding.severity == "error"}
        if errors and errors <= _NO_FAULTS and self.resend:  # by the ledger
            return f"FAILED: {len(self.sound):,} of {veos} passed"
        if errors and errors <= _NO_FAULTS:
            unread = count(sum(not volume.is_read for volume in self.volumes), "volume")
            why = f"; {unread} could not be read" * ("volume-unsupported" in errors)
            return f"NOT FINISHED: {passed:,} of {veos} verified so far{why}"
        if errors and len(self.verified) < self.listed:
            return f"FAILED: {passed:,} of {veos} passed"
        if errors:
            return "FAILED: see the errors"
        if self.rejected:
            done = "The manifest can be used" if self.depth == "manifest" else "The Set is whole"
            return f"{done}, but {self.caution}"
        if self.depth == "manifest":
            return f"The manifest can be used: it lists {veos}"
        said = f"{'Present' if self.depth == 'quick' else 'Verified'}: the whole Set of {veos}"
        return f"{said}, with {len(self.replaced):,} from a later Set" if self.replaced else said

    def page(self) -> Page:
        findings = self._findings_to_show()
        is_shallow = self.depth in ("manifest", "quick")
        refused = self._refused()
        tone: Tone = "neutral" if is_shallow or refused else "good"
        explanation = [self.how]
        if self.caution:
            explanation.append(f"{self.caution}.")
        if self.job_so_far:
            explanation.append(f"The whole job so far: {self.job_so_far}.")

        status_of = {item.name: "Not checked" for item in self._manifest.items}
        passed = "Present" if self.depth == "quick" else "Verified"
        status_of |= dict.fromkeys([*self.verified, *self.sound], passed)
        status_of |= dict.fromkeys(self.resend, "Missing")
        status_of |= failed([f for f in findings if not own_trouble.is_ours(f)])
        status_of |= dict.fromkeys(self.replaced, "Replaced")
        status_of |= dict.fromkeys(refused, "Refused")
        return Page(
            title=f"Verification of {self.job}",
            tone=tone if self.ok and not self.rejected else "bad",
            verdict=self.verdict,
            explanation=" ".join(explanation),
            details=self._manifest.details,
            findings=[*findings, *(Finding("veo-refused", w, name) for name, w in refused.items())],
            files=listing(self._manifest.items),
            pieces=self._pieces_to_show(),
            volume_of=self._piece_of_each_veo(),
            status_of=status_of,
        )

    def _refused(self) -> dict[str, str]:
        if not self._so_far:
            return {}
        return {one.name: one.why for one in self._so_far.in_state(ArrivalState.REFUSED)}

    def _findings_to_show(self) -> list[Finding]:
        """Return this run's findings but for those that say nothing new, and the ledger's."""
        implied = set(self.implied)
        if self.failures and all(piece.state != "unseen" for piece in self.pieces):
            implied.add("volumes-remaining")
        shown = [finding for finding in self.findings if finding.code not in implied]
        said = set(self.findings)
        return shown + [f for piece in self.failures for f in piece.findings if f not in said]

    def _pieces_to_show(self) -> list[Piece]:
        media_type = self._manifest.pieces[0].media_type if self._manifest.pieces else ""
        # For a tape, the manifest doesn't say which generation.
        capacity = None if media_type.endswith("TAPE") else LARGEST.get(media_type)
        pieces = [
            Piece(str(v.label or "No label"), v.path, len(v.veos), v.size, capacity, not v.ok)
            for v in self.volumes
            if v.is_read
        ]
        read_now = {volume.path for volume in self.volumes}
        failures = [p for p in self.failures if p.path not in read_now and (p.number or p.veos)]
        recorded: list[Seen | Failed] = [*self.earlier, *failures]
        for piece in recorded:
            title = piece.title if isinstance(piece, Failed) else str(piece.label or "No label")
            where = f"{piece.path} (from the ledger, {piece.time[:10]})"
            pieces.append(Piece(title, where, len(piece.veos), failed=isinstance(piece, Failed)))
        return pieces

    def _piece_of_each_veo(self) -> dict[str, int]:
        on = {key: piece.number for piece in self.failures if piece.number for key in piece.veos}
        on |= {key: v.label.number for v in self.volumes if v.label for key in v.veos}
        on |= {key: piece.number for piece in self.earlier if piece.number for key in piece.veos}
        keys = {item.name: names.key(item.name) for item in self._manifest.items}
        return {name: on[key] for name, key in keys.items() if key in on}


def overall_depth(depths: set[str]) -> str:
    """The most that can be said of every VEO."""
    if len(depths) > 1:
        depths = depths - {"deep"}
    if len(depths) <= 1:
        return next(iter(depths), "manifest")
    return "quick" if "quick" in depths else "mixed"
