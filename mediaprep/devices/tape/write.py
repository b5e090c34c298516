"""Write a build's tapes, and read each one back."""

import errno
import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from mediaprep.base import fs, outputs
from mediaprep.base.findings import Finding, failure, os_errors, reason
from mediaprep.base.fs import StrPath
from mediaprep.base.names import AWS_PREFIX
from mediaprep.base.progress import Advance, Progress, meter, unmetered
from mediaprep.base.streams import chunks, read_at
from mediaprep.devices.pieces import ChangeMedia, Pieces, WrittenPieces
from mediaprep.devices.tape import labels as tape_labels
from mediaprep.devices.tape import linux_tape
from mediaprep.devices.tape.drives import Tape, is_blank, open_tape
from mediaprep.devices.tape.stream import TapeFile
from mediaprep.media.table import TAR_BLOCK, parse_block_size
from mediaprep.plan import Volume
from mediaprep.transfer import parse_setting
from mediaprep.veo.content import Content
from mediaprep.veo.find import Paths
from mediaprep.veo.model import Source
from mediaprep.volumes.tar import TarFormat

_NO_ROOM = (errno.ENOSPC, errno.EFBIG)


def write_tapes(
    folder: StrPath,
    device: str,
    *,
    volumes: Iterable[int] = (),
    dry_run: bool = False,
    labels: bool = True,
    overwrite: bool = False,
    block_size: str | int | None = None,
    set_paths: Paths | None = None,
    strict: bool = False,
    change_media: ChangeMedia | None = None,
    progress: Progress | None = None,
) -> WrittenPieces:
    """Write these `volumes`, or all that remain. Without `change_media`, stops after one."""
    pieces = Pieces(folder, "tape", volumes, set_paths)
    size = parse_setting(
        "block-size", block_size or pieces.build.media.block_size, parse_block_size
    )
    if device.startswith(AWS_PREFIX):
        outputs.guard_stand_in(device.removeprefix(AWS_PREFIX))
    if dry_run:
        pieces.chosen()
        if not device.startswith(AWS_PREFIX):
            with os_errors("device-failed", device):
                linux_tape.look(device)  # it may be empty
        return pieces.result()
    writer = _Writer(pieces, device, size, labels, overwrite, strict, progress)
    return pieces.write_each(writer.write, change_media, strict)


@dataclass
class _Recording:
    """What a tape holds, in the detail that is compared after reading it back."""

    headers: list[bytes] = field(default_factory=list)
    trailers: list[bytes] = field(default_factory=list)
    blocks: int = 0
    sha256: str = ""


@dataclass
class _Writer:
    pieces: Pieces
    device: str
    block_size: int
    labelled: bool
    overwrite: bool
    strict: bool
    progress: Progress | None

    def write(self, volume: Volume) -> None:
        data = self._archive(volume)
        with os_errors("device-failed", self.device):
            self._require_usable(volume)
            with self.pieces.writing(volume, self.device):
                written = self._record(volume, data)
                advance = meter(self.progress, f"Reading tape {volume.number} back", volume.size)
                with open_tape(self.device) as tape:
                    try:
                        fault = "" if self._play(tape, advance) == written else "differs"
                    except OSError as error:
                        fault = f"cannot be read: {reason(error)}"
                    tape.rewind()
                if fault:
                    raise failure(
                        "readback-differs", f"the tape {volume.label} {fault}", self.device
                    )

    def _archive(self, volume: Volume) -> Iterator[bytes]:
        build = self.pieces.build
        if build.has_images:
            self.pieces.require_sound_image(volume, self.progress)
            return self._file(build.folder / volume.file)
        assert volume.label
        members = ((source, self._checked(source)) for source in self.pieces.sources(volume))
        return TarFormat(build.media.tar_format, build.media.block_size).stream(
            volume.label, members
        )

    def _file(self, path: StrPath) -> Iterator[bytes]:
        with os_errors("read-failed", path), fs.open(path, "rb", buffering=0) as file:
            yield from chunks(file)

    def _checked(self, source: Source) -> Iterator[bytes]:
        content = Content(source, unmetered)
        yield from content
        self.pieces.require_checksums([(source, content.sha256)])

    def _require_usable(self, volume: Volume) -> None:
        with open_tape(self.device, writable=True) as tape:
            if not tape.takes_blocks_of(self.block_size):
                message = f"the drive refuses blocks of {self.block_size:,} bytes"
                raise failure("tape-block-refused", message, self.device)
            if is_blank(tape):
                return
            held = self._volume_on(tape)
        if held and held is not volume and held not in self.pieces.remaining():
            self._give_up(held)
        elif not self.overwrite:
            what = f"data that begins as the volume {held.label}" if held else "data"
            raise failure("tape-not-blank", f"the tape holds {what}", self.device)

    def _give_up(self, good: Volume) -> None:
        """A loop that forgets to change the tape must not erase the volume that it just wrote."""
        pieces = self.pieces
        if not (self.overwrite and pieces.named) or good in pieces.written or self.strict:
            message = f"the tape holds the finished volume {good.label}"
            raise failure("tape-not-changed", message, self.device)
        pieces.note_bad(good, self.device)
        message = f"the volume {good.label} was erased"
        pieces.findings.append(Finding("piece-overwritten", message, None, good.number))

    def _volume_on(self, tape: Tape) -> Volume | None:
        """Ours begin with Label.txt, so its text is the archive's second 512 bytes."""
        stream, volumes = TapeFile(tape, patience=10), self.pieces.build.volumes
        try:
            text = read_at(stream, TAR_BLOCK, TAR_BLOCK).rstrip(b"\0")
        except OSError:
            named = tape_labels.identity(stream.headers)
            return next((v for v in volumes if v.label and named == tape_labels.of(v.label)), None)
        return next((v for v in volumes if str(v.label).encode() == text), None)

    def _record(self, volume: Volume, data: Iterator[bytes]) -> _Recording:
        assert volume.label
        advance = meter(self.progress, f"Writing tape {volume.number}", volume.size)
        recording, digest = _Recording(), hashlib.sha256()
        try:
            with open_tape(self.device, writable=True) as tape:
                tape.rewind()
                if self.labelled:
                    recording.headers = tape_labels.headers(volume.label, self.block_size)
                    _write_file(tape, recording.headers)
                for block in _blocks(data, self.block_size):
                    tape.write_block(block)
                    digest.update(block)
                    recording.blocks += 1
                    advance(len(block))
                tape.write_mark()
                if self.labelled:
                    recording.trailers = tape_labels.trailers(
                        volume.label, self.block_size, recording.blocks
                    )
                    _write_file(tape, recording.trailers)
                tape.write_mark()
        except OSError as error:
            held = min(recording.blocks * self.block_size, volume.size)
            where = f"after {held:,} of {volume.size:,} bytes"
            if error.errno not in _NO_ROOM:
                where = "as the tape was being closed" if held == volume.size else where
                message = f"the tape or the drive failed {where}: {reason(error)}"
                raise failure("device-failed", message, self.device) from error
            message = f"{reason(error)} {where}; plan with --capacity {held * 95 // 100} or less"
            raise failure("tape-full", message, self.device) from error
        recording.sha256 = digest.hexdigest()
        return recording

    def _play(self, tape: Tape, advance: Advance) -> _Recording:
        recording, digest = _Recording(), hashlib.sha256()
        tape.rewind()
        recording.headers = _read_labels(tape) if self.labelled else []
        while block := tape.read_block():
            digest.update(block)
            recording.blocks += 1
            advance(len(block))
        recording.trailers = _read_labels(tape)
        recording.sha256 = digest.hexdigest()
        return recording


def _read_labels(tape: Tape) -> list[bytes]:
    return list(islice(iter(tape.read_block, b""), tape_labels.MOST))


def _write_file(tape: Tape, blocks: Iterable[bytes]) -> None:
    for block in blocks:
        tape.write_block(block)
    tape.write_mark()


def _blocks(data: Iterable[bytes], size: int) -> Iterator[bytes]:
    pending = bytearray()
    for chunk in data:
        pending += chunk
        while len(pending) >= size:
            yield bytes(pending[:size])
            del pending[:size]
    if pending:
        yield bytes(pending).ljust(size, b"\0")
