"""Drive a CD or DVD burner through xorriso."""

import os
import re
import shutil
import stat
import subprocess
import sys
import time
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, outputs
from mediaprep.base.findings import Finding, MediaprepError, failure
from mediaprep.base.progress import Advance, unmetered
from mediaprep.devices.disc import optical

STAND_IN = "stdio:"
_PROGRAM = ("xorriso", "-no_rc")
_WRITTEN = re.compile(r"(\d+) of +\d+ MB written")
_RELOAD_SECONDS = 90
_BUSY_SECONDS = 10


class Disc(NamedTuple):
    kind: str  # as xorriso names it: "DVD+R", "CD-RW", "stdio file, overwriteable"
    status: str
    free_sectors: int
    total_sectors: int


class _BusyError(MediaprepError):
    """Something else has the drive."""


class Burner:
    def __init__(self, device: str) -> None:
        self.device = device
        self.is_stand_in = device.startswith(STAND_IN)
        self.path = device.removeprefix(STAND_IN if self.is_stand_in else "mmc:")
        if self.is_stand_in:
            if not os.path.isabs(self.path):
                raise failure("device-invalid", "a stand-in needs a full path", device)
            outputs.guard_stand_in(self.path)
        else:
            # xorriso would burn through /dev/sg2, but the disc can't be read back through it.
            self.path = optical.drive_path(self.path) or self.path
            if not _is_device(self.path):
                why = (
                    "it is no CD or DVD drive" if fs.exists(self.path) else "there is no such drive"
                )
                raise failure("device-invalid", why, device)
        # Without `mmc:`, xorriso takes a path that is no drive as a file to write.
        self._address = device if self.is_stand_in else f"mmc:{self.path}"

    def inquiry_command(self, shared: bool = False) -> list[str]:
        sharing = ["-osirrox", "o_excl_off"] if shared else []
        return [*_PROGRAM, *sharing, "-outdev", self._address, "-toc"]

    def burn_command(self, image: Path) -> list[str]:
        # Without -multi, the disc is closed. Linux sees what is on it only after a reload.
        eject = [] if self.is_stand_in else ["-eject"]
        options = ["-v", f"dev={self._address}", "-sao", *eject]
        return [*_PROGRAM, "-as", "cdrecord", *options, str(image.absolute())]

    def disc(self) -> Disc:
        """Closes the tray, if the drive can."""
        if not self.is_stand_in and not fs.allows(self.path, os.R_OK | os.W_OK):
            message = "you may not use this drive; on most systems the group `cdrom` may"
            raise failure("device-failed", message, self.device)
        deadline = time.monotonic() + _BUSY_SECONDS  # a desktop looks at each disc that goes in
        while True:
            try:
                return self._inquire()
            except _BusyError:
                if folder := optical.mounted_at(self.path):
                    message = f"the disc is not blank: it has been used, and is mounted at {folder}"
                    raise failure("disc-refused", message, self.device) from None
                if time.monotonic() > deadline:
                    raise
                time.sleep(1)

    def _inquire(self, shared: bool = False) -> Disc:
        report = self._run(self.inquiry_command(shared), unmetered)
        fields = dict(re.findall(r"^Media (current|status|blocks) *: *(.*)", report, re.M))
        kind, status = (fields.get(f, "is not present").strip() for f in ("current", "status"))
        # An empty drive may still name the kind of its last disc.
        if "is not present" in (kind, status):
            raise failure("device-failed", "there is no disc in the drive", self.device)
        if kind.startswith("is not") or status.startswith("is not"):
            raise failure("device-failed", "the drive does not recognise the disc", self.device)
        blocks = re.search(r"(\d+) (?:writable|unused) , (\d+) overall", fields.get("blocks", ""))
        if not blocks:
            raise failure("device-failed", "xorriso did not give the disc's size", self.device)
        return Disc(kind, status, int(blocks[1]), int(blocks[2]))

    def burn(self, image: Path, advance: Advance) -> None:
        self._run(self.burn_command(image), advance)

    def reload(self, advance: Advance) -> None:
        """Wait for the burnt disc to be back in the drive, and see that it is closed."""
        if self.is_stand_in:
            return
        deadline = time.monotonic() + _RELOAD_SECONDS  # a laptop's tray must be pushed in by hand
        while True:
            try:
                disc = self._inquire(shared=True)  # a desktop mounts it as soon as it is in
                break
            except MediaprepError as error:
                if time.monotonic() > deadline:
                    message = f"the disc was burnt, but not read back: {error.findings[0].message}"
                    raise failure("device-failed", message, self.device) from None
            advance(0)  # lets the caller cancel
            time.sleep(3)
        if "is closed" not in disc.status:
            raise failure("device-failed", "the disc was not closed", self.device)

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
                process.wait()
            except BaseException:
                _stop(process)
                raise
        report = "".join(lines)
        if process.returncode and "Cannot open busy device" in report:
            message = "another program is using the drive; close it, or unmount the disc"
            raise _BusyError([Finding("device-failed", message, self.device)])
        if process.returncode:
            trouble = [line for line in lines if re.search("FAILURE|FATAL|SORRY", line)]
            said = " ".join("".join(trouble[:3] or list(lines)[-2:]).split())
            raise failure("device-failed", f"xorriso failed: {said}", self.device)
        return report


def _stop(process: "subprocess.Popen[str]") -> None:
    """xorriso takes a while to release the drive. Killed, or with its output shut, it may not."""
    process.terminate()
    while process.returncode is None:
        with suppress(KeyboardInterrupt):
            deque(process.stdout or (), maxlen=0)
            process.wait()


def require_installed() -> None:
    if not shutil.which(_PROGRAM[0]):
        raise failure("program-missing", "burning needs the program xorriso, which was not found")


def _is_device(path: str) -> bool:
    if sys.platform == "linux":
        return optical.drive_path(path) is not None
    try:
        mode = fs.stat(path).st_mode
    except OSError:
        return False
    return stat.S_ISBLK(mode) or stat.S_ISCHR(mode)
