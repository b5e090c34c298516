"""transfer.json: the record of a build, from which later commands work."""

import hashlib
import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mediaprep.base import fs, jsonfile, names, textfile
from mediaprep.base.catalogue import CATALOGUE
from mediaprep.base.findings import Finding, MediaprepError, failure, reason
from mediaprep.base.fs import StrPath
from mediaprep.media.table import Media
from mediaprep.plan import Plan, Volume
from mediaprep.transfer import Transfer
from mediaprep.veo.model import Description, Identifier, Source, Veo
from mediaprep.veo.screening import LeftOut

FORMAT = 1
UNCHECKED = "Unchecked: these VEOs were not checked for what PROV would reject"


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
    set_folders: Sequence[str] | None = None  # those that were named; None before version 0.3
    left_out_checksums: Mapping[str, str] = field(default_factory=dict)  # where one could be read
    first_built: str = ""  # when this folder first held this edition, by `dates.exactly_now`
    unchecked: Sequence[str] = ()  # the VEOs of which `rejected`, though not None, says nothing
    contact: str = ""  # the sender's, for the packing list
    kept_edition: int | None = None  # the number of the other edition that this run replaced
    kept_unsent: bool = False  # nothing records that as sent, or as discarded

    @cached_property
    def edition(self) -> str:
        """A digest of the transfer and its VEOs' bytes. A new date or medium doesn't change it."""
        lines = [str(self.transfer), *sorted(n + digest for n, digest in self.checksums.items())]
        return hashlib.sha256("\n".join(lines).encode()).hexdigest()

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


def render(build: Build) -> Iterator[str]:
    yield from opening(build)
    yield closing(build)


def opening(build: Build) -> Iterator[str]:
    """One VEO a line, so that neither this nor `grep` needs the whole in memory."""
    media = asdict(build.media)
    head = {
        "format": FORMAT,
        "created": build.created,
        "first_built": build.first_built,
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
                "name": v.name,
                "source": v.path,
                "identifier": v.identifier and v.identifier._asdict(),
                "checksum": build.left_out_checksums.get(v.name),
            }
            for v in build.left_out
        ],
    }
    yield json.dumps(head, indent=1).removesuffix("\n}")
    veos = (_veo_json(v, volume.number, build) for volume in build.volumes for v in volume.veos)
    findings = ({"code": f.code, "message": f.message, "file": f.file} for f in build.findings)
    for name, rows in (("veos", veos), ("findings", findings)):
        yield f',\n "{name}": ['
        for index, row in enumerate(rows):
            yield f"{',' if index else ''}\n  {json.dumps(row)}"
        yield "\n ]"


def closing(build: Build) -> str:
    """The part that is known only once the volumes are written."""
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


def _read_veo(row: dict[str, Any]) -> object:
    """A hook for json: rows become tuples as they are read, which halves the memory."""
    if "sha256" not in row:
        return row
    if names.problem(row["name"]):
        raise ValueError(f"{row['name']!r} is no name for a VEO")
    files = tuple(row["file_identifiers"])
    description = Description(
        int(row["version"]),
        row["kind"] == "record",
        Identifier(row["agency"], row["series"], files, row["record_identifier"]),
        row["title"],
        sys.intern(row["classification"]),
        sys.intern(row["access"]),
        sys.intern(row["disposal"]),
        row["start_date"],
        row["end_date"],
        sys.intern(row["copyright"]),
        tuple(row["filed_in"]),
    )
    times = int(row["modified_ns"]), int(row.get("changed_ns", 0))
    source = Source(row["name"], str(row["source"]), int(row["size"]), *times)
    return row["volume"], row["sha256"], Veo(source, description)


def _read_left_out(row: dict[str, Any]) -> LeftOut:
    parts = row["identifier"]
    identifier = parts and Identifier(**parts | {"files": tuple(parts["files"])})
    return LeftOut(str(row["name"]), str(row["source"]), identifier)


@contextmanager
def stored(path: Path, code: str, **options: Any) -> Iterator[dict[str, Any]]:
    """A JSON file of ours. A fault in it, or in using it within the block, is a `code` finding."""
    try:
        with fs.open(path, "rb") as raw:
            encoding = textfile.marked_encoding(raw.read(4)) or "utf-8"
            jsonfile.refuse_absurd(raw, is_ledger=code == "ledger-invalid")
        with fs.open(path, encoding=encoding) as file:
            data = json.load(file, **options)
        if data["format"] != FORMAT:
            raise ValueError(f"its format is {data['format']!r}, and this mediaprep reads {FORMAT}")
        yield data
    except OSError as error:
        raise failure(code, reason(error), path) from error
    except (LookupError, TypeError, AttributeError) as error:
        raise failure(
            code, f"it lacks a part, or has one of the wrong kind ({error})", path
        ) from None
    except (ValueError, RecursionError, MediaprepError) as error:
        raise failure(code, f"it cannot be read: {error}", path) from None


def is_build(folder: Path) -> bool:
    """Whether a build has been begun in it."""
    return fs.exists(folder / names.RECORD) or fs.exists(folder / names.JOURNAL)


def load_build(folder: StrPath) -> Build:
    """Read a finished build's folder."""
    if fs.exists(Path(folder) / names.JOURNAL):
        raise failure("record-unreadable", "the build in it is not finished", folder)
    return read_record(Path(folder))


def read_record(folder: Path, file: Path | None = None) -> Build:
    """The folder's own record, or that of an earlier edition in `file`."""
    with stored(file or folder / names.RECORD, "record-unreadable", object_hook=_read_veo) as data:
        settings, left_out, sets = (
            data["settings"],
            data.get("left_out", ()),
            data.get("set_folders"),
        )
        transfer = Transfer.parse(**{name: settings[name] for name in Transfer.__annotations__})
        media = Media.parse(
            settings["media"],
            **{n: settings[n] or None for n in Media.__annotations__ if n != "name"},
        )
        members: dict[int, list[Veo]] = {row["number"]: [] for row in data["volumes"]}
        for number, _, veo in data["veos"]:
            members[number].append(veo)
        if not members or not all(members.values()):
            raise ValueError("it lists a volume without VEOs, or no volume")
        if not all(names.VOLUME.fullmatch(row["file"]) for row in data["volumes"]):
            raise ValueError("it names a volume that mediaprep does not write")
        return Build(
            findings=[Finding(**row) for row in data["findings"] if row["code"] in CATALOGUE],
            media=media,
            volumes=[
                Volume(
                    n, transfer.label(n, len(members)), row["file"], int(row["bytes"]), members[n]
                )
                for n, row in enumerate(data["volumes"], 1)
            ],
            minimum_volumes=data["minimum_volumes"],
            folder=folder,
            transfer=transfer,
            created=data["created"],
            has_images=settings["images"],
            checksums={veo.name: digest for _, digest, veo in data["veos"]},
            structures={row["file"]: row["structure_sha256"] for row in data["volumes"]},
            rejected=None if data.get("rejected") is None else [*map(str, data["rejected"])],
            unchecked=[*map(str, data.get("unchecked", ()))],
            left_out=list(map(_read_left_out, left_out)),
            set_folders=None if sets is None else [*map(str, sets)],
            left_out_checksums={r["name"]: r["checksum"] for r in left_out if r.get("checksum")},
            contact=str(data.get("contact") or ""),
            first_built=str(data.get("first_built") or data["created"]),
        )
