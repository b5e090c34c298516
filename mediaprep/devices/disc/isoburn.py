"""Hand a disc image to Windows' own burner, which needs no administrator."""

import os
import subprocess
import sys
from pathlib import Path

from mediaprep.base import fs
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress
from mediaprep.devices.pieces import Pieces


def program() -> Path | None:
    """By its full name, so that nothing in the current folder can pose as it."""
    path = Path(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "isoburn.exe")
    return path if sys.platform == "win32" and fs.is_file(path) else None


def open_system_burner(folder: StrPath, volume: int, *, progress: Progress | None = None) -> None:
    """Check a volume's image, and open it in Windows Disc Image Burner.

    That tells us nothing of the disc, which counts as written only once it has been verified.
    """
    pieces = Pieces(folder, "disc", [volume], None)
    burner = program()
    if not burner:
        raise failure("burner-missing", "this computer has no Windows Disc Image Burner")
    if not pieces.build.has_images:
        raise failure("image-differs", "the build was made without images", folder)
    (chosen,) = pieces.chosen()
    pieces.require_sound_image(chosen, progress)
    with os_errors("burner-missing", burner):
        subprocess.Popen(
            [burner, os.path.abspath(pieces.build.folder / chosen.file)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
