"""Turn each stored JSON file into typed classes, and back.

Every file of a transfer is decoded here, so a missing field or a wrong type always becomes a
finding that names the file. The standard library parses the text, and msgspec only checks the
types: its own parser refuses the lone surrogates by which Python spells a path that isn't UTF-8.
"""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar

import msgspec

from mediaprep.base import fs, limits, textfile
from mediaprep.base.findings import MediaprepError, failure, reason
from mediaprep.base.streams import CHUNK

FORMAT = 1

Shape = TypeVar("Shape")
Json = dict[str, Any]

_BYTES_A_VALUE = 4  # the least that a file of ours has, on average
_LEDGER_VALUES = 10 * limits.VEOS_IN_SET  # it holds little but names and checksums
_RECORD_VALUES = 50 * limits.VEOS_IN_SET


@contextmanager
def reading(path: Path, code: str) -> Iterator[None]:
    """Turn any fault inside the block into a finding with this `code` that names the file."""
    try:
        yield
    except OSError as error:
        raise failure(code, reason(error), path) from error
    except msgspec.ValidationError as error:
        message = f"it lacks a part, or has one of the wrong kind ({error})"
        raise failure(code, message, path) from None
    except (ValueError, RecursionError, MediaprepError) as error:
        raise failure(code, f"it cannot be read: {error}", path) from None


def read(
    path: Path, shape: type[Shape], code: str, each_object: Callable[[Json], Any] | None = None
) -> Shape:
    """Read a stored file as an instance of `shape`, or fail with a finding of this `code`.

    `each_object` may replace a JSON object as soon as it is parsed, which saves memory.
    """
    with reading(path, code):
        return decode(_parse(path, code, each_object), shape)


def decode(value: object, shape: type[Shape]) -> Shape:
    """Check parsed JSON against `shape`. Call it inside `reading`."""
    return msgspec.convert(value, shape)


def encode(value: object) -> Any:
    """Return a typed value as the plain objects that JSON can hold."""
    return msgspec.to_builtins(value)


def write(path: Path, document: object) -> None:
    """Replace a stored file with this document, all or nothing."""
    data = {"format": FORMAT, **encode(document)}
    fs.write_text(path, [json.dumps(data, indent=1), "\n"])


def append(path: Path, list_name: str, rows: Sequence[object], code: str) -> None:
    """Add rows to the one list that a file holds, leaving the earlier rows just as they are.

    The caller holds the file's lock, and has read it, so that nothing is added to a damaged one.
    """
    earlier = []
    if not fs.is_absent(path):
        with reading(path, code):
            earlier = _parse(path, code, None)[list_name]
    write(path, {list_name: [*earlier, *rows]})


class _Versioned(msgspec.Struct):
    format: Any


def _parse(path: Path, code: str, each_object: Callable[[Json], Any] | None) -> Any:
    with fs.open(path, "rb") as raw:
        encoding = textfile.marked_encoding(raw.read(4)) or "utf-8"
        _refuse_absurd(raw, is_ledger=code == "ledger-invalid")
    with fs.open(path, encoding=encoding) as file:
        data = json.load(file, object_hook=each_object)

    found = decode(data, _Versioned).format
    if found != FORMAT:
        raise ValueError(f"its format is {found!r}, and this mediaprep reads {FORMAT}")
    return data


def _refuse_absurd(file: IO[bytes], is_ledger: bool) -> None:
    """Refuse a file that would take far more memory than any of ours.

    JSON can only be parsed whole, so a large file is first looked over for what that would cost.
    """
    size = file.seek(0, os.SEEK_END)
    if size <= limits.SMALL_FILE_BYTES:
        return
    most_bytes = limits.TEXT_FILE_BYTES if is_ledger else 2 * limits.DOCUMENT_BYTES
    if size > most_bytes:
        raise limits.exceeded("the file", most_bytes, "bytes")

    most_values = min(size // _BYTES_A_VALUE, _LEDGER_VALUES if is_ledger else _RECORD_VALUES)
    values = 0
    file.seek(0)
    while len(chunk := file.read(CHUNK)) == CHUNK:
        if b"," not in chunk:
            raise limits.exceeded("one value", CHUNK, "bytes")
        values += sum(map(chunk.count, (b",", b"[", b"{")))
        if values > most_values:
            raise limits.exceeded("the file", most_values, "values")
