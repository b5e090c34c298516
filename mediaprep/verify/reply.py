"""The archivist's reply to an agency: what passed, what must come again, and why."""

from typing import TYPE_CHECKING

from mediaprep.base import names
from mediaprep.base.wording import count
from mediaprep.manifest.model import Manifest
from mediaprep.report.email import Draft, letter

if TYPE_CHECKING:
    from mediaprep.verify.result import Verified

_MOST = 200  # that the body lists


def draft(result: "Verified", manifest: Manifest) -> Draft:
    about = f"{manifest.job}, VPRS {manifest.series}, consignment {manifest.consignment}"
    # The sound VEOs of a piece that failed can be extracted, and need not come again.
    sound = {key for piece in result.failures if piece.damaged for key in piece.veos}
    sound = (sound | set(map(names.key, result.verified))) - set(map(names.key, result.resend))
    passed = f"{len(sound):,} of its {count(result.listed, 'VEO')} passed"
    lines = [f"We have verified what arrived of {about}: {passed}."]
    lines += [result.how] if result.verified else []
    titles, reasons = {item.name: item.title for item in manifest.items}, result.reasons
    if reasons:
        lines += ["", f"Please send {count(len(reasons), 'VEO')} again:"]
        lines += (f"  {n} ({titles[n]}): {why}" for n, why in list(reasons.items())[:_MOST])
        lines += [f"  and {len(reasons) - _MOST:,} more"] * (len(reasons) > _MOST)
        lines.append("again.txt, which is attached, names them all.")
    for piece in (piece for piece in result.failures if piece.number or piece.veos):
        own = (f for f in piece.findings if f.file not in reasons)
        said = [f.message if f.file == piece.path else f"{f.file}: {f.message}" for f in own]
        if said or not piece.damaged:
            which = f"Piece {piece.number}" if piece.number else "A piece without a number"
            lines += ["", f"{which} did not pass. {names.some(said, 5)}".strip()]
    if unseen := [str(piece.number) for piece in result.pieces if piece.state == "unseen"]:
        lines += [
            "",
            f"Pieces that have not arrived, or could not be read: {names.some(unseen, 40)}.",
        ]
    lines += ["", "This is no custody report. Please keep every VEO until one accepts it."]
    listed = "".join(f"{name}\n" for name in reasons).encode()
    subject = f"VEOs to send again for {about}" if reasons else f"Verification of {about}"
    return Draft(subject, letter(lines), {"again.txt": listed} if reasons else {})
