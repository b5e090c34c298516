"""Write SHA256SUMS; read it, the output of `Get-FileHash`, or inventory.csv."""

import csv
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, limits, names, tables, textfile
from mediaprep.base.findings import Finding
from mediaprep.base.fs import StrPath

UNPROVED = "# Some were in the inbox already, and were confirmed only by their sizes.\n"
_LONGEST_NAME = 2_000
_SUM = re.compile("[0-9a-fA-F]{64}")
_GNU = re.compile(r"(?P<escaped>\\?)(?P<sum>[0-9a-fA-F]{64})(?: \*|\s+)(?P<name>.+)")
_BSD = re.compile(r"(?P<escaped>\\?)SHA2?-?256 ?\((?P<name>.+)\) ?= (?P<sum>[0-9a-fA-F]{64})")
_POWERSHELL = re.compile(r"(?P<escaped>)SHA256\s+(?P<sum>[0-9a-fA-F]{64})\s+(?P<name>.+)")
_POWERSHELL_HEAD = re.compile(r"(Algorithm\s+)?Hash\s+Path|-+(\s+-+)+")
_PROTECTED = re.compile(r"(^|;)'(?=[\s\"]*[-+=@\uff0b\uff0d\uff1d\uff20])")  # from a spreadsheet


class _Row(NamedTuple):
    line: int
    digest: str = ""
    name: str = ""
    other_name: str = ""  # what it may mean instead


def render(checksums: Mapping[str, str]) -> Iterator[str]:
    for name, digest in checksums.items():
        escaped = name.replace("\\", "\\\\")
        yield ("\\" if escaped != name else "") + f"{digest}  {escaped}\n"


def beside(manifest: StrPath) -> list[Path]:
    """The checksum files that lie beside a manifest, oldest first."""
    path = Path(manifest)
    own = [file for _, file in _own_files(path)]
    shared = path.parent / names.CHECKSUMS
    is_its = path.name == names.MANIFEST or not own
    return [shared, *own] if is_its and fs.is_file(shared) else own


class Beside(NamedTuple):
    """The checksums that lie beside a manifest."""

    path: Path | None  # None if there are none that belong to it
    checksums: dict[str, str]
    findings: list[Finding]


def of_manifest(manifest: StrPath, keys: Set[str]) -> Beside:
    """Read the latest checksums beside a manifest whose VEOs have these keys.

    A file that lists other VEOs is another Set's, and is passed over with a warning: a replacement
    has other bytes under the same names, and must not be failed for that.
    """
    if not (found := beside(manifest)):
        return Beside(None, {}, [])
    checksums, faults = read(found[-1])
    ours = {checksums.get(key) for key in keys}
    has_others = any(names.is_veo(key) and digest not in ours for key, digest in checksums.items())
    if faults or not (None in ours or has_others):
        return Beside(found[-1], checksums, faults)
    message = f"it does not list the same VEOs as {os.path.basename(manifest)}, so it was not used"
    return Beside(None, {}, [Finding("checksums-unmatched", message, str(found[-1]))])


def next_beside(manifest: StrPath) -> Path:
    """A free name that `beside` would give last."""
    path = Path(manifest)
    number = max((number for number, _ in _own_files(path)), default=0) + 1
    shared = path.parent / names.CHECKSUMS
    if number == 1 and path.name == names.MANIFEST and not fs.lexists(shared):
        return shared
    return path.parent / f"{path.name}{f'.{number}' * (number > 1)}.{names.CHECKSUMS}"


def _own_files(manifest: Path) -> list[tuple[int, Path]]:
    pattern = re.compile(rf"{re.escape(manifest.name)}(?:\.([0-9]+))?\.{names.CHECKSUMS}")
    with suppress(OSError):
        matches = filter(None, map(pattern.fullmatch, fs.listdir(manifest.parent)))
        return sorted((int(match[1] or 1), manifest.parent / match[0]) for match in matches)
    return []


def read(path: StrPath) -> tuple[dict[str, str], list[Finding]]:
    """Checksums by `names.key`, without any folder that the file gives."""
    checksums: dict[str, str] = {}
    others: dict[str, str] = {}
    faults: list[str] = []
    try:
        for row in _rows(textfile.lines(path)):
            if len(faults) >= limits.FAULTS:
                faults.append(f"it has too many faults to be read beyond line {row.line - 1}")
                break
            key, digest = names.key(row.name), row.digest.lower()
            if not 0 < len(key) <= _LONGEST_NAME or not _SUM.fullmatch(digest):
                faults.append(f"line {row.line} is not a SHA-256 checksum and a file name")
            elif key.endswith(("...", "\u2026")):
                faults.append(f"line {row.line} has its path cut short; save it with Export-Csv")
            elif checksums.setdefault(key, digest) != digest and not names.is_label(key):
                faults.append(f"line {row.line} gives a second checksum for {key}")
            elif row.other_name != row.name and len(row.other_name) <= _LONGEST_NAME:
                others[names.key(row.other_name)] = digest
    except csv.Error as error:
        faults.append(f"it cannot be read as a table: {error}")
    if not checksums and not faults:
        faults.append("it holds no checksum")
    return others | checksums, [Finding("checksums-invalid", f, str(path)) for f in faults]


def _rows(lines: Iterator[str]) -> Iterator[_Row]:
    top = list(islice(lines, tables.LINES_ABOVE))
    if (rows := tables.rows(chain(top, lines), ("sha256", "name"))) is not None:
        return (_Row(n, digest, _PROTECTED.sub(r"\1", name), name) for n, (digest, name) in rows)
    if (rows := tables.rows(chain(top, lines), ("hash", "path"))) is not None:
        return (_from_path(number, digest, path) for number, (digest, path) in rows)
    return _lines(chain(top, lines))


def _lines(lines: Iterable[str]) -> Iterator[_Row]:
    for number, line in enumerate(map(str.strip, lines), 1):
        if match := _GNU.fullmatch(line) or _BSD.fullmatch(line) or _POWERSHELL.fullmatch(line):
            path = match["name"].replace("\\\\", "\\") if match["escaped"] else match["name"]
            yield _from_path(number, match["sum"], path, bool(match["escaped"]))
        elif line and not line.startswith("#") and not _POWERSHELL_HEAD.fullmatch(line):
            yield _Row(number)


def _from_path(line: int, digest: str, path: str, is_escaped: bool = False) -> _Row:
    """A backslash divides a Windows path, but elsewhere it can be part of a name."""
    on_unix = path.rpartition("/")[2]
    on_windows = on_unix.rpartition("\\")[2]
    return _Row(line, digest, *((on_unix, on_windows) if is_escaped else (on_windows, on_unix)))


def absent(name: str) -> Finding:
    return Finding("checksum-absent", "it has no checksum", name)


def differs(name: str) -> Finding:
    return Finding("checksum-differs", "it does not match its SHA-256 checksum", name)
