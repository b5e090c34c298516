"""The registers of disposal that are kept in a build folder, each with its certificate.

They lie in `registers/`, and the history has an event for each. A register can't be made again
once the files that it lists are destroyed, so none is ever replaced by another.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, names, tables
from mediaprep.base.findings import os_errors
from mediaprep.store import history
from mediaprep.store.events import AnyEvent, RegisterKept
from mediaprep.store.record import Build


class KeptRegister(NamedTuple):
    """A register that can be had again."""

    path: Path  # of its CSV
    certificate: Path
    sha256: str  # of its CSV, as the certificate states it
    time: str
    destroy: int  # how many files it cleared
    keep: int


def keep(
    build: Build, event: RegisterKept, csv: Iterable[str], certificate: Iterable[str]
) -> KeptRegister:
    """Keep a register and its certificate with a build, and add the `event` to its history.

    The files go first, so that the history never names a register that isn't there. The first
    certificate of a register stays, since it may be the one that was signed.
    """
    kept = _described(build.folder, event)
    with os_errors("write-failed", kept.path.parent):
        fs.mkdir(kept.path.parent, exist_ok=True)
    fs.write_text(kept.path, csv, tables.ENCODING)
    if not fs.is_file(kept.certificate):
        fs.write_text(kept.certificate, certificate)
    return kept._replace(time=history.add(build, event).time)


def kept_in(folder: Path, events: Iterable[AnyEvent]) -> list[KeptRegister]:
    """Return each register that a folder's `events` name and that is still there, oldest first."""
    found: dict[str, KeptRegister] = {}
    for event in events:
        if isinstance(event, RegisterKept):
            found.setdefault(event.sha256, _described(folder, event))
    return [kept for kept in found.values() if fs.is_file(kept.path)]


def file_name(event: RegisterKept) -> str:
    """Return the name under which a register's CSV is kept."""
    return f"register-{event.sha256[:12]}.csv"


def _described(folder: Path, event: RegisterKept) -> KeptRegister:
    place = folder / names.REGISTERS
    return KeptRegister(
        path=place / file_name(event),
        certificate=place / f"certificate-{event.sha256[:12]}.html",
        sha256=event.sha256,
        time=event.time,
        destroy=event.destroy,
        keep=event.keep,
    )
