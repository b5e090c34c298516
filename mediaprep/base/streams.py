"""Read bytes piece by piece, wherever they lie."""

import errno
import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from mediaprep.base.progress import Advance, unmetered

CHUNK = 256 * 1024  # small enough to stay in the processor's cache between read, hash and write

# glibc gives free memory back to the system as soon as it has twice the largest block yet freed,
# and then takes a page fault for each 4 kB of the next chunks (mallopt(3), M_MMAP_THRESHOLD).
# Freeing one larger block, never touched, saves a tenth of the time for large VEOs.
bytes(16 * CHUNK)

Extent = tuple[int, int]  # offset, length


class Stream(Protocol):
    def read(self, size: int = ..., /) -> bytes: ...
    def seek(self, offset: int, whence: int = ..., /) -> int: ...
    def tell(self) -> int: ...


class Cursor:
    """The position-keeping half of a stream of `size` bytes."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.position = 0

    def tell(self) -> int:
        return self.position

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        position = offset + (0, self.position, self.size)[whence]
        if position < 0:
            raise OSError(errno.EINVAL, "seek before the start")
        self.position = position
        return position


class Window(Cursor):
    """Some extents of another stream, read as one file."""

    def __init__(self, stream: Stream, extents: Sequence[Extent]) -> None:
        super().__init__(sum(length for _, length in extents))
        self._stream = stream
        self._extents = extents

    def read(self, size: int = -1, /) -> bytes:
        wanted = self.size if size < 0 else size
        parts = []
        skip = self.position
        for offset, length in self._extents:
            if wanted and skip < length:
                parts.append(read_at(self._stream, offset + skip, min(wanted, length - skip)))
                wanted -= len(parts[-1])
            skip = max(0, skip - length)
        data = b"".join(parts)
        self.position += len(data)
        return data


class Tee(Cursor):
    """A stream that hands each of its bytes to `take`, once and in order, however it is read.

    A reader that goes forwards shares one pass with `take`. Only what it reads far ahead, or far
    behind, is fetched twice. `fetch` gives exactly the bytes at an offset.
    """

    def __init__(
        self, fetch: Callable[[int, int], bytes], size: int, take: Callable[[bytes], object]
    ) -> None:
        super().__init__(size)
        self._fetch = fetch
        self._take = take
        self._chunk = b""  # the last one taken
        self._taken = 0
        self._failure: Exception | None = None

    def read(self, size: int = -1, /) -> bytes:
        end = self.size if size < 0 else min(self.size, self.position + size)
        parts = []
        try:
            while (at := self.position) < end:
                while self._taken <= at < self._taken + CHUNK:
                    self._take_next()
                start = self._taken - len(self._chunk)
                if start <= at < self._taken:
                    parts.append(self._chunk[at - start : end - start])
                else:
                    parts.append(self._fetch(at, (min(end, start) if at < start else end) - at))
                self.position += len(parts[-1])
        except Exception as error:
            self._failure = self._failure or error
            raise
        return b"".join(parts)

    def finish(self) -> None:
        """Hand over the rest. A failure that the reader took for damage is raised again here."""
        if self._failure:
            raise self._failure
        while self._taken < self.size:
            self._take_next()

    def _take_next(self) -> None:
        if self._failure:
            raise self._failure
        self._chunk = self._fetch(self._taken, min(CHUNK, self.size - self._taken))
        self._taken += len(self._chunk)
        self._take(self._chunk)


def read_at(stream: Stream, offset: int, length: int) -> bytes:
    """Exactly these bytes, or an OSError."""
    stream.seek(offset)
    data = stream.read(length)
    while len(data) < length:
        more = stream.read(length - len(data))
        if not more:
            raise OSError(errno.EIO, "the data ends too soon")
        data += more
    return data


def chunks(stream: Stream, advance: Advance = unmetered) -> Iterator[bytes]:
    """The whole stream, from its start."""
    stream.seek(0)
    while chunk := stream.read(CHUNK):
        yield chunk
        advance(len(chunk))


def sha256(stream: Stream, advance: Advance = unmetered) -> str:
    digest = hashlib.sha256()
    for chunk in chunks(stream, advance):
        digest.update(chunk)
    return digest.hexdigest()
