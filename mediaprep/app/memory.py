"""What the app holds in memory: its jobs, and what it has read and found still to be true."""

import datetime
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

from flask import current_app, redirect, request, url_for
from werkzeug import Response

import mediaprep
from mediaprep.app.jobs import Job, Jobs, Outcome, Progress, places

T = TypeVar("T")
_HELD = 6  # of each kind; a Set of 200,000 VEOs takes some hundreds of megabytes
_PATIENCE = 1.5  # seconds before a page shows progress instead
_DEAR = 0.25  # seconds: a test that takes longer is not repeated for each page of a list
_WHILE_PAGING = 60


class Waiting(Exception):
    """The page can't be shown until this job ends."""

    def __init__(self, job: Job) -> None:
        self.job = job


@dataclass
class Held(Generic[T]):
    """Something that was read from the disk, and when it was last known to be true."""

    value: T
    time: datetime.datetime = field(default_factory=datetime.datetime.now)
    _cost: float = 0

    def holds(self, test: Callable[[T], bool]) -> bool:
        is_paging = request.method == "GET" and any(
            n.endswith(("-page", "-q")) for n in request.args
        )
        age = (datetime.datetime.now() - self.time).total_seconds()
        if is_paging and self._cost > _DEAR and 0 <= age < _WHILE_PAGING:
            return True
        began = time.monotonic()
        if not test(self.value):
            self._cost = 0
            return False
        self.time, self._cost = datetime.datetime.now(), time.monotonic() - began
        return True


class Memory:
    def __init__(self) -> None:
        self.jobs = Jobs()
        self.quitting = threading.Event()
        self.overviews: dict[Hashable, Job] = {}
        self._held: dict[str, dict[Hashable, Any]] = {}
        self._lock = threading.RLock()

    def get(self, kind: str, key: Hashable) -> Any:
        return self._held.get(kind, {}).get(key)

    def put(self, kind: str, key: Hashable, value: object) -> None:
        with self._lock:
            held = self._held.setdefault(kind, {})
            held.pop(key, None)
            held[key] = value
            if len(held) > _HELD:
                del held[next(iter(held))]

    def read(
        self,
        title: str,
        key: Hashable,
        work: Callable[[Progress], T],
        is_current: Callable[[T], bool] = lambda value: True,
    ) -> Held[T]:
        """What `work` gives, done again only when that is out of date. It must write nothing."""
        job = known = self.get(title, key)
        if job and job.ended.is_set():
            held = job.outcome.value
            if not (held.holds(is_current) if held else not job.is_seen and job.outcome.findings):
                job = None
        with self._lock:
            if not job or job.cancelled.is_set():
                job = self.get(title, key)
                if job is known:  # no other tab has begun it meanwhile
                    job = Job(title, url_for("home.index"))
                    self.put(title, key, job)
                    job.start(lambda progress: Outcome(value=Held(work(progress))))
        if not job.ended.wait(_PATIENCE if request.method == "GET" else None):
            raise Waiting(job)
        job.is_seen = True
        if not job.outcome.value:
            raise mediaprep.MediaprepError(job.outcome.findings)
        return cast(Held[T], job.outcome.value)

    def job(self, id: str) -> Job | None:
        with self._lock:
            held = [value for kind in self._held.values() for value in kind.values()]
        readings = (value for value in held if isinstance(value, Job) and value.id == id)
        return self.jobs.named(id) or next(readings, None)


def memory() -> Memory:
    return cast(Memory, current_app.extensions["memory"])


def start(
    title: str,
    where: Sequence[Path],
    back: str,
    work: Callable[[Progress], Outcome],
    steps: Sequence[object],
) -> Response:
    return watch(launch(title, where, back, work, steps))


def launch(
    title: str,
    where: Sequence[Path],
    back: str,
    work: Callable[[Progress], Outcome],
    steps: Sequence[object],
) -> Job:
    """A second tab that asks for the same is given the first's."""
    form = {name: value for name, value in request.form.items() if name != "password"}
    for address in ("url", "proxy"):  # which can hold a password too
        if "@" in form.get(address, ""):
            del form[address]
    return memory().jobs.start(Job(title, back, places(where), form, str(where[0]), steps), work)


def watch(job: Job) -> Response:
    job.ended.wait(_PATIENCE / 2)
    return redirect(url_for("progress.show", id=job.id), 303)


def require_idle(*where: Path) -> None:
    if job := memory().jobs.running_in(places(where)):
        raise Waiting(job)


def notice(*where: Path) -> Job | None:
    """The last job here, if the user has come from it or has not yet seen how it ended."""
    require_idle(*where)
    job = memory().jobs.last_in(places(where))
    if not job or (job.is_seen and request.args.get("job") != job.id):
        return None
    job.is_seen = True
    return job
