"""Draft an email, as an .eml file that Outlook opens ready to address and send."""

import base64
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mediaprep.base import fs, outputs
from mediaprep.base.findings import os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.wording import printable

_LINES = 57 * 4096  # bytes that make whole lines of Base64


@dataclass(frozen=True)
class Draft:
    subject: str
    lines: Sequence[str]
    attached: Mapping[str, Path | bytes] = field(default_factory=dict)  # by name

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
            kind = "xml" if name.endswith(".xml") else "octet-stream"
            message.add_attachment(mark, "application", kind, filename=name)
        first, *rest = message.as_bytes().split(_encoded(mark))
        yield first
        for content, after in zip(self.attached.values(), rest, strict=True):
            yield from map(_encoded, [content] if isinstance(content, bytes) else _read(content))
            yield after

    def save(self, path: StrPath) -> None:
        outputs.guard(path, outputs.Kind.EMAIL)
        outputs.write(path, outputs.Kind.EMAIL, (part.decode() for part in self.eml()))


def letter(lines: Sequence[str], sender: str = "") -> list[str]:
    return ["Hello,", "", *lines, "", "Regards,", *([sender] if sender else [])]


def _encoded(data: bytes) -> bytes:
    return base64.encodebytes(data).replace(b"\n", b"\r\n")


def _read(path: Path) -> Iterator[bytes]:
    with os_errors("read-failed", path):
        if fs.is_link(path):  # it could put any file of the user's in an email
            raise OSError("it is a link, not the folder's own file")
        with fs.open(path, "rb") as file:
            yield from iter(lambda: file.read(_LINES), b"")
