"""Tell a piece that can be posted from an image or a copy of one, which shows nothing of it."""

import stat
from pathlib import Path

from mediaprep.base import fs, mounts
from mediaprep.base.names import AWS_PREFIX
from mediaprep.store import record

_LOOP = "/dev/loop"


def why_no_piece(path: str, build_folder: Path) -> str | None:
    """None for a drive, or for a folder on a disc or disk of its own."""
    if path.startswith(AWS_PREFIX):
        return "it is a file"
    try:
        status, real = fs.stat(path), Path(fs.real(path))
        if stat.S_ISBLK(status.st_mode) or stat.S_ISCHR(status.st_mode):
            return "it is a file" if str(real).startswith(_LOOP) else None
        if not stat.S_ISDIR(status.st_mode):
            return "it is a file"
        if status.st_dev == fs.stat(build_folder).st_dev:
            return "it is a folder on the build's own disk"
        if record.is_build(real.parent):
            return "it is a folder in a copy of a build"
    except OSError:
        return "it can no longer be found"
    return "it is a mounted image file" if _is_mounted_image(real) else None


def _is_mounted_image(folder: Path) -> bool:
    above = [mount for mount in reversed(mounts.table()) if folder.is_relative_to(mount.folder)]
    mount = max(above, key=lambda mount: len(mount.folder), default=None)
    return bool(mount and mount.kind in ("iso9660", "udf") and mount.source.startswith(_LOOP))
