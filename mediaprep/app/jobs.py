"""Long work, in threads of its own, so that it outlives the page that started it."""

import datetime
import os
import secrets
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import mediaprep
from mediaprep import Finding, Step
from mediaprep.app.lists import Problems
from mediaprep.base import fs
from mediaprep.base.awake import awake

Progress = Callable[[Step], None]
_REMEMBERED = 20


class _Cancelled(BaseException):
    """Not an Exception, so that nothing between the callback and the job can swallow it."""


@dataclass(frozen=True)
class Outcome:
    """What to tell the user of a job that has ended."""

    text: str = ""
    tone: Literal["good", "bad", "caution", "neutral"] = "neutral"
    findings: Sequence[Finding] = ()
    url: str | None = None  # where to go on, if not back to the page that started it
    value: Any = None
    advice: str = ""  # for its errors, where their usual advice would mislead


@dataclass(eq=False)
class Job:
    title: str
    back: str  # the page that started it
    places: frozenset[str] = frozenset()  # the folders that no other job may use meanwhile
    form: Mapping[str, str] = field(default_factory=dict)  # as it was filled in, but for secrets
    subject: str = ""  # the folder or manifest that it is about
    steps: Sequence[object] = ()  # the row of them, as its page shows it
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    step: Step | None = None
    outcome: Outcome = field(default_factory=Outcome)
    problems: Problems = field(default_factory=lambda: Problems([]))
    time: datetime.datetime = field(default_factory=datetime.datetime.now)  # of its start or end
    is_seen: bool = False  # its outcome has been shown
    cancelled: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    _stage_began: float = 0

    def start(self, work: Callable[[Progress], Outcome]) -> None:
        """`work` may hold a password, so only the thread refers to it."""
        threading.Thread(target=self._run, args=[work], daemon=True).start()

    def _run(self, work: Callable[[Progress], Outcome]) -> None:
        try:
            with awake(), fs.noting_lacks() as lacks:
                outcome = work(self._advance)
            outcome = replace(outcome, findings=lacks.added_to(outcome.findings))
        except _Cancelled:
            outcome = Outcome(f"Cancelled: {self.title}. You can start it again.")
        except Exception as error:
            outcome = Outcome(f"Not finished: {self.title}", "bad", findings_of(error))
        self.outcome, self.problems = outcome, Problems(outcome.findings)
        self.time = datetime.datetime.now()
        self.ended.set()

    def _advance(self, step: Step) -> None:
        if self.cancelled.is_set():
            raise _Cancelled
        if not self.step or step.stage != self.step.stage or step.done < self.step.done:
            self._stage_began = time.monotonic()
        self.step = step

    @property
    def seconds_left(self) -> float | None:
        """In this stage, at its pace so far."""
        step, spent = self.step, time.monotonic() - self._stage_began
        if not step or not step.done or spent < 0.5:
            return None
        return spent * max(step.total - step.done, 0) / step.done


def findings_of(error: Exception) -> Sequence[Finding]:
    if isinstance(error, mediaprep.MediaprepError):
        return error.findings
    if isinstance(error, OSError):
        file = error.filename and str(error.filename)
        return [Finding("read-failed", error.strerror or str(error), file)]
    return [mediaprep.display.unexpected(error)]


def places(paths: Iterable[Path]) -> frozenset[str]:
    return frozenset(os.path.normcase(fs.real(path)) for path in paths)


class Jobs:
    """Those that are running, and the last few that have ended."""

    def __init__(self) -> None:
        self._jobs: list[Job] = []
        self._lock = threading.Lock()

    def start(self, job: Job, work: Callable[[Progress], Outcome]) -> Job:
        """Start it, or give the job that is already at work in one of its places."""
        with self._lock:
            if rival := self.running_in(job.places):
                return rival
            old = [other for other in self._jobs if other.ended.is_set()][:-_REMEMBERED]
            self._jobs = [*(other for other in self._jobs if other not in old), job]
        job.start(work)
        return job

    def named(self, id: str) -> Job | None:
        return next((job for job in self._jobs if job.id == id), None)

    @property
    def running(self) -> list[Job]:
        return [job for job in self._jobs if not job.ended.is_set()]

    @property
    def unseen(self) -> list[Job]:
        """Those that ended while no page was watching."""
        return [job for job in self._jobs if job.ended.is_set() and not job.is_seen]

    def running_in(self, wanted: frozenset[str]) -> Job | None:
        return next((job for job in self.running if job.places & wanted), None)

    def last_in(self, wanted: frozenset[str]) -> Job | None:
        return next((job for job in reversed(self._jobs) if job.places & wanted), None)

    def stop_all(self, patience: float = 10) -> None:
        """Give each the chance to clear away what it had begun."""
        running, deadline = self.running, time.monotonic() + patience
        for job in running:
            job.cancelled.set()
        for job in running:
            job.ended.wait(max(0, deadline - time.monotonic()))
