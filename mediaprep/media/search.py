"""Find the fewest volumes: first-fit decreasing, then a search of bounded, repeatable effort."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from mediaprep.media.packing import Bin, Problem, first_fit_decreasing

_STEPS = 400_000  # counted, not timed, so that every machine gives the same split
_EXHAUSTIVE_ITEMS = 60


def fewest(problem: Problem) -> tuple[list[Bin], int]:
    """The best packing found, and a number of volumes that no packing can beat."""
    best = first_fit_decreasing(problem)
    bound = lower_bound(problem.weights, problem.room)
    if len(best) > bound:
        best = min(best, _least_slack(problem, len(best)) or best, key=len)
    if len(problem.weights) <= _EXHAUSTIVE_ITEMS:
        search = _Search(problem, _STEPS)
        while len(best) > bound and not search.spent:
            if better := search.pack(problem.ascending()[::-1], len(best) - 1):
                best = better
            elif not search.spent:
                bound = len(best)  # every smaller packing was tried
    return best, bound


def lower_bound(weights: Sequence[int], room: int) -> int:
    ordered = sorted(weights)
    sums = [0, *accumulate(ordered)]
    total, half = len(ordered), bisect_right(ordered, room // 2)
    bound = min(total, 1)
    for start, least in enumerate(ordered):
        if start and least == ordered[start - 1]:
            continue
        # Of the items from this one up, a volume holds no more than of their smallest.
        most = max(1, bisect_right(sums, sums[start] + room) - 1 - start)
        bound = max(bound, -((start - total) // most))
        if start < half:  # Martello and Toth's L2
            alone = bisect_right(ordered, room - least)
            bound = max(
                bound, total - alone + max(alone - half, -((sums[start] - sums[alone]) // room))
            )
    return bound


def _least_slack(problem: Problem, to_beat: int) -> list[Bin] | None:
    """Fill each volume in turn as tightly as a short search can (Gupta and Ho)."""
    left = problem.ascending()[::-1]
    if len(left) * to_beat > 20 * _STEPS:
        return None
    bins = []
    while left:
        search = _Search(problem, _STEPS // to_beat + len(left))
        best, best_load = [left[0]], problem.weights[left[0]]
        for items, load in search.fillings(left):
            if load > best_load and search.fits(items):
                best, best_load = items.copy(), load
        bins.append(best)
        left = _without(left, best)
    return bins


def _without(items: list[int], taken: Bin) -> list[int]:
    gone = set(taken)
    return [item for item in items if item not in gone]


class _Search:
    def __init__(self, problem: Problem, steps: int) -> None:
        self._problem = problem
        self._steps = steps

    @property
    def spent(self) -> bool:
        return self._steps <= 0

    def fits(self, items: Bin) -> bool:
        self._steps -= len(items)
        return self._problem.fits(items)

    def fillings(self, descending: list[int]) -> Iterator[tuple[Bin, int]]:
        """Each set with the first item that is light enough for a volume, fuller ones first."""
        problem = self._problem
        negated = [-problem.weights[item] for item in descending]
        items, places, load, start = descending[:1], [0], -negated[0], 1
        while places and not self.spent:
            self._steps -= 1
            at = bisect_left(negated, load - problem.room, start)
            if at < len(negated):
                items.append(descending[at])
                places.append(at)
                load, start = load - negated[at], at + 1
                continue
            yield items, load
            items.pop()
            at = places.pop()
            load += negated[at]
            # An item of equal weight would repeat this branch, unless sectors tell them apart.
            near_full = load + problem.margin(len(items)) - negated[at] > problem.room
            start = at + 1 if near_full else bisect_right(negated, negated[at], at)

    def pack(self, descending: list[int], volumes: int) -> list[Bin] | None:
        """A packing into at most this many volumes, if there is one and steps remain."""
        if not descending:
            return []
        weights, room = self._problem.weights, self._problem.room
        self._steps -= len(descending)
        if lower_bound([weights[item] for item in descending], room) > volumes:
            return None
        least_load = sum(weights[item] for item in descending) - (volumes - 1) * room
        for items, load in self.fillings(descending):
            if load >= least_load and self.fits(items):
                rest = self.pack(_without(descending, items), volumes - 1)
                if rest is not None:
                    return [items.copy(), *rest]
        return None
