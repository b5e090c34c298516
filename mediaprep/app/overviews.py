"""The first page's rows. Each is read in a thread, so that a dead share holds up no other."""

import threading
import time
from typing import NamedTuple

import mediaprep
from mediaprep.app import recent, set_details
from mediaprep.app.jobs import Job, Outcome, Progress
from mediaprep.app.memory import memory
from mediaprep.app.recent import Recent

_PATIENCE = 1.5  # seconds, for them all
_DEAR, _KEPT = 0.25, 300  # seconds: a row that takes the first to read may be kept for the second
_at_once = threading.Semaphore(4)


class Row(NamedTuple):
    entries: list[Recent]  # the one that was opened last comes first
    overview: mediaprep.Overview | None
    trouble: mediaprep.Finding | None  # with neither, it is still being read


def rows() -> list[Row]:
    readings = [(one, _reading(one)) for one in recent.recent()]
    deadline, found = time.monotonic() + _PATIENCE, list[Row]()
    for one, job in readings:
        job.ended.wait(max(0, deadline - time.monotonic()))
        overview = job.outcome.value and job.outcome.value[0]
        same = [r for r in found if overview and r.overview and r.overview.paths & overview.paths]
        if same:
            same[0].entries.append(one)
        else:
            found.append(Row([one], overview, next(iter(job.outcome.findings), None)))
    # A Set that has moved, or been destroyed, lives on in its build's row.
    for row in [row for row in found if row.trouble and row.entries[0].kind == "set"]:
        heirs = (r for r in found if r.overview and row.entries[0].path in r.overview.built_from)
        if heir := next(heirs, None):
            heir.entries.append(row.entries[0]._replace(kind="gone"))
            found.remove(row)
    return found


def _reading(one: Recent) -> Job:
    readings, key = memory().overviews, (one.path, one.to, one.ledger, repr(one.details))
    if (last := readings.get(key)) and not last.ended.is_set():
        return last
    known = last and last.outcome.value

    def work(_: Progress) -> Outcome:
        if known and time.monotonic() < known[1] and known[0].is_current():
            return Outcome(value=known)
        with _at_once:
            began, overview = time.monotonic(), _read(one)
        now = time.monotonic()
        return Outcome(value=(overview, now + _KEPT * (now - began > _DEAR)))

    job = readings[key] = Job("Reading", "")
    job.start(work)
    return job


def _read(one: Recent) -> mediaprep.Overview:
    if one.kind == "manifest":
        return mediaprep.follow_receipt(one.path, one.to, ledger=one.ledger).overview()
    return set_details.follow(one.path, recent.near(one.path)).overview(
        set_details.transfer_of(one.path)
    )
