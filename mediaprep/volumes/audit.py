"""Test that a volume in a build folder is still exactly what was written."""

import functools
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from mediaprep.base import fs, parallel
from mediaprep.base.findings import MediaprepError, reason
from mediaprep.base.progress import Advance
from mediaprep.base.streams import Stream, sha256
from mediaprep.transfer import Label
from mediaprep.volumes.contents import Entry, open_entry
from mediaprep.volumes.copy import structure_sha256
from mediaprep.volumes.reading import label_text, read_folder, read_stream


def difference(
    path: Path, label: Label, checksums: Mapping[str, str], structure: str | None, advance: Advance
) -> str | None:
    """The first way in which the volume differs, if it does."""
    try:
        with ExitStack() as stack:
            if fs.is_dir(path):
                contents = read_folder(str(path))
            else:
                file = stack.enter_context(fs.open(path, "rb", buffering=0))
                contents = read_stream(file, str(path))
            entries = list(contents.entries)
        if contents.findings:
            return contents.findings[0].message
        if contents.tape:
            return "it has been converted to another format"
        veos = [entry for entry in entries if not entry.is_label]
        labels = [_label(str(path), entry) for entry in entries if entry.is_label]
        if labels != [str(label)]:
            return "it has another label"
        if sorted(e.path for e in veos if e.is_file) != sorted(checksums) or len(veos) > len(
            checksums
        ):
            return "it holds other files"
        if structure and not has_structure(path, veos, structure):
            return "it has changed outside its VEOs"
        work = functools.partial(_hash_entries, str(path))
        actual = parallel.run(work, veos, advance, lambda entry: entry.size)
    except OSError as error:
        return reason(error)
    except MediaprepError as error:
        return error.findings[0].message
    changed = (
        veo.path for veo, sha in zip(veos, actual, strict=True) if sha != checksums[veo.path]
    )
    return next((f"{name} does not match its checksum" for name in changed), None)


def has_structure(path: Path, veos: Sequence[Entry], structure: str) -> bool:
    return structure_sha256(path, (x for veo in veos for x in veo.extents or ())) == structure


def _label(path: str, entry: Entry) -> str:
    with open_entry(path, entry) as stream:
        return label_text(stream)


def _hash_entries(path: str, entries: Sequence[Entry], advance: Advance) -> list[str]:
    def digest(entry: Entry, advance: Advance, volume: Stream | None = None) -> str:
        with open_entry(path, entry, volume) as stream:
            return sha256(stream, advance)

    if fs.is_dir(path):
        return fs.each_file(digest, entries, lambda entry: entry.size, advance)
    with fs.open(path, "rb", buffering=0) as volume:
        return [digest(entry, advance, volume) for entry in entries]
