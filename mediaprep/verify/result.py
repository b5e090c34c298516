"""What a verification shows, and how deeply it looked."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mediaprep.base.findings import Result
from mediaprep.base.wording import count
from mediaprep.manifest.model import Manifest
from mediaprep.transfer import Label

DEPTHS = {
    "manifest": "the manifest alone; no VEO was read",
    "quick": "names, sizes and metadata only; the VEOs' content was not tested",
    "checksums": "every byte of each VEO, against its SHA-256 checksum, but not its signatures",
    "signatures": "each VEO's content and metadata, against its own signatures and hashes",
    "deep": "each VEO against both its SHA-256 checksum and its own signatures",
    "mixed": "some VEOs against their SHA-256 checksums, the others against their own signatures",
}


class SeenVolume(NamedTuple):
    path: str
    label: Label | None
    size: int
    veos: Sequence[str]
    ok: bool


class Seen(NamedTuple):
    """A piece in the ledger: one on which nothing was wrong."""

    label: Label
    depths: list[str]
    veos: list[str]
    time: str
    path: str
    warnings: list[str]  # their codes


@dataclass(frozen=True)
class Verified(Result):
    depth: str  # a key of DEPTHS
    volumes: Sequence[SeenVolume]  # read in this run
    verified: Sequence[str]  # names of the VEOs that passed, with those in the ledger
    remaining: Sequence[int]  # numbers of the pieces not seen or, with a ledger, not yet passed
    _manifest: Manifest = field(repr=False)
    earlier: Sequence[Seen] = ()  # taken on the ledger's word
    rejected: Sequence[str] | None = None  # by PROV, as far as a build's record at hand says
    caution: str | None = None  # that build's

    @property
    def listed(self) -> int:
        return len(self._manifest.items)

    @property
    def how(self) -> str:
        return f"Checked {DEPTHS[self.depth]}."

    @property
    def verdict(self) -> str:
        veos = count(self.listed, "VEO")
        errors = {finding.code for finding in self.findings if finding.severity == "error"}
        if errors == {"volumes-remaining"}:
            return f"NOT FINISHED: {len(self.verified):,} of {veos} verified so far"
        if errors and len(self.verified) < self.listed:
            return f"FAILED: {len(self.verified):,} of {veos} passed"
        if errors:
            return "FAILED: see the errors"
        if self.rejected:
            done = "The manifest can be used" if self.depth == "manifest" else "The Set is whole"
            return f"{done}, but {self.caution}"
        if self.depth == "manifest":
            return f"The manifest can be used: it lists {veos}"
        return f"{'Present' if self.depth == 'quick' else 'Verified'}: the whole Set of {veos}"


def overall_depth(depths: set[str]) -> str:
    """The most that can be said of every VEO."""
    if len(depths) > 1:
        depths = depths - {"deep"}
    if len(depths) <= 1:
        return next(iter(depths), "manifest")
    return "quick" if "quick" in depths else "mixed"
