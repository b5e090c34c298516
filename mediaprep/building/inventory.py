"""inventory.csv: a row for each VEO, made to open safely in Excel."""

import csv
import datetime
import io
import re
from collections.abc import Iterator

from mediaprep.record import Build
from mediaprep.veo.model import NOT_SPECIFIED, Veo

ENCODING = "utf-8-sig"  # without the mark, Excel assumes the local code page
COLUMNS = (
    *("name", "volume", "label"),
    # The six fields that the UK National Archives asks for with a transfer.
    *("title", "identifier", "date", "file_or_folder", "sha256", "copyright"),
    *("agency", "series", "file_identifier", "record_identifier", "end_date"),
    *("classification", "access", "disposal", "veo_version", "bytes"),
)
# Where the list separator is `;`, Excel starts a new cell after each one, even inside quotes.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-+=@\uff0b\uff0d\uff1d\uff20])")


def render(build: Build) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(COLUMNS)
    for volume in build.volumes:
        label = str(volume.label)
        for veo in volume.veos:
            source, about = veo
            identifier = about.identifier
            writer.writerow(
                (
                    _inert(source.name),
                    volume.number,
                    label,
                    _inert(about.title),
                    volume.uri_of(veo),
                    _inert(about.start or _modified(veo)),
                    "file" if about.is_record else "folder",
                    build.checksums[source.name],
                    _inert(about.rights or NOT_SPECIFIED),
                    _inert(identifier.agency),
                    _inert(identifier.series),
                    _inert("; ".join(identifier.files)),
                    _inert(identifier.record),
                    _inert(about.end),
                    _inert(about.classification),
                    _inert(about.access),
                    _inert(about.disposal),
                    about.version,
                    source.size,
                )
            )
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()


def _inert(text: str | None) -> str:
    """An apostrophe makes a spreadsheet take what follows as text."""
    if not text:
        return ""
    return _FORMULA.sub(r"\1'", text) if ";" in text or not text[0].isalnum() else text


def _modified(veo: Veo) -> str:
    epoch = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
    return (epoch + datetime.timedelta(seconds=veo.source.modified_ns // 10**9)).isoformat()
