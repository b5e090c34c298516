"""Tell this computer's trouble from a fault in what was sent to it.

Only a failure to read a medium may count against its sender. After a full disk, a lost network
drive or the like, nothing is known against it, and every ledger, list and reply stays as it was.
"""

import errno
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from mediaprep.base import fs
from mediaprep.base.findings import Finding, InUse, exit_status, failure, os_errors, reason
from mediaprep.base.fs import StrPath

_UNFINISHED = 3  # the exit status
_NAMES_OF_ERRORS = (
    *("ENOSPC", "EDQUOT", "EFBIG", "ENOMEM", "ENOBUFS", "EMFILE", "ENFILE"),  # we ran out
    *("EACCES", "EPERM", "EBUSY", "EAGAIN", "ENOLCK"),  # we are kept out
    *("ENOENT", "ENODEV", "ENOMEDIUM"),  # it was unplugged or taken out
    *("ESTALE", "ENOTCONN", "ETIMEDOUT", "ECONNRESET", "ECONNABORTED", "ECONNREFUSED"),
    *("EHOSTDOWN", "EHOSTUNREACH", "ENETDOWN", "ENETUNREACH", "ENETRESET"),  # a share dropped
)
_OUR_ERRORS = {getattr(errno, name) for name in _NAMES_OF_ERRORS if hasattr(errno, name)}
_WINDOWS_BAD_SECTOR = (23, 25, 27, 30)  # CRC, seek, sector not found and read fault
_WINDOWS_LOST_SHARE = (53, 55, 59, 64, 67, 121)


def is_ours(finding: Finding) -> bool:
    """Whether a finding tells of this computer, and not of what was sent.

    A volume of a kind that we can't read is neither: the rest of its run still counts.
    """
    if finding.code in ("extract-conflict", "veo-unexamined"):
        return True
    return exit_status([finding]) == _UNFINISHED and finding.code != "volume-unsupported"


def is_among(findings: Iterable[Finding]) -> bool:
    """Whether any of these findings tells of this computer's trouble.

    Failing to examine a VEO is not our trouble if its checksum shows that it is damaged.
    """
    every = list(findings)
    damaged = {finding.file for finding in every if finding.code == "checksum-differs"}
    return any(
        is_ours(finding) and not (finding.code == "veo-unexamined" and finding.file in damaged)
        for finding in every
    )


def raise_if_ours(error: OSError, file: object, was_open: bool = False) -> None:
    """Raise `read-failed` if an error in reading a medium says nothing about the medium.

    That is no `OSError`, so the readers that go on past damage don't take it for damage.
    `was_open` is for a file that had already been opened.
    """
    windows_error = getattr(error, "winerror", None)
    # Windows' C library reports a bad sector as a lack of permission.
    if os.name == "nt" and was_open and error.errno == errno.EACCES:
        return
    if windows_error in _WINDOWS_BAD_SECTOR:
        return
    if isinstance(error, InUse) or error.errno in _OUR_ERRORS:
        raise failure("read-failed", reason(error), file) from error
    if windows_error in _WINDOWS_LOST_SHARE:
        raise failure("read-failed", reason(error), file) from error


@contextmanager
def undone_on_failure(*paths: StrPath | None) -> Iterator[None]:
    """Put these small files back as they were, or remove them, if the block fails.

    The earlier ones are copied first, so that putting them back needs no room on the disk.
    """
    with ExitStack() as stack:
        copies: dict[Path, Path | None] = {}
        for path in (Path(path) for path in paths if path):
            if fs.is_file(path):
                copies[path] = copy = stack.enter_context(fs.partial(path.parent))
                with os_errors("write-failed", path):
                    fs.copy(path, copy)
            elif not fs.lexists(path):
                copies[path] = None
        try:
            yield
        except BaseException:
            for path, earlier in copies.items():
                with suppress(OSError):
                    _put_back(path, earlier)
            raise


def _put_back(path: Path, earlier: Path | None) -> None:
    if not earlier:
        fs.unlink(path, missing_ok=True)
    elif not fs.is_file(path) or fs.read_bytes(path) != fs.read_bytes(earlier):
        fs.replace(earlier, path)
