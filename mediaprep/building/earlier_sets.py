"""What a build is to the Sets that its job has already sent: a resubmission, or a later Set."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from mediaprep.base import names
from mediaprep.base.findings import MediaprepError
from mediaprep.standing import gather
from mediaprep.standing.facts import Edition, Facts
from mediaprep.store import editions, folders
from mediaprep.store.events import MarkedReturned
from mediaprep.store.record import Build


class Sequel(NamedTuple):
    """How a build follows on from Sets that have gone."""

    sent_again: Sequence[str]  # the VEOs whose name or identifier went in one of them
    new: Sequence[str]


def sequel_of(build: Build) -> Sequel | None:
    """Return how a build follows the job's earlier Sets, or None if none is known to have gone."""
    earlier: list[Edition] = []
    with suppress(MediaprepError):  # the status says why
        if editions.files(build.folder) or folders.beside([build.folder]):
            earlier = _sent_before(build, gather.gather_job(build.folder, build.transfer.job))
    if not earlier:
        return None

    veos = [veo for edition in earlier for veo in edition.veos]
    sent_names = {names.key(veo.name) for veo in veos}
    sent_identifiers = {veo.description.identifier.canonical() for veo in veos}
    sent_again, new = [], []
    for veo in build.veos:
        identifier = veo.description.identifier.canonical()
        if names.key(veo.name) in sent_names or identifier in sent_identifiers:
            sent_again.append(veo.name)
        else:
            new.append(veo.name)
    return Sequel(sent_again, new)


def _sent_before(build: Build, facts: Facts) -> list[Edition]:
    """Return the job's editions that were made before this one, and that went or were answered."""
    keys = {edition.key for edition in facts.editions}
    place = editions.place_among(build, keys)
    answered = {received.home for received in facts.reports}
    found = []
    for edition in facts.editions:
        if not edition.build or edition.is_discarded or edition.job != build.transfer.job:
            continue
        is_returned = any(isinstance(event, MarkedReturned) for event in edition.events)
        has_gone = edition.sendings or is_returned or edition in answered
        is_earlier = edition.key != build.key and editions.place_among(edition.build, keys) < place
        if has_gone and is_earlier:
            found.append(edition)
    return found
