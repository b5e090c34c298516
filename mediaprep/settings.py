"""transfer.toml: a transfer's settings, kept with its Set."""

import datetime
import difflib
import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress, islice
from pathlib import Path
from typing import Any

from mediaprep.base import fs, limits, names, textfile
from mediaprep.base.findings import Finding, failure, raise_if_failed
from mediaprep.base.fs import StrPath

TRANSFER_SETTINGS = ("job", "agency", "series", "consignment", "date")
MEDIA_SETTINGS = ("media", "capacity", "packing", "filesystem", "tar_format", "block_size")
SETTINGS = (*TRANSFER_SETTINGS, *MEDIA_SETTINGS, "contact", "extension", "strict")


def find(paths: Sequence[str]) -> Path | None:
    """The transfer.toml in the Set's folder, or in the folder that all its files share."""
    folders = list(compress(paths, fs.each(fs.is_dir, paths)))
    if paths and not folders:
        parents = {os.path.dirname(os.path.abspath(path)) for path in paths}
        one_drive = len({os.path.splitdrive(parent)[0] for parent in parents}) == 1
        folders = [os.path.commonpath(list(parents))] if one_drive else []
    found = [path for folder in folders if fs.exists(path := Path(folder, names.SETTINGS))]
    for other in found[1:]:
        if read(other) != read(found[0]):
            raise failure("setting-invalid", f"it differs from {found[0]}; use --config", other)
    return found[0] if found else None


def new_path(folder: StrPath, may_replace: bool) -> Path:
    path = Path(folder, names.SETTINGS)
    if not fs.is_dir(path.parent):
        raise failure("path-unreadable", "there is no such folder", folder)
    if fs.exists(path) and not may_replace:
        raise failure("output-occupied", "it already exists; you can also edit it in Notepad", path)
    return path


def read(path: StrPath, *, may_garble: bool = False) -> dict[str, Any]:
    """Return a file's settings, by name.

    A stray byte is an error, unless `may_garble`: that is for a caller who needs only the
    transfer's numbers, which are ASCII.
    """
    try:
        text = textfile.read(path, may_garble=may_garble).replace("\xa0", " ")  # pasted from email
    except textfile.StrayByte as error:
        raise failure("setting-invalid", str(error), path) from None
    # The parser's time and memory grow with the square of a dotted key's length.
    if re.sub(r"(?m)^[ \t]*#.*", "", text).count(".") > limits.FAULTS:
        raise limits.exceeded("the file", limits.FAULTS, "dots", path)
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise failure("setting-invalid", _syntax_message(text, error), path) from None
    values: dict[str, Any] = {}
    faults = []
    for key, value in islice(table.items(), limits.FAULTS):
        name = key.strip().lower().replace("-", "_")
        if name not in SETTINGS:
            near = difflib.get_close_matches(name, SETTINGS, 1)
            faults.append(f"'{key}' is no setting" + (f"; did you mean {near[0]}?" if near else ""))
        elif name in values:
            faults.append(f"{key} is set twice")
        elif not _has_right_type(name, value):
            wanted = "true or false" if name == "strict" else "text in double quotes"
            faults.append(f"{key} is {value!r}, but must be {wanted}")
        else:
            values[name] = [value] if name == "extension" and isinstance(value, str) else value
    raise_if_failed([Finding("setting-invalid", fault, str(path)) for fault in faults])
    return values


def _has_right_type(name: str, value: object) -> bool:
    if name == "strict" or isinstance(value, bool):
        return name == "strict" and isinstance(value, bool)
    if name == "extension":
        return all(
            isinstance(item, str) for item in (value if isinstance(value, list) else [value])
        )
    return isinstance(value, str | int | datetime.date)


def _syntax_message(text: str, error: Exception) -> str:
    number = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(number[1]) - 1] if number else text.strip().rpartition("\n")[2]
    return (
        f"{error}: {line.strip()[:80]} (each setting goes once, on a line like "
        'job = "TR 2026/0001", with straight quotes)'
    )


def render(values: Mapping[str, str | int | list[str]]) -> Iterator[str]:
    yield "# mediaprep's settings for the VEOs in this folder. An option overrides its line here.\n"
    for name, value in values.items():
        yield f"{name.replace('_', '-')} = {json.dumps(value, ensure_ascii=False)}\n"
