"""inventory.csv: a row for each VEO, made to open safely in Excel."""

import datetime
from collections.abc import Iterable, Iterator

from mediaprep.base import tables
from mediaprep.base.tables import inert
from mediaprep.store.record import Build
from mediaprep.veo.model import NOT_SPECIFIED, Veo

COLUMNS = (
    *("name", "volume", "label"),
    # The six fields that the UK National Archives asks for with a transfer.
    *("title", "identifier", "date", "file_or_folder", "sha256", "copyright"),
    *("agency", "series", "file_identifier", "record_identifier", "end_date"),
    *("classification", "access", "disposal", "veo_version", "bytes"),
)


def render(build: Build) -> Iterator[str]:
    return tables.render(COLUMNS, _rows(build))


def _rows(build: Build) -> Iterator[Iterable[object]]:
    for volume in build.volumes:
        label = str(volume.label)
        for veo in volume.veos:
            source, about = veo
            identifier = about.identifier
            yield (
                inert(source.name),
                volume.number,
                label,
                inert(about.title),
                volume.uri_of(veo),
                inert(about.start or _modified(veo)),
                "file" if about.is_record else "folder",
                build.checksums[source.name],
                inert(about.rights or NOT_SPECIFIED),
                inert(identifier.agency),
                inert(identifier.series),
                inert("; ".join(identifier.files)),
                inert(identifier.record),
                inert(about.end),
                inert(about.classification),
                inert(about.access),
                inert(about.disposal),
                about.version,
                source.size,
            )


def _modified(veo: Veo) -> str:
    epoch = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
    return (epoch + datetime.timedelta(seconds=veo.source.modified_ns // 10**9)).isoformat()
