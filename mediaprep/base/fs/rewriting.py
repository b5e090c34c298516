"""Add to a file, or fill it in any order, even on a mount that writes each file once, in order.

`rclone mount` is one by default. It may let the file be opened again, and refuse only the write.
"""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mediaprep.base.findings import os_errors
from mediaprep.base.fs import extras, looking, publishing


def append(path: Path, data: bytes) -> None:
    """Add to the end of a file, or else replace it with a longer one."""
    size = looking.stat(path).st_size
    try:
        with looking.open(path, "ab") as file:
            file.write(data)
        return
    except OSError as error:
        if not extras.refuses_rewriting(error) or looking.stat(path).st_size != size:
            raise

    with publishing.partial(path.parent) as temporary:
        with looking.open(path, "rb") as earlier, looking.open(temporary, "xb") as longer:
            shutil.copyfileobj(earlier, longer)
            longer.write(data)
        publishing.publish(temporary, path)


@contextmanager
def in_any_order(path: Path) -> Iterator[Path]:
    """Give the place at which to make the new file `path`, if it isn't written from first to last.

    That is `path` itself, or else a file in the temporary folder that is copied there afterwards.
    """
    if _can_rewrite(path.parent):
        yield path
        return

    with tempfile.TemporaryDirectory(prefix="mediaprep-", ignore_cleanup_errors=True) as folder:
        draft = Path(folder, path.name)
        with os_errors("write-failed", draft.parent.parent):
            yield draft
        with looking.open(draft, "rb") as source, looking.open(path, "xb") as file:
            shutil.copyfileobj(source, file)


def _can_rewrite(folder: Path) -> bool:
    """Try it on a file of one byte. A real fault is left for the real file to meet."""
    with publishing.partial(folder) as trial:
        with looking.open(trial, "xb") as file:
            file.write(b"1")
        try:
            with looking.open(trial, "r+b") as again:
                again.write(b"2")
        except OSError as error:
            return not extras.refuses_rewriting(error)
    return True
