"""What a volume format does: say how large a volume will be, and lay it out."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

from mediaprep.base.findings import Finding
from mediaprep.transfer import Label
from mediaprep.veo.model import Source


def round_up(size: int, unit: int) -> int:
    return size + -size % unit


class Format(ABC):
    suffix: str
    unit: int  # every volume's size is a multiple of this
    alignment: int  # each VEO is padded to a multiple of this
    base: int  # no more than what the label and the format's own structures take

    @abstractmethod
    def weight(self, source: Source) -> int:
        """No more than what this VEO adds to a volume."""

    def margin(self, count: int) -> int:
        """The most by which a volume of `count` VEOs can exceed `base` and their weights."""
        return 0

    def size(self, sources: Sequence[Source]) -> int:
        """The exact size of a volume with these VEOs."""
        return round_up(self.base + sum(map(self.weight, sources)), self.unit)

    def findings(self, source: Source) -> list[Finding]:
        """What this format can't keep of a VEO."""
        return []

    @abstractmethod
    def lay_out(
        self, path: Path, label: Label, sources: Sequence[Source], offsets: Sequence[int]
    ) -> None:
        """Write all but the VEOs into a blank volume, while they are being copied into it."""

    def offsets(self, sources: Sequence[Source], size: int) -> list[int] | None:
        """Where each VEO's content goes, if the volume is one file, of that `size`."""
        return None

    def header(self, source: Source) -> bytes:
        """What goes just before a VEO's content."""
        return b""
