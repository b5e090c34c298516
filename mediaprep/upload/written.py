"""An upload with a `drive` build's own manifest stands for writing all of that build's pieces."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding, MediaprepError, failure
from mediaprep.base.fs import StrPath
from mediaprep.devices.pieces import Pieces, written_times
from mediaprep.store import record
from mediaprep.store.record import Build


def note_upload(manifest: StrPath, url: str, checksums: Mapping[str, str]) -> list[Finding]:
    """Note a closed Set in written.json, if it was byte for byte what the build recorded."""
    folder = Path(manifest).parent
    if Path(manifest).name != names.MANIFEST or not record.is_build(folder):
        return []
    try:
        if record.load_build(folder).media.kind != "drive":
            return []
        sent = {names.key(name): digest for name, digest in checksums.items()}
        with fs.locked(folder / names.LOCK, wait=10):
            pieces = Pieces(folder, "drive", (), None)
            built = pieces.build.checksums
            if differing := [name for name in built if sent.get(names.key(name)) != built[name]]:
                raise failure("veo-changed", f"changed since the build: {names.some(differing)}")
            for volume in pieces.build.volumes:
                pieces.note(volume, url, verified=True)
    except MediaprepError as error:
        return [Finding("upload-unnoted", str(error), str(folder))]
    return []


def was_uploaded(build: Build) -> bool:
    """Whether every piece that counts as written went to an inbox, and not to a disk."""
    path = build.folder / names.WRITTEN
    with suppress(MediaprepError), record.stored(path, "written-unreadable") as data:
        is_online = all(re.match("https?://", row["device"]) for row in data["pieces"])
        return is_online and len(written_times(build)) == len(build.volumes)
    return False
