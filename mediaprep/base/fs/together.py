"""Keep many requests in flight, so that a file server's delay is waited out once for them all."""

import threading
import time
from collections.abc import Callable, Sequence
from itertools import groupby, islice
from typing import TypeVar

from mediaprep.base.progress import Advance, unmetered

Item = TypeVar("Item")
Answer = TypeVar("Answer")

WIDTH = 48  # requests at once; each may hold two files open, of the 256 that macOS allows
SMALL = 256 * 1024  # bytes: a file below this is read in one request
_AT_ONCE = 4 * WIDTH  # small files between two words of progress
_TRIAL = 0.006  # seconds of work one by one that show whether it is mostly waiting
_LEAST_DELAY = 0.0003  # seconds for each item
_TRUSTED = 2.0  # seconds for which that is then taken to hold

_slow_until = 0.0


def each(work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
    """The answers in order, or the first failure. `work` must be safe in threads, and small.

    Threads only cost time on a local disk, so they are used once work is seen to be waiting.
    """
    global _slow_until
    answers: list[Answer] = []
    began, used, tried = time.perf_counter(), time.thread_time(), 0
    while len(answers) < len(items) and began >= _slow_until:
        answers.append(work(items[len(answers)]))
        tried += 1
        if (now := time.perf_counter()) - began > _TRIAL and tried > 1:
            # A few slow answers are a server; many, over the same time, only a busy processor.
            waited = now - began - (time.thread_time() - used)
            if waited > max((now - began) / 2, tried * _LEAST_DELAY):
                _slow_until = now + _TRUSTED
            began, used, tried = now, time.thread_time(), 0
    return answers + _in_threads(work, items[len(answers) :])


def _in_threads(work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
    if len(items) < 2:
        return list(map(work, items))
    answers: dict[int, Answer] = {}
    failures: dict[int, BaseException] = {}
    waiting = iter(range(len(items)))

    def serve() -> None:
        while not failures and (index := next(waiting, None)) is not None:
            try:
                answers[index] = work(items[index])
            except BaseException as error:
                failures[index] = error

    threads = []
    try:
        for _ in range(min(WIDTH, len(items)) - 1):
            thread = threading.Thread(target=serve, daemon=True)
            try:
                thread.start()
            except RuntimeError:  # fewer threads mean slower, not wrong
                break
            threads.append(thread)
        serve()
    except BaseException as error:
        failures[-1] = error
    for thread in threads:  # none may still be writing when the caller cleans up
        thread.join()
    if failures:
        stops = (error for error in failures.values() if not isinstance(error, Exception))
        raise next(stops, failures[min(failures)])
    return [answers[index] for index in range(len(items))]


def each_file(
    work: Callable[[Item, Advance], Answer],
    items: Sequence[Item],
    size: Callable[[Item], int],
    advance: Advance,
) -> list[Answer]:
    """Small files go together. A large one has its turn alone, and tells its own progress."""
    answers: list[Answer] = []
    for is_small, run in groupby(items, lambda item: size(item) < SMALL):
        while some := list(islice(run, _AT_ONCE if is_small else 1)):
            if is_small:
                answers += each(lambda item: work(item, unmetered), some)
                advance(sum(map(size, some)))
            else:
                answers.append(work(some[0], advance))
    return answers
