"""The custody reports kept in a build folder. kept.json gains a row each time one is given."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import Finding, collecting, failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.streams import sha256
from mediaprep.custody_report import reading as reports
from mediaprep.standing.facts import Edition, Folder, Received
from mediaprep.store import record

_INDEX = "kept.json"
_ASIDE = "set-aside"


class Row(NamedTuple):
    file: str
    original: str  # the name that it came with
    time: str
    sha256: str
    build: str  # the edition
    any_report: bool
    given: bool | None = None  # a person chose the edition; version 0.2 didn't say
    among: Sequence[str] = ()
    anew: bool = False  # the file was not there, so its earlier rows no longer count


def keep(
    report: str, edition: Edition, confirmed: bool, among: Sequence[str] | None = None
) -> Path:
    """Copy a report into the edition's folder. With `among`, no person chose that edition."""
    folder, digest = edition.folder / names.CUSTODY, digest_of(Path(report))
    with os_errors("write-failed", folder), fs.locked(edition.folder / names.LOCK, wait=10):
        fs.mkdir(folder, exist_ok=True)
        ending = Path(report).suffix.lower()
        name = f"report-{digest[:12]}{ending if ending in ('.xml', '.csv', '.tsv') else '.txt'}"
        final = next((path for path in _files(folder) if digest_of(path) == digest), None)
        file, now = final.name if final else name, dates.exactly_now()
        row = Row(file, Path(report).name, now, digest, edition.id, confirmed)
        row = row._replace(given=among is None, among=among or (), anew=not final)
        # The row goes first: a report without one is taken on no one's word.
        data = {"format": record.FORMAT, "reports": [*_stored(folder), row._asdict()]}
        fs.write_text(folder / _INDEX, [json.dumps(data, indent=1), "\n"])
        if not final:
            fs.copy(report, folder / name)
    return folder / file


def rows(build_folder: Path) -> dict[Path, list[Row]]:
    """Each report, and the rows that count for it."""
    folder = build_folder / names.CUSTODY
    found: dict[Path, list[Row]] = (
        {path: [] for path in _files(folder)} if fs.is_dir(folder) else {}
    )
    for stored in _stored(folder):
        row = Row(**{name: stored[name] for name in Row._fields if name in stored})
        if (path := folder / row.file) in found:
            found[path] = [row] if row.anew else [*found[path], row]
    return found


def received(folder: Folder) -> Iterator[Received]:
    """A report that was put there by hand, or edited since, is taken on no one's word."""
    editions = {edition.id: edition for edition in folder.editions}
    for path, its_rows in rows(folder.path).items():
        if its_rows and not any(row.build in editions for row in its_rows):
            message = "the build has been replaced since it was kept"
            folder.findings.append(Finding("report-stale", message, str(path)))
            continue
        with collecting(folder.findings):
            facts = reports.read(path), str(path), (digest := digest_of(path))
            sound = [row for row in its_rows if row.sha256 == digest and row.build in editions]
            if not sound:
                yield Received(*facts, folder.editions[-1])
            for build in dict.fromkeys(row.build for row in sound):
                said = [row for row in sound if row.build == build]
                given = {row.given for row in said}
                # Confirming a report that no person gave to this edition confirms only its job.
                words = [
                    r for r in said if r.any_report and (r.given is not False or not any(given))
                ]
                yield Received(
                    *(*facts, editions[build], given != {False}, dates.instant(said[0].time)),
                    last_given=dates.instant(said[-1].time),
                    confirmed=max((dates.instant(row.time) for row in words), default=0),
                    is_filed=None in given and True not in given,
                    among=said[0].among,
                )


def set_aside_report(report: StrPath) -> Path:
    """Move a kept report to a subfolder, where it no longer counts. Returns its new path."""
    path = Path(report)
    with os_errors("write-failed", path):
        if path.parent.name != names.CUSTODY or not record.is_build(path.parent.parent):
            raise failure("usage", "it is not a report that is kept with a build", path)
        aside = path.parent / _ASIDE / path.name
        fs.mkdir(aside.parent, exist_ok=True)
        while fs.lexists(aside):
            aside = aside.with_stem(f"{aside.stem}-again")
        fs.rename(path, aside)
        return aside


def _files(folder: Path) -> list[Path]:
    with os_errors("read-failed", folder):
        return [
            path
            for path in fs.children(folder)
            if fs.is_file(path) and path.name != _INDEX and not path.name.startswith((".", "~$"))
            if not names.is_litter(path.name)
        ]


def _stored(folder: Path) -> list[dict[str, Any]]:
    if fs.is_absent(folder / _INDEX):
        return []
    with record.stored(folder / _INDEX, "history-unreadable") as data:
        return [
            row
            | {name: str(row[name]) for name in Row._fields[:5]}
            | {"any_report": row["any_report"] is True, "among": [*map(str, row.get("among", ()))]}
            | ({"given": row["given"] is True} if "given" in row else {})
            for row in data["reports"]
        ]


def digest_of(path: Path) -> str:
    with os_errors("read-failed", path), fs.open(path, "rb") as file:
        return sha256(file)
