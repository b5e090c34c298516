"""What sending a build takes: the email, PROV's rules, and the ways that this system has."""

import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from email import policy
from email.message import EmailMessage

from mediaprep.base import fs, names
from mediaprep.base.findings import MediaprepError, os_errors
from mediaprep.base.wording import count, size
from mediaprep.building.media_options import UPLOAD_CAPACITY
from mediaprep.devices.disc import isoburn
from mediaprep.media import shipping
from mediaprep.record import Build
from mediaprep.upload import triggers
from mediaprep.upload.triggers import Trigger
from mediaprep.upload.written import was_uploaded

_DRIVES = {"burn": "/dev/sr", "tape": "/dev/nst"}


@dataclass(frozen=True)
class Dispatch:
    """How one build goes to PROV."""

    build: Build
    subject: str
    body: str
    checklist: Sequence[str]
    ways: Sequence[str]  # of "copy", "upload", "burn", "system-burner", "tape" and "verify"
    devices: Sequence[str]  # the drives that were found for "burn" or "tape"
    uploads: Sequence[Trigger] = ()  # of this Set: each has a `url`, `user` and `time`

    def email(self) -> bytes:
        """An .eml file with the manifest and checksums attached, which Outlook opens as a draft."""
        message = EmailMessage(policy.SMTP)
        message["Subject"], message["X-Unsent"] = self.subject, "1"
        message.set_content(self.body)
        for name, kind in ((names.MANIFEST, "xml"), (names.CHECKSUMS, "octet-stream")):
            path = self.build.folder / name
            with os_errors("read-failed", path):
                if fs.is_link(path):  # it could put any file of the user's in an email
                    raise OSError("it is a link, not the build's own file")
                message.add_attachment(fs.read_bytes(path), "application", kind, filename=name)
        return message.as_bytes()


def plan_dispatch(build: Build) -> Dispatch:
    """Draft the email to the transfer archivist, and find how this system can write the pieces."""
    is_upload = build.media.capacity == UPLOAD_CAPACITY or was_uploaded(build)
    ways = ["upload"] if is_upload else _ways(build)
    transfer = build.transfer
    return Dispatch(
        build,
        f"Manifest for {transfer.job}, VPRS {transfer.series}, consignment {transfer.consignment}",
        _body(build, is_upload),
        shipping.checklist(build.media.manifest_type, has_pieces=not is_upload),
        ways,
        [*filter(fs.exists, (f"{_DRIVES[w]}{n}" for w in ways if w in _DRIVES for n in range(10)))],
        _uploads(build),
    )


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


def _body(build: Build, is_upload: bool) -> str:
    total = size(sum(veo.source.size for veo in build.veos))
    lines = [
        "Hello,",
        "",
        f"Attached is the manifest for {build.transfer}.",
        f"The Set has {count(len(build.checksums), 'VEO')} ({total}).",
    ]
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
    return "\n".join([*lines, "", "Regards,", ""])
