"""Spread batches of work over this process and helper processes.

multiprocessing isn't used: on Windows it runs the caller's main script again, and its workers
outlive a killed parent. These helpers start the same way everywhere, and exit when their input
closes. The caller works too, so nothing waits for a helper to start.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Any, Generic, TypeVar

from mediaprep.base.findings import failure
from mediaprep.base.progress import Advance

Job = TypeVar("Job")
Answer = TypeVar("Answer")
Work = Callable[[Sequence[Job], Advance], list[Answer]]

# Effort is counted in bytes to hash. Handling a VEO at all costs about as much as this many.
_JOB_EFFORT = 200_000
_BATCH_EFFORT = 16_000_000
_WORTH_A_HELPER = 150_000_000
_MOST_PROCESSES = 4
_PROGRESS_STEP = 8_000_000
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from mediaprep.base.parallel import serve; serve()"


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
    wanted = min(_processes(), len(batches), 1 + effort // _WORTH_A_HELPER) - 1
    board: _Board[Job, Answer] = _Board(batches)
    helpers = []
    try:
        for _ in range(wanted):
            with suppress(OSError):  # no helper means slower, not wrong
                helpers.append(_Helper(work, board))
        meanwhile()

        def advance_all(amount: int) -> None:
            board.collect(advance)
            advance(amount)

        while (index := board.take()) is not None:
            board.answers[index] = work(batches[index], advance_all)
        while len(board.answers) < len(batches):
            board.collect(advance, wait=True)
    finally:
        for helper in helpers:
            helper.stop()
    return [answer for index in range(len(batches)) for answer in board.answers[index]]


def _processes() -> int:
    chosen = os.environ.get("MEDIAPREP_WORKERS", "")
    return int(chosen) if chosen.isdecimal() else min(os.cpu_count() or 1, _MOST_PROCESSES)


def _batched(jobs: Sequence[Job], size: Callable[[Job], int]) -> tuple[list[Sequence[Job]], int]:
    batches = []
    start = effort = closed_at = 0
    for end, job in enumerate(jobs, 1):
        effort += _JOB_EFFORT + size(job)
        if effort - closed_at >= _BATCH_EFFORT or end == len(jobs):
            batches.append(jobs[start:end])
            start, closed_at = end, effort
    return batches, effort


class _Board(Generic[Job, Answer]):
    """The batches still to do, and what helpers have sent back."""

    def __init__(self, batches: list[Sequence[Job]]) -> None:
        self.batches = batches
        self.waiting = deque(range(len(batches)))
        self.answers: dict[int, list[Answer]] = {}
        self.news: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()

    def take(self) -> int | None:
        try:
            return self.waiting.popleft()
        except IndexError:
            return None

    def collect(self, advance: Advance, wait: bool = False) -> None:
        while wait or not self.news.empty():
            try:
                kind, value = self.news.get(timeout=0.2)  # a timeout lets Ctrl-C in on Windows
            except queue.Empty:
                return
            wait = False
            if kind == "error":
                raise value
            if kind == "progress":
                advance(value)
            else:
                self.answers.update(value)


class _Helper:
    """A helper process, and the thread that keeps it fed."""

    def __init__(self, work: Work[Job, Answer], board: _Board[Job, Answer]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-X", f"utf8={sys.flags.utf8_mode}", "-c", _BOOT, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._thread = threading.Thread(target=self._feed, args=(work, board), daemon=True)
        self._thread.start()

    def _feed(self, work: Work[Job, Answer], board: _Board[Job, Answer]) -> None:
        to_helper, from_helper = self._process.stdin, self._process.stdout
        assert to_helper and from_helper
        held = 0
        with suppress(OSError, EOFError, pickle.PickleError), to_helper, from_helper:
            _send(to_helper, work)
            while True:
                kind, value = pickle.load(from_helper)
                if kind != "ready":
                    board.news.put((kind, value))
                held -= kind == "answers"
                # A spare batch keeps the helper busy, except near the end, where it would
                # leave the other processes idle.
                while held < 1 + (len(board.waiting) > 8) and (index := board.take()) is not None:
                    held += 1
                    _send(to_helper, (index, board.batches[index]))
        if held:
            board.news.put(("error", failure("internal-error", "a helper process was stopped")))

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._thread.join()


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def serve() -> None:
    """The life of a helper process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    source, sink = sys.stdin.buffer, sys.stdout.buffer
    work = pickle.load(source)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    unreported = 0

    def listen() -> None:
        try:
            while True:
                inbox.put(pickle.load(source))
        finally:
            os._exit(0)

    def advance(amount: int, step: int = _PROGRESS_STEP) -> None:
        nonlocal unreported
        unreported += amount
        if unreported >= step:
            _send(sink, ("progress", unreported))
            unreported = 0

    threading.Thread(target=listen, daemon=True).start()
    _send(sink, ("ready", None))
    while True:
        index, batch = inbox.get()
        try:
            answers = work(batch, advance)
        except Exception as error:
            _send(sink, ("error", error))
        else:
            advance(0, step=1)
            _send(sink, ("answers", {index: answers}))
