"""Have pycdlib write an image's file systems around content that is copied in separately."""

import gc
import io
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import pycdlib

from mediaprep.base import fs, names
from mediaprep.base.findings import failure
from mediaprep.base.streams import Cursor
from mediaprep.media.table import SECTOR
from mediaprep.transfer import Label

# Parts that pycdlib makes anew for every file, though all are alike and it never changes them.
_ALIKE = (
    *("date", "children", "rr_children", "_subdir_children"),  # in ISO 9660 and Joliet
    *("access_time", "mod_time", "attr_time", "icb_tag", "extended_attr_icb", "impl_ident"),  # UDF
    "fi_descs",
)
_MANY = 30_000  # files, from which memory counts for more than time


class Member(NamedTuple):
    offset: int
    size: int
    name: str
    joliet_name: str


class _Gaps(Cursor):
    """A blank image, without the zero byte that pycdlib puts in the place of each file."""

    def __init__(self, file: BinaryIO) -> None:
        super().__init__(file.seek(0, os.SEEK_END))
        self._file = file
        self._written_to = self.size

    def write(self, data: bytes) -> None:
        if data not in (b"", b"\0"):
            if self.position != self._written_to:
                self._file.seek(self.position)
            self._written_to = self.position + self._file.write(data)
        self.position += len(data)


def write_structures(path: Path, label: Label, members: Sequence[Member], udf: bool) -> None:
    """`members` are in Joliet's order. It is an error if pycdlib would put one elsewhere."""
    _write_structures(path, label, members, udf)
    if len(members) >= _MANY:
        gc.collect()  # pycdlib's records refer to each other, so nothing else would free them


def _write_structures(path: Path, label: Label, members: Sequence[Member], udf: bool) -> None:
    iso = pycdlib.PyCdlib()
    iso.new(
        interchange_level=3,
        joliet=3,
        udf="2.60" if udf else None,
        vol_ident=f"{label.job.replace(' ', '').replace('/', '_')}_{label.number:03}"[:16],
        app_ident_str="MEDIAPREP",
    )

    def add(content: io.BytesIO, size: int, plain: str, joliet: str, name: str) -> None:
        udf_path = f"/{name}" if udf else None
        iso.add_fp(content, size, f"/{plain};1", joliet_path=f"/{joliet}", udf_path=udf_path)

    # pycdlib is quadratic unless files come in the order of every directory, so the plain
    # ISO 9660 names are numbers in Joliet's order. It leaves a gap for content that is short.
    nothing = io.BytesIO()
    for number, member in enumerate(members, 1):
        extension = "ZIP" if member.name.lower().endswith(".zip") else "VEO"
        add(nothing, member.size, f"{number:07}.{extension}", member.joliet_name, member.name)
        if len(members) >= _MANY:
            _share_parts(iso.inodes[-1], iso.inodes[0])
    text = str(label).encode()
    add(io.BytesIO(text), len(text), names.LABEL.upper(), names.LABEL, names.LABEL)
    with fs.open(path, "r+b") as file:
        gaps: Any = _Gaps(file)
        iso.write_fp(gaps)

    records = [record for record in iso.list_children(iso_path="/") if record.is_file()]
    placed = [record.extent_location() * SECTOR for record in records[:-1]]
    size = iso.pvd.space_size * SECTOR
    iso.close()
    if placed != [member.offset for member in members] or size != fs.stat(path).st_size:
        raise failure("internal-error", "the image is not laid out as planned", None, label.number)


def _share_parts(file: Any, first: Any) -> None:
    """Saves a third of pycdlib's memory, which holds a whole disc's directories."""
    models = {type(record): record for record, _ in first.linked_records}
    for record, _ in file.linked_records:
        model = models[type(record)]
        for part in _ALIKE:
            if hasattr(model, part):
                setattr(record, part, getattr(model, part))
