"""Seeded, signed VEOs with the values and spellings that exporters write, right and wrong.

A VEO is a sound draft plus changes, each of which has a name. Nothing here uses mediaprep's code.
"""

import random
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from veo_variants import v2, v2_changes, v3, v3_changes, zip_changes
from veo_variants.changes import Change, Inapplicable

CHANGES: dict[str, Change] = {
    change.name: change
    for module in (v2_changes, v3_changes, zip_changes)
    for change in module.change.all
}
_KINDS: dict[str, dict[str, list[Change]]] = {}
for _change in CHANGES.values():
    _KINDS.setdefault(_change.name[:2], {}).setdefault(_change.kind, []).append(_change)


def _draft(version: str, generator: random.Random, stem: str, odd: float) -> v2.Draft | v3.Draft:
    """A crash hides whatever else VPA would say, so drafts that cause one are mostly skipped."""
    while version == "v2":
        draft = v2.Draft(generator, stem)
        earlier = {
            data for layer in draft.all("OriginalVEO") for data in layer.find("DocumentData")
        }
        if len(earlier) < 2 or generator.random() < odd:
            return draft
    return v3.Draft(generator, stem)


def with_one(name: str, folder: Path, stem: str) -> Path:
    """The first draft that the named change fits, with that change alone."""
    for attempt in range(200):
        draft = _draft(name[:2], random.Random(f"{name} {attempt}"), stem, 0)
        with suppress(Inapplicable):
            CHANGES[name].apply(draft)
            return draft.write(folder)
    raise Inapplicable(name)


def at_random(seed: int, folder: Path) -> tuple[Path, Sequence[str]]:
    """A VEO with up to four changes, and their names."""
    generator = random.Random(seed)
    version = generator.choice(["v2", "v3"])
    kinds, wanted = list(_KINDS[version].values()), generator.choice([0, 1, 1, 1, 1, 2, 2, 2, 3, 4])
    for _ in count():
        draft = _draft(version, generator, str(seed), 0.3)
        weights = [len(kind) ** 0.5 for kind in kinds]
        chosen = [generator.choice(kind) for kind in generator.choices(kinds, weights, k=wanted)]
        with suppress(Inapplicable):
            for change in chosen:
                change.apply(draft)
            return draft.write(folder), [change.name for change in chosen]
    raise AssertionError
