"""Show a VEO straight from the image, folder or disc that it came on."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from mediaprep.base import fs, names
from mediaprep.base.findings import MediaprepError, failure, os_errors
from mediaprep.base.streams import Stream
from mediaprep.devices.opening import open_volume
from mediaprep.veo.show import Shown, show
from mediaprep.volumes import code_pages
from mediaprep.volumes.contents import Entry, open_entry


def show_from(pieces: Iterable[str], name: str) -> Shown | None:
    """A tape is never wound for this."""
    for path in (path for path in pieces if fs.is_file(path) or fs.is_dir(path)):
        with suppress(MediaprepError):
            return show(name, partial(_opened, path, name))
    return None


@contextmanager
def _opened(path: str, name: str) -> Iterator[Stream]:
    with os_errors("read-failed", path), open_volume(path) as contents:
        files = (entry for entry in contents.entries if entry.is_file and not entry.is_litter)
        entry = next((entry for entry in files if _is_called(entry, names.key(name))), None)
        if not entry or ".." in entry.path.split("/"):
            raise failure("veo-missing", f"it is not on {path}", name)
        with open_entry(path, entry, contents.tape) as stream:
            yield stream


def _is_called(entry: Entry, key: str) -> bool:
    return names.key(entry.name) == key or bool(code_pages.matches(entry, {key}))
