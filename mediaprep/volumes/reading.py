"""List a volume from a folder or a stream, told apart by content."""

import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

from mediaprep.base import limits, names, textfile
from mediaprep.base.findings import Finding, failure, reason
from mediaprep.base.streams import CHUNK, Stream
from mediaprep.media.table import TAR_BLOCK
from mediaprep.volumes import iso_read, tar_read
from mediaprep.volumes.contents import Contents, Entry


def read_folder(path: str) -> Contents:
    folder = Contents(path, "folder", one_reader=os.path.ismount(path))
    folder.entries = _folder_entries(folder)
    return folder


def read_stream(
    stream: Stream, path: str, is_drive: bool = False, last_session: int = 0
) -> Contents:
    """`last_session` is the first sector of a disc's last session, where a drive reports one."""
    kind = kind_of(stream)
    if kind is None:
        raise failure("volume-unrecognised", "it is no disc image, tar archive or tape", path)
    contents = Contents(path, kind, stream.seek(0, os.SEEK_END), one_reader=is_drive)
    if kind == "disc":
        iso_read.read_disc(stream, contents)
    else:
        contents.entries = tar_read.entries(stream, contents)
    return contents


def first_block(stream: Stream) -> bytes:
    with suppress(OSError):
        stream.seek(0)
        return stream.read(TAR_BLOCK)
    return b""


def kind_of(stream: Stream) -> Literal["disc", "archive"] | None:
    if tar_read.header(first_block(stream)):
        return "archive"
    if iso_read.descriptors(stream):
        return "disc"
    stream.seek(0)
    return "archive" if tar_read.has_header(stream.read(CHUNK)) else None


def _folder_entries(contents: Contents) -> Iterator[Entry]:
    """Links are listed, never followed."""
    pending = [""]
    while pending:
        folder = pending.pop()
        try:
            with os.scandir(os.path.join(contents.path, folder)) as listing:
                found = sorted(listing, key=lambda item: item.name)
        except OSError as error:
            contents.damage(f"{folder or 'it'} cannot be listed: {reason(error)}")
            continue
        for item in found:
            if item.is_dir(follow_symlinks=False):
                pending += [] if names.is_litter(item.name) else [f"{folder}{item.name}/"]
                continue
            try:
                status = item.stat(follow_symlinks=False)
            except OSError as error:
                contents.findings.append(Finding("volume-damaged", reason(error), item.name))
                continue
            contents.size += status.st_size
            yield Entry(folder + item.name, status.st_size, None, stat.S_ISREG(status.st_mode))


def label_text(stream: Stream) -> str:
    return textfile.decode(stream.read(limits.SMALL_FILE_BYTES))
