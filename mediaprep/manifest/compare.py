"""Compare VEOs with what a manifest says of them."""

from collections.abc import Iterator, Sequence

from mediaprep.base import dates, names
from mediaprep.base.findings import Finding, located
from mediaprep.manifest.model import IDENTIFIER_LENGTH, TEXT_ELEMENTS, TEXT_LENGTH, Item, Manifest
from mediaprep.veo.model import NOT_SPECIFIED, Description
from mediaprep.veo.read import VeoSet

# PROV's generator can take these from a related record, or join them in its own way.
_GENERATOR_GUESSES = ("file_identifier", "vers_record_identifier", "veo_classification")


def by_name(manifest: Manifest) -> dict[str, Item]:
    return {names.key(item.name): item for item in manifest.items}


def missing(item: Item) -> Finding:
    return Finding("veo-missing", "the manifest lists it, but it was not found", item.name)


def unlisted(name: str) -> Finding:
    return Finding("file-unlisted", "the manifest does not list it", name)


def compare_set(found: VeoSet, manifest: Manifest) -> list[Finding]:
    items = by_name(manifest)
    present = {names.key(source.name) for source in found.sources}
    findings = [missing(item) for key, item in items.items() if key not in present]
    findings += [unlisted(s.name) for s in found.sources if names.key(s.name) not in items]
    for veo in found.veos:
        if item := items.get(names.key(veo.name)):
            differences = compare_size(item, veo.source.size)
            differences += compare_metadata(item, veo.description, manifest.from_generator)
            findings += located(differences, veo.name)
    return findings


def compare_size(item: Item, size: int) -> list[Finding]:
    """The specification has no rounding rule, so either way is right."""
    if item.size_kb in (size // 1000, -(-size // 1000)):
        return []
    return [
        Finding("size-differs", f"it has {size:,} bytes; the manifest says {item.size_kb:,} kB")
    ]


def compare_metadata(item: Item, veo: Description, from_generator: bool) -> list[Finding]:
    return [
        Finding(
            "manifest-irregular"
            if from_generator and element in _GENERATOR_GUESSES
            else "metadata-differs",
            f"{element} is '{listed or ''}' in the manifest, but '{actual or ''}' in the VEO",
        )
        for element, listed, actual in _differences(item, veo, from_generator)
    ]


def _differences(
    item: Item, veo: Description, from_generator: bool
) -> Iterator[tuple[str, str | None, str | None]]:
    def agrees(listed: str | None, actual: str | None, length: int) -> bool:
        if listed == actual or not listed or not actual:
            return listed == actual
        if from_generator and listed.endswith("*") and actual.startswith(listed[:-1]):
            return True
        # Section 4.2 lets a value be cut at either end.
        return names.key(listed) in map(names.key, (actual, actual[:length], actual[-length:]))

    def all_agree(listed: Sequence[str], actual: Sequence[str]) -> bool:
        pairs = zip(listed, actual, strict=True)
        return len(listed) == len(actual) and all(agrees(*p, IDENTIFIER_LENGTH) for p in pairs)

    if not all_agree(item.files, veo.identifier.files):
        yield "file_identifier", ", ".join(item.files), ", ".join(veo.identifier.files)
    if not agrees(item.record, veo.identifier.record, IDENTIFIER_LENGTH):
        yield "vers_record_identifier", item.record, veo.identifier.record
    if from_generator and item.access == "None" and veo.access == NOT_SPECIFIED:
        item = item._replace(access=NOT_SPECIFIED)
    if from_generator and item.end == "Not closed":
        item = item._replace(end=None)
    for field, element in TEXT_ELEMENTS.items():
        if not agrees(getattr(item, field), getattr(veo, field), TEXT_LENGTH):
            yield element, getattr(item, field), getattr(veo, field)
    if dates.for_manifest(item.start) != dates.for_manifest(veo.start):
        yield "veo_start_date", item.start, veo.start
    if dates.for_manifest(item.end) != dates.for_manifest(veo.end):
        yield "veo_end_date", item.end, veo.end
