"""Drive a CD or DVD burner through xorriso."""

import os
import re
import shutil
import stat
import subprocess
import time
from collections import deque
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import outputs
from mediaprep.base.findings import MediaprepError, failure
from mediaprep.base.progress import Advance

_STAND_IN = "stdio:"
_PROGRAM = ("xorriso", "-no_rc")
_WRITTEN = re.compile(r"(\d+) of +\d+ MB written")
_RELOAD_SECONDS = 90


class Disc(NamedTuple):
    kind: str  # as xorriso names it: "DVD+R", "CD-RW", "stdio file, overwriteable"
    status: str
    free_sectors: int
    total_sectors: int


class Burner:
    def __init__(self, device: str) -> None:
        self.device = device
        self.is_stand_in = device.startswith(_STAND_IN)
        self.path = device.removeprefix(_STAND_IN if self.is_stand_in else "mmc:")
        if self.is_stand_in:
            if not os.path.isabs(self.path):
                raise failure("device-invalid", "a stand-in needs a full path", device)
            outputs.guard(self.path)
        elif not _is_device(self.path):
            raise failure("device-invalid", "there is no such drive", device)
        # Without `mmc:`, xorriso takes a path that is no drive as a file to write.
        self._address = device if self.is_stand_in else f"mmc:{self.path}"

    def inquiry_command(self) -> list[str]:
        return [*_PROGRAM, "-outdev", self._address, "-toc"]

    def burn_command(self, image: Path) -> list[str]:
        # Without -multi, the disc is closed. Linux sees what is on it only after a reload.
        eject = [] if self.is_stand_in else ["-eject"]
        options = ["-v", f"dev={self._address}", "-sao", *eject]
        return [*_PROGRAM, "-as", "cdrecord", *options, str(image.absolute())]

    def disc(self) -> Disc:
        """Closes the tray, if the drive can."""
        report = self._run(self.inquiry_command(), lambda amount: None)
        fields = dict(re.findall(r"^Media (current|status|blocks) *: *(.*)", report, re.M))
        kind = fields.get("current", "is not present").strip()
        if kind.startswith("is not"):
            raise failure("device-failed", "there is no usable disc in the drive", self.device)
        blocks = re.search(r"(\d+) (?:writable|unused) , (\d+) overall", fields.get("blocks", ""))
        if not blocks:
            raise failure("device-failed", "xorriso did not give the disc's size", self.device)
        return Disc(kind, fields.get("status", "").strip(), int(blocks[1]), int(blocks[2]))

    def burn(self, image: Path, advance: Advance) -> None:
        self._run(self.burn_command(image), advance)
        if not self.is_stand_in and "is closed" not in self._reloaded().status:
            raise failure("device-failed", "the disc was not closed", self.device)

    def _reloaded(self) -> Disc:
        deadline = time.monotonic() + _RELOAD_SECONDS  # a laptop's tray must be pushed in by hand
        while True:
            try:
                return self.disc()
            except MediaprepError:
                if time.monotonic() > deadline:
                    raise
                time.sleep(3)

    def _run(self, command: list[str], advance: Advance) -> str:
        lines: deque[str] = deque(maxlen=200)
        megabytes = 0
        with subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        ) as process:
            try:
                for line in process.stdout or ():
                    lines.append(line)
                    if match := _WRITTEN.search(line):
                        advance((int(match[1]) - megabytes) * 2**20)
                        megabytes = int(match[1])
            except BaseException:
                process.terminate()
                raise
        if process.returncode:
            trouble = [line for line in lines if re.search("FAILURE|FATAL|SORRY", line)]
            said = " ".join("".join(trouble[:3] or list(lines)[-2:]).split())
            raise failure("device-failed", f"xorriso failed: {said}", self.device)
        return "".join(lines)


def require_installed() -> None:
    if not shutil.which(_PROGRAM[0]):
        raise failure("program-missing", "burning needs the program xorriso, which was not found")


def _is_device(path: str) -> bool:
    try:
        mode = os.stat(path).st_mode
    except OSError:
        return False
    return stat.S_ISBLK(mode) or stat.S_ISCHR(mode)
