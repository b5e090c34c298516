"""What is said wherever we speak of disposal."""

import os
from collections.abc import Sequence

from mediaprep.base import names
from mediaprep.base.wording import count
from mediaprep.standing.acceptance import FILED, NOT_SENT, UNPROVED, Accepted
from mediaprep.standing.facts import Edition
from mediaprep.standing.rule import Account, Verdict
from mediaprep.standing.steps import NextStep, step

BY_SIZES = "This goes by the files' sizes and times. Destroy only what the register says to"
_ASK = {
    NOT_SENT: " If the report was for practice, move it away. If the Set had gone, say so:",
    UNPROVED: " If no other export of them was ever uploaded there, say so:",
    FILED: " If your transfer archivist confirms that it is for this one, say so:",
}


def to_keep(verdict: Verdict) -> list[str]:
    """The paths of the files whose bytes PROV has not accepted."""
    return [ruling.file.source.path for ruling in verdict.rulings if not ruling.accepted]


def complete(what: str, not_found: int, keep: Sequence[str]) -> str:
    """The verdict when nothing is owed."""
    said = f"Complete: {what}"
    if not_found:
        said = f"NOT COMPARED: {what}. Not found, and so not compared: {count(not_found, 'VEO')}"
    if keep:
        which = names.some(list(map(os.path.basename, keep)))
        said += f". Keep {count(len(keep), 'file')} that it has not accepted: {which}"
    return said


def edition_words(edition: Edition) -> tuple[object, ...]:
    return ("--edition", edition.number) if edition.is_replaced else ()


def caveat_step(account: Account) -> NextStep | None:
    """What a person must say before the register clears what is accepted here."""
    accepted: Accepted | None = next((a for a in account.accepted.values() if a.caveat), None)
    if not accepted:
        return None
    edition, text = accepted.edition, f"The register clears nothing yet: {accepted.caveat}."
    text += _ASK[accepted.caveat]
    if accepted.caveat != FILED:
        return step("dispose", text, "mark", edition.folder, "sent", *edition_words(edition))
    again = ("custody", "reconcile", accepted.received.path, "--transfer", edition.folder)
    return step("dispose", text, *again, *edition_words(edition), "--keep")
