"""The archivist's word that a VEO is not to be accepted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import Finding, Result, failure, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.standing.receiving import ArrivalState, Receiving, where_receipt_stands
from mediaprep.store import ledger as ledger_file
from mediaprep.store.ledger_rows import RefusalUndone, Refused
from mediaprep.veo.find import each


@dataclass(frozen=True)
class Refusals(Result):
    """A job's refusals, as they now stand in its ledger."""

    refused: dict[str, str]  # the reason for each, by the VEO's name


def refuse_veos(
    veos: Iterable[str], ledger: StrPath, why: str = "", *, undo: bool = False
) -> Refusals:
    """Record in a `ledger` that the `veos` of these names are refused, and `why`; or `undo` that.

    No custody report acknowledges a refused VEO, and no extraction copies it. The refusal holds for
    the copies sent so far, and for the same bytes in any later Set. The file itself is not touched.
    Raises `MediaprepError`, and records nothing, if the job has no VEO of one of the names.
    """
    path = Path(ledger)
    wanted = each(veos)
    reason = " ".join(why.split())
    if not wanted:
        raise failure("usage", "name at least one VEO")
    if not reason and not undo:
        raise failure("usage", "give the reason, which the agency will be told")
    if not fs.is_file(path):
        raise failure(
            "path-unreadable", "there is no such ledger; verify a piece into it first", path
        )

    with ledger_file.changing(path) as stored:
        before = where_receipt_stands(stored)
        keys = _keys_of(wanted, before, undo)
        if undo:
            stored.history.append(RefusalUndone(time=dates.now(), names=keys))
        else:
            stored.history.append(Refused(time=dates.now(), names=keys, why=reason))
        refused = where_receipt_stands(stored).in_state(ArrivalState.REFUSED)

    acknowledged = [key for key in keys if before.arrivals[key].state is ArrivalState.ACKNOWLEDGED]
    message = "a custody report has acknowledged it already"
    findings = [Finding("refused-too-late", message, before.arrivals[k].name) for k in acknowledged]
    return Refusals(findings, {arrival.name: arrival.why for arrival in refused})


def _keys_of(wanted: Sequence[str], standing: Receiving, undo: bool) -> list[str]:
    """Return the ledger's keys for VEOs that were named, or given by their paths."""
    keys: dict[str, None] = {}
    faults = []
    for typed in wanted:
        key = names.key(typed)
        if key not in standing.arrivals:
            key = names.key(Path(typed).name)
        if key not in standing.arrivals:
            faults.append(Finding("usage", "no manifest in the ledger lists such a VEO", typed))
        elif undo and not standing.arrivals[key].was_refused:
            faults.append(Finding("usage", "it is not refused", typed))
        keys[key] = None
    raise_if_failed(faults)
    return list(keys)
