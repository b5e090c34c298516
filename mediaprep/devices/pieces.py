"""What discs, tapes and disks share: which pieces to write, and remembering the good ones."""

import os
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

from mediaprep.base import fs, names
from mediaprep.base.findings import (
    Finding,
    Result,
    collecting,
    failure,
    has_errors,
    located,
    os_errors,
    raise_if_failed,
    reason,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress, meter
from mediaprep.base.wording import count
from mediaprep.plan import Volume
from mediaprep.store import history, record, sending, written
from mediaprep.store.events import PieceWritten
from mediaprep.store.record import Build
from mediaprep.veo.find import Paths, find_set
from mediaprep.veo.model import Source
from mediaprep.volumes.audit import difference

# Asked between pieces, with the one just written and the next. True once the media are changed.
ChangeMedia = Callable[[Volume, Volume], bool]

_COMMANDS = {"disc": "burn", "tape": "tape", "drive": "copy"}
_VERBS = {"disc": "burnt in", "tape": "written to", "drive": "copied to"}


@dataclass(frozen=True)
class WrittenPieces(Result):
    """A run that put a build's volumes on their media."""

    build: Build
    written: Sequence[Volume]  # written and read back in this run
    remaining: Sequence[Volume]  # of the whole build
    commands: Sequence[Sequence[str]] = ()  # what a dry run would have run


class Pieces:
    """A build's volumes, and written.json: which of them are on media that read back whole."""

    def __init__(
        self, folder: StrPath, kind: str, numbers: Iterable[int], set_paths: Paths | None
    ) -> None:
        self.build = record.load_build(folder)
        history.require_not_discarded(self.build)
        self.findings = self.build.rejections
        self.written: list[Volume] = []
        self.named = list(dict.fromkeys(numbers))  # the volumes that were asked for by number
        self._moved = None if set_paths is None else self._find(set_paths)
        if self.build.media.kind != kind:
            message = f"it was built for {self.build.media.title}, not for a {kind}"
            message += f"; use `{_COMMANDS[self.build.media.kind]}`"
            raise failure("usage", message, folder)
        if self.build.transfer.date != date.today():
            message = f"the labels say {self.build.transfer.date}, but today is {date.today()}"
            self.findings.append(Finding("date-differs", message))
        self._good = set(written.good_pieces(self.build))

    def _find(self, set_paths: Paths) -> dict[str, str]:
        extensions = {os.path.splitext(name)[1] for name in self.build.checksums}
        sources, findings = find_set(set_paths, extensions)
        raise_if_failed([finding for finding in findings if finding.code == "path-unreadable"])
        return {names.key(source.name): source.path for source in sources}

    def remaining(self) -> list[Volume]:
        return [volume for volume in self.build.volumes if volume.number not in self._good]

    def chosen(self) -> list[Volume]:
        volumes = self.build.volumes
        for number in self.named:
            if not 1 <= number <= len(volumes):
                message = (
                    f"there is no volume {number}: the build has {count(len(volumes), 'volume')}"
                )
                raise failure("usage", message)
        return [volumes[number - 1] for number in self.named] or self.remaining()

    def note_bad(self, volume: Volume, device: str) -> None:
        """Stop counting a piece as written, since it is about to be written over."""
        sending.preserve(self.build)
        written.note(self.build, [volume], device, is_good=False)
        self._good.discard(volume.number)

    @contextmanager
    def writing(self, volume: Volume, device: str, warnings: Sequence[str] = ()) -> Iterator[None]:
        """Count a piece as bad from its first byte, and as sent once the block has read it back."""
        self.note_bad(volume, device)
        yield
        how = f"{_VERBS[self.build.media.kind]} {device} and read back"
        event = PieceWritten(volume=volume.number, how=how, warnings=tuple(warnings))
        sending.record_sent(self.build, event)
        written.note(self.build, [volume], device, is_good=True)
        self._good.add(volume.number)
        self.written.append(volume)

    def write_each(
        self,
        write: Callable[[Volume], None],
        change_media: ChangeMedia | None,
        strict: bool,
    ) -> WrittenPieces:
        raise_if_failed(self.findings, strict)
        with fs.locked(self.build.folder / names.LOCK):
            self._good = set(written.good_pieces(self.build))  # another run may have added to them
            with os_errors("write-failed", self.build.folder):
                for stale in fs.children(self.build.folder):
                    if stale.name.endswith(names.PARTIAL_SUFFIX):
                        fs.remove_partial(stale)
            volumes = self.chosen()
            for index, volume in enumerate(volumes):
                if index and not (change_media and change_media(volumes[index - 1], volume)):
                    left = names.some([str(later.number) for later in volumes[index:]])
                    left += "; name only those with --volume" if self.named else ""
                    self.findings.append(Finding("pieces-remaining", f"still to write: {left}"))
                    break
                faults: list[Finding] = []
                with collecting(faults):
                    write(volume)
                self.findings += located(faults, volume=volume.number)
                if has_errors(faults):
                    break
        return self.result()

    def result(self, commands: Sequence[Sequence[str]] = ()) -> WrittenPieces:
        return WrittenPieces(self.findings, self.build, self.written, self.remaining(), commands)

    def require_sound_image(self, volume: Volume, progress: Progress | None) -> None:
        assert volume.label
        path, structure = self.build.folder / volume.file, self.build.structures[volume.file]
        expected = {veo.name: self.build.checksums[veo.name] for veo in volume.veos}
        advance = meter(progress, f"Checking {volume.file}", sum(s.size for s in volume.sources))
        if why := difference(path, volume.label, expected, structure, advance):
            raise failure("image-differs", why, path)

    def sources(self, volume: Volume, without: Container[str] = ()) -> list[Source]:
        """The volume's VEOs as they are now: in its folder if it has one, or else in the Set."""
        wanted = [source for source in volume.sources if source.name not in without]
        found = fs.each(lambda source: self._now(volume, source), wanted)
        raise_if_failed([one for one in found if isinstance(one, Finding)])
        return [one for one in found if isinstance(one, Source)]

    def _now(self, volume: Volume, source: Source) -> Source | Finding:
        if self.build.has_images:
            path = os.path.join(self.build.folder, volume.file, source.name)
        else:
            path = (self._moved or {}).get(names.key(source.name), source.path)
        try:
            now = Source.of(source.name, path, fs.stat(path))
        except OSError as error:
            if self.build.has_images:
                return Finding("image-differs", reason(error), path)
            message = f"{path}: {reason(error)}; if the Set has moved, name it with --set"
            return Finding("veo-changed", message, source.name)
        return now if now.size == source.size else self._no_longer_matches(now)

    def require_checksums(self, found: Iterable[tuple[Source, str]]) -> None:
        expected = self.build.checksums
        raise_if_failed(
            [self._no_longer_matches(s) for s, digest in found if digest != expected[s.name]]
        )

    def _no_longer_matches(self, source: Source) -> Finding:
        if self.build.has_images:
            return Finding("image-differs", "it does not match its checksum", source.path)
        return Finding("checksum-differs", "it has changed since the build", source.name)
