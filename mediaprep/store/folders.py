"""Find a transfer's build folders: those that were named, and the same job's beside them."""

import json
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
from mediaprep.store import history, journal, record
from mediaprep.transfer import DETAILS, Transfer, jobs_named
from mediaprep.veo.find import Paths, each


class Glance(NamedTuple):
    """What the first lines of a build's record or journal say."""

    transfer: str
    source: Path | None  # its first VEO; None while it is unfinished


def named(paths: Paths) -> list[Path]:
    """A folder that holds build folders stands for them all."""
    findings: list[Finding] = []
    found: list[Path] = []
    for path in map(Path, each(paths)):
        with collecting(findings), os_errors("path-unreadable", path):
            if not (builds := among([path] if record.is_build(path) else fs.children(path))):
                raise failure("record-unreadable", "it holds no build", path)
            found += builds
    raise_if_failed(findings)
    if not found:
        raise failure("usage", "name at least one build folder")
    return among(found)


def among(paths: Iterable[Path]) -> list[Path]:
    """Those that are build folders, each by the first route to it."""
    found: dict[str, Path] = {}
    for path in paths:
        with suppress(OSError):  # such as a disk's System Volume Information
            if record.is_build(path):
                found.setdefault(fs.real(path), path)
    return list(found.values())


def inside(folder: Path) -> list[Path]:
    with suppress(OSError):
        return [
            folder / entry.name for entry in fs.entries(folder) if entry.is_dir or entry.is_link
        ]
    return []


def beside(folders: Sequence[Path], near: Sequence[Path] = ()) -> list[Path]:
    """The other build folders that have the same parent as one of these, or are among `near`."""
    parents = {f.parent if f.name not in ("", "..") else f / ".." for f in folders}
    own, others = among(folders), (path for parent in sorted(parents) for path in inside(parent))
    return among([*own, *others, *near])[len(own) :]


def glance(folder: Path, file: Path | None = None) -> Glance | None:
    """Reads no further than the first VEO, so that a neighbour of any size costs nothing."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError, MediaprepError):
        if not file and fs.is_file(folder / names.JOURNAL):
            return Glance(journal.read(folder).transfer, None)
        if not fs.is_file(file := file or folder / names.RECORD):
            return None
        head = []
        with fs.open(file, encoding="utf-8", errors="replace") as lines:
            for line in lines:
                head.append(line)
                if line.startswith('  {"name":'):
                    data = json.loads("".join(head).rstrip().rstrip(",") + "]}")
                    given = {name: data["settings"][name] for name in DETAILS}
                    return Glance(str(Transfer.parse(**given)), Path(data["veos"][0]["source"]))
        build = record.read_record(folder, file)  # another program has laid it out anew
        return Glance(str(build.transfer), Path(build.veos[0].source.path))
    return None


def is_of(folder: Path, jobs: set[str]) -> bool:
    """Whether it holds, or once held, a build of one of these. Labels outlast a damaged record."""
    said = [glance(folder, file) for file in (None, *history.edition_files(folder))]
    texts = [seen.transfer for seen in said if seen]
    if not all(said):
        with suppress(OSError), fs.open(folder / names.LABELS, "rb") as file:
            texts.append(textfile.decode(file.read(200)))
    return any(job in jobs_named(text, job[:2]) for text in texts for job in jobs)
