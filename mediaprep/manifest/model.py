"""A manifest's content, and how it is derived from VEOs."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mediaprep.base import dates, page
from mediaprep.base.findings import Finding
from mediaprep.transfer import Transfer
from mediaprep.veo import sets
from mediaprep.veo.model import Description, Veo

NAMESPACE = "http://www.prov.vic.gov.au/digitalarchive/"
IDENTIFIER_LENGTH = 15
TEXT_LENGTH = 1024
TEXT_ELEMENTS = {
    "title": "veo_title",
    "classification": "veo_classification",
    "access": "veo_access_category",
    "disposal": "veo_disposal_authority",
}
_LARGEST_KB = 999_000_000


class Item(NamedTuple):
    name: str
    files: tuple[str, ...]
    record: str | None
    title: str
    classification: str
    access: str
    disposal: str
    start: str | None
    end: str | None
    size_kb: int


class Piece(NamedTuple):
    number: int
    total: int
    date: datetime.date
    media_type: str


@dataclass(frozen=True)
class Manifest:
    created: str
    job: str
    agency: int
    series: int
    consignment: str
    items: Sequence[Item]
    pieces: Sequence[Piece]  # none in an electronic transfer
    from_generator: bool = False  # has the marks of PROV's own manifest generator

    @property
    def details(self) -> dict[str, object]:
        return page.details(self.job, self.agency, self.series, self.consignment)


def derive(
    veos: Sequence[Veo], transfer: Transfer, media_type: str | None, total: int, created: str
) -> Manifest:
    return Manifest(
        created,
        transfer.job,
        transfer.agency,
        transfer.series,
        transfer.consignment,
        items_for(veos),
        [Piece(n, total, transfer.date, media_type) for n in range(1, total + 1) if media_type],
    )


def items_for(veos: Sequence[Veo]) -> list[Item]:
    return [item_for(source.name, source.size, description) for source, description in veos]


def item_for(name: str, size: int, description: Description) -> Item:
    # An identifier keeps its end, where serial numbers are; other text keeps its start.
    identifier = description.identifier
    return Item(
        name,
        tuple([file[-IDENTIFIER_LENGTH:] for file in identifier.files]),
        identifier.record and identifier.record[-IDENTIFIER_LENGTH:],
        description.title[:TEXT_LENGTH],
        description.classification[:TEXT_LENGTH],
        description.access[:TEXT_LENGTH],
        description.disposal[:TEXT_LENGTH],
        dates.for_manifest(description.start),
        dates.for_manifest(description.end),
        size // 1000,
    )


def losses(veos: Sequence[Veo], items: Sequence[Item]) -> list[Finding]:
    """What the manifest's items could not keep of these VEOs."""
    findings = []
    any_cut = False
    for veo, item in zip(veos, items, strict=True):
        whole, identifier = veo.description, veo.description.identifier
        if (identifier.files, identifier.record) != (item.files, item.record):
            any_cut = True
            pairs = zip(
                (*identifier.files, identifier.record), (*item.files, item.record), strict=True
            )
            cuts = dict.fromkeys(f"'{old}' becomes '{new}'" for old, new in pairs if old != new)
            findings.append(Finding("identifier-truncated", ", ".join(cuts), veo.name))
        for field in TEXT_ELEMENTS:
            if len(getattr(whole, field)) > TEXT_LENGTH:
                message = f"its {field} is cut to {TEXT_LENGTH} characters"
                findings.append(Finding("text-truncated", message, veo.name))
        for date, kept in ((whole.start, item.start), (whole.end, item.end)):
            if date and not kept:
                message = f"its date '{date}' is too long and of no known form, so it is left out"
                findings.append(Finding("text-truncated", message, veo.name))
        if item.size_kb > _LARGEST_KB:
            findings.append(Finding("veo-too-big", "a manifest lists none over 999 GB", veo.name))
    return findings + (_collisions(veos, items) if any_cut else [])


def _collisions(veos: Sequence[Veo], items: Sequence[Item]) -> list[Finding]:
    """Two files that become one, or two records that do."""
    first_with: dict[object, tuple[object, Veo]] = {}
    clashes: dict[Veo, dict[Veo, None]] = {}
    for veo, item in zip(veos, items, strict=True):
        whole = veo.description.identifier
        pairs: list[tuple[object, object]] = list(zip(item.files, whole.files, strict=True))
        pairs.append(((item.files, item.record), (whole.files, whole.record)))
        for cut, uncut in pairs:
            first_uncut, first = first_with.setdefault(cut, (uncut, veo))
            if first_uncut != uncut:
                clashes.setdefault(first, {})[veo] = None
    message = "in the manifest, it gets the same identifier as"
    return [
        sets.about_group("identifier-collision", message, [first, *others])
        for first, others in clashes.items()
    ]
