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

    def spare(self, items: Bin, load: int, count: int, before: int = 0) -> int:
        """Bytes that are sure to be left or, if negative, by how many the bin overflows.

        `before` was the answer without the last item. It spares a large bin being measured again.
        """
        if load > self.room:
            return self.room - load
        if load + self.margin(count) <= self.room:
            return 0
        left = before - self.weights[items[-1]] - self.jitter * self.counts[items[-1]]
        return left if before and left >= 0 else -self.excess(items)

    def fits(self, items: Bin) -> bool:
        load = sum(self.weights[item] for item in items)
        return self.spare(items, load, sum(self.counts[item] for item in items)) >= 0

    def ascending(self) -> list[int]:
        """The items by weight. Among equals the first comes last, and is taken first."""
        return sorted(range(len(self.weights) - 1, -1, -1), key=self.weights.__getitem__)


def in_order(problem: Problem) -> list[Bin]:
    bins: list[Bin] = []
    load = count = spare = 0
    for item, weight in enumerate(problem.weights):
        load, count = load + weight, count + problem.counts[item]
        if bins:
            bins[-1].append(item)
            if (spare := problem.spare(bins[-1], load, count, spare)) >= 0:
                continue
            bins[-1].pop()
        bins.append([item])
        load, count, spare = weight, problem.counts[item], 0
    return bins


def first_fit_decreasing(problem: Problem) -> list[Bin]:
    """Fills one volume at a time with the largest item that fits, which gives the same bins."""
    left = problem.ascending()
    weights = [problem.weights[item] for item in left]
    bins = []
    while left:
        items, load = [left.pop()], weights.pop()
        count, effort, below = problem.counts[items[0]], 0, len(left)
        ceiling, spare = problem.room, 0
        while (at := bisect_right(weights, min(ceiling, problem.room - load), 0, below) - 1) >= 0:
            item, weight, below = left[at], weights[at], at
            items.append(item)
            after = problem.spare(items, load + weight, count + problem.counts[item], spare)
            if after < 0:
                items.pop()
                effort += len(items)
                ceiling = weight + after + (problem.jitter if effort < _EXACT_EFFORT else 0)
            else:
                load, count, spare = load + weight, count + problem.counts[item], after
                del left[at], weights[at]
        bins.append(items)
    return bins
