"""What a verification shows, and how deeply it looked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from mediaprep.base import names
from mediaprep.base.findings import Result, failed
from mediaprep.base.page import Page, Piece
from mediaprep.base.wording import count
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.page import listing
from mediaprep.media.table import LARGEST
from mediaprep.store.ledger import Failed, Seen
from mediaprep.transfer import Label

if TYPE_CHECKING:
    from mediaprep.report.email import Draft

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
    is_read: bool = True  # or else it is of a kind that we can't read, and may be sound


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

    @property
    def reasons(self) -> dict[str, str]:
        """Why each VEO of `resend` must come again."""
        found: dict[str, str] = {}
        for piece in self.failures:
            where = f"on piece {piece.number}" if piece.number else "as it arrived"
            found |= dict.fromkeys(piece.damaged, f"it is damaged {where}")
            for finding in reversed(piece.findings):
                if (key := names.key(finding.file or "")) in found:
                    found[key] = f"{where}, {finding.message}"
        absent = "it was not found on what could be read"
        return {name: found.get(names.key(name), absent) for name in self.resend}

    def reply(self, refused: Mapping[str, str] = {}) -> "Draft":
        """To the agency: what must come again, and why. `refused` adds VEOs, with reasons."""
        from mediaprep.verify.reply import draft

        return draft(self, self._manifest, {**refused, **self.reasons})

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
        return f"{'Present' if self.depth == 'quick' else 'Verified'}: the whole Set of {veos}"

    def page(self) -> Page:
        manifest = self._manifest
        capacity = LARGEST.get(manifest.pieces[0].media_type) if manifest.pieces else None
        if manifest.pieces and manifest.pieces[0].media_type.endswith("TAPE"):
            capacity = None  # the manifest doesn't say which generation
        passed = "Present" if self.depth == "quick" else "Verified"
        on = {key: v.label.number for v in self.volumes if v.label for key in v.veos}
        on |= {key: p.number for p in self.earlier if p.number for key in p.veos}
        is_shallow = self.depth in ("manifest", "quick")
        is_all_seen = self.failures and all(piece.state != "unseen" for piece in self.pieces)
        implied = {*self.implied, *(["volumes-remaining"] if is_all_seen else [])}
        shown = [f for f in self.findings if f.code not in implied]
        said, now = set(self.findings), {volume.path for volume in self.volumes}
        shown += (f for piece in self.failures for f in piece.findings if f not in said)
        return Page(
            title=f"Verification of {manifest.job}",
            tone=("neutral" if is_shallow else "good") if self.ok and not self.rejected else "bad",
            verdict=self.verdict,
            explanation=self.how + (f" {self.caution}." if self.caution else ""),
            details=manifest.details,
            findings=shown,
            files=listing(manifest),
            pieces=[
                Piece(str(v.label or "No label"), v.path, len(v.veos), v.size, capacity, not v.ok)
                for v in self.volumes
                if v.is_read
            ]
            + [
                Piece(
                    str(p.label or "No label"),
                    f"{p.path} (from the ledger, {p.time[:10]})",
                    len(p.veos),
                )
                for p in self.earlier
            ]
            + [
                Piece(
                    p.title, f"{p.path} (from the ledger, {p.time[:10]})", len(p.veos), failed=True
                )
                for p in self.failures
                if p.path not in now and (p.number or p.veos)
            ],
            volume_of={
                i.name: on[names.key(i.name)] for i in manifest.items if names.key(i.name) in on
            },
            status_of={item.name: "Not checked" for item in manifest.items}
            | dict.fromkeys([*self.verified, *self.sound], passed)
            | dict.fromkeys(self.resend, "Missing")
            | failed(shown),
        )


def overall_depth(depths: set[str]) -> str:
    """The most that can be said of every VEO."""
    if len(depths) > 1:
        depths = depths - {"deep"}
    if len(depths) <= 1:
        return next(iter(depths), "manifest")
    return "quick" if "quick" in depths else "mixed"
