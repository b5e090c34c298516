"""Which of the user's files must be kept and which may be destroyed, across a job's Sets."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mediaprep.custody.reconcile import is_replaced
from mediaprep.custody.status import SetStatus, Status
from mediaprep.veo.model import Source

_CHANGED = "Changed since it was sent"


class Fate(NamedTuple):
    name: str
    title: str
    path: str
    why: str


def divide(status: Status, unsent: Sequence[Source]) -> tuple[list[Fate], list[Fate]]:
    """Each file is in one list. Any reason to keep it outweighs every acceptance."""
    keep = {s.path: Fate(s.name, "", s.path, "In the Set's folder, but never sent") for s in unsent}
    destroy: dict[str, Fate] = {}
    accepted = {
        veo.source.path
        for one in status.sets
        if one.build and (names := set(one.accepted))
        for veo in one.build.veos
        if veo.name in names
    }
    for one in status.sets:
        for fate, may_go in _fates(one, status.in_doubt, accepted):
            (destroy if may_go else keep)[fate.path] = fate
    return sorted(keep.values()), sorted(fate for at, fate in destroy.items() if at not in keep)


def _fates(one: SetStatus, in_doubt: bool, accepted: set[str]) -> Iterator[tuple[Fate, bool]]:
    if not one.build:
        return
    for name, path, _ in one.build.left_out:
        if name not in one.settled or path not in accepted:  # or else its later Set lists it
            yield Fate(name, "", path, "Left out, so this file was never sent"), False
    taken, replaced, unseen = set(one.accepted), set(one.replaced), set(one.not_found)
    waiting = "Not accepted by PROV" if one.reports else "No custody report yet"
    for source, about in one.build.veos:
        if in_doubt:
            why, may_go = "In doubt", False
        elif source.name in taken:
            why, may_go = "Accepted by PROV", True
        elif source.name not in one.settled:
            why, may_go = _CHANGED if source.name in replaced else waiting, False
        elif source.path in accepted or not is_replaced(source, one.build.checksums[source.name]):
            why, may_go = "Accepted by PROV in a later Set", True
        else:
            why, may_go = _CHANGED, False
        if may_go and source.name in unseen:
            why += ". Not found, so not compared"
        yield Fate(source.name, about.title, source.path, why), may_go
