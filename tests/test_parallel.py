"""Work spread over helper processes."""

import os
import time

import pytest
from support import OK, ON_DISCS, build, flip, run

from mediaprep import MediaprepError
from mediaprep.base import parallel
from mediaprep.base.findings import failure

PARENT = "TEST_PARENT_PID"


@pytest.fixture(autouse=True)
def _eager_helpers(monkeypatch):
    monkeypatch.setenv("MEDIAPREP_WORKERS", "3")
    monkeypatch.setenv(PARENT, str(os.getpid()))
    monkeypatch.setattr(parallel, "_WORTH_A_HELPER", 1)
    monkeypatch.setattr(parallel, "_BATCH_EFFORT", 1)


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
    take = parallel._Board.take

    def only_for_helpers(board):
        in_main = parallel.threading.current_thread() is parallel.threading.main_thread()
        return None if in_main and len(board.batches) > 1 else take(board)

    monkeypatch.setattr(parallel._Board, "take", only_for_helpers)
    build(records, out, *ON_DISCS, "--check")
    assert run("extract", out, "--deep", "--to", "back").outcome == OK
    flip(out / "volume-002.iso", -30_000)
    assert "checksum-differs" in run("verify", out).errors
