"""ISO 9660 images with Joliet, and with UDF where it is wanted (section 3.2)."""

import hashlib
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from mediaprep import names
from mediaprep.findings import Finding
from mediaprep.media.table import SECTOR
from mediaprep.transfer import Label
from mediaprep.veo.model import Source
from mediaprep.volumes.format import Format, round_up

# pycdlib's layout. A property test holds these to the size of the images that it writes.
_FIXED_SECTORS = 28  # system area, volume descriptors and path tables
_FIXED_SECTORS_WITH_UDF = 269  # also UDF's descriptors, anchors and root
_DOT_RECORDS = 2 * 34
_UDF_PARENT = 40
_LARGEST_EXTENT = 2**32 - SECTOR  # a larger file takes a directory record for each extent

_ISO_LABEL = "LABEL.TXT;1"
_ISO_RECORD = 46  # for a name like 0000001.VEO;1
_ISO_LABEL_RECORD = 44
_JOLIET_BYTES = 64  # pycdlib counts UTF-8 bytes, where Joliet counts UTF-16 units
_NOT_IN_JOLIET = re.compile(r"[*/:;?\\]")
_UDF_BYTES = 253  # pycdlib's limit, one under UDF's


def fits_joliet(name: str) -> bool:
    return len(name.encode()) <= _JOLIET_BYTES and not _NOT_IN_JOLIET.search(name)


def joliet_name(name: str) -> str:
    """The name itself, or a short one that no other VEO will have."""
    if fits_joliet(name):
        return name
    extension = next((e for e in names.VEO_EXTENSIONS if name.lower().endswith(e)), "")
    end = f"~{hashlib.sha256(name.encode()).hexdigest()[:16]}{extension}"
    start = _NOT_IN_JOLIET.sub("_", name).encode()[: _JOLIET_BYTES - len(end)]
    return start.decode(errors="ignore") + end


def _joliet_key(name: str) -> bytes:
    return joliet_name(name).encode("utf-16-be")


def _joliet_record(key: bytes) -> int:
    return 34 + len(key)


def _udf_bytes(name: str) -> int:
    return len(name) if max(name) <= "\xff" else len(name.encode("utf-16-be"))


def _udf_record(name: str) -> int:
    return round_up(39 + _udf_bytes(name), 4)


def _extents(size: int) -> int:
    return max(1, -(-size // _LARGEST_EXTENT))


def _directory_sectors(records: Iterable[int]) -> int:
    """A directory record never crosses into the next sector."""
    sectors, used = 1, _DOT_RECORDS
    for record in records:
        if used + record > SECTOR:
            sectors, used = sectors + 1, 0
        used += record
    return sectors


class IsoFormat(Format):
    suffix = ".iso"
    unit = alignment = SECTOR

    def __init__(self, udf: bool) -> None:
        self._udf = udf
        self._fixed = (_FIXED_SECTORS_WITH_UDF + 2 if udf else _FIXED_SECTORS + 1) * SECTOR
        self.base = self._fixed

    def weight(self, source: Source) -> int:
        records = _extents(source.size) * (_ISO_RECORD + _joliet_record(_joliet_key(source.name)))
        udf = SECTOR + _udf_record(source.name) if self._udf else 0
        return round_up(source.size, SECTOR) + records + udf

    def margin(self, count: int) -> int:
        # Three directories end in part of a sector, and each of their sectors in part of a record.
        return 4 * SECTOR + 16 * count

    def size(self, sources: Sequence[Source]) -> int:
        keys = [_joliet_key(s.name) for s in sources for _ in range(_extents(s.size))]
        sectors = _directory_sectors([_ISO_RECORD] * len(keys) + [_ISO_LABEL_RECORD])
        sectors += _directory_sectors(
            map(_joliet_record, sorted([*keys, _joliet_key(names.LABEL)]))
        )
        size = self._fixed + sectors * SECTOR + sum(round_up(s.size, SECTOR) for s in sources)
        if self._udf:
            records = sum(map(_udf_record, [names.LABEL, *(source.name for source in sources)]))
            size += round_up(_UDF_PARENT + records, SECTOR) + len(sources) * SECTOR
        return size

    def findings(self, source: Source) -> list[Finding]:
        name = source.name
        if fits_joliet(name):
            return []
        if _udf_bytes(name) > _UDF_BYTES:
            message = "a disc holds names of 253 characters, or 126 with any beyond Latin-1"
            return [Finding("name-refused", message, name)]
        if not self._udf:
            message = (
                "Joliet holds names of 64 bytes without * : ; ? \\; --filesystem auto holds it"
            )
            return [Finding("name-refused", message, name)]
        return [Finding("name-needs-udf", f"without UDF it is seen as {joliet_name(name)}", name)]

    def lay_out(self, path: Path, label: Label, sources: Sequence[Source]) -> list[int]:
        import pycdlib  # not needed to plan, nor by the helpers that copy

        iso = pycdlib.PyCdlib()
        iso.new(
            interchange_level=3,
            joliet=3,
            udf="2.60" if self._udf else None,
            vol_ident=f"{label.job.replace(' ', '').replace('/', '_')}_{label.number:03}"[:16],
            app_ident_str="MEDIAPREP",
        )

        def add(content: io.BytesIO, size: int, iso_name: str, name: str) -> None:
            udf_path = f"/{name}" if self._udf else None
            joliet_path = f"/{joliet_name(name)}"
            iso.add_fp(content, size, f"/{iso_name}", joliet_path=joliet_path, udf_path=udf_path)

        # pycdlib is quadratic unless files come in the order of every directory, so the plain
        # ISO 9660 names are numbers in Joliet's order. It leaves a gap for content that is short.
        order = sorted(range(len(sources)), key=lambda index: _joliet_key(sources[index].name))
        nothing = io.BytesIO()
        for number, index in enumerate(order, 1):
            source = sources[index]
            extension = "ZIP" if source.name.lower().endswith(".zip") else "VEO"
            add(nothing, source.size, f"{number:07}.{extension};1", source.name)
        text = str(label).encode()
        add(io.BytesIO(text), len(text), _ISO_LABEL, names.LABEL)
        with open(path, "xb") as file:
            iso.write_fp(file)
        records = [record for record in iso.list_children(iso_path="/") if record.is_file()]
        offsets = {i: r.extent_location() * SECTOR for i, r in zip(order, records, strict=False)}
        iso.close()
        return [offsets[index] for index in range(len(sources))]
