"""How long jobs tell their caller how far they are."""

from collections.abc import Callable
from typing import Literal, NamedTuple

Unit = Literal["bytes", "VEOs", "seconds"]


class Step(NamedTuple):
    """How far a long job is."""

    stage: str
    done: int
    total: int
    unit: Unit


Progress = Callable[[Step], None]
Advance = Callable[[int], None]


def unmetered(amount: int) -> None:
    """An `Advance` for work that nobody watches."""


def meter(progress: Progress | None, stage: str, total: int, unit: Unit = "bytes") -> Advance:
    """Start a stage, and return the function to call with each amount done."""
    if progress is None:
        return unmetered
    done = 0

    def advance(amount: int) -> None:
        nonlocal done
        done += amount
        progress(Step(stage, done, total, unit))

    advance(0)
    return advance
