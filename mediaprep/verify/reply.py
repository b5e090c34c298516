"""The archivist's reply to an agency: what passed, what must come again, and why."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from mediaprep.base import names
from mediaprep.base.wording import count
from mediaprep.manifest.model import Manifest
from mediaprep.report.email import Draft, letter

if TYPE_CHECKING:
    from mediaprep.verify.result import Verified

_MOST = 200  # that the body lists


def draft(result: "Verified", manifest: Manifest, reasons: Mapping[str, str]) -> Draft:
    about = f"{manifest.job}, VPRS {manifest.series}, consignment {manifest.consignment}"
    sound = f"{len(set(result.sound) - reasons.keys()):,} of its {count(result.listed, 'VEO')}"
    lines = {
        "manifest": [f"We have the manifest of {about}, and have read none of its VEOs."],
        "quick": [f"We have looked over what arrived of {about}: {sound} are present.", result.how],
    }.get(result.depth, [f"We have verified what arrived of {about}: {sound} passed.", result.how])
    titles = {item.name: item.title for item in manifest.items}
    if reasons:
        lines += [
            "",
            f"Please send {count(len(reasons), 'VEO')} again, as a new Set with its manifest:",
        ]
        lines += (f"  {n} ({titles.get(n)}): {why}" for n, why in list(reasons.items())[:_MOST])
        lines += [f"  and {len(reasons) - _MOST:,} more"] * (len(reasons) > _MOST)
        lines.append("again.txt, which is attached, names them all.")
    for piece in (piece for piece in result.failures if piece.number or piece.veos):
        own = (f for f in piece.findings if f.file not in reasons)
        said = [f.message if f.file == piece.path else f"{f.file}: {f.message}" for f in own]
        if said:
            which = f"Piece {piece.number}" if piece.number else "Something else that we read"
            lines += ["", f"{which} did not pass: {'; '.join(said[:5])}".rstrip(": ") + "."]
    unseen = [str(piece.number) for piece in result.pieces if piece.state == "unseen"]
    if unseen and (result.depth != "manifest" or result.failures or reasons):
        which = names.some(unseen, 40)
        lines += ["", f"We still need these pieces, which did not come or can't be read: {which}."]
    lines += ["", "This is no custody report. Please keep every VEO until one accepts it."]
    listed = "".join(f"{name}\n" for name in reasons).encode()
    subject = f"VEOs to send again for {about}" if reasons else f"Verification of {about}"
    return Draft(subject, letter(lines), {"again.txt": listed} if reasons else {})
