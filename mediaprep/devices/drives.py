"""What a tape drive can do, and opening one by name."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

AWS_PREFIX = "aws:"


class Tape(Protocol):
    """Every operation raises OSError when the drive reports a fault."""

    def is_blank(self) -> bool: ...

    def rewind(self) -> None: ...

    def read_block(self) -> bytes:
        """The next block; nothing at a tape mark, which is passed, or at the end of the data."""

    def skip_blocks(self, count: int) -> None:
        """Forward or, if negative, back; never across a tape mark."""

    def skip_file(self) -> None:
        """To just after the next tape mark."""

    def write_block(self, data: bytes) -> None: ...

    def write_mark(self) -> None: ...

    def close(self) -> None: ...


@contextmanager
def open_tape(device: str, writable: bool = False) -> Iterator[Tape]:
    tape: Tape
    if device.startswith(AWS_PREFIX):
        from mediaprep.devices.aws import AwsTape

        tape = AwsTape(device.removeprefix(AWS_PREFIX), writable)
    else:
        from mediaprep.devices.linux_tape import LinuxTape

        tape = LinuxTape(device, writable)
    try:
        yield tape
    except BaseException:
        with suppress(OSError):
            tape.close()
        raise
    tape.close()  # a drive may report only now that its last blocks were not written
