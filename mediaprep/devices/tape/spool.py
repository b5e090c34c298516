"""Keep the blocks that a reader may want again, so that the tape need not go back for them."""

import os
import tempfile
from collections import OrderedDict
from contextlib import suppress
from typing import IO

from mediaprep.base import fs

_MEMORY_BYTES = 32_000_000
_SPARE_BYTES = 100_000_000  # left free on the disk, for everything else


def _folder() -> str:
    """/tmp is often held in memory, and /var/tmp is not."""
    is_chosen = any(map(os.environ.get, ("TMPDIR", "TEMP", "TMP")))
    return "/var/tmp" if not is_chosen and fs.allows("/var/tmp", os.W_OK) else tempfile.gettempdir()


class Spool:
    """The latest blocks in memory, and older ones of the held range in a file, if there is room."""

    def __init__(self, block_size: int) -> None:
        self._block_size = block_size
        self._recent: OrderedDict[int, bytes] = OrderedDict()
        self._file: IO[bytes] | None = None
        self._held = range(0)
        self._filed = bytearray()  # whether each of the held blocks is in the file

    def hold(self, blocks: range) -> None:
        """Keep these blocks from now on, in place of those held before."""
        self.close()
        self._held = blocks

    def get(self, index: int) -> bytes | None:
        if index in self._recent:
            return self._recent[index]
        at = index - self._held.start
        if self._file and 0 <= at < len(self._filed) and self._filed[at]:
            try:
                self._file.seek(at * self._block_size)
                return self._file.read(self._block_size)
            except OSError:
                self.close()
        return None

    def add(self, index: int, block: bytes) -> None:
        if len(self._recent) * self._block_size > _MEMORY_BYTES:
            oldest, leaving = self._recent.popitem(last=False)
            if oldest in self._held and len(leaving) == self._block_size:
                try:
                    self._write(oldest - self._held.start, leaving)
                except OSError:
                    self.close()
        self._recent[index] = block

    def _write(self, at: int, block: bytes) -> None:
        if not self._file:
            folder = _folder()
            if fs.usage(folder).free < len(self._held) * self._block_size + _SPARE_BYTES:
                self.close()
                return
            self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self._file.seek(at * self._block_size)
        self._file.write(block)
        self._filed += bytes(max(0, at + 1 - len(self._filed)))
        self._filed[at] = True

    def close(self) -> None:
        """Let go of the held blocks. A reader who wants them again must wind the tape back."""
        if self._file:
            with suppress(OSError):
                self._file.close()
        self._file, self._held, self._filed = None, range(0), bytearray()
