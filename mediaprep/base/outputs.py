"""What an output may replace: an empty file or its own kind, and never what the run reads."""

import os
import stat
from collections.abc import Iterable
from itertools import combinations, count
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.kinds import Kind as Kind
from mediaprep.base.kinds import kind_of

Named = Iterable[StrPath | None]

# Whatever has one of these names is read without being asked for.
_SOUGHT = {name.lower() for name in (names.SETTINGS, names.CHECKSUMS, names.LABEL, names.RECORD)}
_OF_A_BUILD = {names.REPORT: Kind.PAGE, names.LEDGER: Kind.LEDGER}  # which may be written again


def guard(
    output: StrPath,
    kind: Kind,
    reads: Named = (),
    *,
    volumes: Iterable[StrPath] = (),
    extensions: Iterable[str] = (),
    veos: Iterable[str] = (),
) -> None:
    """Refuse an output before any work is done. `volumes` are those that the run reads."""
    path = Path(output)
    require_apart([path], reads)
    if any(lies_in(path, volume) for volume in volumes):
        raise failure("output-refused", "it is a volume that is being read, or lies in one", path)
    with os_errors("write-failed", path):
        if not (found := guard_place(path, kind)):
            return
        held = kind_of(path, extensions, veos) if found.st_size else kind
    if held is not kind:
        message = f"it holds {held.value}" if held else f"it is not {kind.value}, nor empty"
        code = "ledger-invalid" if kind is Kind.LEDGER and not held else "output-refused"
        raise failure(code, message, path)
    if found.st_nlink > 1 and kind in (Kind.MANIFEST, Kind.CUSTODY_REPORT):
        raise failure("output-refused", "it is a hard link, perhaps to a build's own", path)


def guard_stand_in(output: StrPath) -> None:
    """A file that stands for a tape or a disc may hold anything but a document or a VEO."""
    path = Path(output)
    with os_errors("write-failed", path):
        found = guard_place(path, None)
        if found and found.st_size and (held := kind_of(path)):
            raise failure("output-refused", f"it holds {held.value}", path)


def guard_place(path: Path, kind: Kind | None) -> os.stat_result | None:
    """Judge it by where it is, and where it leads. Returns the status of what is there."""
    if not fs.is_dir(path.parent):
        raise failure("output-refused", "its folder does not exist", path)
    for place in dict.fromkeys([Path(fs.real(path.parent), path.name), Path(fs.real(path))]):
        if problem := _misplaced(place, kind):
            raise failure("output-refused", problem, path)
    if fs.is_absent(path):
        return None
    if not stat.S_ISREG((found := fs.stat(path)).st_mode):
        raise failure("output-refused", "it is not an ordinary file", path)
    return found


def require_apart(outputs: Named, reads: Named = ()) -> None:
    """No two outputs are one file, and none is read. None of them need be there yet."""
    written = [path for path in outputs if path]
    for one, other in combinations(written, 2):
        if _is_one(one, other):
            raise failure("output-refused", "two outputs of this run name it", other)
    read = [path for path in reads if path]
    for path in written:
        # Of a file that isn't there, only a namesake can be the same: a share needn't be asked.
        name, is_there = os.path.basename(path).casefold(), fs.lexists(path)
        near = [other for other in read if is_there or Path(other).name.casefold() == name]
        if any(_is_one(path, other) for other in near):
            raise failure("output-refused", "this run reads it", path)


def lies_in(path: StrPath, folder: StrPath) -> bool:
    places = (Path(fs.real(path)), Path(fs.real(Path(path).parent), Path(path).name))
    around = dict.fromkeys(above for place in places for above in (place, *place.parents))
    return any(fs.same(folder, above) for above in around)


def write(
    output: StrPath, kind: Kind, parts: Iterable[str], encoding: str = "utf-8"
) -> Path | None:
    """Write a guarded output. Returns the new name of an earlier one that had to be kept."""
    path, kept = Path(output), None
    with os_errors("write-failed", path), fs.partial(path.parent) as temporary:
        with fs.open_text(temporary, "x", encoding) as file:
            file.writelines(parts)
        if not fs.is_absent(path) and fs.stat(path).st_size:
            from mediaprep.base.superseding import supersedes

            if not supersedes(temporary, path, kind):
                free = (path.with_stem(f"{path.stem}.earlier-{number}") for number in count(1))
                fs.copy(path, kept := next(name for name in free if not fs.lexists(name)))
        fs.publish(temporary, path)
    return kept


def _is_one(path: StrPath, other: StrPath) -> bool:
    is_one_place = os.path.normcase(fs.real(path)) == os.path.normcase(fs.real(other))
    return is_one_place or fs.same(path, other)


def _misplaced(place: Path, kind: Kind | None) -> str | None:
    """Even where there is no file yet: whatever gets such a name is taken for ours."""
    name = place.name.lower()
    if names.is_veo(name):
        return "it is named like a VEO"
    if name in _SOUGHT or name.endswith(f".{names.CHECKSUMS.lower()}"):
        return "it has the name of one of mediaprep's own files"
    is_taken = names.is_own(name) or name == names.LEDGER
    is_its_own = name in _OF_A_BUILD and _OF_A_BUILD[name] is kind
    parts = [place] if is_taken and not is_its_own else []
    parts += (part for part in (place, *place.parents) if _is_for_a_build(part.name.lower()))
    if any(fs.exists(p.parent / mark) for p in parts for mark in (names.RECORD, names.JOURNAL)):
        return "it is part of a build"
    return None


def _is_for_a_build(name: str) -> bool:
    own_folders = (names.CUSTODY, names.EDITIONS, names.REGISTERS)
    return name in own_folders or bool(names.VOLUME.fullmatch(name))
