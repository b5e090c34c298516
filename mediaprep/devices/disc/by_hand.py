"""How to burn and check a disc where `burn` can't: on Windows and macOS."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.base.wording import quoted
from mediaprep.plan import Volume
from mediaprep.store.record import Build


def verify_command(folder: Path, disc: str | None = None) -> tuple[str, ...]:
    """mediaprep's arguments for checking a disc that another program burnt."""
    disc = disc or {"win32": "D:", "darwin": "/Volumes/DISC"}.get(sys.platform, "DISC")
    return (
        *("verify", disc, "--deep", "--manifest", str(folder / names.MANIFEST)),
        *("--checksums", str(folder / names.CHECKSUMS), "--ledger", str(folder / names.LEDGER)),
    )


def instructions(build: Build, volumes: Sequence[Volume], device: str) -> list[Finding]:
    """Nothing on a system whose burners mediaprep can drive."""
    platform = sys.platform
    if platform not in ("win32", "darwin"):
        return []
    image = build.folder.absolute() / (volumes or build.volumes)[0].file
    if platform == "win32":
        letter = re.fullmatch(r"([A-Za-z]:)[\\/]?", device)
        disc = letter[1] if letter else "D:"
        system, menu = "Windows", "Burn disc image"
        burn, check = ["isoburn.exe", "/Q", disc, str(image)], "Then check the disc"
    else:
        disc = None
        system, menu = "macOS", "Burn Disk Image"
        burn = ["hdiutil", "burn", str(image)]
        check = "Then put the disc back in and check it, with its name in place of DISC"
    first = "" if build.has_images else "Run the build again without --no-images. "
    # One finding a line. Two spaces before a command keep it from being wrapped.
    lines = [
        f"mediaprep can't drive a burner on {system}, which burns images itself.",
        f'{first}Right-click {image.name} and choose "{menu}", or run:  {quoted(*burn)}',
        f"{check}:  {quoted('mediaprep', *verify_command(build.folder, disc))}",
    ]
    return [Finding("burn-unsupported", line) for line in lines]
