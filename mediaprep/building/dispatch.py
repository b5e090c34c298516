"""What sending a build takes: the email, PROV's rules, and the ways that this system has."""

import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from mediaprep.base import fs, names
from mediaprep.base.findings import MediaprepError
from mediaprep.base.wording import count, size
from mediaprep.building.earlier_sets import Sequel, sequel_of
from mediaprep.devices.disc import isoburn
from mediaprep.media import shipping
from mediaprep.plan import Volume
from mediaprep.report.email import LARGEST_ATTACHED, Draft, Zipped, letter
from mediaprep.store import triggers, written
from mediaprep.store.record import Build
from mediaprep.store.triggers import Trigger
from mediaprep.veo import sets

_DRIVES = {"burn": "/dev/sr", "tape": "/dev/nst"}
_ZIP = "manifest.zip"


@dataclass(frozen=True)
class Dispatch:
    """How one build goes to PROV."""

    build: Build
    draft: Draft
    checklist: Sequence[str]
    ways: Sequence[str]  # of "copy", "upload", "burn", "system-burner", "tape" and "verify"
    devices: Sequence[str]  # the drives that were found for "burn" or "tape"
    uploads: Sequence[Trigger] = ()  # of this Set: each has a `url`, `user` and `time`

    @property
    def subject(self) -> str:
        return self.draft.subject

    @property
    def body(self) -> str:
        return self.draft.body

    def email(self) -> bytes:
        """An .eml file with the manifest and checksums attached."""
        return b"".join(self.draft.eml())

    def contents(self, volume: Volume) -> str:
        return sets.summary(volume.veos)


def plan_dispatch(build: Build) -> Dispatch:
    """Draft the email to the transfer archivist, and find how this system can write the pieces."""
    is_upload = build.media.is_upload or _was_uploaded(build)
    ways = ["upload"] if is_upload else _ways(build)
    return Dispatch(
        build,
        _draft(build, is_upload),
        shipping.checklist(build.media.manifest_type, has_pieces=not is_upload),
        ways,
        [*filter(fs.exists, (f"{_DRIVES[w]}{n}" for w in ways if w in _DRIVES for n in range(10)))],
        _uploads(build),
    )


def _was_uploaded(build: Build) -> bool:
    """Whether every piece of a build for drives went to an inbox instead."""
    with suppress(MediaprepError):  # the status says why
        pieces = written.good_pieces(build).values()
        return sum(piece.is_upload for piece in pieces) == len(build.volumes)
    return False


def _uploads(build: Build) -> list[Trigger]:
    with suppress(MediaprepError):  # an upload will say so
        every = triggers.read(build.folder / names.MANIFEST)
        ours = every and triggers.of_names(build.checksums)
        return [trigger for trigger in every if trigger.names == ours]
    return []


def _ways(build: Build) -> list[str]:
    """The best first. Whatever wrote a piece, it can be verified."""
    kind, is_linux = build.media.kind, sys.platform == "linux"
    has = {
        "copy": kind == "drive",
        "upload": kind == "drive",
        "burn": kind == "disc" and is_linux and shutil.which("xorriso"),
        "system-burner": kind == "disc" and build.has_images and isoburn.program(),
        "tape": kind == "tape" and is_linux,
        "verify": kind != "drive",
    }
    return [way for way, is_there in has.items() if is_there]


def _draft(build: Build, is_upload: bool) -> Draft:
    transfer = build.transfer
    subject = (
        f"Manifest for {transfer.job}, VPRS {transfer.series}, consignment {transfer.consignment}"
    )
    lines = [f"Attached is the manifest for {transfer}."]

    files = {name: build.folder / name for name in (names.MANIFEST, names.CHECKSUMS)}
    total = sum(found.st_size for path in files.values() if (found := fs.status(path)))
    is_zipped = total > LARGEST_ATTACHED
    if is_zipped:
        lines.append(f"It is too large to email as it is, so it is in {_ZIP}, with SHA256SUMS.")
        lines.append("Please unpack both into one folder.")

    if sequel := sequel_of(build):
        subject += " (resubmission)" if sequel.sent_again else " (a later Set)"
        lines += _how_it_follows(sequel)
    lines += _about_the_set(build, is_upload)
    attached = {_ZIP: Zipped(files)} if is_zipped else files
    return Draft(subject, letter(lines, build.contact), attached)


def _how_it_follows(sequel: Sequel) -> list[str]:
    """Return the lines that tell the archivist to add this Set to a job that is under way."""
    if not sequel.sent_again:
        return ["This is a later Set of the same job. It adds to what we have sent."]
    again = f"{count(len(sequel.sent_again), 'VEO')} ({names.some(sequel.sent_again)})"
    lines = [f"This is a resubmission. It sends again {again} from an earlier Set of this job."]
    if sequel.new:
        lines.append(f"It also has {count(len(sequel.new), 'VEO')} that we have not sent before.")
    return lines


def _about_the_set(build: Build, is_upload: bool) -> list[str]:
    total = size(sum(veo.source.size for veo in build.veos))
    lines = [f"The Set has {count(len(build.checksums), 'VEO')} ({total})."]
    if build.left_out:
        lines.append(f"We have held back {count(len(build.left_out), 'VEO')}, to send later.")
    if build.rejected_aboard:
        lines.append(f"Our check found faults in {count(len(build.rejected_aboard), 'VEO')} of it.")
    if is_upload:
        lines += ["", "Please send us the address, user name and password for uploading it."]
    else:
        title = "USB disk" if build.media.kind == "drive" else build.media.title
        labels = [str(volume.label) for volume in build.volumes]
        shown = labels if len(labels) <= 5 else [labels[0], "to", labels[-1]]
        lines += ["", f"It will come on {count(len(labels), 'piece')} of media ({title}):"]
        lines += [
            *(f"  {label}" for label in shown),
            "",
            "Please tell us when PROV is ready for it.",
        ]
    return lines
