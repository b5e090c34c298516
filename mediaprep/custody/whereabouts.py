"""Where a build's VEOs are now. Its record has only the paths that they had when it was made."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mediaprep import settings
from mediaprep.base import names
from mediaprep.base.findings import MediaprepError
from mediaprep.custody.reconcile import is_replaced
from mediaprep.record import Build
from mediaprep.transfer import DETAILS, Transfer
from mediaprep.veo.find import find_set
from mediaprep.veo.model import Source, Veo

_PROBES = 50  # VEOs that are looked for in a folder, so that any neighbour costs little
_NO_TIME = -1  # no file has it, so a VEO that has moved is always compared by its checksum


def subfolders(folder: Path) -> list[Path]:
    with suppress(OSError), os.scandir(folder) as entries:
        return sorted(Path(entry.path) for entry in entries if entry.is_dir())
    return []


def saved_transfer(folder: Path) -> str | None:
    with suppress(MediaprepError):
        values = settings.read(folder / names.SETTINGS)
        return str(Transfer.parse(**{name: values.get(name) for name in DETAILS}))
    return None


def home_of(source: Path) -> Path | None:
    """The nearest folder above a VEO that has a transfer.toml."""
    return next((p for p in source.parents if os.path.isfile(p / names.SETTINGS)), None)


def veos_in(home: Path) -> list[Source]:
    extensions = ()
    with suppress(MediaprepError):
        extensions = settings.read(home / names.SETTINGS).get("extension", ())
    with suppress(MediaprepError):
        return find_set(home, extensions)[0]
    return []


def common_folder(veos: Iterable[Veo]) -> Path | None:
    with suppress(ValueError):  # VEOs on several drives have none
        top = Path(os.path.commonpath(list({os.path.dirname(v.source.path) for v in veos})))
        return top if top.name else None
    return None


def is_lost(build: Build) -> bool:
    return not any(os.path.exists(veo.source.path) for veo in build.veos)


def set_of(build: Build, near: Iterable[Path]) -> Path | None:
    """Its Set's folder. One that has moved is the first such of `near`, or the only one beside."""
    top = common_folder(build.veos)
    was = (home_of(top / "veo") or top) if top and os.path.isdir(top) else None
    if not is_lost(build):
        return was
    if named := next(filter(None, (found_in(folder, build) for folder in near)), None):
        return named
    parent = build.folder.parent
    places = (parent, *subfolders(parent), *filter(None, [top and home_of(top / "veo")]))
    beside = {os.path.realpath(p): p for place in places if (p := found_in(place, build))}
    return beside.popitem()[1] if len(beside) == 1 else was


def found_in(folder: Path, build: Build) -> Path | None:
    """The build's Set, if this folder is it or holds it. Names alone recur between Sets."""
    if saved_transfer(folder) == str(build.transfer):
        return folder if any(s.name in build.checksums for s in veos_in(folder)) else None
    veos = build.veos
    top = common_folder(veos)
    if not top or os.path.exists(folder / names.RECORD):
        return None
    for place in (folder, folder / top.name):
        for source, _ in veos[:: -(-len(veos) // _PROBES)]:
            path = str(place / os.path.relpath(source.path, top))
            if os.path.isfile(path) and not is_replaced(
                _at(source, path), build.checksums[source.name]
            ):
                return home_of(place / "veo") or place
    return None


def relocated(build: Build, present: Sequence[Source]) -> Build:
    """Each VEO that has gone from its path is taken to be the stray file of its name, if any."""
    recorded = set(paths_of([build]))
    strays: dict[str, list[str]] = {}
    for source in present:
        if source.path not in recorded:
            strays.setdefault(source.name, []).append(source.path)
    if not strays:
        return build

    def now(name: str, path: str) -> str:
        if name not in strays:
            return path
        if os.path.exists(path):  # perhaps by another route, such as a mapped drive
            return next((other for other in strays[name] if _is_same(path, other)), path)
        return max(strays[name], key=lambda other: _likeness(path, other))

    def moved(veo: Veo) -> Veo:
        was, path = veo.source, now(veo.name, veo.source.path)
        if path == was.path:
            return veo
        source = was._replace(path=path) if os.path.exists(was.path) else _at(was, path)
        return veo._replace(source=source)

    return replace(
        build,
        volumes=[replace(v, veos=list(map(moved, v.veos))) for v in build.volumes],
        left_out=[veo._replace(path=now(veo.name, veo.path)) for veo in build.left_out],
    )


def paths_of(builds: Iterable[Build]) -> list[str]:
    """Of their VEOs, left out or not."""
    return [
        path
        for build in builds
        for path in (*(v.source.path for v in build.veos), *(v.path for v in build.left_out))
    ]


def has_moved(source: Source) -> bool:
    return source.modified_ns == _NO_TIME


def _at(source: Source, path: str) -> Source:
    return source._replace(path=path, modified_ns=_NO_TIME)


def _is_same(path: str, other: str) -> bool:
    with suppress(OSError):
        return os.path.samefile(path, other)
    return False


def _likeness(was: str, path: str) -> tuple[int, int]:
    """How many of their last folders agree; then the shallower."""
    old, new = Path(was).parts[::-1], Path(path).parts[::-1]
    return sum(a == b for a, b in zip(old, new, strict=False)), -len(new)
