"""A tape's data blocks as a seekable stream, with the labels that lie around them."""

import errno

from mediaprep.base.streams import Cursor
from mediaprep.devices.tape import labels
from mediaprep.devices.tape.drives import Tape
from mediaprep.devices.tape.records import PATIENCE, Records
from mediaprep.devices.tape.spool import Spool
from mediaprep.volumes.tar_read import Gap


class TapeFile(Cursor):
    """`block_size` is 0 if no data was found. `blocks` and `trailers` are known at its end."""

    def __init__(self, tape: Tape, patience: int = PATIENCE) -> None:
        super().__init__(0)
        self.headers: list[bytes] = []
        self.trailers: list[bytes] = []
        self.blocks: int | None = None
        self.unreadable: dict[int, OSError] = {}
        self.lost_labels: list[OSError] = []  # or marks: what cannot be read cannot be told apart
        self.leading_marks = 0
        self.is_blank = self.lacks_mark = self.is_uneven = self.has_more = False
        self._records = Records(tape, patience)
        first = self._first_block()
        self.block_size = len(first)
        self._spool = Spool(self.block_size)
        self._seen = len(self.unreadable)
        marks, blocks = self._records.place
        self._start = (marks, blocks - self._seen - 1)
        self._keep(first)

    def _first_block(self) -> bytes:
        """Read up to the first block of data that can be read."""
        errors: list[OSError] = []  # since the last label or mark
        is_past_labels = False
        while len(self.headers) + self.leading_marks < labels.MOST:
            record = self._records.read()
            if isinstance(record, OSError):
                errors.append(record)
                continue
            if record and len(record) != labels.LENGTH:
                if self.headers and not is_past_labels:
                    self.lost_labels += errors  # the mark is among them
                    self.lacks_mark = not errors
                else:
                    self.unreadable = dict(enumerate(errors))
                return record
            self.lost_labels += errors
            errors = []
            is_empty = not self.headers and not self.lost_labels
            if record is None or is_past_labels:
                self.is_blank = is_empty
                break
            if record:
                self.headers.append(record)
            elif is_empty:
                self.leading_marks += 1
            else:
                is_past_labels = True
        self.lost_labels += errors
        return b""

    def hold(self, offset: int, length: int) -> None:
        """These bytes are read next, in any order: a Version 3 VEO is read from its end."""
        last = (offset + length - 1) // self.block_size
        self._spool.hold(range(offset // self.block_size, last + 1))

    def close(self) -> None:
        """Let go of the held bytes. The stream can still be read."""
        self._spool.close()

    def read(self, size: int = -1, /) -> bytes:
        """Stops short before a block that cannot be read, so as to lose nothing else with it."""
        parts: list[bytes] = []
        while size and self.block_size:
            index, skip = divmod(self.position, self.block_size)
            block = self._block(index)
            if isinstance(block, OSError):
                if parts:
                    break
                raise Gap(block, (index + 1) * self.block_size)
            if not (part := block[skip : None if size < 0 else skip + size]):
                break
            parts.append(part)
            self.position, size = self.position + len(part), size - len(part)
        return b"".join(parts)

    def _block(self, index: int) -> bytes | OSError:
        """Blocks not yet seen are read, never skipped, so that a bad one is always found."""
        while self._seen <= index and self.blocks is None:
            self._read_on()
        if index >= self._seen:
            return b""
        return self.unreadable.get(index) or self._spool.get(index) or self._read_again(index)

    def _wind(self, index: int) -> None:
        place = (self._start[0], self._start[1] + index)
        if place != self._records.place:
            try:
                self._records.wind(place)
            except OSError:
                raise OSError(errno.EIO, "the tape cannot be wound to it") from None

    def _read_again(self, index: int) -> bytes | OSError:
        try:
            self._wind(index)
        except OSError as error:
            return error
        record = self._records.read() or OSError(errno.EIO, "it could be read only once")
        if isinstance(record, bytes):
            self._spool.add(index, record)
        return record

    def _read_on(self) -> None:
        try:
            self._wind(self._seen)
        except OSError as error:
            self.unreadable[self._seen] = error
            self.blocks = self._seen = self._seen + 1
            return
        record = self._records.read()
        if isinstance(record, OSError):
            self.unreadable[self._seen] = record
            self._seen += 1
        elif record and self._is_trailer(record):
            self._seen -= 1  # that was the mark
            self.lost_labels.append(self.unreadable.pop(self._seen))
            self.trailers.append(record)
            self._end()
        else:
            self._keep(record or b"")

    def _is_trailer(self, block: bytes) -> bool:
        is_label = len(block) == labels.LENGTH and block.startswith((b"EOF", b"EOV"))
        return is_label and self._seen - 1 in self.unreadable

    def _keep(self, block: bytes) -> None:
        if not block:
            self._end()
            return
        follows_short = self.size % self.block_size
        self.is_uneven |= bool(follows_short) or len(block) > self.block_size
        self.size = max(self.size, self._seen * self.block_size + len(block))
        self._spool.add(self._seen, block)
        self._seen += 1

    def _end(self) -> None:
        self.blocks = self._seen
        if not self.block_size:
            return
        in_labels = bool(self.headers or self.lost_labels or 0 in self.unreadable)
        for _ in range(labels.MOST):
            if (record := self._records.read()) is None:
                break
            if not record:
                in_labels = False
            elif not in_labels:
                self.has_more = True
                break
            elif isinstance(record, OSError):
                self.lost_labels.append(record)
            else:
                self.trailers.append(record[: labels.LENGTH + 1])
