"""The VEOs of the random histories. Each is known by a short name, such as A0, and by its bytes."""

import hashlib
import os
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

from veo_factory import Metadata, write_v2


class Export(NamedTuple):
    """One string of bytes. A0 and A1 are two exports of the record whose identifier is A.

    All exports have the same size and title, so that only a checksum tells them apart.
    """

    record: str
    version: int
    is_broken: bool = False  # its signature fails

    def __repr__(self):
        return f"{self.record}{self.version}" + ("(broken)" if self.is_broken else "")


_BY_CHECKSUM = {}


@cache
def bytes_of(export):
    """Return an export's bytes. Each is signed only once in a run."""
    with tempfile.TemporaryDirectory() as folder:
        content = b"text %03d" % export.version
        path = write_v2(Path(folder, "x.veo"), Metadata(record=export.record), content)
        data = path.read_bytes()
    if export.is_broken:
        data = data.replace(b"Minutes", b"Minutez", 1)
    _BY_CHECKSUM[hashlib.sha256(data).hexdigest()] = export
    return data


def export_with(checksum):
    """Return the export that has this SHA-256, or None."""
    return _BY_CHECKSUM.get(checksum)


def export_at(path):
    """Return what a file holds now, or None if there is no such file."""
    if not os.path.exists(path):
        return None
    return _BY_CHECKSUM[hashlib.sha256(Path(path).read_bytes()).hexdigest()]


def exports_in(folder):
    """Return the exports in a folder and below it, by file name."""
    return {path.name: export_at(path) for path in sorted(Path(folder).rglob("*.veo"))}
