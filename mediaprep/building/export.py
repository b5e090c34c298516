"""A build's records as RDF/XML, in the UK National Archives' vocabulary for digital records."""

import uuid
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import quote

from mediaprep.base import fs, outputs
from mediaprep.base.findings import Finding, Result, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.base.xmlfile import escape
from mediaprep.plan import Volume
from mediaprep.store import record
from mediaprep.store.record import Build
from mediaprep.veo import sets
from mediaprep.veo.model import NO_CLASSIFICATION, NOT_SPECIFIED, Veo

_HEAD = """\
<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:tna="http://nationalarchives.gov.uk/metadata/tna#">
"""
_UNSTATED = (None, "", NOT_SPECIFIED, NO_CLASSIFICATION)


@dataclass(frozen=True)
class Exported(Result):
    """How many resources of each class an export holds."""

    folders: int
    records: int


def export_records(folder: StrPath, output: StrPath, *, strict: bool = False) -> Exported:
    """Write a build's File VEOs and records as RDF/XML, for a catalogue."""
    outputs.guard(output, outputs.Kind.EXPORT)
    build = record.load_build(folder)
    parents, findings = _parents(build.veos)
    findings += build.rejections
    raise_if_failed(findings, strict)
    fs.write_text(output, _render(build, parents))
    records = sum(veo.description.is_record for veo in build.veos)
    return Exported(findings, len(build.veos) - records, records)


def _parents(veos: Sequence[Veo]) -> tuple[dict[str, list[Veo]], list[Finding]]:
    """Each record's File VEOs. Where several have its file's identifier, none is guessed."""
    holders = sets.holders(veos)
    parents: dict[str, list[Veo]] = {}
    findings = sets.absent_files(veos)
    for veo in veos:
        for key in dict.fromkeys(sets.file_keys(veo)) if veo.description.filed_in else ():
            found = [holder for holder in holders.get(key, ())[:3] if holder is not veo]
            if len(found) == 1:
                parents.setdefault(veo.name, []).extend(found)
            elif found:
                message = (
                    f"several VEOs have the identifier of its file, {key[2]}, so none is given"
                )
                findings.append(Finding("duplicate-identifier", message, veo.name))
    return parents, findings


def _render(build: Build, parents: Mapping[str, Sequence[Veo]]) -> Iterator[str]:
    yield _HEAD
    for volume in build.volumes:
        for veo in volume.veos:
            yield _resource(build, volume, veo, parents.get(veo.name, ()))
    yield "</rdf:RDF>\n"


def _uuid(build: Build, veo: Veo) -> uuid.UUID:
    """The vocabulary links by UUID. This one follows from the VEO, so every export agrees."""
    return uuid.uuid5(uuid.NAMESPACE_URL, f"{quote(veo.name)}#sha256={build.checksums[veo.name]}")


def _resource(build: Build, volume: Volume, veo: Veo, parents: Sequence[Veo]) -> str:
    about, own = veo.description, veo.description.identifier
    agency, series, _, _ = own.canonical()
    kind = "BornDigitalRecord" if about.is_record else "DigitalFolder"
    cataloguing = [
        *_values("tna:departmentIdentifier", agency or str(build.transfer.agency)),
        *_values("tna:seriesIdentifier", series or str(build.transfer.series)),
        *_values("dcterms:identifier", *([own.record] if about.is_record else own.files)),
        *_values("tna:parentIdentifier", *(str(_uuid(build, parent)) for parent in parents)),
        *_values("dcterms:isPartOf", *about.filed_in),
        f"<dcterms:title>{escape(about.title)}</dcterms:title>",
        *_values("dcterms:subject", about.classification),
        *_node(
            "dcterms:coverage",
            "tna:CoveringDates",
            [*_values("tna:startDate", about.start), *_values("tna:endDate", about.end)],
        ),
        *_values("dcterms:rights", about.rights),
        *_values("dcterms:accessRights", about.access),
    ]
    file = [
        *_values("tna:filePathAndName", volume.uri_of(veo)),
        *_values("tna:sha256Checksum", build.checksums[veo.name]),
    ]
    lines = [
        *_node("tna:cataloguing", "tna:Cataloguing", cataloguing),
        *_node("tna:digitalFile", "tna:DigitalFile", file),
    ]
    inside = "".join(f"  {line}\n" for line in lines)
    return f' <tna:{kind} rdf:about="{_uuid(build, veo).urn}">\n{inside} </tna:{kind}>\n'


def _values(name: str, *values: str | None) -> list[str]:
    return [f"<{name}>{escape(str(v))}</{name}>" for v in values if v not in _UNSTATED]


def _node(link: str, kind: str, lines: list[str]) -> list[str]:
    inside = [f" {line}" for line in lines]
    return [f"<{link}><{kind}>", *inside, f"</{kind}></{link}>"] if lines else []
