"""The page for a manifest alone."""

from collections.abc import Iterable, Iterator, Sequence

from mediaprep.base.findings import Finding, has_errors
from mediaprep.base.page import KEEP, File, Page, Piece, Row
from mediaprep.base.wording import count
from mediaprep.manifest.model import Item, Manifest
from mediaprep.media import shipping
from mediaprep.transfer import Label


def page(manifest: Manifest, findings: Sequence[Finding]) -> Page:
    media_type = manifest.pieces[0].media_type if manifest.pieces else None
    faulty = has_errors(findings)
    return Page(
        title=f"Manifest of {manifest.job}",
        tone="bad" if faulty else "neutral",
        verdict="The manifest is faulty"
        if faulty
        else f"Lists {count(len(manifest.items), 'VEO')}",
        explanation=f"Only the manifest was read: no volume or VEO was checked. {KEEP}",
        details={**manifest.details, "Media": media_type or "none (electronic)"},
        findings=findings,
        files=listing(manifest.items),
        pieces=[
            Piece(str(Label(manifest.job, manifest.agency, piece.date, piece.number, piece.total)))
            for piece in manifest.pieces
        ],
        checklist=shipping.checklist(media_type, has_pieces=bool(manifest.pieces)),
    )


def listing(items: Iterable[Item]) -> Iterator[File] | None:
    """Group a manifest's items by their first file identifier, with File VEOs first.

    A Version 3 record has only its own identifier there, so the manifest names no file for it.
    Those come last, under none.
    """
    files: dict[tuple[str, ...], list[Item]] = {}
    unfiled = []
    for item in items:
        if item.files == (item.record,):
            unfiled.append(item)
        else:
            files.setdefault(item.files[:1], []).append(item)
    listed = [(", ".join(group[0].files), group) for group in files.values()]
    if unfiled:
        listed.append(("", unfiled))
    return (_listed(identifier, group) for identifier, group in listed) if listed else None


def _listed(identifier: str, items: list[Item]) -> File:
    items.sort(key=lambda item: item.record is not None)
    rows = [
        Row(
            item.title,
            item.name,
            item.record is not None,
            item.record or "File VEO",
            (item.start or "")[:10],
            item.size_kb * 1000,
        )
        for item in items
    ]
    return File(identifier, rows)
