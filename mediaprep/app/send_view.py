"""What the Send page says of a Set from which PROV has returned VEOs."""

from pathlib import Path

import mediaprep
from mediaprep import display
from mediaprep.app.custody_view import Banner, listed, returned_in_words


class Repair:
    """The returned VEOs of one Set, and the pieces that could be written again for them."""

    def __init__(self, one: mediaprep.SetStatus, noun: str) -> None:
        """`noun` is what a piece of this Set is called."""
        self._noun = noun
        self._returned = one.returned
        self._waiting = [veo for veo in one.returned if not veo.carried_in]
        self._is_upload = bool(one.build and one.build.media.is_upload)
        self._written_again = one.written_again
        self.pieces = sorted({veo.piece for veo in self._waiting if veo.piece})

    @property
    def later_sets(self) -> list[Path]:
        """The builds that are sending returned VEOs again."""
        return list(dict.fromkeys(veo.carried_in for veo in self._returned if veo.carried_in))

    @property
    def next_piece(self) -> int | None:
        return self.pieces[0] if self.pieces else None

    @property
    def to_post(self) -> str:
        """A reminder of the pieces that were written again after the Set was posted, if any."""
        if not self._written_again:
            return ""
        which = f"{self._noun} {listed(self._written_again)}"
        return f"You have written {which} again. If it has not gone to PROV yet, post it."

    def banner(self) -> Banner | None:
        """Return what stands in place of "finished", or None if nothing was returned."""
        if not self._returned:
            return None
        heading = f"PROV has returned {display.count(len(self._returned), 'VEO')} of this Set"
        text = returned_in_words((veo.name, veo.why) for veo in self._returned)
        if self.pieces:
            text += f" Write {self._noun} {listed(self.pieces)} again below, on fresh media, and"
            text += " post that. Or start a resubmission at the Custody step."
        elif self._waiting and self._is_upload:
            text += " Start a resubmission at the Custody step. Or, if your transfer archivist"
            text += " asks for it, send the Set again below."
        elif self._waiting:
            text += " Start a resubmission at the Custody step."
        return Banner("caution" if self._waiting else "neutral", heading, text)
