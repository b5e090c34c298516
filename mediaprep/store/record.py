"""transfer.json: the record of a build, from which later commands work."""

import hashlib
import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import msgspec

from mediaprep.base import fs, names
from mediaprep.base.catalogue import CATALOGUE
from mediaprep.base.findings import Finding, MediaprepError, failure
from mediaprep.base.fs import StrPath
from mediaprep.media.table import Media
from mediaprep.plan import Plan, Volume
from mediaprep.store import codec, legacy
from mediaprep.store.events import Known, edition_key
from mediaprep.transfer import Transfer
from mediaprep.veo.model import Description, Identifier, Source, Veo
from mediaprep.veo.screening import LeftOut

UNCHECKED = "Unchecked: these VEOs were not checked for what PROV would reject"
_CODE = "record-unreadable"


@dataclass(frozen=True)
class Build(Plan):
    """A plan that has been carried out."""

    folder: Path
    transfer: Transfer
    created: str
    has_images: bool
    checksums: Mapping[str, str]  # SHA-256, by VEO name
    structures: Mapping[str, str | None]  # SHA-256 of the rest of each volume, by its file name
    rejected: Sequence[str] | None = None  # by PROV, left out or not; None if nothing was checked
    left_out: Sequence[LeftOut] = ()
    replaced: bool = False  # this run changed a manifest that may have been sent
    set_folders: Sequence[str] | None = None  # those that were named; None if never recorded
    left_out_checksums: Mapping[str, str] = field(default_factory=dict)  # where one could be read
    first_built: str = ""  # when this folder first held this edition, by `dates.exactly_now`
    unchecked: Sequence[str] = ()  # the VEOs of which `rejected`, though not None, says nothing
    contact: str = ""  # the sender's, for the packing list
    kept_edition: int | None = None  # the number of the other edition that this run replaced
    kept_unsent: bool = False  # nothing records that as sent, or as discarded
    known: Known | None = None  # what the job's folders held when this edition was first built
    # By name, the edition that had sent other bytes for a VEO, which were not turned down then.
    rivals: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def edition(self) -> str:
        """A digest of the transfer and its VEOs' bytes. A new date or medium doesn't change it."""
        lines = [str(self.transfer), *sorted(n + digest for n, digest in self.checksums.items())]
        return hashlib.sha256("\n".join(lines).encode()).hexdigest()

    @property
    def key(self) -> str:
        """What other facts call this edition when they note that it existed."""
        return edition_key(self.edition, self.first_built)

    @property
    def rejected_aboard(self) -> list[str]:
        """The VEOs on the volumes that PROV would reject."""
        return [name for name in self.rejected or () if name in self.checksums]

    @property
    def rejected_if_checked(self) -> list[str] | None:
        """The same as later jobs report it: None, and not empty, if nothing was checked."""
        return None if self.rejected is None else self.rejected_aboard

    @property
    def rejections(self) -> list[Finding]:
        """Why it would: the warnings that every later job on this build repeats."""
        return [finding for finding in self.findings if finding.code == "veo-rejected"]

    @property
    def caution(self) -> str | None:
        """What stands against taking the VEOs on the volumes for sound."""
        if not (aboard := len(self.rejected_aboard)):
            return UNCHECKED if self.rejected is None or self.unchecked else None
        rest = f", and {len(self.unchecked):,} more went unchecked" if self.unchecked else ""
        return f"PROV would reject {aboard:,} of these VEOs{rest}"

    @property
    def veos(self) -> list[Veo]:
        return [veo for volume in self.volumes for veo in volume.veos]


# The file's shape


class _StoredSettings(msgspec.Struct, frozen=True):
    job: str
    agency: int
    series: int
    consignment: str
    date: str
    media: str
    capacity: int
    packing: str
    filesystem: str
    tar_format: str
    block_size: int
    is_upload: bool
    images: bool


class _StoredVeo(msgspec.Struct, kw_only=True, gc=False):
    name: str
    volume: int
    source: str
    size: int
    modified_ns: int
    changed_ns: int = 0
    sha256: str
    version: int
    kind: Literal["record", "file"]
    agency: str | None
    series: str | None
    file_identifiers: tuple[str, ...]
    record_identifier: str | None
    filed_in: tuple[str, ...]
    title: str
    classification: str
    access: str
    disposal: str
    start_date: str | None
    end_date: str | None
    copyright: str


class _StoredIdentifier(msgspec.Struct):
    agency: str | None
    series: str | None
    files: tuple[str, ...]
    record: str | None


class _StoredLeftOut(msgspec.Struct):
    name: str
    source: str
    identifier: _StoredIdentifier | None
    checksum: str | None = None


class _StoredVolume(msgspec.Struct):
    number: int
    file: str
    bytes: int
    structure_sha256: str | None


class StoredFinding(msgspec.Struct):
    """A finding, as a record or a ledger holds it."""

    code: str
    message: str
    file: str | None

    @classmethod
    def of(cls, finding: Finding) -> "StoredFinding":
        return cls(finding.code, finding.message, finding.file)


def known_findings(stored: Sequence[StoredFinding], volume: int | None = None) -> list[Finding]:
    """Return stored findings, without any whose code only a later mediaprep has."""
    return [Finding(f.code, f.message, f.file, volume) for f in stored if f.code in CATALOGUE]


class _StoredHead(msgspec.Struct):
    """As much of the record as its first lines hold."""

    first_built: str
    settings: _StoredSettings
    veos: list[_StoredVeo]
    edition: str | None = None


class _StoredRecord(msgspec.Struct):
    created: str
    first_built: str
    settings: _StoredSettings
    minimum_volumes: int
    veos: list[_StoredVeo]
    volumes: list[_StoredVolume]
    findings: list[StoredFinding]
    set_folders: list[str] | None = None
    contact: str | None = None
    rejected: list[str] | None = None
    unchecked: list[str] = []
    left_out: list[_StoredLeftOut] = []
    known: Known | None = None
    rivals: dict[str, str] = {}


# Writing it


def render(build: Build) -> Iterator[str]:
    """Yield the whole text of a build's record."""
    yield from opening(build)
    yield closing(build)


def opening(build: Build) -> Iterator[str]:
    """Yield all of the record but its volumes.

    Each VEO has one line, so that neither this nor `grep` needs the whole in memory.
    """
    media = asdict(build.media)
    head = {
        "format": codec.FORMAT,
        "created": build.created,
        "first_built": build.first_built,
        "edition": build.edition,
        "known": codec.encode(build.known),
        "rivals": build.rivals,
        "set_folders": build.set_folders,
        "contact": build.contact,
        "settings": {
            **asdict(build.transfer),
            "date": build.transfer.date.isoformat(),
            "media": media.pop("name"),
            **media,
            "images": build.has_images,
        },
        "minimum_volumes": build.minimum_volumes,
        "rejected": build.rejected,
        "unchecked": build.unchecked,
        "left_out": [
            {
                "name": veo.name,
                "source": veo.path,
                "identifier": veo.identifier and veo.identifier._asdict(),
                "checksum": build.left_out_checksums.get(veo.name),
            }
            for veo in build.left_out
        ],
    }
    yield json.dumps(head, indent=1).removesuffix("\n}")
    veos = (_veo_json(v, volume.number, build) for volume in build.volumes for v in volume.veos)
    findings = (codec.encode(StoredFinding.of(finding)) for finding in build.findings)
    for name, rows in (("veos", veos), ("findings", findings)):
        yield f',\n "{name}": ['
        for index, row in enumerate(rows):
            yield f"{',' if index else ''}\n  {json.dumps(row)}"
        yield "\n ]"


def closing(build: Build) -> str:
    """Return the part of the record that is known only once the volumes are written."""
    volumes = [
        {
            "number": volume.number,
            "label": str(volume.label),
            "file": volume.file,
            "bytes": volume.size,
            "structure_sha256": build.structures.get(volume.file),
        }
        for volume in build.volumes
    ]
    return f",{json.dumps({'volumes': volumes}, indent=1).removeprefix('{')}\n"


def _veo_json(veo: Veo, volume: int, build: Build) -> dict[str, Any]:
    source, description = veo
    identifier = description.identifier
    return {
        "name": source.name,
        "volume": volume,
        "source": source.path,
        "size": source.size,
        "modified_ns": source.modified_ns,
        "changed_ns": source.changed_ns,
        "sha256": build.checksums[source.name],
        "version": description.version,
        "kind": "record" if description.is_record else "file",
        "agency": identifier.agency,
        "series": identifier.series,
        "file_identifiers": identifier.files,
        "record_identifier": identifier.record,
        "filed_in": description.filed_in,
        "title": description.title,
        "classification": description.classification,
        "access": description.access,
        "disposal": description.disposal,
        "start_date": description.start,
        "end_date": description.end,
        "copyright": description.rights,
    }


# Reading it


def is_build(folder: Path) -> bool:
    """Whether a build has been begun in this folder."""
    return fs.exists(folder / names.RECORD) or is_unfinished(folder)


def is_unfinished(folder: Path) -> bool:
    """Whether a build is under way in this folder, or was interrupted."""
    return fs.exists(folder / names.JOURNAL)


def load_build(folder: StrPath) -> Build:
    """Read the finished build in `folder`. Raises `MediaprepError` if it holds none."""
    if is_unfinished(Path(folder)):
        raise failure(_CODE, "the build in it is not finished", folder)
    return read_record(Path(folder))


def read_record(folder: Path, file: Path | None = None) -> Build:
    """Read the folder's own record, or that of an earlier edition in `file`."""
    path = file or folder / names.RECORD
    stored = codec.read(path, _StoredRecord, _CODE, _decode_early)
    with codec.reading(path, _CODE):
        return _build_of(stored, folder)


class Head(NamedTuple):
    """What the first lines of a record say."""

    transfer: Transfer
    first_source: Path  # of its first VEO
    key: str | None  # `Build.key`, if the record states its edition


def read_head(folder: Path, file: Path | None = None) -> Head:
    """Read a record no further than its first VEO, so that one of any size costs nothing."""
    path = file or folder / names.RECORD
    # A record that another program has laid out anew can only be read whole.
    with suppress(MediaprepError), codec.reading(path, _CODE):
        if text := _first_lines(path):
            head = codec.decode(json.loads(text, object_hook=_decode_early), _StoredHead)
            key = edition_key(head.edition, head.first_built) if head.edition else None
            return Head(_transfer_of(head.settings), Path(head.veos[0].source), key)
    build = read_record(folder, file)
    return Head(build.transfer, Path(build.veos[0].source.path), build.key)


def _first_lines(path: Path) -> str | None:
    """Return the record up to its first VEO, closed so that it is JSON."""
    lines = []
    with fs.open(path, encoding="utf-8", errors="replace") as file:
        for line in file:
            lines.append(line)
            if line.startswith('  {"name":'):
                return "".join(lines).rstrip().rstrip(",") + "]}"
    return None


def _decode_early(found: codec.Json) -> object:
    """Decode each VEO's row as soon as it is parsed, which halves the memory."""
    if "sha256" not in found:
        return legacy.record_object(found)
    row = codec.decode(found, _StoredVeo)
    row.classification = sys.intern(row.classification)
    row.access = sys.intern(row.access)
    row.disposal = sys.intern(row.disposal)
    row.copyright = sys.intern(row.copyright)
    return row


def _build_of(stored: _StoredRecord, folder: Path) -> Build:
    transfer = _transfer_of(stored.settings)
    return Build(
        findings=known_findings(stored.findings),
        media=_media_of(stored.settings),
        volumes=_volumes_of(stored, transfer),
        minimum_volumes=stored.minimum_volumes,
        folder=folder,
        transfer=transfer,
        created=stored.created,
        has_images=stored.settings.images,
        checksums={row.name: row.sha256 for row in stored.veos},
        structures={row.file: row.structure_sha256 for row in stored.volumes},
        rejected=stored.rejected,
        unchecked=stored.unchecked,
        left_out=[_left_out_of(row) for row in stored.left_out],
        set_folders=stored.set_folders,
        left_out_checksums={row.name: row.checksum for row in stored.left_out if row.checksum},
        contact=stored.contact or "",
        first_built=stored.first_built,
        known=stored.known,
        rivals=stored.rivals,
    )


@lru_cache(maxsize=32)  # a job's editions all have the same, and are read again and again
def _transfer_of(settings: _StoredSettings) -> Transfer:
    return Transfer.parse(
        job=settings.job,
        agency=settings.agency,
        series=settings.series,
        consignment=settings.consignment,
        date=settings.date,
    )


def _media_of(settings: _StoredSettings) -> Media:
    return Media.parse(
        "upload" if settings.is_upload else settings.media,
        capacity=settings.capacity,
        packing=settings.packing,
        filesystem=settings.filesystem,
        tar_format=settings.tar_format,
        block_size=settings.block_size or None,
    )


def _volumes_of(stored: _StoredRecord, transfer: Transfer) -> list[Volume]:
    members: dict[int, list[Veo]] = {number: [] for number in range(1, len(stored.volumes) + 1)}
    for row in stored.veos:
        if row.volume not in members:
            raise ValueError(f"it puts {row.name} on a volume that it does not list")
        members[row.volume].append(_veo_of(row))
    if not members or not all(members.values()):
        raise ValueError("it lists a volume without VEOs, or no volume")

    volumes = []
    for number, volume in enumerate(stored.volumes, 1):
        if volume.number != number or not names.VOLUME.fullmatch(volume.file):
            raise ValueError("it names a volume that mediaprep does not write")
        label = transfer.label(number, len(members))
        volumes.append(Volume(number, label, volume.file, volume.bytes, members[number]))
    return volumes


def _veo_of(row: _StoredVeo) -> Veo:
    if names.problem(row.name):
        raise ValueError(f"{row.name!r} is no name for a VEO")
    description = Description(
        version=row.version,
        is_record=row.kind == "record",
        identifier=Identifier(row.agency, row.series, row.file_identifiers, row.record_identifier),
        title=row.title,
        classification=row.classification,
        access=row.access,
        disposal=row.disposal,
        start=row.start_date,
        end=row.end_date,
        rights=row.copyright,
        filed_in=row.filed_in,
    )
    source = Source(row.name, row.source, row.size, row.modified_ns, row.changed_ns)
    return Veo(source, description)


def _left_out_of(row: _StoredLeftOut) -> LeftOut:
    if not (parts := row.identifier):
        return LeftOut(row.name, row.source)
    identifier = Identifier(parts.agency, parts.series, parts.files, parts.record)
    return LeftOut(row.name, row.source, identifier)
