"""The custody reports that are kept in a build folder.

Each lies in `custody/` as it came. kept.json there gains a row each time that one is given.
"""

from pathlib import Path

import msgspec

from mediaprep.base import fs, names
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.streams import sha256
from mediaprep.store import codec, legacy, record
from mediaprep.store.events import Known, report_key

_INDEX = "kept.json"
_ASIDE = "set-aside"
_CODE = "history-unreadable"


class Keeping(msgspec.Struct, frozen=True, kw_only=True):
    """One row of kept.json: a report was kept, and what a person said of it then."""

    file: str
    original: str  # the name that it came with
    time: str
    sha256: str
    build: str  # the edition that it lies with
    any_report: bool  # a person said that it is for this job
    given: bool  # a person said that it is for that edition's Set
    held: bool = False  # a person said that it accepts that very edition's copies
    may_be_guessed: bool = False  # nothing shows that a person, and no program, chose the Set
    among: tuple[str, ...] = ()  # the digests of the editions whose copies it might have meant
    anew: bool = False  # the file was not there, so its earlier rows no longer count
    known: Known | None = None  # None where that was never recorded

    @property
    def key(self) -> str:
        """What other facts call this when they note that it had happened."""
        return report_key(self.sha256, self.time)


class _StoredIndex(msgspec.Struct):
    reports: list[Keeping]


def keep(report: Path, build_folder: Path, keeping: Keeping) -> Path:
    """Copy a report into a build folder, add its row, and return the copy's path.

    The row's `file` and `anew` are filled in here.
    """
    folder = build_folder / names.CUSTODY
    with os_errors("write-failed", folder), fs.locked(build_folder / names.LOCK, wait=10):
        fs.mkdir(folder, exist_ok=True)
        all_rows(build_folder)  # nothing is added to a damaged index
        there = next((path for path in _files(folder) if digest_of(path) == keeping.sha256), None)
        final = there or _free_name(folder, report, keeping.sha256)

        # The row goes first: a report without one is taken on no one's word.
        row = msgspec.structs.replace(keeping, file=final.name, anew=not there)
        codec.append(folder / _INDEX, "reports", [row], _CODE)
        if not there:
            fs.copy(report, final)
    return final


def _free_name(folder: Path, report: Path, digest: str) -> Path:
    ending = report.suffix.lower()
    return (
        folder / f"report-{digest[:12]}{ending if ending in ('.xml', '.csv', '.tsv') else '.txt'}"
    )


def all_rows(build_folder: Path) -> list[Keeping]:
    """Return every row of a folder's kept.json, even those of reports that were set aside."""
    path = build_folder / names.CUSTODY / _INDEX
    if fs.is_absent(path):
        return []
    return codec.read(path, _StoredIndex, _CODE, legacy.kept_report).reports


def rows_by_report(build_folder: Path) -> dict[Path, list[Keeping]]:
    """Return each report that lies in a build folder, with the rows that count for it."""
    folder = build_folder / names.CUSTODY
    found: dict[Path, list[Keeping]] = {}
    if fs.is_dir(folder):
        found = {path: [] for path in _files(folder)}
    for row in all_rows(build_folder):
        path = folder / row.file
        if path in found:
            found[path] = [row] if row.anew else [*found[path], row]
    return found


def set_aside_report(report: StrPath) -> Path:
    """Move a kept `report` to a subfolder, where it no longer counts, and return its new path.

    Raises `MediaprepError` if it is not one that is kept with a build, or can't be moved.
    """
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


def digest_of(path: fs.StrPath) -> str:
    """Return a file's SHA-256 checksum."""
    with os_errors("read-failed", path), fs.open(path, "rb") as file:
        return sha256(file)


def _files(folder: Path) -> list[Path]:
    with os_errors("read-failed", folder):
        return [path for path in fs.children(folder) if _may_be_report(path)]


def _may_be_report(path: Path) -> bool:
    is_hidden = path.name.startswith((".", "~$")) or names.is_litter(path.name)
    return path.name != _INDEX and not is_hidden and fs.is_file(path)
