"""JSON can only be parsed whole, so a large file is first looked over for what that would cost."""

import os
from typing import IO

from mediaprep.base import limits
from mediaprep.base.streams import CHUNK

_BYTES_A_VALUE = 4  # the least that a file of ours has, on average
_LEDGER_VALUES = 4 * limits.VEOS_IN_SET  # it holds little but names
_RECORD_VALUES = 50 * limits.VEOS_IN_SET


def refuse_absurd(file: IO[bytes], is_ledger: bool) -> None:
    most_bytes = limits.TEXT_FILE_BYTES if is_ledger else 2 * limits.DOCUMENT_BYTES
    if (size := file.seek(0, os.SEEK_END)) <= limits.SMALL_FILE_BYTES:
        return
    if size > most_bytes:
        raise limits.exceeded("the file", most_bytes, "bytes")
    most = min(size // _BYTES_A_VALUE, _LEDGER_VALUES if is_ledger else _RECORD_VALUES)
    values = file.seek(0)
    while len(chunk := file.read(CHUNK)) == CHUNK:
        if b"," not in chunk:
            raise limits.exceeded("one value", CHUNK, "bytes")
        if (values := values + sum(map(chunk.count, (b",", b"[", b"{")))) > most:
            raise limits.exceeded("the file", most, "values")
