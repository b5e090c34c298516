"""Work spread over helper processes."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import OK, ON_DISCS, build, flip, run

from mediaprep import Media, MediaprepError, Transfer, build_transfer
from mediaprep.base import cores, parallel
from mediaprep.base.findings import failure

PARENT = "TEST_PARENT_PID"


@pytest.fixture(autouse=True)
def _eager_helpers(monkeypatch):
    monkeypatch.setenv("MEDIAPREP_WORKERS", "3")
    monkeypatch.setenv(PARENT, str(os.getpid()))
    monkeypatch.setattr(parallel, "_WORTH_A_HELPER", 1)
    monkeypatch.setattr(parallel, "_BATCH_EFFORT", 1)


def assert_no_more_than(threads):
    for _ in range(100):  # those that waited for a slow disk linger for two seconds
        time.sleep(0.1 * (threading.active_count() > threads))
    assert threading.active_count() <= threads


def in_a_helper():
    """In the parent, waits for a helper to have taken some work."""
    if os.environ[PARENT] != str(os.getpid()):
        open("helped", "w").close()
        return True
    deadline = time.monotonic() + 60
    while not os.path.exists("helped") and time.monotonic() < deadline:
        time.sleep(0.01)
    return False


def square(jobs, advance):
    advance(len(jobs))
    return [(job * job, in_a_helper()) for job in jobs]


def fail(jobs, advance):
    if in_a_helper():
        raise failure("read-failed", "no", "a.veo")
    return list(jobs)


def die(jobs, advance):
    return os._exit(1) if in_a_helper() else list(jobs)


def test_answers_keep_their_order_and_all_progress_arrives():
    done = []
    answers = parallel.run(square, range(50), done.append)
    assert [value for value, _ in answers] == [n * n for n in range(50)]
    assert sum(done) == 50 and any(helped for _, helped in answers)


@pytest.mark.parametrize(("work", "code"), [(fail, "read-failed"), (die, "internal-error")])
def test_a_helpers_failure_fails_the_job(work, code):
    with pytest.raises(MediaprepError) as raised:
        parallel.run(work, range(20), lambda amount: None)
    assert raised.value.findings[0].code == code


def test_the_jobs_give_the_same_results_in_helpers_alone(records, out, monkeypatch):
    take = parallel.Board.take

    def only_for_helpers(board):
        in_main = threading.current_thread() is threading.main_thread()
        return None if in_main and len(board.batches) > 1 else take(board)

    monkeypatch.setattr(parallel.Board, "take", only_for_helpers)
    build(records, out, *ON_DISCS, "--check")
    assert run("extract", out, "--deep", "--to", "back").outcome == OK
    flip(out / "volume-002.iso", -30_000)
    assert "checksum-differs" in run("verify", out).errors


def pids(jobs, advance):
    return [os.getpid() if in_a_helper() else None for _ in jobs]


def helpers_used():
    used = set(parallel.run(pids, range(5), lambda amount: None)) - {None}
    os.remove("helped")
    return used


def test_helpers_are_kept_for_the_next_work_but_not_after_a_failure(monkeypatch):
    monkeypatch.setenv("MEDIAPREP_WORKERS", "2")
    threads = threading.active_count()
    with parallel.keeping_helpers():
        first = helpers_used()
        assert first and helpers_used() == first
        with pytest.raises(MediaprepError):
            parallel.run(fail, range(5), lambda amount: None)
        os.remove("helped")
        assert helpers_used().isdisjoint(first)
    assert_no_more_than(threads)


def echo(jobs, advance):
    return list(jobs)


def test_a_helper_that_was_too_late_for_one_work_does_the_next(monkeypatch):
    monkeypatch.setenv("MEDIAPREP_WORKERS", "2")
    with parallel.keeping_helpers():
        assert parallel.run(echo, "ab", print) == ["a", "b"]
        assert helpers_used()


@pytest.mark.parametrize(
    ("available", "veos", "size", "processes"),
    [(64, 10, 10**5, 1), (64, 100, 10**9, 4), (64, 20_000, 10**4, 8), (3, 20_000, 10**4, 3)],
)
def test_only_many_veos_get_more_than_four_processes(monkeypatch, available, veos, size, processes):
    monkeypatch.undo()
    monkeypatch.delenv("MEDIAPREP_WORKERS", raising=False)
    monkeypatch.setattr(cores, "usable", lambda: available)
    assert parallel._processes(veos, veos * (size + parallel._JOB_EFFORT)) == processes


@pytest.mark.parametrize(
    ("membership", "files", "usable"),
    [
        ("0::/", {"cpu.max": "max 100000", "memory.max": "max"}, 16),
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/a/b", {"a/cpu.max": "200000 100000", "a/b/cpu.max": "max 100000"}, 2),
        ("0::/a", {"a/memory.max": "1073741824"}, 4),
        ("0::/a", {"a/memory.max": "1000"}, 1),
        (
            "3:cpu:/docker/1",
            {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"},
            1,
        ),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 16),
        ("4:memory:/", {"memory/memory.limit_in_bytes": "9223372036854771712"}, 16),
        ("nonsense", {}, 16),
    ],
)
def test_a_control_groups_quota_limits_the_cores(tmp_path, monkeypatch, membership, files, usable):
    for name, text in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n", "ascii")
    monkeypatch.setattr(cores, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(cores, "_GROUPS", tmp_path)
    monkeypatch.setattr(cores, "_affinity", lambda: 16)
    assert cores.usable() == usable


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="sets Linux's affinity")
def test_a_process_tied_to_one_core_uses_one():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        assert cores.usable() == 1
    finally:
        os.sched_setaffinity(0, allowed)


class Cancelled(BaseException):
    pass


def test_builds_in_threads_keep_their_own_helpers_and_one_can_be_cancelled(records, tmp_path):
    def job(name):
        def progress(step):
            if name == "cancelled" and step.stage == "Writing volumes" and step.done:
                raise Cancelled

        transfer = Transfer.parse(job="2026/1", agency="2876", series="13181", consignment="P1")
        return build_transfer(
            records, tmp_path / name, transfer, Media.parse("dvd"), progress=progress
        )

    threads = threading.active_count()
    with ThreadPoolExecutor() as server:
        cancelled, finished = (server.submit(job, name) for name in ("cancelled", "finished"))
    assert isinstance(cancelled.exception(), Cancelled) and finished.result().ok
    assert [path.name for path in (tmp_path / "cancelled").iterdir()] == [".mediaprep-journal"]
    assert_no_more_than(threads)
