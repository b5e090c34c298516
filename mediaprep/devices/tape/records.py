"""Read a tape's blocks and marks in order, going on past those that cannot be read."""

from collections import deque
from contextlib import suppress

from mediaprep.devices.tape.drives import Tape, is_blank

_MOST_ERRORS = 200  # in a row, before the drive's place is doubted
PATIENCE = 2000  # errors in a row. An encrypted tape gives one for each of its millions of blocks

Record = bytes | OSError  # a block, nothing for a mark, or why it could not be read
Place = tuple[int, int]  # the marks before it, and the blocks since the last of them


class Records:
    def __init__(self, tape: Tape, patience: int) -> None:
        self._tape = tape
        self._patience = patience
        self._errors = 0  # in a row, of those handed on
        self._ahead: deque[Record | None] = deque()  # read from the drive, but not yet handed on
        self.place: Place = (0, 0)  # of the next record
        tape.rewind()

    def read(self) -> Record | None:
        """None where the data ends, or nothing more can be reached."""
        if not self._ahead:
            record = self._read()
            self._ahead += self._after(record) if isinstance(record, OSError) else [record]
        if self._ahead[0] is None:
            return None
        record = self._ahead.popleft()
        self._errors = self._errors + 1 if isinstance(record, OSError) else 0
        marks, blocks = self.place
        self.place = (marks + 1, 0) if record == b"" else (marks, blocks + 1)
        return record

    def wind(self, place: Place) -> None:
        """To a record that has been read before."""
        (marks, blocks), is_exact = self.place, not self._ahead
        self._ahead = deque([None])  # unless it gets there
        if is_exact and marks == place[0]:
            self._tape.skip_blocks(place[1] - blocks)
        else:
            self._from_start(place)
        self._ahead.clear()
        self.place = place

    def _from_start(self, place: Place) -> None:
        self._tape.rewind()
        for _ in range(place[0]):
            self._tape.skip_file()
        self._tape.skip_blocks(place[1])

    def _read(self) -> Record | None:
        try:
            block = self._tape.read_block()
            return None if not block and self._tape.is_at_end() else block
        except OSError as error:
            return error

    def _after(self, error: OSError) -> list[Record | None]:
        """What lies here and next, given that a read has failed."""
        if self.place == (0, 0):
            if is_blank(self._tape):
                return [None]
            self._tape.rewind()
            if not isinstance(record := self._read(), OSError):
                return [record]
        # Reading on spares a damaged tape the wear of winding.
        errors: list[Record | None] = [error]
        while len(errors) < min(_MOST_ERRORS, self._patience):
            if not isinstance(record := self._read(), OSError):
                return [*errors, record]
            errors.append(record)
        # The drive was reset and refuses all but a rewind, or is stuck, or the damage is long.
        marks, blocks = self.place
        with suppress(OSError):
            for passed in (0, 1):
                self._from_start((marks, blocks + passed))
                if not isinstance(record := self._read(), OSError):
                    return [*errors[:passed], record]
            if self._errors + len(errors) < self._patience:
                self._from_start((marks, blocks + len(errors)))
                return errors
        return [error, None]
