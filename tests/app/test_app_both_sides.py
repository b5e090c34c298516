"""Whole jobs, played by an agency and an archivist who each do only what their page says next.

The post between them loses, damages, doubles and delays pieces, and the archivist refuses some
VEOs. Whatever happens:

1. The job closes on both sides, and each side's first page has one row for it.
2. Verified work is never lost: the count of sound VEOs falls only by a refusal.
3. Every count on a page or paper is true.
4. The register clears only bytes that the archivist holds and has acknowledged, and credits each
   VEO to the Set from which PROV took it.

| file | has |
|---|---|
| both_sides_truth.py | what really happened |
| both_sides_post.py | what becomes of the pieces on the way |
| both_sides_party.py | one person's app, first page and emails |
| both_sides_agency.py | what the agency does |
| both_sides_archivist.py | what the archivist does |
| both_sides_judge.py | what each page and paper must say |

A job is made from its seed alone. A failure gives the seed, the story and the page last seen.

| variable | sets |
|---|---|
| MEDIAPREP_DELIVERIES | how many jobs are played |
| MEDIAPREP_SEED | the first seed |
"""

import os
import random
import traceback

import pytest
from both_sides_agency import Agency
from both_sides_archivist import Archivist
from both_sides_post import Post
from both_sides_truth import Truth, sha256

DELIVERIES = int(os.environ.get("MEDIAPREP_DELIVERIES", 6))
FIRST_SEED = int(os.environ.get("MEDIAPREP_SEED", 0))
MOST_ROUNDS = 14  # the post is reliable from the fifth at the latest


def play(agency, archivist, post, truth):
    """Let each party take a turn in every round, until both have closed and nothing is to come."""
    agency.begin()
    while post.round < MOST_ROUNDS:
        post.round += 1
        truth.tell(f"ROUND {post.round}")
        archivist.inbox += agency.take_turn()
        agency.inbox += archivist.take_turn(post.deliver())
        if agency.is_closed and archivist.is_closed and post.is_empty and not agency.inbox:
            return
    still_open = [party.title for party in (agency, archivist) if not party.is_closed]
    raise AssertionError(f"the job never closes for: {', '.join(still_open)}")


def judge_the_end(agency, archivist, truth):
    """No record is lost: PROV holds each one, or the agency has withdrawn it and kept it."""
    assert truth.acknowledged.keys() == truth.names - truth.withdrawn
    held = {sha256(path) for path in archivist.received.rglob("*") if path.is_file()}
    assert held >= set(truth.acknowledged.values()), "an acknowledged VEO has gone from PROV"
    assert all((agency.records / name).exists() for name in truth.withdrawn)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + DELIVERIES))
def test_a_job_closes_on_both_sides_whatever_the_post_does(seed, tmp_path, monkeypatch):
    rng = random.Random(seed)
    truth = Truth()
    post = Post(rng, truth)
    agency = Agency(tmp_path / "agency", rng, truth, monkeypatch, post)
    archivist = Archivist(tmp_path / "prov", rng, truth, monkeypatch)
    failure = None
    try:
        play(agency, archivist, post, truth)
        judge_the_end(agency, archivist, truth)
    except Exception:
        failure = traceback.format_exc(limit=-3)
    finally:
        agency.tab.memory.jobs.stop_all()
        archivist.tab.memory.jobs.stop_all()

    if failure:
        lines = [f"MEDIAPREP_SEED={seed} MEDIAPREP_DELIVERIES=1", *truth.story, "", failure]
        lines += [f"{party.title} last saw: {party.tab.text}\n" for party in (agency, archivist)]
        pytest.fail("\n".join(lines), pytrace=False)
