"""Word where the archivist's job stands as an email to the agency."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from mediaprep.base import names
from mediaprep.base.wording import count
from mediaprep.custody_report import reply as emails
from mediaprep.custody_report.reply import ReplyDetails, Returned
from mediaprep.report.email import Draft
from mediaprep.standing.receiving import Arrival, ArrivalState, Receiving, is_waiting_for_pieces
from mediaprep.store.ledger_rows import Failed, LedgerSet, ReportIssued


def reply(
    receiving: Receiving, titles: Mapping[str, str], how: str, gives_up: bool = False
) -> Draft:
    """Draft the reply on a job so far. `how` says how deeply its VEOs were checked.

    With `gives_up`, it also asks for the VEOs of pieces that have not come.
    """
    told = receiving.to_tell(gives_up)
    opening = [f"We have verified what has arrived of {about(receiving)}: {receiving.tally}.", how]
    details = ReplyDetails(
        job=_job(receiving),
        returned=returned(receiving, told),
        sequence=len(receiving.ledger.history),
    )

    notes = []
    listed = {arrival.name for arrival in told}
    for one in _sets_still_needed(receiving):
        notes += notes_on_failures(one.failed, listed)
        notes += _note_on_pieces_to_come(one, receiving)
    return emails.reply(about(receiving), opening, details, titles, notes)


def covering_email(
    receiving: Receiving, report: Path, accepted: Mapping[str, str], titles: Mapping[str, str]
) -> Draft:
    """Draft the email for a custody report that `accepted` these VEOs, with these checksums."""
    arrivals = receiving.arrivals.values()
    told = receiving.to_tell()
    sets = {arrival.set for arrival in arrivals if arrival.name in accepted}
    latest = max(sets, key=receiving.ledger.ranks().__getitem__, default=1)
    details = ReplyDetails(
        job=_job(receiving),
        returned=returned(receiving, told),
        accepted=accepted,
        sequence=_sequence_of_last_report(receiving),
        taken_from=_taken_from(receiving, accepted),
        latest_manifest=_created(receiving, latest),
    )

    listed = {*accepted, *(arrival.name for arrival in told)}
    others = [arrival for arrival in arrivals if arrival.name not in listed]
    earlier = sum(arrival.state is ArrivalState.ACKNOWLEDGED for arrival in others)
    notes = []
    if earlier:
        notes.append(f"An earlier report accepted {count(earlier, 'more VEO')}.")
    if later := [a.name for a in others if a.state is not ArrivalState.ACKNOWLEDGED]:
        notes.append(
            f"We have yet to receive or to examine {count(len(later), 'more VEO')}, which a later "
            f"report will cover: {names.some(later, 40)}."
        )
    return emails.covering_email(about(receiving), report, details, titles, notes)


def _sequence_of_last_report(receiving: Receiving) -> int:
    """Return the report's place in the history, so that saving its email later doesn't renew it."""
    history = enumerate(receiving.ledger.history, 1)
    return max((place for place, event in history if isinstance(event, ReportIssued)), default=0)


def _taken_from(receiving: Receiving, accepted: Mapping[str, str]) -> dict[str, str]:
    """Say which Set brought each accepted VEO that several list, by when that Set was made."""
    listings = Counter(names.key(name) for one in receiving.ledger.sets for name in one.names)
    return {
        arrival.name: created
        for key, arrival in receiving.arrivals.items()
        if arrival.name in accepted and listings[key] > 1
        if (created := _created(receiving, arrival.set))
    }


def about(receiving: Receiving) -> str:
    """Name the job, with its series and consignments."""
    known = [one.details for one in receiving.ledger.sets if one.details]
    parts = dict.fromkeys(f"VPRS {one.series}, consignment {one.consignment}" for one in known)
    return f"{_job(receiving)}, {' and '.join(parts)}"


def returned(receiving: Receiving, arrivals: Iterable[Arrival]) -> list[Returned]:
    """Return these VEOs as an email lists them."""
    return [
        Returned(
            name=arrival.name,
            why=f"refused: {arrival.why}" if arrival.state is ArrivalState.REFUSED else arrival.why,
            manifest_created=_created(receiving, arrival.latest_set),
            piece=arrival.piece if arrival.state is ArrivalState.DAMAGED else None,
            is_refused=arrival.state is ArrivalState.REFUSED,
        )
        for arrival in arrivals
    ]


def notes_on_failures(failures: Sequence[Failed], listed: set[str]) -> list[str]:
    """Say what was wrong with each piece, beyond the VEOs that are `listed` already."""
    notes = []
    for piece in failures:
        faults = [f for f in piece.findings if f.file not in listed]
        faults = [f for f in faults if names.key(f.file or "") not in piece.damaged]
        said = [f.message if f.file == piece.path else f"{f.file}: {f.message}" for f in faults]
        if said and (piece.number or piece.veos):
            which = f"Piece {piece.number}" if piece.number else "Something else that we read"
            notes.append(f"{which} did not pass: {'; '.join(said[:5])}.")
    return notes


def _sets_still_needed(receiving: Receiving) -> list[LedgerSet]:
    """Return the Sets whose faults still matter: those that no later one has made good."""
    wanted = {arrival.latest_set for arrival in (*receiving.to_come_again, *receiving.on_their_way)}
    last = len(receiving.ledger.sets)
    return [one for one in receiving.ledger.sets if one.number in (*wanted, last)]


def _note_on_pieces_to_come(one: LedgerSet, receiving: Receiving) -> list[str]:
    if not is_waiting_for_pieces(one) or not receiving.on_their_way:
        return []
    total = one.total_by(one.rows)
    seen = {piece.number for piece in one.rows}
    unseen = [str(number) for number in range(1, total + 1) if number not in seen]
    of_set = ""
    if one.details and len(receiving.ledger.sets) > 1:
        of_set = f" of the Set made on {one.details.created[:10]}"
    if not unseen:
        return [f"Nothing{of_set} has come that we can read."]
    which = names.some(unseen, 40)
    return [f"We still need these pieces{of_set}, which did not come or can't be read: {which}."]


def _job(receiving: Receiving) -> str:
    return next(owner[0] for one in receiving.ledger.sets if (owner := one.owner))


def _created(receiving: Receiving, number: int) -> str | None:
    details = receiving.ledger.sets[number - 1].details
    return details.created if details else None
