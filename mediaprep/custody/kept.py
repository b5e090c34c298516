"""The custody reports kept in a build folder, and what each was kept for."""

import hashlib
import json
import shutil
from pathlib import Path
from typing import Any, NamedTuple

from mediaprep import record
from mediaprep.base import files, names
from mediaprep.base.dates import now
from mediaprep.base.findings import os_errors
from mediaprep.base.streams import sha256
from mediaprep.record import Build

_INDEX = "kept.json"


class Kept(NamedTuple):
    path: Path
    trusted: bool  # it was kept with --any-report
    is_stale: bool  # it was kept for another build, which this one has replaced
    original: str  # the name that it came with
    digest: str


def keep(build: Build, report: str, trusted: bool) -> Path:
    """Copy a report into the build's folder. Keeping it again changes only the trust."""
    folder = build.folder / names.CUSTODY
    digest = digest_of(Path(report))
    with os_errors("write-failed", folder), files.locked(build.folder / names.LOCK, wait=10):
        folder.mkdir(exist_ok=True)
        ending = Path(report).suffix.lower()
        final = next(
            (path for path in _reports(folder) if digest_of(path) == digest),
            folder
            / f"report-{digest[:12]}{ending if ending in ('.xml', '.csv', '.tsv') else '.txt'}",
        )
        if not final.exists() or digest_of(final) != digest:
            with files.partial(folder) as temporary:
                shutil.copyfile(report, temporary)
                files.publish(temporary, final)
        rows, ours = _index(folder), _fingerprint(build)
        before = rows.get(final.name, {})
        rows[final.name] = {
            "file": final.name,
            "original": before.get("original", Path(report).name),
            "time": now(),
            "sha256": digest,
            "build": ours,
            "any_report": trusted or (before.get("build") == ours and before["any_report"]),
        }
        data = {"format": record.FORMAT, "reports": list(rows.values())}
        files.write_text(folder / _INDEX, [json.dumps(data, indent=1), "\n"])
    return final


def kept(build: Build) -> list[Kept]:
    """A report that was put there by hand, or edited since, is taken on no one's word."""
    folder = build.folder / names.CUSTODY
    if not folder.is_dir():
        return []
    rows, ours = _index(folder), _fingerprint(build)
    found = []
    for path in _reports(folder):
        row = rows.get(path.name, {"build": ours, "any_report": False})
        is_stale = row["build"] != ours
        digest = digest_of(path)
        trusted = row["any_report"] and not is_stale and row["sha256"] == digest
        found.append(Kept(path, trusted, is_stale, str(row.get("original", path.name)), digest))
    return found


def _reports(folder: Path) -> list[Path]:
    with os_errors("read-failed", folder):
        return [
            path
            for path in sorted(folder.iterdir())
            if path.is_file() and path.name != _INDEX and not path.name.startswith((".", "~$"))
            if not names.is_litter(path.name)
        ]


def _index(folder: Path) -> dict[str, dict[str, Any]]:
    if not (folder / _INDEX).exists():
        return {}
    with record.stored(folder / _INDEX, "record-unreadable") as data:
        return {
            row["file"]: {
                **row,
                "build": str(row["build"]),
                "sha256": str(row["sha256"]),
                "any_report": row["any_report"] is True,
            }
            for row in data["reports"]
        }


def digest_of(path: Path) -> str:
    with os_errors("read-failed", path), open(path, "rb") as file:
        return sha256(file)


def _fingerprint(build: Build) -> str:
    """Of what was sent. A new date or medium doesn't change it."""
    lines = [
        str(build.transfer),
        *sorted(name + digest for name, digest in build.checksums.items()),
    ]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()
