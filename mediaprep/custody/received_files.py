"""Choose which of the files in an archivist's folders a custody report is about.

Nothing is ever replaced there, so a folder may hold several Sets' copies of one VEO.
"""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.progress import Progress
from mediaprep.standing.receiving import REPLACEMENTS, Receiving
from mediaprep.veo.find import find_set
from mediaprep.veo.model import Source
from mediaprep.veo.read import CHECK_ALL, CHECK_NONE, VeoSet, read_set

_IN_REPLACEMENTS = re.compile(REPLACEMENTS.format("([0-9]+)"))


def read(
    named: Sequence[str],
    standing: Receiving,
    extensions: Iterable[str],
    check: bool,
    progress: Progress | None,
) -> VeoSet:
    """Read the VEOs in the `named` folders, but for copies that others have taken the place of."""
    depth = CHECK_ALL if check else CHECK_NONE
    extensions = tuple(extensions)
    subfolders = (name for path in named if fs.is_dir(path) for name in fs.listdir(path))
    if not standing.known_places and not any(map(_IN_REPLACEMENTS.fullmatch, subfolders)):
        return read_set(named, extensions, progress, check_up_to=depth)

    sources, findings = find_set(named, extensions)
    copies: dict[str, list[Source]] = {}
    for source in sources:
        copies.setdefault(names.key(source.name), []).append(source)
    tops = [Path(os.path.abspath(path)) for path in named]
    chosen = [
        source.path
        for key, same_name in copies.items()
        for source in _those_that_count(key, same_name, standing, tops)
    ]
    if len(chosen) == len(sources):
        return read_set(named, extensions, progress, check_up_to=depth)

    about_folders = [finding for finding in findings if finding.code != "name-clash"]
    found = read_set(chosen, extensions, progress, check_up_to=depth)
    return found._replace(findings=list(dict.fromkeys([*about_folders, *found.findings])))


def _those_that_count(
    key: str, copies: Sequence[Source], standing: Receiving, tops: Sequence[Path]
) -> Sequence[Source]:
    """Choose among the files that have one VEO's name. If several remain, that is a name clash."""
    if arrival := standing.arrivals.get(key):
        known = standing.known_places.get(key, {})
        if recorded := [copy for copy in copies if os.path.abspath(copy.path) == arrival.place]:
            return recorded
        copies = [
            copy
            for copy in copies
            if not _differ(known.get(os.path.abspath(copy.path)), arrival.sha256)
            and not _was_set_aside(copy, arrival.place, tops)
        ]
    latest = max(map(_replacement_number, copies), default=0)
    return [copy for copy in copies if _replacement_number(copy) == latest]


def _differ(checksum: str | None, other: str | None) -> bool:
    return bool(checksum and other and checksum != other)


def _was_set_aside(copy: Source, place: str | None, tops: Sequence[Path]) -> bool:
    """Whether a VEO was moved from its place to a subfolder, such as a quarantine.

    That counts as taking it out of the folder, unless the subfolder itself was named.
    """
    if not place or not fs.is_absent(place):
        return False
    folder = Path(place).parent
    if _IN_REPLACEMENTS.fullmatch(folder.name):
        folder = folder.parent
    is_below = Path(os.path.abspath(copy.path)).is_relative_to(folder)
    return is_below and any(folder.is_relative_to(top) for top in tops)


def _replacement_number(source: Source) -> int:
    """Without a ledger, only the subfolder's name shows which copy `extract` brought last."""
    match = _IN_REPLACEMENTS.fullmatch(os.path.basename(os.path.dirname(source.path)))
    return int(match[1]) if match else 0
