"""Volumes that are plain folders, for USB disks."""

from collections.abc import Sequence
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.transfer import Label
from mediaprep.veo.model import Source
from mediaprep.volumes.format import Format


def volume_files(label: str, sources: Sequence[Source]) -> list[tuple[str, int]]:
    """The name and size of each file in a volume."""
    return [(names.LABEL, len(label.encode())), *((s.name, s.size) for s in sources)]


class FolderFormat(Format):
    """Its size is that of its files: what a drive's own file system adds can't be known here."""

    suffix = ""
    unit = alignment = 1

    def __init__(self, label_length: int) -> None:
        self.base = label_length

    def weight(self, source: Source) -> int:
        return source.size

    def lay_out(
        self, path: Path, label: Label, sources: Sequence[Source], offsets: Sequence[int]
    ) -> None:
        with fs.open(path / names.LABEL, "xb") as file:
            file.write(str(label).encode())
        fs.sync(path / names.LABEL)
