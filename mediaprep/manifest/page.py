"""The page for a manifest alone."""

from collections.abc import Iterator, Sequence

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
        files=listing(manifest),
        pieces=[
            Piece(str(Label(manifest.job, manifest.agency, piece.date, piece.number, piece.total)))
            for piece in manifest.pieces
        ],
        checklist=shipping.checklist(media_type, has_pieces=bool(manifest.pieces)),
    )


def listing(manifest: Manifest) -> Iterator[File] | None:
    """Its items by their first file identifier, File VEOs first."""
    files: dict[tuple[str, ...], list[Item]] = {}
    for item in manifest.items:
        files.setdefault(item.files[:1], []).append(item)
    return map(_listed, files.values()) if files else None


def _listed(items: list[Item]) -> File:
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
    return File(", ".join(items[0].files), rows)
