"""What shows only across a whole Set: duplicates, strangers, and which records go in which file."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.base.page import File, Row
from mediaprep.base.progress import unmetered
from mediaprep.base.wording import count
from mediaprep.veo.content import checksums
from mediaprep.veo.model import Veo

FileKey = tuple[str | None, str | None, str]  # agency, series, file identifier


def sharing(veos: Iterable[Veo], key: Callable[[Veo], Hashable]) -> list[list[Veo]]:
    """The groups of two or more VEOs with the same key."""
    groups: dict[Hashable, list[Veo]] = {}
    for veo in veos:
        groups.setdefault(key(veo), []).append(veo)
    return [group for group in groups.values() if len(group) > 1]


def about_group(code: str, message: str, group: Sequence[Veo]) -> Finding:
    return Finding(code, f"{message} {names.some([v.name for v in group[1:]])}", group[0].name)


def identity_findings(
    veos: Sequence[Veo], agency: int | None = None, series: int | None = None
) -> list[Finding]:
    findings = []
    for group in sharing(veos, lambda veo: veo.description.identifier.canonical()):
        message = f"its identifier ({group[0].description.identifier}) is also that of"
        findings.append(about_group("duplicate-identifier", message, group))
    for part, expected in (("agency", agency), ("series", series)):
        usual = (None, str(expected))
        for veo in veos if expected else ():
            own = veo.description.identifier
            if getattr(own, part) not in usual and getattr(own.canonical(), part) not in usual:
                message = f"its {part} is {getattr(own, part)}, but the transfer's is {expected}"
                findings.append(Finding(f"{part}-differs", message, veo.name))
    return findings


def duplicate_content(veos: Sequence[Veo], sha256: dict[str, str] | None = None) -> list[Finding]:
    return [
        about_group("duplicate-content", "it is byte for byte the same as", group)
        for group in same_content(veos, sha256)
    ]


def same_content(veos: Sequence[Veo], sha256: dict[str, str] | None = None) -> list[list[Veo]]:
    """Without checksums by name, reads just the VEOs whose size and metadata are equal."""
    if sha256 is None:
        veos = [
            v for group in sharing(veos, lambda v: (v.source.size, v.description)) for v in group
        ]
        digests = checksums([veo.source for veo in veos], unmetered)
        sha256 = {veo.name: digest for veo, digest in zip(veos, digests, strict=True)}
    return sharing(veos, lambda veo: sha256[veo.name])


def by_file(veos: Sequence[Veo]) -> list[list[Veo]]:
    """The VEOs grouped by the file that they belong to, its File VEO first where there is one."""
    owners: dict[FileKey, FileKey] = {}
    for veo in veos:
        if not veo.description.is_record:
            keys = file_keys(veo)
            for key in keys:
                owners.setdefault(key, keys[0])
    groups: dict[FileKey, list[Veo]] = {}
    for veo in veos:
        keys = file_keys(veo)
        groups.setdefault(next((owners[k] for k in keys if k in owners), keys[0]), []).append(veo)
    return [sorted(group, key=lambda veo: veo.description.is_record) for group in groups.values()]


def listing(veos: Sequence[Veo]) -> Iterator[File] | None:
    """The VEOs as a page shows them."""
    return map(_listed, by_file(veos)) if veos else None


def _listed(file: list[Veo]) -> File:
    first = file[0].description
    rows = [
        Row(
            about.title,
            source.name,
            about.is_record,
            about.identifier.record or ("" if about.is_record else "File VEO"),
            (about.start or "")[:10],
            source.size,
        )
        for source, about in file
    ]
    return File(", ".join(first.filed_in or first.identifier.files), rows)


def summary(veos: Sequence[Veo]) -> str:
    """What a piece holds, in a line for its packing list."""
    records = sum(veo.description.is_record for veo in veos)
    files = sorted({key[2] for veo in veos for key in file_keys(veo)}, key=names.natural)
    which = ", ".join(files) if len(files) <= 8 else f"from {files[0]} to {files[-1]}"
    kinds = f"{count(len(veos) - records, 'File VEO')} and {count(records, 'record')}"
    return f"{kinds}, of {count(len(files), 'file')}: {which}"


def file_keys(veo: Veo) -> list[FileKey]:
    identifier = veo.description.identifier
    agency, series, _, _ = identifier.canonical()
    return [(agency, series, file) for file in veo.description.filed_in or identifier.files]


def holders(veos: Sequence[Veo]) -> dict[FileKey, list[Veo]]:
    """The VEOs that stand for each file."""
    found: dict[FileKey, list[Veo]] = {}
    for veo in veos:
        about = veo.description
        # A Version 3 file that holds content of its own counts as a record, yet can contain others.
        if not about.is_record or about.version == 3:
            agency, series, _, _ = about.identifier.canonical()
            for file in dict.fromkeys(about.identifier.files):
                found.setdefault((agency, series, file), []).append(veo)
    return found


def related(veo: Veo, veos: Sequence[Veo]) -> list[Veo]:
    """The VEO that stands for its file; and the records in it, if it stands for one itself."""
    others = [other for other in veos if other.name != veo.name]
    above, own = holders(others), holders([veo]).keys()
    keys = file_keys(veo) if veo.description.filed_in else ()
    found = [holder for key in keys for holder in above.get(key, ())]
    found += (o for o in others if own and o.description.filed_in and own & set(file_keys(o)))
    return list(dict.fromkeys(found))


def absent_files(veos: Sequence[Veo]) -> list[Finding]:
    present = holders(veos).keys()
    return [
        Finding("file-veo-absent", f"the Set has no File VEO for file {filed_in[0]}", veo.name)
        for veo in veos
        if (filed_in := veo.description.filed_in) and present.isdisjoint(file_keys(veo))
    ]
