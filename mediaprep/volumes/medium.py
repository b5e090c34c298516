"""Open a file on a medium, so that an `OSError` from it always means that the medium failed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from mediaprep.base import fs, own_trouble
from mediaprep.base.streams import Stream


@contextmanager
def open_file(path: str) -> Iterator[Stream]:
    """Open it for reading. This computer's own trouble, now or later, raises `read-failed`."""
    try:
        file = fs.open(path, "rb", buffering=0)
    except OSError as error:
        own_trouble.raise_if_ours(error, path)
        raise
    with file:
        yield _OnMedium(file, path)


class _OnMedium:
    def __init__(self, file: Stream, path: str) -> None:
        self._file = file
        self._path = path

    def read(self, size: int = -1, /) -> bytes:
        try:
            return self._file.read(size)
        except OSError as error:
            own_trouble.raise_if_ours(error, self._path, was_open=True)
            raise

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        try:
            return self._file.seek(offset, whence)
        except OSError as error:
            own_trouble.raise_if_ours(error, self._path, was_open=True)
            raise

    def tell(self) -> int:
        return self._file.tell()
