"""Copy out of a Set's folder every file that is not cleared, so that the folder can be deleted.

The user will delete the folder on the strength of this. So whatever can't be listed, followed,
copied or read back stops it, and so does any change to the folder while it runs.
"""

import hashlib
import os
import stat
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, outputs
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    failure,
    os_errors,
    raise_if_failed,
    reason,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Advance, Progress, meter
from mediaprep.base.streams import chunks
from mediaprep.custody import originals
from mediaprep.devices.disk import uncached
from mediaprep.standing.facts import Facts, File
from mediaprep.standing.job import Standing
from mediaprep.store import record
from mediaprep.store.events import KeptFilesCopied, Move
from mediaprep.store.kept_reports import digest_of
from mediaprep.veo.model import Source


class CopiedOut(NamedTuple):
    """The files that had to be kept have all been copied, and read back."""

    to: Path
    files: Sequence[Path]  # the copies
    may_be_deleted: Sequence[Path]  # the Set's folders, which now hold nothing that is needed


@dataclass
class _Contents:
    """All that is in a Set's folders at one moment, with every link followed."""

    files: dict[Path, Source] = field(default_factory=dict)  # by where each one's copy would go
    real_folders: set[str] = field(default_factory=set)


class CopyingOut:
    """One copying. Making this checks the places, before the register reads any file."""

    def __init__(
        self, facts: Facts, set_paths: Sequence[str], to: StrPath, other_outputs: Sequence[StrPath]
    ) -> None:
        """`other_outputs` are the files that the same run will write."""
        self._facts = facts
        self._is_set_named = bool(set_paths)
        self._to = Path(os.path.abspath(to))
        self._other_outputs = other_outputs
        self._targets = _targets_of(_set_folders(facts, set_paths), self._to)
        self._require_nothing_would_be_lost(other_outputs)
        self._require_outside_the_set(self._list())

    def run(self, standing: Standing, progress: Progress | None) -> CopiedOut:
        """Copy and read back every file that `standing` does not clear."""
        contents = self._list()
        self._require_outside_the_set(contents)
        to_keep = _not_cleared(contents.files, standing)
        raise_if_failed([fault for copy in to_keep for fault in self._obstacles(copy, to_keep)])

        total = sum(source.size for source in to_keep.values())
        advance = meter(progress, "Copying what must be kept, and reading it back", 2 * total)
        for target in self._targets.values():
            with os_errors("write-failed", target):
                fs.mkdir(target, parents=True, exist_ok=True)
        for copy, source in to_keep.items():
            _copy_and_read_back(source, copy, advance)

        _require_unchanged(contents, self._list(), _cleared(standing))
        return CopiedOut(self._to, list(to_keep), list(self._targets))

    def event(self, copied: CopiedOut) -> KeptFilesCopied:
        """Return the fact by which the transfer will find the kept VEOs in their new place."""
        moves = [Move(str(folder), str(target)) for folder, target in self._targets.items()]
        if self._is_set_named:  # the builds know the Set only by the place that it has left
            left = [home for home in originals.recorded_homes(self._facts) if not fs.is_dir(home)]
            moves += [Move(home, move.target) for home in left for move in moves]
        return KeptFilesCopied(to=str(copied.to), files=len(copied.files), moves=tuple(moves))

    # Where things may lie

    def _require_nothing_would_be_lost(self, other_outputs: Sequence[StrPath]) -> None:
        """Refuse a build or an output in the Set's folder. Both are written after the copying."""
        faults = []
        for folder in self._targets:
            for build in self._facts.folders:
                if _would_go_with(build.path, folder):
                    message = (
                        f"this build folder lies in the Set's folder, {folder}, and would be "
                        "deleted with it. Move the job's build folders out of there, side by side"
                    )
                    faults.append(Finding("copy-refused", message, str(build.path)))
            for output in other_outputs:
                if _would_go_with(output, folder):
                    message = f"it would be deleted with the Set's folder, {folder}"
                    faults.append(Finding("copy-refused", message, os.fspath(output)))
        raise_if_failed(faults)

    def _require_outside_the_set(self, contents: _Contents) -> None:
        to = self._to
        real = Path(fs.real(to))
        is_linked_to = any(str(above) in contents.real_folders for above in (real, *real.parents))
        if is_linked_to or any(_would_go_with(to, folder) for folder in self._targets):
            message = "it lies in the Set's folder, so the copies would be deleted with that"
        elif any(outputs.lies_in(folder, to) for folder in self._targets):
            message = "it holds the Set's folder, and the copies need a folder of their own"
        elif any(record.is_build(above) for above in (real, *real.parents)):
            message = "it is part of a build folder, and the copies need a folder of their own"
        elif fs.lexists(to) and not fs.is_dir(to):
            message = "it is not a folder"
        else:
            return
        raise failure("copy-refused", message, to)

    def _obstacles(self, copy: Path, sources: Mapping[Path, Source]) -> Iterator[Finding]:
        """Yield what stands in the way of one copy. Its own bytes, from an earlier run, don't."""
        for place in (copy, *copy.parents):
            if place == self._to:
                break
            if fs.is_link(place):
                message = "it is a link, so a copy made through it might be deleted with the Set"
                yield Finding("copy-refused", message, str(place))
                return
            if place != copy and fs.lexists(place) and not fs.is_dir(place):
                yield Finding("copy-refused", "it is a file, where a folder must go", str(place))
                return

        source = sources[copy]
        if any(_is_the_same_place(output, copy) for output in self._other_outputs):
            message = f"this run would write over the copy of {source.path}; name another output"
            yield Finding("copy-refused", message, str(copy))
        if fs.lexists(copy) and not _has_same_bytes(copy, source):
            message = f"something else is there already, so {source.path} can't be copied to it"
            yield Finding("copy-refused", message, str(copy))

    # What is in the Set's folders

    def _list(self) -> _Contents:
        contents = _Contents()
        for folder, target in self._targets.items():
            _add_folder(contents, str(folder), target)
        return contents


def _set_folders(facts: Facts, set_paths: Sequence[str]) -> list[Path]:
    """Return the folders that the user means to delete, without any that lies in another."""
    places = set_paths or [
        place
        for home in originals.recorded_homes(facts)
        for place in originals.homes_now(facts, home)[:1]
    ]
    by_real_path = {fs.real(place): Path(os.path.abspath(place)) for place in reversed(places)}
    folders = [folder for folder in reversed(by_real_path.values()) if fs.is_dir(folder)]
    if not folders:
        message = "no folder of its Set was found, so there is none to copy from"
        raise failure("copy-refused", f"{message}; name the folder with --set", facts.named[0].path)
    return [
        folder
        for folder in folders
        if not any(other != folder and outputs.lies_in(folder, other) for other in folders)
    ]


def _targets_of(folders: Sequence[Path], to: Path) -> dict[Path, Path]:
    """Return where each folder's files go. Several folders get a subfolder each."""
    if len(folders) == 1:
        return {folders[0]: to}
    targets: dict[Path, Path] = {}
    for number, folder in enumerate(folders, 1):
        is_taken = any(other.name.casefold() == folder.name.casefold() for other in targets)
        is_usable = folder.name and not is_taken
        targets[folder] = to / (folder.name if is_usable else f"{folder.name}-{number}")
    return targets


def _would_go_with(path: StrPath, folder: Path) -> bool:
    """Whether deleting a folder would remove a path, or the link by which it is reached."""
    return Path(os.path.abspath(path)).is_relative_to(folder) or outputs.lies_in(path, folder)


def _is_the_same_place(one: StrPath, other: Path) -> bool:
    """Whether two paths may name one file, which need not exist yet."""
    if Path(one).name.casefold() != other.name.casefold():
        return False
    return fs.real(one).casefold() == fs.real(other).casefold()


def _add_folder(contents: _Contents, top: str, target: Path) -> None:
    """Add every file below `top`. Unlike a search for VEOs, this passes over nothing."""
    pending = [(top, target, frozenset[str]())]
    while pending:
        folder, place, real_above = pending.pop()
        real = fs.real(folder)
        if any(Path(above).is_relative_to(real) for above in real_above):
            raise _cannot_copy(folder, "it is a link that leads back to a folder above it")
        contents.real_folders.add(real)
        try:
            entries = fs.entries(folder)
        except OSError as error:
            raise _cannot_copy(folder, f"it can't be listed: {reason(error)}") from error

        statuses = fs.each(fs.status, [entry.path for entry in entries])
        for entry, found in zip(entries, statuses, strict=True):
            if not found and entry.is_link:
                raise _cannot_copy(entry.path, "it is a link that can't be followed")
            if not found:
                raise _cannot_copy(entry.path, "it can't be looked at")
            if stat.S_ISDIR(found.st_mode):
                pending.append((entry.path, place / entry.name, real_above | {real}))
            elif stat.S_ISREG(found.st_mode):
                contents.files[place / entry.name] = Source.of(entry.name, entry.path, found)
            else:
                raise _cannot_copy(entry.path, "it is not an ordinary file")


def _cannot_copy(path: StrPath, why: str) -> MediaprepError:
    return failure("copy-incomplete", why, path)


def _cleared(standing: Standing) -> dict[str, File]:
    """Return the files that the register read and cleared, by their paths."""
    rulings = (ruling for ruling in standing.rulings if ruling.may_be_destroyed)
    return {ruling.file.source.path: ruling.file for ruling in rulings}


def _not_cleared(files: Mapping[Path, Source], standing: Standing) -> dict[Path, Source]:
    """Return all but the files that the register read and cleared. None may have changed since."""
    cleared = _cleared(standing)
    to_keep = {}
    for copy, source in files.items():
        as_read = cleared.get(source.path)
        if not as_read:
            to_keep[copy] = source
        elif as_read.source != source and not _is_only_touched(source, as_read):
            raise _cannot_copy(source.path, "it has changed since the register read it")
    return to_keep


def _is_only_touched(now: Source, as_read: File) -> bool:
    """Say whether nothing has moved but the ctime, which mere reading does on some mounts."""
    return now.looks_like(as_read.source) and digest_of(now.path) == as_read.sha256


def _require_unchanged(before: _Contents, after: _Contents, cleared: Mapping[str, File]) -> None:
    for copy, source in after.files.items():
        if copy not in before.files:
            raise _cannot_copy(source.path, "it appeared while the others were being copied")
        if source == before.files[copy]:
            continue
        as_read = cleared.get(source.path) or File(before.files[copy], digest_of(copy))
        if not _is_only_touched(source, as_read):
            raise _cannot_copy(source.path, "it changed while the files were being copied")


# One file


def _copy_and_read_back(source: Source, copy: Path, advance: Advance) -> None:
    """Give a copy its name only once it has read back, so that a bad one never blocks a retry."""
    if fs.lexists(copy):
        if not _has_same_bytes(copy, source):
            raise failure("copy-refused", "another file has just taken this name", copy)
        advance(2 * source.size)
        return

    with os_errors("write-failed", copy):
        fs.mkdir(copy.parent, parents=True, exist_ok=True)
        with fs.partial(copy.parent) as temporary:
            digest = hashlib.sha256()
            with fs.open(temporary, "xb") as file:
                uncached.keep_out(file.fileno())
                for chunk in _read(source.path, advance):
                    digest.update(chunk)
                    file.write(chunk)
                file.flush()
                fs.flush(file.fileno(), copy.parent)
            if uncached.sha256(temporary, advance) != digest.hexdigest():
                raise _cannot_copy(source.path, f"its copy in {copy.parent} read back differently")

            fs.set_modified(temporary, source.modified_ns)
            if fs.lexists(copy):
                raise failure("copy-refused", "another file has just taken this name", copy)
            fs.publish(temporary, copy)


def _read(path: str, advance: Advance) -> Iterator[bytes]:
    with os_errors("read-failed", path), fs.open(path, "rb") as file:
        yield from chunks(file, advance)


def _has_same_bytes(copy: Path, source: Source) -> bool:
    return fs.is_file(copy) and digest_of(copy) == digest_of(source.path)
