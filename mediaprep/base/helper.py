"""A helper process: both ends of its pipes, and the board from which it takes its batches.

multiprocessing isn't used: on Windows it runs the caller's main script again, and its workers
outlive a killed parent. These helpers start the same way everywhere, and exit when their input
closes.
"""

import gc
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

_PROGRESS_STEP = 8_000_000
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from mediaprep.base.helper import serve; serve()"


class Board(Generic[Job, Answer]):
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


class Helper:
    """A helper process, and the thread that keeps it fed."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-X", f"utf8={sys.flags.utf8_mode}", "-c", _BOOT, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._thread: threading.Thread | None = None

    def start(self, work: Work[Job, Answer], board: Board[Job, Answer]) -> None:
        """Have it take batches from the board, once it is ready, until none is left."""
        thread = threading.Thread(target=self._feed, args=(work, board, self._thread), daemon=True)
        thread.start()
        self._thread = thread

    def _feed(
        self, work: Work[Job, Answer], board: Board[Job, Answer], earlier: threading.Thread | None
    ) -> None:
        if earlier:
            earlier.join()  # the last work may have been done before this helper was ready for it
        to_helper, from_helper = self._process.stdin, self._process.stdout
        assert to_helper and from_helper
        held = 0
        with suppress(OSError, EOFError, ValueError, pickle.PickleError):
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
                if not held:
                    return
        self._process.kill()  # its pipes are out of step, if it lives at all
        if held:
            board.news.put(("error", failure("internal-error", "a helper process was stopped")))

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        if self._thread:
            self._thread.join()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def serve() -> None:
    """The life of a helper process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    source, sink = sys.stdin.buffer, sys.stdout.buffer
    gc.set_threshold(50_000, 20, 100)  # work makes many objects, and hardly any cycles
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
    while True:
        if callable(message := inbox.get()):
            work = message
            _send(sink, ("ready", None))
            continue
        index, batch = message
        try:
            answers = work(batch, advance)
        except Exception as error:
            _send(sink, ("error", error))
        else:
            advance(0, step=1)
            _send(sink, ("answers", {index: answers}))
