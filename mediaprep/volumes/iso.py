"""The names, size and layout of an ISO 9660 image with Joliet and perhaps UDF (section 3.2)."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

from mediaprep.base import names
from mediaprep.base.findings import Finding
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

_ISO_RECORD = 46  # for a name like 0000001.VEO;1
_ISO_LABEL_RECORD = 44  # for LABEL.TXT;1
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


@lru_cache(maxsize=65536)  # planning and writing ask for each several times
def _joliet_key(name: str) -> bytes:
    return joliet_name(name).encode("utf-16-be")


def _order(sources: Sequence[Source]) -> list[int]:
    return sorted(range(len(sources)), key=lambda index: _joliet_key(sources[index].name))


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

    def offsets(self, sources: Sequence[Source], size: int) -> list[int]:
        """Content comes last, then the label's sector and, with UDF, a closing anchor."""
        end = size - (2 if self._udf else 1) * SECTOR
        offsets = [0] * len(sources)
        for index in reversed(_order(sources)):
            offsets[index] = end = end - round_up(sources[index].size, SECTOR)
        return offsets

    def lay_out(
        self, path: Path, label: Label, sources: Sequence[Source], offsets: Sequence[int]
    ) -> None:
        from mediaprep.volumes import iso_write  # pycdlib is not needed to plan, nor to copy

        members = [
            iso_write.Member(offset, source.size, source.name, joliet_name(source.name))
            for offset, source in zip(offsets, sources, strict=True)
        ]
        iso_write.write_structures(path, label, sorted(members), self._udf)
