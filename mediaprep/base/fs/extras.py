"""Tell what a file system doesn't offer from what has gone wrong, and say once what was lacking.

Shares and cloud mounts may have no way to sync a file, to lock one, or to give their size. A job
does without these. Whoever runs it listens, and adds the warnings to the job's findings.
"""

import errno
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mediaprep.base.findings import Finding
from mediaprep.base.fs.longpaths import StrPath

_UNSUPPORTED = {errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOSYS, errno.EINVAL, errno.ENOTTY}
# Invalid function, not supported, and not implemented. Python gives EINVAL for real faults too.
_UNSUPPORTED_ON_WINDOWS = {1, 50, 120}

_listeners: list["Lacks"] = []  # of the whole process, since a job works in many threads
_guard = threading.Lock()


def is_unsupported(error: OSError) -> bool:
    """Say whether the file system has no such operation, as against having failed at it."""
    if windows_code := getattr(error, "winerror", None):
        return windows_code in _UNSUPPORTED_ON_WINDOWS
    return error.errno in _UNSUPPORTED


def refuses_rewriting(error: OSError) -> bool:
    """Say whether this is how a mount refuses to change a file that has once been closed.

    On Windows, EACCES more likely means that a virus scanner has the file open.
    """
    if error.errno == errno.EACCES:
        return os.name != "nt"
    return error.errno in (errno.EPERM, errno.ESPIPE) or is_unsupported(error)


class Lacks:
    """What was done without: one warning of each code, for the first folder that lacked it."""

    def __init__(self) -> None:
        self.by_code: dict[str, Finding] = {}

    def added_to(self, findings: Sequence[Finding]) -> Sequence[Finding]:
        """Return the findings, and each of these warnings that is not yet among them."""
        if not self.by_code:
            return findings
        said = {finding.code for finding in findings}
        return [*findings, *(lack for code, lack in self.by_code.items() if code not in said)]


@contextmanager
def noting_lacks() -> Iterator[Lacks]:
    """Gather what this process does without while the block runs."""
    lacks = Lacks()
    with _guard:
        _listeners.append(lacks)
    try:
        yield lacks
    finally:
        with _guard:
            _listeners.remove(lacks)


def do_without(code: str, message: str, folder: StrPath) -> None:
    """Tell whoever listens that a promise is weaker in this folder."""
    warning = Finding(code, message, os.fspath(folder))
    with _guard:
        for lacks in _listeners:
            lacks.by_code.setdefault(code, warning)
