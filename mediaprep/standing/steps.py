"""The steps of sending a build, each with a command that can be pasted.

`build` lists them all, and `custody/advice.py` picks the one that is due.
"""

import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, names
from mediaprep.devices.disc.by_hand import verify_command
from mediaprep.media.table import MEDIA, UPLOAD, Media
from mediaprep.store import folders
from mediaprep.store.record import Build
from mediaprep.transfer import DETAILS, Transfer

MOST_NAMED = 20  # VEOs that one command names. Windows takes only some 8,000 characters


class NextStep(NamedTuple):
    """Something for a person to do. `action` is stable; `text` is for people."""

    action: str
    text: str
    command: tuple[str, ...] = ()  # mediaprep's arguments, where a command does it


def step(action: str, text: str, *command: object) -> NextStep:
    """Make a step whose command has these words."""
    return NextStep(action, text, tuple(map(str, command)))


def next_steps(build: Build) -> list[NextStep]:
    """Return the steps that lead from a finished `build` to custody, in order."""
    if build.rejected_aboard:
        return mending(build)
    return [
        step("email", emailing(build)),
        *writing(build),
        step("wait", "Keep the originals until PROV's custody report accepts them."),
    ]


def emailing(build: Build) -> str:
    manifest = build.folder / names.MANIFEST
    return f"Email {manifest} to your transfer archivist, with {names.CHECKSUMS}."


def mending(build: Build, set_paths: Sequence[str] = ()) -> list[NextStep]:
    """Return the two ways on from a build that holds VEOs which PROV would reject.

    `set_paths` says where the Set is now, if it has moved.
    """
    text = (
        f"Don't send this build. Send the findings in {build.folder / names.REPORT} to the vendor "
        "of the system that made the VEOs. Once they are exported again, build with --force"
    )
    instead = "Or send the others now: build with --force --leave-out rejected.txt"
    if not (sources := list(set_paths) or _sources_of(build)):
        return [step("mend", f"{text}."), step("leave-out", instead)]
    again = ["build", *sources, "--out", build.folder, "--force"]
    again += _settings(build.transfer, build.media, build.checksums)
    return [
        step("mend", f"{text}:", *again, "--check"),
        step("leave-out", "Or send the others now:", *again, "--leave-out", "rejected.txt"),
    ]


def writing(build: Build) -> list[NextStep]:
    """Return each way that this system has of getting a build to PROV, the best first."""
    if build.media.is_upload:
        return [_uploading(build, "Upload the Set, to the address and as the user that PROV gave:")]

    folder = build.folder
    is_linux = sys.platform == "linux"
    if build.media.kind == "drive":
        disk = {"win32": "E:", "darwin": "/Volumes/DISK"}.get(sys.platform, "/media/DISK")
        text = f"Copy each volume to an empty USB disk of its own, naming yours in place of {disk}"
        other = "Or upload the Set's folder with this build's manifest, which counts as writing it:"
        return [step("copy", text, "copy", folder, "--to", disk), _uploading(build, other)]
    if build.media.kind == "tape":
        text = "Write the tapes:" if is_linux else "Have the tapes written on Linux:"
        return [step("tape", text, "tape", folder, "--device", "/dev/nst0")]

    verify = verify_command(folder)
    if build.has_images and not is_linux:
        text = "Right-click each .iso file and choose to burn it as a disc image."
        return [step("burn", f"{text} Then check the disc:", *verify)]
    text = "Burn the discs:" if is_linux else "Have the discs burnt on Linux:"
    ways = [step("burn", text, "burn", folder, "--device", "/dev/sr0")]
    if build.has_images:
        other = "If another program burns the .iso files instead, check each disc:"
        ways.append(step("verify", other, *verify))
    return ways


def _uploading(build: Build, text: str) -> NextStep:
    paths = [veo.source.path for veo in build.veos]
    is_few = len(paths) <= MOST_NAMED
    sources = paths if is_few and (build.left_out or not build.set_folders) else _sources_of(build)
    command: list[object] = ["upload", *(sources or ["SET"])]
    command += ["--manifest", build.folder / names.MANIFEST, "--url", "URL", "--user", "NAME"]
    command += _extensions(build.checksums)
    if build.left_out and not is_few:
        command += ["--leave-out", "rejected.txt"]
    return step("upload", text, *command)


def _sources_of(build: Build) -> list[str]:
    """Return the paths that name a build's Set, or none if there are too many for a command."""
    homes = list(build.set_folders or ())
    inside = tuple(os.path.join(home, "") for home in homes)
    paths = [*(veo.source.path for veo in build.veos), *(veo.path for veo in build.left_out)]
    sources = [*homes, *(path for path in paths if not path.startswith(inside))]
    return sources if len(sources) <= MOST_NAMED else []


def new_set(
    text: str,
    sources: Sequence[object],
    out: Path,
    transfer: Transfer | None,
    media: Media | None,
    veo_names: Iterable[str],
) -> NextStep:
    """Return the step that builds `sources` into `out`, with the first Set's details and medium."""
    settings = _settings(transfer, media, veo_names)
    return step("resend", text, "build", *sources, "--out", out, "--check", *settings)


def folder_beside(first: Path, transfers: Iterable[str] = ()) -> Path:
    """Return a folder for the job's next build, beside its `first` one.

    A job's builds must lie side by side, since no other search is made for them. An unfinished
    build of one of these `transfers` is gone on with.
    """
    if first.name in ("", ".."):
        first = Path(os.path.abspath(first))
    ours = set(transfers)
    candidates = (first.with_name(f"{first.name}-{n}") if n > 1 else first for n in count(1))
    return next(path for path in candidates if _is_free(path, ours))


def _is_free(path: Path, transfers: set[str]) -> bool:
    if not fs.lexists(path):
        return True
    if seen := folders.glance(path):
        return seen.source is None and seen.transfer in transfers
    with suppress(OSError):
        return not fs.listdir(path)
    return False


def _settings(transfer: Transfer | None, media: Media | None, veos: Iterable[str]) -> list[object]:
    words: list[object] = []
    if transfer:
        for name in DETAILS:
            words += [f"--{name}", getattr(transfer, name)]
    if media and media.is_upload:
        words += ["--media", UPLOAD]
    elif media:
        words += ["--media", media.name]
        if media.capacity != MEDIA[media.name].planned:
            words += ["--capacity", media.capacity]
    return words + _extensions(veos)


def _extensions(veo_names: Iterable[str]) -> list[object]:
    endings = {os.path.splitext(name)[1] for name in veo_names if not names.is_veo(name)}
    return [word for ending in sorted(endings) for word in ("--extension", ending)]
