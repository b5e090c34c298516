"""What a page says. Each job fills one in for its own result, and `report/` renders it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

KEEP = "Keep your copies until PROV's custody report accepts them."

Tone = Literal["good", "bad", "neutral"]


class Piece(NamedTuple):
    label: str
    file: str = ""
    veos: int | None = None
    size: int | None = None
    capacity: int | None = None
    failed: bool = False
    contents: str = ""  # for its packing list


class Row(NamedTuple):
    """One VEO."""

    title: str
    name: str
    is_record: bool
    identifier: str
    date: str
    size: int


class File(NamedTuple):
    """The VEOs of one file, in the records manager's sense."""

    identifier: str
    rows: Sequence[Row]


class Table(NamedTuple):
    """One that is shown and printed whole. Each cell has a line and a smaller one below it."""

    title: str
    heads: Sequence[str]
    rows: Iterable[Sequence[tuple[str, str]]]


@dataclass
class Page:
    title: str
    tone: Tone
    verdict: str
    explanation: str
    details: Mapping[str, object]
    findings: Sequence[Any]  # of `Finding`, whose module stands on this one
    files: Iterable[File] | None = None  # read once, as the page is rendered
    sections: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # facts, by heading
    pieces: Sequence[Piece] = ()
    volume_of: Mapping[str, int] = field(default_factory=dict)
    status_of: Mapping[str, str] = field(default_factory=dict)
    checklist: Sequence[str] = ()  # with one, the page prints as papers for shipping
    table: Table | None = None
    signatories: Sequence[str] = ()  # who must sign it


def details(job: str, agency: int, series: int, consignment: str) -> dict[str, object]:
    return {
        "Job": job,
        "Agency": f"VA {agency}",
        "Series": f"VPRS {series}",
        "Consignment": consignment,
    }
