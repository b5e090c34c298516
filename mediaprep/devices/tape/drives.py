"""What a tape drive can do, and opening one by name."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

from mediaprep.base.names import AWS_PREFIX

_MOST_MARKS = 100


class Tape(Protocol):
    """Every operation raises OSError when the drive reports a fault."""

    def takes_blocks_of(self, size: int) -> bool:
        """Whether the drive can write them. Nothing is written, but the tape may move."""

    def is_untouched(self) -> bool:
        """Whether the tape has not even a mark on it. The tape may move."""

    def is_at_end(self) -> bool:
        """Whether the nothing that was just read was the end of the data, not a mark."""

    def rewind(self) -> None: ...

    def read_block(self) -> bytes:
        """The next block; nothing at a tape mark, which is passed, or at the end of the data.

        A drive passes a block that it cannot read. A virtual tape stays before it.
        """

    def skip_blocks(self, count: int) -> None:
        """Forward or, if negative, back; never across a tape mark."""

    def skip_file(self) -> None:
        """To just after the next tape mark."""

    def write_block(self, data: bytes) -> None:
        """ENOSPC means that the tape is full, here and in `write_mark`."""

    def write_mark(self) -> None: ...

    def close(self) -> None: ...


def is_blank(tape: Tape) -> bool:
    """Whether the tape is known to hold no block. Marks alone are how `mt weof` erases one."""
    tape.rewind()
    try:
        for _ in range(_MOST_MARKS):
            if tape.read_block():
                break
            if tape.is_at_end():
                return True
    except OSError:
        return tape.is_untouched()
    return False


@contextmanager
def open_tape(device: str, writable: bool = False) -> Iterator[Tape]:
    tape: Tape
    if device.startswith(AWS_PREFIX):
        from mediaprep.devices.tape.aws import AwsTape

        tape = AwsTape(device.removeprefix(AWS_PREFIX), writable)
    else:
        from mediaprep.devices.tape.linux_tape import LinuxTape

        tape = LinuxTape(device, writable)
    try:
        yield tape
    except BaseException:
        with suppress(OSError):
            tape.close()
        raise
    tape.close()  # a drive may report only now that its last blocks were not written
