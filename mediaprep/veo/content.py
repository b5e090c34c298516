"""Read the content of a Set's VEOs, failing if one changes under us."""

import functools
import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import NamedTuple

from mediaprep.base import fs, parallel, streams
from mediaprep.base.findings import Finding, failure, located, os_errors, raise_if_failed, reason
from mediaprep.base.progress import Advance, unmetered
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
        with _opened(self.source, digest.hexdigest) as fetch:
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

        with _opened(source, digest.hexdigest) as fetch:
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
    is_touched = _is_touched(source, status)
    if len(data) < source.size:
        raise failure("read-failed", "the data ends too soon", source.name)
    if is_touched:
        require_same_bytes([source], {source.name: hashlib.sha256(data).hexdigest()})
    return data


@contextmanager
def _opened(source: Source, sha256: Callable[[], str]) -> Iterator[Callable[[int, int], bytes]]:
    """A function that gives the VEO's bytes at an offset. `sha256` gives their checksum at last."""

    def fetch(offset: int, length: int) -> bytes:
        try:
            return read_at(file, offset, length)
        except OSError as error:
            if fs.exists(source.path):  # a share that has dropped is no change
                touched([source])
            raise failure("read-failed", reason(error), source.name) from error

    try:
        file = fs.open(source.path, "rb", buffering=0)
    except OSError as error:
        raise failure("read-failed", reason(error), source.name) from error
    with file:
        yield fetch
        with os_errors("read-failed", source.name):
            is_touched = _is_touched(source, os.fstat(file.fileno()))
    if is_touched:
        require_same_bytes([source], {source.name: sha256()})


def _is_touched(source: Source, now: os.stat_result) -> bool:
    """As `touched`, for an open file. Windows gives an open one another `st_ctime`."""
    changed_ns = source.changed_ns if os.name == "nt" else now.st_ctime_ns
    return source[2:] != (now.st_size, now.st_mtime_ns, changed_ns) and bool(touched([source]))


def touched(sources: Sequence[Source]) -> list[Source]:
    """Return the VEOs whose ctime has moved. Fails if one is gone, or has a new size or mtime."""
    moved, changed = [], []
    for source, status in zip(sources, fs.each(fs.status, [s.path for s in sources]), strict=True):
        now = Source.of(source.name, source.path, status) if status else None
        if not now or not now.looks_like(source):
            changed.append(Finding("veo-changed", _CHANGED, source.name))
        elif now != source:
            moved.append(source)
    raise_if_failed(changed)
    return moved


def checksums_of_touched(sources: Sequence[Source]) -> dict[str, str]:
    """Return, by name, the checksum of each VEO whose ctime has moved already.

    Mere reading moves it on some mounts, and there only the bytes can show a later edit.
    """
    if not (moved := touched(sources)):
        return {}
    digests = zip(moved, checksums(moved, unmetered), strict=True)
    return {source.name: digest for source, digest in digests}


def require_same_bytes(sources: Sequence[Source], expected: Mapping[str, str]) -> None:
    """Read the VEOs again, and fail unless each has the checksum that is given for its name."""

    def differs(source: Source, advance: Advance) -> bool:
        with os_errors("read-failed", source.name), fs.open(source.path, "rb") as file:
            return streams.sha256(file) != expected[source.name]

    answers = zip(sources, fs.each_file(differs, sources, size_of, unmetered), strict=True)
    raise_if_failed([Finding("veo-changed", _CHANGED, s.name) for s, is_new in answers if is_new])
