"""The verdicts that `status` and `custody reconcile` share, so that they never differ."""

import os
from collections.abc import Sequence

from mediaprep.base import names
from mediaprep.base.wording import count

BY_SIZES = "This goes by the files' sizes and times. Destroy only what the register says to"


def complete(what: str, not_found: int, keep: Sequence[str]) -> str:
    """Return the verdict when nothing is owed. `keep` has the paths of files not accepted."""
    said = f"Complete: {what}"
    if not_found:
        said = f"NOT COMPARED: {what}. Not found, and so not compared: {count(not_found, 'VEO')}"
    if keep:
        which = names.some([os.path.basename(path) for path in keep])
        said += f". Keep {count(len(keep), 'file')} that it has not accepted: {which}"
    return said


def copies_in_doubt(veos: int) -> str:
    """Return the verdict when only some VEOs are in doubt, and the reports themselves are not."""
    return f"IN DOUBT: keep {count(veos, 'VEO')} of which PROV may have accepted another copy"
