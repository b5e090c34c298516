"""Count the VEOs in recycle bins and snapshots, which are passed over."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding
from mediaprep.base.wording import count

_MOST_FOLDERS = 500  # a folder of snapshots holds the whole share many times over
AT_HOME = os.path.join("", ".local", "share", "Trash")  # freedesktop.org's


def swept_in(paths: Sequence[str]) -> set[str]:
    """Those that lie in a bin while others don't, as when a wildcard named them."""
    folders = {os.path.dirname(path) for path in paths}
    binned = {folder for folder in folders if _lies_in_bin(os.path.abspath(folder))}
    swept = {
        path
        for path in paths
        if os.path.dirname(path) in binned or names.is_bin(os.path.basename(path))
    }
    return set() if swept.issuperset(paths) else swept


def _lies_in_bin(folder: str) -> bool:
    return any(map(names.is_bin, folder.split(os.sep))) or AT_HOME + os.sep in folder + os.sep


def passed_over(
    bins: Sequence[str], is_veo: Callable[[str], bool] = names.is_veo, seen: Sequence[str] = ()
) -> list[Finding]:
    """A warning, if these folders hold VEOs. `seen` are the paths of more files."""
    found, level, left = list(seen), list(bins), _MOST_FOLDERS
    is_whole = True
    while level:
        is_whole &= len(level) <= left
        listed = [entry for entries in fs.each(_listed, level[:left]) for entry in entries]
        left = max(0, left - len(level))
        found += (entry.path for entry in listed if not entry.is_dir)
        level = [entry.path for entry in listed if entry.is_dir]
    veos = sorted(_deleted(found, is_veo))
    if not veos:
        return []
    many = ("" if is_whole else "at least ") + count(len(veos), "VEO")
    message = f"passed over {many} in a recycle bin or snapshot: {names.some(veos, 3)}"
    return [Finding("veos-in-bin", message)]


def _listed(folder: str) -> list[fs.Entry]:
    with suppress(OSError):  # other people's bins are closed to us
        return fs.entries(folder)
    return []


def _deleted(paths: Sequence[str], is_veo: Callable[[str], bool]) -> Iterator[str]:
    """Windows keeps a note, `$I…`, with the same ending as each deleted file."""
    for path in paths:
        name = path.replace("\\", "/").rpartition("/")[2]
        if not name.startswith(("$I", "._")) and is_veo(path):
            yield path
