"""Spread batches of work over this process and helper processes.

The caller works too, so nothing waits for a helper to start.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from mediaprep.base import cores
from mediaprep.base.helper import Answer, Board, Helper, Job, Work
from mediaprep.base.progress import Advance

# Effort is counted in bytes to hash. Handling a VEO at all costs about as much as this many.
_JOB_EFFORT = 200_000
_BATCH_EFFORT = 32_000_000
_WORTH_A_HELPER = 150_000_000
_MOST_FOR_BYTES = 4  # this many outrun a disk, and more would only make it seek
_MOST_FOR_VEOS = 8  # beyond this, what one process must do alone takes most of the time

_idle: ContextVar[list[Helper] | None] = ContextVar("idle", default=None)


@contextmanager
def keeping_helpers() -> Iterator[None]:
    """Within this, a `run` leaves its helpers to this thread's next, which saves their start."""
    helpers: list[Helper] = []
    token = _idle.set(helpers)
    try:
        yield
    finally:
        _idle.reset(token)
        for helper in helpers:
            helper.stop()


def run(
    work: Work[Job, Answer],
    jobs: Sequence[Job],
    advance: Advance,
    size: Callable[[Job], int] = lambda job: 0,
    meanwhile: Callable[[], None] = lambda: None,
) -> list[Answer]:
    """The answers of `work` to all `jobs`, in order. `work`, jobs and answers must pickle.

    This process does `meanwhile` before it joins the helpers.
    """
    batches, effort = _batched(jobs, size)
    board: Board[Job, Answer] = Board(batches)
    idle = _idle.get()
    helpers: list[Helper] = []
    try:
        for _ in range(min(_processes(len(jobs), effort), len(batches)) - 1):
            with suppress(OSError):  # no helper means slower, not wrong
                helpers.append(idle.pop() if idle else Helper())
                helpers[-1].start(work, board)
        meanwhile()

        def advance_all(amount: int) -> None:
            board.collect(advance)
            advance(amount)

        while (index := board.take()) is not None:
            board.answers[index] = work(batches[index], advance_all)
        while len(board.answers) < len(batches):
            board.collect(advance, wait=True)
        if idle is not None:  # never after a failure, when one may still be writing
            idle += helpers
            helpers = []
    finally:
        for helper in helpers:
            helper.stop()
    return [answer for index in range(len(batches)) for answer in board.answers[index]]


def _processes(jobs: int, effort: int) -> int:
    """How many would pay for their start, and have a core."""
    worthwhile = 1 + effort // _WORTH_A_HELPER
    if (chosen := os.environ.get("MEDIAPREP_WORKERS", "")).isdecimal():
        return min(int(chosen), worthwhile)
    for_veos = min(1 + jobs * _JOB_EFFORT // _WORTH_A_HELPER, _MOST_FOR_VEOS)
    wanted = max(min(worthwhile, _MOST_FOR_BYTES), for_veos)
    return wanted if wanted == 1 else min(wanted, cores.usable())


def _batched(jobs: Sequence[Job], size: Callable[[Job], int]) -> tuple[list[Sequence[Job]], int]:
    batches = []
    start = effort = closed_at = 0
    for end, job in enumerate(jobs, 1):
        effort += _JOB_EFFORT + size(job)
        if effort - closed_at >= _BATCH_EFFORT or end == len(jobs):
            batches.append(jobs[start:end])
            start, closed_at = end, effort
    return batches, effort
