"""Keep a mistyped output file name from destroying something."""

import re
from collections.abc import Iterable
from pathlib import Path

from mediaprep.base import fs, names, tables, textfile
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath

_HEAD_BYTES = 65_536
_DOCUMENTS = {
    "manifest": re.compile(r"<([-.\w]+:)?set_manifest\b"),
    "custody report": re.compile(r"<([-.\w]+:)?Acceptance(Message|File)\b"),
    "ledger": re.compile(r'\A\s*\{.*"manifest_sha256"\s*:', re.DOTALL),
}


def guard(output: StrPath, inputs: Iterable[StrPath | None] = (), replaces: str = "") -> None:
    """Refuse to write over a VEO, one of the job's `inputs`, part of a build, or a device.

    A manifest, custody report or ledger may be replaced only by another, which `replaces` names.
    """
    path = Path(output)
    with os_errors("write-failed", path):
        problem = _problem(path, [Path(p) for p in inputs if p is not None], replaces)
    if problem:
        raise failure("output-refused", problem, path)


def _is_history(path: Path) -> bool:
    """Even where there is none yet: whatever gets such a name is taken for the build's."""
    real = Path(fs.real(path.parent)) / path.name
    part = real.parent if real.parent.name.lower() == names.EDITIONS else real
    is_in_build = any(fs.exists(part.parent / name) for name in (names.RECORD, names.JOURNAL))
    return part.name.lower() in (names.HISTORY, names.EDITIONS) and is_in_build


def _problem(path: Path, inputs: list[Path], replaces: str) -> str | None:
    if names.is_veo(path.name):
        return "it is named like a VEO"
    if not fs.is_dir(path.parent):
        return "its folder does not exist"
    if _is_history(path):
        return "it is part of a build"
    if not fs.exists(path):
        return None
    if not fs.is_file(path):
        return "it is not an ordinary file"
    if any(fs.same(path, other) for other in inputs):
        return "this run reads it"
    ours = names.is_own(path.name) or names.VOLUME.fullmatch(path.name)
    if ours and path.name != names.REPORT and fs.exists(path.parent / names.RECORD):
        return "it is part of a build"
    if path.parent.name == names.CUSTODY and fs.exists(path.parent.parent / names.RECORD):
        return "it is kept with a build's custody reports"
    with fs.open(path, "rb") as file:
        head = file.read(_HEAD_BYTES)
    text = textfile.decode(head)
    if "\0" in text:  # a tape or an image, whatever it holds
        text = ""
    if "VERSEncapsulatedObject" in text[:4096] or head.startswith(b"PK\x03\x04"):
        return "it holds a VEO or another ZIP file"
    for kind, root in _DOCUMENTS.items():
        if kind != replaces and root.search(text):
            return f"it holds a {kind}"
    if tables.rows(text, tables.ACCEPTED_LIST) is not None:
        return "it holds a list of accepted files"
    return None
