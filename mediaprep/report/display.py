"""Numbers, users' text and findings as the reports show them, for a program with its own pages."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs
from mediaprep.base.catalogue import CATALOGUE, VEO_FAULTS
from mediaprep.base.findings import Cause, Finding, causes, grouped, unexpected
from mediaprep.base.wording import count, printable, size
from mediaprep.report.manual import manual_files, manual_page

__all__ = [
    "Group",
    "by_cause",
    "count",
    "manual_files",
    "manual_page",
    "printable",
    "size",
    "stylesheet",
    "unexpected",
]


class Group(NamedTuple):
    """The findings of one code."""

    meaning: str
    findings: Sequence[Finding]
    causes: Sequence[Cause]

    @property
    def is_for_vendor(self) -> bool:
        """Its messages speak of what is inside a VEO."""
        return self.findings[0].code in VEO_FAULTS


def by_cause(findings: Iterable[Finding]) -> list[Group]:
    """Errors first, and within a code the fault that most VEOs share."""
    return [Group(CATALOGUE[g[0].code].meaning, g, causes(g)) for g in grouped(findings)]


def stylesheet() -> str:
    return fs.read_bytes(Path(__file__).parent / "templates/page.css").decode()
