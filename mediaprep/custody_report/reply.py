"""The archivist's emails to an agency: the reply, and the covering email of a custody report.

Both list what must come again, and why. again.txt has the bare names, for `--files-from`. A second
attachment says the same for mediaprep, with the Set that each is about and the checksums of what
was accepted, so that the agency's app has nothing to guess.
"""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from mediaprep.base import fs, limits, names, textfile
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.base.wording import count
from mediaprep.report.email import Draft, letter
from mediaprep.veo.find import read_list

LIST = "again.txt"
_DETAILS = "mediaprep-reply.json"
_MOST_IN_BODY = 200
_HEADERS = (b"x-mailer:", b"mime-version:", b"received:", b"from:", b"subject:", b"content-type:")


class Returned(msgspec.Struct, frozen=True):
    """A VEO that PROV has not taken."""

    name: str
    why: str = ""
    manifest_created: str | None = None  # which tells the Set that this is about
    piece: int | None = None  # that it came on, if writing that again would mend it
    is_refused: bool = False  # the archivist has the bytes, and will not accept them


class ReplyDetails(msgspec.Struct, frozen=True):
    """What an archivist's email says, for a program."""

    job: str | None = None
    returned: Sequence[Returned] = ()
    accepted: Mapping[str, str] = {}  # the SHA-256 of each VEO that the attached report accepts
    # For those of them that several Sets list, when the Set that brought it was made.
    taken_from: Mapping[str, str] = {}
    latest_manifest: str | None = None  # when the last Set that the report covers was made
    sequence: int = 0  # a later email on the same job has a higher one, whatever the clocks say


def reply(
    about: str,
    opening: Sequence[str],
    details: ReplyDetails,
    titles: Mapping[str, str],
    notes: Sequence[str],
) -> Draft:
    """Draft the reply on what has arrived of a job. `notes` are further paragraphs."""
    lines = [*opening, *_asking(details.returned, titles)]
    for note in notes:
        lines += ["", note]
    lines += ["", "This is no custody report. Please keep every VEO until one accepts it."]
    subject = f"VEOs to send again for {about}" if details.returned else f"Verification of {about}"
    return Draft(subject, letter(lines), _attachments(details) if details.returned else {})


def covering_email(
    about: str, report: Path, details: ReplyDetails, titles: Mapping[str, str], notes: Sequence[str]
) -> Draft:
    """Draft the email that carries a custody report, and says what that leaves out."""
    accepted = count(len(details.accepted), "VEO")
    lines = [f"Attached is our custody report for {about}. It accepts {accepted}."]
    for note in notes:
        lines += ["", note]
    if details.returned:
        lines += ["", f"It does not accept {count(len(details.returned), 'VEO')}."]
    lines += _asking(details.returned, titles)
    lines += [
        "",
        "If you use mediaprep, save this whole email as a file, and add that at the Custody step.",
        "Please keep every VEO that no report has accepted.",
    ]
    attached = {report.name: report, **_attachments(details)}
    return Draft(f"Custody report for {about}", letter(lines), attached)


def _asking(returned: Sequence[Returned], titles: Mapping[str, str]) -> list[str]:
    """Return the paragraphs that list what must come again, and offer both repairs."""
    if not returned:
        return []
    lines = [
        "",
        f"Please send {count(len(returned), 'VEO')} again, or tell us that one is not to go:",
    ]
    for veo in returned[:_MOST_IN_BODY]:
        title = f" ({titles[veo.name]})" if titles.get(veo.name) else ""
        lines.append(f"  {veo.name}{title}: {veo.why}")
    if len(returned) > _MOST_IN_BODY:
        lines.append(f"  and {len(returned) - _MOST_IN_BODY:,} more")
    lines += [f"{LIST}, which is attached, names them all.", ""]

    lines.append("You can send them as a new Set, with its own manifest.")
    if pieces := sorted({veo.piece for veo in returned if veo.piece}):
        which = names.some([str(number) for number in pieces], 40)
        which = f"piece {which}" if len(pieces) == 1 else f"pieces {which}"
        lines.append(f"Or, for what was damaged, write {which} again, with the same label.")
    else:
        lines.append("Or, where a piece was lost or damaged, write the same piece again.")
    return lines


def _attachments(details: ReplyDetails) -> dict[str, Path | bytes]:
    attached: dict[str, Path | bytes] = {}
    if details.returned:
        attached[LIST] = "".join(f"{veo.name}\n" for veo in details.returned).encode()
    attached[_DETAILS] = json.dumps(msgspec.to_builtins(details), indent=1).encode()
    return attached


class ReadReply(NamedTuple):
    """An archivist's email, or its list, as the agency has saved it."""

    details: ReplyDetails
    report: tuple[str, bytes] | None = None  # the name and content of an attached custody report


def is_email(path: StrPath) -> bool:
    """Whether a file begins with the headers of an email."""
    with os_errors("path-unreadable", path), fs.open(path, "rb") as file:
        head = file.read(65_536).lower()
    starts = [line for line in head.splitlines() if line.startswith(_HEADERS)]
    return len(starts) > 1 and b":" in head.partition(b"\n")[0] and not head.startswith(b"<")


def is_list_of_veos(path: StrPath) -> bool:
    """Whether a file begins with a line that is only a VEO's name."""
    with os_errors("path-unreadable", path), fs.open(path, "rb") as file:
        head = textfile.decode(file.read(4096)).strip()
    return names.is_veo(head.partition("\n")[0].strip().strip('"')) and not head.startswith("<")


def read_reply(path: StrPath) -> ReadReply:
    """Read an archivist's email, or a plain list of names. Fails if it says nothing of any VEO."""
    if not is_email(path):
        read = ReadReply(ReplyDetails(returned=[Returned(name) for name in read_list(path)]))
    else:
        read = _read_email(path)
    if not read.details.returned and not read.report:
        raise failure("reply-invalid", "it names no VEO, so nothing was recorded", path)
    return read


def _read_email(path: StrPath) -> ReadReply:
    import email
    from email import policy

    with os_errors("path-unreadable", path), fs.open(path, "rb") as file:
        if fs.stat(path).st_size > limits.TEXT_FILE_BYTES:
            raise limits.exceeded("the email", limits.TEXT_FILE_BYTES, "bytes", path)
        message = email.message_from_binary_file(file, policy=policy.default)
    attached: dict[str, bytes] = {}
    for part in message.walk():
        name, content = part.get_filename(), part.get_payload(decode=True)
        if name and isinstance(content, bytes):
            attached[name] = content

    reports = [
        pair for pair in attached.items() if b"Acceptance" in pair[1][:2000].replace(b"\0", b"")
    ]
    reports = [pair for pair in reports if pair[0] not in (LIST, _DETAILS)]
    if len(reports) > 1:
        message_text = "it has more than one custody report; save each, and add them one at a time"
        raise failure("reply-invalid", message_text, path)
    return ReadReply(_details_in(attached, path), reports[0] if reports else None)


def _details_in(attached: Mapping[str, bytes], path: StrPath) -> ReplyDetails:
    if _DETAILS in attached:
        try:
            return msgspec.convert(json.loads(attached[_DETAILS]), ReplyDetails)
        except (ValueError, RecursionError, msgspec.ValidationError) as error:
            raise failure("reply-invalid", f"its {_DETAILS} is damaged: {error}", path) from None
    lines = textfile.decode(attached.get(LIST, b"")).splitlines()
    return ReplyDetails(returned=[Returned(line.strip()) for line in lines if line.strip()])
