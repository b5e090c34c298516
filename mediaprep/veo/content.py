"""Read the content of a Set's VEOs, failing if one changes under us."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence

from mediaprep import parallel
from mediaprep.findings import Finding, MediaprepError, failure, raise_if_failed, reason
from mediaprep.progress import Advance
from mediaprep.streams import CHUNK
from mediaprep.veo.model import Source

_CHANGED = "it changed while mediaprep was working"


class Content:
    """A VEO's bytes, hashed as they are read. `sha256` is set once they have all been."""

    def __init__(self, source: Source, advance: Advance) -> None:
        self.source = source
        self.sha256 = ""
        self._advance = advance

    def __iter__(self) -> Iterator[bytes]:
        source, digest = self.source, hashlib.sha256()
        left = source.size
        try:
            with open(source.path, "rb", buffering=0) as file:
                while left and (chunk := file.read(min(left, CHUNK))):
                    digest.update(chunk)
                    left -= len(chunk)
                    yield chunk
                    self._advance(len(chunk))
        except OSError as error:
            raise failure("read-failed", reason(error), source.name) from error
        if left or not _is_unchanged(source):
            raise MediaprepError([_changed(source)])
        self.sha256 = digest.hexdigest()


def _is_unchanged(source: Source) -> bool:
    try:
        status = os.stat(source.path)
    except OSError:
        return False
    now = (status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return now == (source.size, source.modified_ns, source.changed_ns)


def _changed(source: Source) -> Finding:
    return Finding("veo-changed", _CHANGED, source.name)


def require_unchanged(sources: Iterable[Source]) -> None:
    raise_if_failed([_changed(source) for source in sources if not _is_unchanged(source)])


def checksums(sources: Sequence[Source], advance: Advance) -> list[str]:
    return parallel.run(_hash_files, sources, advance, lambda source: source.size)


def _hash_files(sources: Sequence[Source], advance: Advance) -> list[str]:
    contents = [Content(source, advance) for source in sources]
    for content in contents:
        for _ in content:
            pass
    return [content.sha256 for content in contents]
