"""Read the content of a Set's VEOs, failing if one changes under us."""

import functools
import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import NamedTuple

from mediaprep.base import fs, parallel
from mediaprep.base.findings import Finding, failure, located, os_errors, raise_if_failed, reason
from mediaprep.base.progress import Advance
from mediaprep.base.streams import CHUNK, Stream, Tee, read_at
from mediaprep.veo.model import Source

_AHEAD = 144  # VEOs, and so at most 38 MB
_CHANGED = "it changed while mediaprep was working"


class Content:
    """A VEO's bytes, hashed as they are read. `sha256` is set once they have all been."""

    def __init__(self, source: Source, advance: Advance) -> None:
        self.source = source
        self.sha256 = ""
        self._advance = advance

    def __iter__(self) -> Iterator[bytes]:
        size, digest = self.source.size, hashlib.sha256()
        with _opened(self.source) as fetch:
            for offset in range(0, size, CHUNK):
                chunk = fetch(offset, min(CHUNK, size - offset))
                digest.update(chunk)
                yield chunk
                self._advance(len(chunk))
        self.sha256 = digest.hexdigest()


class Read(NamedTuple):
    sha256: str
    faults: Sequence[Finding]  # of the full check, if it was made


class Reader(NamedTuple):
    """Reads a VEO once for its checksum, its copy and, above a size, its full check."""

    check_above: float = float("inf")

    def read(
        self,
        source: Source,
        advance: Advance,
        write: Callable[[bytes], object] = len,
        data: bytes | None = None,
    ) -> Read:
        """`data` is the whole of a small VEO that has been fetched already."""
        if source.size < fs.SMALL:
            write(data := whole(source) if data is None else data)
            advance(source.size)
            return Read(hashlib.sha256(data).hexdigest(), self._check(BytesIO(data), source))
        digest = hashlib.sha256()

        def take(chunk: bytes) -> None:
            digest.update(chunk)
            write(chunk)
            advance(len(chunk))

        with _opened(source) as fetch:
            faults = self._check(stream := Tee(fetch, source.size, take), source)
            stream.finish()
        return Read(digest.hexdigest(), faults)

    def _check(self, stream: Stream, source: Source) -> Sequence[Finding]:
        if source.size <= self.check_above:
            return ()
        from mediaprep.veo.integrity import check_sound  # slow to load

        return located(check_sound(stream, source.size, source.name), source.name)

    def effort(self, source: Source) -> int:
        return source.size * (3 if source.size > self.check_above else 1)

    def read_all(self, sources: Sequence[Source], advance: Advance) -> list[Read]:
        return parallel.run(functools.partial(_read_each, self), sources, advance, self.effort)


def _read_each(reader: Reader, sources: Sequence[Source], advance: Advance) -> list[Read]:
    return fs.each_file(reader.read, sources, size_of, advance)


def size_of(source: Source) -> int:
    return source.size


def checksums(sources: Sequence[Source], advance: Advance) -> list[str]:
    return [read.sha256 for read in Reader().read_all(sources, advance)]


def fetched(sources: Sequence[Source]) -> Iterator[bytes | None]:
    """The whole of each small VEO, asked for ahead of its turn, and None for each large one."""
    for start in range(0, len(sources), _AHEAD):
        some = sources[start : start + _AHEAD]
        yield from fs.each(lambda source: whole(source) if source.size < fs.SMALL else None, some)


def whole(source: Source) -> bytes:
    """A small VEO, in one request."""
    try:
        data, status = fs.read_small(source.path, source.size)
    except OSError as error:
        raise failure("read-failed", reason(error), source.name) from error
    _compare(source, status)
    if len(data) < source.size:
        raise failure("read-failed", "the data ends too soon", source.name)
    return data


@contextmanager
def _opened(source: Source) -> Iterator[Callable[[int, int], bytes]]:
    """A function that gives the VEO's bytes at an offset."""

    def fetch(offset: int, length: int) -> bytes:
        try:
            return read_at(file, offset, length)
        except OSError as error:
            if fs.exists(source.path):  # a share that has dropped is no change
                require_unchanged([source])
            raise failure("read-failed", reason(error), source.name) from error

    try:
        file = fs.open(source.path, "rb", buffering=0)
    except OSError as error:
        raise failure("read-failed", reason(error), source.name) from error
    with file:
        yield fetch
        with os_errors("read-failed", source.name):
            _compare(source, os.fstat(file.fileno()))


def _compare(source: Source, now: os.stat_result) -> None:
    """Fail if the open file has changed. Windows gives an open one another `st_ctime`."""
    changed_ns = source.changed_ns if os.name == "nt" else now.st_ctime_ns
    if source[2:] != (now.st_size, now.st_mtime_ns, changed_ns):
        require_unchanged([source])


def _is_unchanged(source: Source) -> bool:
    status = fs.status(source.path)
    return status is not None and Source.of(source.name, source.path, status) == source


def require_unchanged(sources: Iterable[Source]) -> None:
    every = list(sources)
    answers = zip(every, fs.each(_is_unchanged, every), strict=True)
    raise_if_failed([Finding("veo-changed", _CHANGED, s.name) for s, same in answers if not same])
