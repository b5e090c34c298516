"""What a user does after a build. `build` lists these steps, and `status` picks the one due."""

import sys
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import names
from mediaprep.base.fs import StrPath
from mediaprep.devices.disc.by_hand import verify_command
from mediaprep.media.table import MEDIA, Media
from mediaprep.store.record import Build
from mediaprep.transfer import DETAILS, Transfer


class NextStep(NamedTuple):
    """Something for a person to do. `action` is stable; `text` is for people."""

    action: str
    text: str
    command: tuple[str, ...] = ()  # mediaprep's arguments, where a command does it


def step(action: str, text: str, *command: object) -> NextStep:
    return NextStep(action, text, tuple(map(str, command)))


def next_steps(build: Build) -> list[NextStep]:
    """The steps from a finished build to custody."""
    if build.rejected_aboard:
        return mending(build.folder)
    return [
        step("email", emailing(build)),
        *writing(build),
        step("wait", "Keep the originals until PROV's custody report accepts them."),
    ]


def emailing(build: Build) -> str:
    return (
        f"Email {build.folder / names.MANIFEST} to your transfer archivist, with {names.CHECKSUMS}."
    )


def mending(folder: Path) -> list[NextStep]:
    return [
        step(
            "mend",
            f"Don't send this build. Send the findings in {folder / names.REPORT} to the vendor of "
            "the system that made the VEOs. Once they are exported again, build with --force.",
        ),
        step("leave-out", "Or send the others now: build with --force --leave-out rejected.txt"),
    ]


def writing(build: Build) -> list[NextStep]:
    """Each way of getting the volumes onto their media that this system has, the best first."""
    folder, kind, is_linux = build.folder, build.media.kind, sys.platform == "linux"
    verify = verify_command(folder)
    if kind == "drive":
        disk = {"win32": "E:", "darwin": "/Volumes/DISK"}.get(sys.platform, "/media/DISK")
        text = f"Copy each volume to an empty USB disk of its own, naming yours in place of {disk}"
        other = "Or upload the Set's folder with this build's manifest, which counts as writing it:"
        upload = ["upload", "SET", "--manifest", folder / names.MANIFEST]
        upload += ["--url", "URL", "--user", "NAME"]
        upload += ["--leave-out", "rejected.txt"] if build.left_out else []
        return [step("copy", text, "copy", folder, "--to", disk), step("upload", other, *upload)]
    if kind == "tape":
        text = "Write the tapes:" if is_linux else "Have the tapes written on Linux:"
        return [step("tape", text, "tape", folder, "--device", "/dev/nst0")]
    if is_linux or not build.has_images:
        text = "Burn the discs:" if is_linux else "Have the discs burnt on Linux:"
        burn = step("burn", text, "burn", folder, "--device", "/dev/sr0")
        other = "If another program burns the .iso files instead, check each disc:"
        return [burn, *([step("verify", other, *verify)] if build.has_images else [])]
    text = "Right-click each .iso file and choose to burn it as a disc image. Then check the disc:"
    return [step("burn", text, *verify)]


def resending(transfer: Transfer | None, media: Media | None, listed_in: StrPath) -> NextStep:
    details = [w for name in DETAILS if transfer for w in (f"--{name}", getattr(transfer, name))]
    if media:
        details += ["--media", media.name]
        details += ["--capacity", media.capacity] * (media.capacity != MEDIA[media.name].planned)
    return step(
        "resend",
        "Once the outstanding VEOs are mended, send them as a new Set:",
        *("build", "--files-from", listed_in, "--out", "NEW-FOLDER", "--check", *details),
    )
