"""Open whatever a path names as a volume: a folder, a file, a disc drive or a tape."""

import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from mediaprep.base import fs
from mediaprep.base.findings import MediaprepError, failure, os_errors
from mediaprep.base.names import AWS_PREFIX
from mediaprep.base.streams import Stream
from mediaprep.devices.disc import optical
from mediaprep.devices.tape import aws
from mediaprep.devices.tape.drives import open_tape
from mediaprep.devices.tape.read import read_tape
from mediaprep.volumes import medium, reading, tar_read
from mediaprep.volumes.allowance import Sizes
from mediaprep.volumes.contents import Contents

_VOLUME_ENDINGS = (".iso", ".img", ".bin", ".tar", ".gz", ".tgz", ".zip", ".aws")


@contextmanager
def open_volume(path: str, sizes: Sizes | None = None) -> Iterator[Contents]:
    """`sizes`, from the manifest, bound what a ZIP or gzip file may expand to."""
    with ExitStack() as stack:
        with os_errors("read-failed", path):
            contents = _open(path, stack, sizes)
        yield contents


def _open(path: str, stack: ExitStack, sizes: Sizes | None) -> Contents:
    mode = stat.S_IFCHR if path.startswith(AWS_PREFIX) else fs.stat(path).st_mode
    if stat.S_ISDIR(mode):
        return reading.read_folder(path)
    if drive := optical.drive_path(path):
        disc = stack.enter_context(optical.open_disc(drive, path))
        contents = reading.read_stream(disc, path, True, optical.last_session(disc))
        contents.tape = contents.tape or disc  # `path` may be a node that can't be read
        return contents
    if stat.S_ISCHR(mode):
        return read_tape(stack.enter_context(open_tape(path)), path)
    if not stat.S_ISREG(mode) and not stat.S_ISBLK(mode):
        raise failure("volume-unrecognised", "it is neither a file, a folder nor a drive", path)
    file = stack.enter_context(medium.open_file(path))
    if _is_virtual_tape(file):
        return read_tape(stack.enter_context(open_tape(AWS_PREFIX + path)), path)
    return reading.read_stream(file, path, is_drive=stat.S_ISBLK(mode), sizes=sizes)


def _is_virtual_tape(file: Stream) -> bool:
    head = reading.first_block(file)
    return aws.looks_like(head) and not tar_read.header(head)


def is_volume_file(path: str) -> bool:
    """Whether a file is a volume.

    If this computer can't look inside, its name decides, so that it is not taken to be missing.
    """
    try:
        with medium.open_file(path) as file:
            return _is_virtual_tape(file) or reading.kind_of(file) is not None
    except MediaprepError:
        return path.lower().endswith(_VOLUME_ENDINGS)
    except OSError:
        return False


def is_unsupported_file(path: str) -> bool:
    with suppress(OSError), fs.open(path, "rb", buffering=0) as file:
        return reading.is_unsupported(file, path)
    return False
