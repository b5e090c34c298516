"""What came before what.

Clocks are wrong too often to decide that. So each fact notes the editions and reports that existed
when it was recorded, and these functions compare the notes. Where a fact has no note, a time may
stop something from counting, but never lets the rule ignore a copy. A report that has no record of
being kept is taken to have come just now.
"""

from collections.abc import Iterable

from mediaprep.base import dates
from mediaprep.standing.facts import Copy, Edition, Received
from mediaprep.store.events import Event, MarkedSent, Sending
from mediaprep.store.kept_reports import Keeping


def surely_built_after(edition: Edition, received: Received) -> bool:
    """Whether the notes prove that an edition was made after a report was kept.

    Its absence from the report's note is not enough: its folder may have lain elsewhere then.
    """
    kept = received.keeping
    if not kept or not edition.known or kept.key not in edition.known.reports:
        return False
    return not (kept.known and kept.known.has_same_bytes_as(edition.id))


def surely_built_before(edition: Edition, received: Received) -> bool:
    """Whether an edition is known to have existed when a report was kept."""
    kept = received.keeping
    if kept and kept.known:
        return kept.known.has_same_bytes_as(edition.id)
    return seems_built_before(edition, received)


def seems_built_before(edition: Edition, received: Received) -> bool:
    """Whether an edition existed when a report was kept: by the notes, or else by the clock."""
    kept = received.keeping
    if not kept or kept.build == edition.id:
        return True
    if kept.known and kept.known.has_same_bytes_as(edition.id):
        return True
    if surely_built_after(edition, received):
        return False
    return dates.instant(edition.built) <= dates.instant(kept.time)


def surely_after(event: Event | Keeping, received: Received) -> bool:
    """Whether an event's note proves that it came after a report was kept."""
    kept = received.keeping
    return bool(kept and event.known and kept.key in event.known.reports)


def seems_after(event: Event, received: Received) -> bool:
    """Whether an event came after a report was kept: by a note, or with none by the clock."""
    kept = received.keeping
    if not kept:
        return False
    if event.known or kept.known:
        return surely_after(event, received)
    return dates.instant(event.time) > dates.instant(kept.time)


def sendings_before(edition: Edition, received: Received) -> list[Sending]:
    """Return the sendings of an edition that a report can be the answer to.

    A person's word that it went counts whenever it was said, since it may be said late.
    """
    return [
        sending
        for sending in edition.sendings
        if isinstance(sending, MarkedSent) or not seems_after(sending, received)
    ]


def went_before(copies: Iterable[Copy], received: Received) -> bool:
    """Whether the very piece that holds one of these copies was sent before a report came.

    A person's word is not enough for a copy that was first written or uploaded after the report.
    """
    for edition, name in copies:
        carrying = [s for s in sendings_before(edition, received) if edition.carries(s, name)]
        if any(not isinstance(sending, MarkedSent) for sending in carrying):
            return True
        if carrying and not went_again_after(edition, name, received):
            return True
    return False


def may_have_gone_before(edition: Edition, received: Received) -> bool:
    """Whether an edition was sent, and nothing proves that this was after a report was kept."""
    return any(
        isinstance(sending, MarkedSent) or not surely_after(sending, received)
        for sending in edition.sendings
    )


def went_again_after(edition: Edition, name: str, received: Received) -> bool:
    """Whether a VEO was written or uploaded after a report was kept, which is then silent on it."""
    return any(
        edition.carries(sending, name) and seems_after(sending, received)
        for sending in edition.sendings
        if not isinstance(sending, MarkedSent)
    )


def existed_at(edition: Edition, event: Event) -> bool:
    """Whether an edition had been built when something happened."""
    if event.known:
        return edition.key in event.known.editions
    if edition.known:  # only a later mediaprep makes notes
        return False
    return event.edition == edition.id or dates.instant(edition.built) <= dates.instant(event.time)
