"""Keep many requests in flight, so that a file server's delay is waited out once for them all."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import groupby, islice
from queue import Empty, SimpleQueue
from typing import ClassVar, TypeVar

from mediaprep.base.progress import Advance, unmetered

Item = TypeVar("Item")
Answer = TypeVar("Answer")

WIDTH = 48  # requests at once; each may hold two files open, of the 256 that macOS allows
SMALL = 256 * 1024  # bytes: a file below this is read in one request
_AT_ONCE = 4 * WIDTH  # small files between two words of progress
_DELAY = 0.0004  # seconds: no local disk's cache takes this long to answer
_IN_A_ROW = 3  # such waits show a server; one may be only a busy processor
_TRUSTED = 2.0  # seconds for which that is then taken to hold

_slow_until = 0.0


def each(work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
    """The answers in order, or the first failure. `work` must be safe in threads, and small.

    Threads only cost time on a local disk, so they are used once work is seen to be waiting.
    """
    global _slow_until
    answers: list[Answer] = []
    now, waits, was_slow = time.perf_counter(), 0, False
    while len(answers) < len(items) and now >= _slow_until:
        began, used = now, time.thread_time() if was_slow else None  # which is a system call
        answers.append(work(items[len(answers)]))
        was_slow = (spent := (now := time.perf_counter()) - began) > _DELAY
        has_waited = was_slow and (used is None or spent > 2 * (time.thread_time() - used))
        waits = waits + 1 if has_waited else 0
        if waits == _IN_A_ROW:
            _slow_until = now + _TRUSTED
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

    threads: list[_Thread] = []
    try:
        with suppress(RuntimeError):  # fewer threads mean slower, not wrong
            for _ in range(min(WIDTH, len(items)) - 1):
                threads.append(_Thread.doing(serve))
        serve()
    except BaseException as error:
        failures[-1] = error
    for thread in threads:  # none may still be writing when the caller cleans up
        thread.finish()
    if failures:
        stops = (error for error in failures.values() if not isinstance(error, Exception))
        raise next(stops, failures[min(failures)])
    return [answers[index] for index in range(len(items))]


class _Thread:
    """Starting one costs more than a request, so it waits a little for more work before it ends."""

    _idle: ClassVar[dict[int, set["_Thread"]]] = {}  # by process, as a fork has none of them

    def __init__(self) -> None:
        self._tasks: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._done: SimpleQueue[None] = SimpleQueue()
        threading.Thread(target=self._live, daemon=True).start()

    @classmethod
    def doing(cls, task: Callable[[], None]) -> "_Thread":
        try:
            thread = cls._idle.setdefault(os.getpid(), set()).pop()
        except KeyError:
            thread = cls()
        thread._tasks.put(task)
        return thread

    def finish(self) -> None:
        self._done.get()
        self._idle[os.getpid()].add(self)

    def _live(self) -> None:
        while True:
            try:
                self._tasks.get(timeout=_TRUSTED)()
                self._done.put(None)
            except Empty:
                with suppress(KeyError):  # or else it has just been given work
                    self._idle[os.getpid()].remove(self)
                    return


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
