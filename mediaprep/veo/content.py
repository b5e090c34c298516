"""Read the content of a Set's VEOs, failing if one changes under us."""

import functools
import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from mediaprep.base import fs, parallel
from mediaprep.base.findings import Finding, failure, located, os_errors, raise_if_failed, reason
from mediaprep.base.progress import Advance
from mediaprep.base.streams import CHUNK, Tee, read_at
from mediaprep.veo.model import Source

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
        self, source: Source, advance: Advance, write: Callable[[bytes], object] = len
    ) -> Read:
        digest = hashlib.sha256()

        def take(chunk: bytes) -> None:
            digest.update(chunk)
            write(chunk)
            advance(len(chunk))

        faults: Sequence[Finding] = ()
        with _opened(source) as fetch:
            stream = Tee(fetch, source.size, take)
            if source.size > self.check_above:
                from mediaprep.veo.integrity import check_sound  # slow to load

                faults = located(check_sound(stream, source.size, source.name), source.name)
            stream.finish()
        return Read(digest.hexdigest(), faults)

    def effort(self, source: Source) -> int:
        return source.size * (3 if source.size > self.check_above else 1)

    def read_all(self, sources: Sequence[Source], advance: Advance) -> list[Read]:
        return parallel.run(functools.partial(_read_each, self), sources, advance, self.effort)


def _read_each(reader: Reader, sources: Sequence[Source], advance: Advance) -> list[Read]:
    return [reader.read(source, advance) for source in sources]


def checksums(sources: Sequence[Source], advance: Advance) -> list[str]:
    return [read.sha256 for read in Reader().read_all(sources, advance)]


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

    with os_errors("read-failed", source.name):
        file = fs.open(source.path, "rb", buffering=0)
    with file:
        yield fetch
    require_unchanged([source])


def _is_unchanged(source: Source) -> bool:
    try:
        status = fs.stat(source.path)
    except OSError:
        return False
    now = (status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return now == (source.size, source.modified_ns, source.changed_ns)


def require_unchanged(sources: Iterable[Source]) -> None:
    if changed := [source for source in sources if not _is_unchanged(source)]:
        raise_if_failed([Finding("veo-changed", _CHANGED, source.name) for source in changed])
