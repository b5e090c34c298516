"""Open a volume of any kind, told apart by content."""

import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from mediaprep.base import limits, names, textfile
from mediaprep.base.findings import Finding, failure, os_errors, reason
from mediaprep.base.streams import CHUNK, Stream
from mediaprep.devices import aws
from mediaprep.devices.drives import AWS_PREFIX, open_tape
from mediaprep.devices.tape_read import read_tape
from mediaprep.media.table import TAR_BLOCK
from mediaprep.volumes import iso_read, tar_read
from mediaprep.volumes.contents import Contents, Entry


@contextmanager
def open_volume(path: str) -> Iterator[Contents]:
    with ExitStack() as stack:
        with os_errors("read-failed", path):
            contents = _open(path, stack)
        yield contents


def _open(path: str, stack: ExitStack) -> Contents:
    mode = stat.S_IFCHR if path.startswith(AWS_PREFIX) else os.stat(path).st_mode
    if stat.S_ISDIR(mode):
        folder = Contents(path, "folder", one_reader=os.path.ismount(path))
        folder.entries = _folder_entries(folder)
        return folder
    if stat.S_ISCHR(mode):
        return read_tape(stack.enter_context(open_tape(path)), path)
    if not stat.S_ISREG(mode) and not stat.S_ISBLK(mode):
        raise failure("volume-unrecognised", "it is neither a file, a folder nor a drive", path)
    file = stack.enter_context(open(path, "rb", buffering=0))  # noqa: SIM115
    kind = _kind(file)
    if kind == "tape":
        return read_tape(stack.enter_context(open_tape(AWS_PREFIX + path)), path)
    if kind is None:
        raise failure("volume-unrecognised", "it is no disc image, tar archive or tape", path)
    size, is_drive = file.seek(0, os.SEEK_END), stat.S_ISBLK(mode)
    contents = Contents(path, "disc" if kind == "disc" else "archive", size, one_reader=is_drive)
    if kind == "disc":
        iso_read.read_disc(file, contents)
    else:
        contents.entries = tar_read.entries(file, contents)
    return contents


def _kind(file: Stream) -> str | None:
    head = b""
    with suppress(OSError):
        head = file.read(TAR_BLOCK)
    if tar_read.header(head):
        return "archive"
    if aws.looks_like(head):
        return "tape"
    if iso_read.descriptors(file):
        return "disc"
    file.seek(0)
    return "archive" if tar_read.has_header(file.read(CHUNK)) else None


def is_volume_file(path: str) -> bool:
    with suppress(OSError), open(path, "rb", buffering=0) as file:
        return _kind(file) is not None
    return False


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
