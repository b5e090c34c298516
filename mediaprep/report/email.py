"""Draft an email, as an .eml file that Outlook opens ready to address and send."""

import base64
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, outputs
from mediaprep.base.findings import os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.wording import printable

LARGEST_ATTACHED = 7_000_000  # which Base64 makes nearly 10 MB, where many mail servers stop
_KINDS = {".xml": "xml", ".zip": "zip"}
_LINES = 57 * 4096  # bytes that make whole lines of Base64


class Zipped(NamedTuple):
    """Files that are attached as one ZIP."""

    files: Mapping[str, Path]  # by name


@dataclass(frozen=True)
class Draft:
    subject: str
    lines: Sequence[str]
    attached: Mapping[str, Path | bytes | Zipped] = field(default_factory=dict)  # by name

    @property
    def body(self) -> str:
        return "".join(f"{printable(line)}\n" for line in self.lines)

    def eml(self) -> Iterator[bytes]:
        """Files are read as it goes, in place of marks that the library has laid out."""
        from email import policy
        from email.message import EmailMessage

        message, mark = EmailMessage(policy.SMTP.clone(cte_type="7bit")), os.urandom(30)
        message["X-Mailer"], message["X-Unsent"] = "mediaprep", "1"
        message["Subject"] = printable(self.subject)
        message.set_content(self.body)
        for name in self.attached:
            kind = _KINDS.get(os.path.splitext(name)[1], "octet-stream")
            message.add_attachment(mark, "application", kind, filename=name)
        first, *rest = message.as_bytes().split(_encoded(mark))
        yield first
        for content, after in zip(self.attached.values(), rest, strict=True):
            yield from map(_encoded, _parts_of(content))
            yield after

    def save(self, path: StrPath) -> None:
        outputs.guard(path, outputs.Kind.EMAIL)
        outputs.write(path, outputs.Kind.EMAIL, (part.decode() for part in self.eml()))


def letter(lines: Sequence[str], sender: str = "") -> list[str]:
    return ["Hello,", "", *lines, "", "Regards,", *([sender] if sender else [])]


def _encoded(data: bytes) -> bytes:
    return base64.encodebytes(data).replace(b"\n", b"\r\n")


def _parts_of(content: Path | bytes | Zipped) -> Iterator[bytes]:
    """Yield an attachment in parts, of which all but the last make whole lines."""
    if isinstance(content, bytes):
        yield content
    elif isinstance(content, Zipped):
        yield from _zipped(content.files)
    else:
        yield from _read(content)


def _zipped(files: Mapping[str, Path]) -> Iterator[bytes]:
    """Pack files through a temporary one, so that neither they nor the ZIP are held in memory."""
    import time
    import zipfile

    with os_errors("write-failed", tempfile.gettempdir()), tempfile.TemporaryFile() as spool:
        with zipfile.ZipFile(spool, "w") as archive:
            for name, path in files.items():
                member = zipfile.ZipInfo(name, time.localtime()[:6])
                member.compress_type = zipfile.ZIP_DEFLATED
                with archive.open(member, "w") as packed:
                    packed.writelines(_read(path))
        spool.seek(0)
        yield from iter(lambda: spool.read(_LINES), b"")


def _read(path: Path) -> Iterator[bytes]:
    with os_errors("read-failed", path):
        if fs.is_link(path):  # it could put any file of the user's in an email
            raise OSError("it is a link, not the folder's own file")
        with fs.open(path, "rb") as file:
            yield from iter(lambda: file.read(_LINES), b"")
