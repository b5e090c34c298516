"""Pack items into volumes. An item is one VEO, or several that must stay together."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass

Bin = list[int]  # indexes of items

_EXACT_EFFORT = 20_000  # items measured exactly for one volume, before near misses are skipped


@dataclass(frozen=True)
class Problem:
    """Weights add up to no more than a volume's true size, which sectors can make larger.

    So a bin heavier than `room` never fits, one lighter by `margin` always does, and `excess`
    settles those between, at a cost that grows with the bin.
    """

    weights: Sequence[int]
    counts: Sequence[int]  # VEOs in each item
    room: int
    margin: Callable[[int], int]  # for a number of VEOs
    excess: Callable[[Bin], int]  # bytes over the capacity; none or fewer if it fits
    jitter: int  # the most by which items of equal weight can differ in their effect

    def overflow(self, items: Bin, load: int, count: int) -> int:
        if load > self.room:
            return load - self.room
        return 0 if load + self.margin(count) <= self.room else max(0, self.excess(items))

    def fits(self, items: Bin) -> bool:
        load = sum(self.weights[item] for item in items)
        return not self.overflow(items, load, sum(self.counts[item] for item in items))

    def ascending(self) -> list[int]:
        """The items by weight. Among equals the first comes last, and is taken first."""
        return sorted(range(len(self.weights) - 1, -1, -1), key=self.weights.__getitem__)


def in_order(problem: Problem) -> list[Bin]:
    bins: list[Bin] = []
    load = count = 0
    for item, weight in enumerate(problem.weights):
        load, count = load + weight, count + problem.counts[item]
        if bins:
            bins[-1].append(item)
            if not problem.overflow(bins[-1], load, count):
                continue
            bins[-1].pop()
        bins.append([item])
        load, count = weight, problem.counts[item]
    return bins


def first_fit_decreasing(problem: Problem) -> list[Bin]:
    """Fills one volume at a time with the largest item that fits, which gives the same bins."""
    left = problem.ascending()
    weights = [problem.weights[item] for item in left]
    bins = []
    while left:
        items, load = [left.pop()], weights.pop()
        count, effort, below = problem.counts[items[0]], 0, len(left)
        ceiling = problem.room
        while (at := bisect_right(weights, min(ceiling, problem.room - load), 0, below) - 1) >= 0:
            item, weight, below = left[at], weights[at], at
            items.append(item)
            if excess := problem.overflow(items, load + weight, count + problem.counts[item]):
                items.pop()
                effort += len(items)
                ceiling = weight - excess + (problem.jitter if effort < _EXACT_EFFORT else 0)
            else:
                load, count = load + weight, count + problem.counts[item]
                del left[at], weights[at]
        bins.append(items)
    return bins
