"""The question for the transfer archivist, when a report could mean either of two copies."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from mediaprep.base.wording import count
from mediaprep.manifest import checksums
from mediaprep.report.email import Draft, letter
from mediaprep.standing.facts import Copy
from mediaprep.standing.job import Standing

_MOST_IN_BODY = 100  # copies
_ATTACHED = "copies.txt"


class CopyInDoubt(NamedTuple):
    """One of the copies that a report could mean."""

    name: str
    sha256: str
    folder: Path
    edition: int
    is_current_edition: bool
    built: str  # the day on which that edition was
    is_accepted: bool  # already, by an earlier report


def copies_in_doubt(standing: Standing) -> list[CopyInDoubt]:
    """Return every copy that the archivist is to be asked about, those of one VEO together."""
    return [
        CopyInDoubt(
            name=copy.name,
            sha256=copy.sha256,
            folder=copy.edition.folder,
            edition=copy.edition.number,
            is_current_edition=copy.edition.is_current,
            built=copy.edition.built[:10],
            is_accepted=copy.sha256 in standing.acceptance.accepted,
        )
        for copy in _copies(standing)
    ]


def draft(standing: Standing) -> Draft | None:
    """Draft the email that asks which copies PROV holds, or return None if none is in doubt."""
    copies = _copies(standing)
    if not copies:
        return None
    edition = copies[0].edition
    about = str(edition.transfer or "our transfer")
    veos = count(len({copy.name for copy in copies}), "file")
    lines = [
        f"Your custody report for {about} accepts {veos} of which we have made more than one copy.",
        "Before we destroy anything, please tell us which copy PROV holds of each.",
        "These are the SHA-256 checksums of ours. If PROV's copy has none of them, please say so.",
        *_listed(copies[:_MOST_IN_BODY]),
    ]
    if len(copies) > _MOST_IN_BODY:
        lines += ["", f"There are {len(copies) - _MOST_IN_BODY:,} more."]
    lines += ["", f"{_ATTACHED}, which is attached, lists them all."]

    attached = "".join(line for c in copies for line in checksums.render({c.name: c.sha256}))
    contact = edition.build.contact if edition.build else ""
    subject = f"Which copies does PROV hold of {about}?"
    return Draft(subject, letter(lines, contact), {_ATTACHED: attached.encode()})


def _copies(standing: Standing) -> list[Copy]:
    doubts = (doubt for one in standing.sets for doubt in one.doubts.values())
    return list(dict.fromkeys(copy for doubt in doubts for copy in doubt.copies))


def _listed(copies: Sequence[Copy]) -> list[str]:
    lines = []
    name = None
    for copy in copies:
        if copy.name != name:
            name = copy.name
            lines += ["", name]
        made = copy.edition.built[:16].replace("T", " ")
        lines.append(f"  {copy.sha256}  (in our Set '{copy.edition.title}', made {made})")
    return lines
