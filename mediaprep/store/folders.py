"""Find a transfer's build folders: those that were named, and the same job's beside them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, names, textfile
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    collecting,
    failure,
    os_errors,
    raise_if_failed,
)
from mediaprep.store import editions, journal, kept_reports, record
from mediaprep.store.events import Known
from mediaprep.transfer import jobs_named
from mediaprep.veo.find import Paths, each


class Glance(NamedTuple):
    """What the first lines of a build's record or journal say."""

    transfer: str
    source: Path | None  # its first VEO; None while it is unfinished


def named(paths: Paths) -> list[Path]:
    """Return the build folders that a user named. A folder of them stands for them all."""
    findings: list[Finding] = []
    found: list[Path] = []
    for path in map(Path, each(paths)):
        with collecting(findings), os_errors("path-unreadable", path):
            builds = among([path] if record.is_build(path) else fs.children(path))
            if not builds:
                raise failure("record-unreadable", "it holds no build", path)
            found += builds
    raise_if_failed(findings)
    if not found:
        raise failure("usage", "name at least one build folder")
    return among(found)


def among(paths: Iterable[Path]) -> list[Path]:
    """Return those of the paths that are build folders, each by the first route to it."""
    found: dict[str, Path] = {}
    for path in paths:
        with suppress(OSError):  # such as a disk's System Volume Information
            if record.is_build(path):
                found.setdefault(fs.real(path), path)
    return list(found.values())


def inside(folder: Path) -> list[Path]:
    """Return a folder's subfolders, or none if it can't be listed."""
    with suppress(OSError):
        return [
            folder / entry.name for entry in fs.entries(folder) if entry.is_dir or entry.is_link
        ]
    return []


def parent_of(folder: Path) -> Path:
    """Return the folder that holds a build folder, even one that was named as `.`."""
    return folder / ".." if folder.name in ("", "..") else folder.parent


def beside(folders: Sequence[Path], near: Sequence[Path] = ()) -> list[Path]:
    """Return the other build folders that share a parent with one of these, or are among `near`.

    A folder that is named through a link has two parents, and both are looked in.
    """
    parents = [parent_of(folder) for folder in folders]
    parents += [Path(fs.real(folder)).parent for folder in folders if fs.is_link(folder)]
    neighbours = [path for parent in dict.fromkeys(parents) for path in inside(parent)]
    own = among(folders)
    return among([*own, *neighbours, *near])[len(own) :]


def glance(folder: Path, file: Path | None = None) -> Glance | None:
    """Say whose build a folder holds, or whose the edition in `file` is, if that can be read."""
    with suppress(OSError, MediaprepError):
        if not file and fs.is_file(folder / names.JOURNAL):
            return Glance(journal.read(folder).transfer, None)
        if fs.is_file(file or folder / names.RECORD):
            head = record.read_head(folder, file)
            return Glance(str(head.transfer), head.first_source)
    return None


def jobs_held(folder: Path, jobs: set[str]) -> set[str]:
    """Return those of these jobs of which a folder holds a build, or once held one."""
    glances = [glance(folder, file) for file in (None, *editions.files(folder))]
    texts = [seen.transfer for seen in glances if seen]
    if not all(glances):  # the labels outlast a damaged record
        with suppress(OSError), fs.open(folder / names.LABELS, "rb") as file:
            texts.append(textfile.decode(file.read(200)))
    return {job for job in jobs if any(job in jobs_named(text, job[:2]) for text in texts)}


def known_now(folder: Path, job: str) -> Known:
    """Note the editions and reports that a build folder and the job's others beside it hold.

    What can't be read is left out. The rule takes nothing for granted of what a note lacks.
    """
    edition_keys: list[str] = []
    report_keys: list[str] = []
    for one in (folder, *beside([folder])):
        with suppress(MediaprepError):
            if one == folder or jobs_held(one, {job}):
                edition_keys += _edition_keys(one)
                report_keys += (row.key for row in kept_reports.all_rows(one))
    return Known(tuple(dict.fromkeys(edition_keys)), tuple(dict.fromkeys(report_keys)))


def _edition_keys(folder: Path) -> list[str]:
    keys = []
    for file in (*editions.files(folder), folder / names.RECORD):
        with suppress(MediaprepError):
            keys.append(record.read_head(folder, file).key or record.read_record(folder, file).key)
    return keys
