"""Random histories of a transfer, judged by which bytes PROV really holds.

1. Nothing is cleared whose bytes PROV does not hold, unless a person said something false.
2. A file has one answer from every command and call, whichever of the job's builds are named.
3. "Has gone" means that it went.
4. The printed command, run as printed, makes progress, and following the advice finishes the job.
5. A user who does nothing unusual is asked no question.

| file | has |
|---|---|
| custody_exports.py | the VEOs |
| custody_world.py | what the agency really did |
| custody_archive.py | what PROV really took, and its reports |
| custody_deeds.py | the things that happen at random |
| custody_judge.py | properties 1 to 3 |
| custody_excuses.py | what no rule could catch |
| custody_follower.py | the user who follows the advice, and property 4 |

A history is made from its seed alone. A failure gives the seed, and the story of the fewest steps
that still show the fault.

| variable | sets |
|---|---|
| MEDIAPREP_HISTORIES | how many are played. A tenth as many ordinary ones are played too |
| MEDIAPREP_SEED | the first seed |
| MEDIAPREP_TALLY=1 | play them all and count the faults by kind, instead of stopping at the first |

Under pytest-xdist, each process plays its share of the seeds.
"""

import math
import os
import random
import tempfile
import traceback
from collections import defaultdict
from collections.abc import Callable
from contextlib import chdir, nullcontext
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import custody_deeds as deeds
import custody_judge as judge
import jinja2
import pytest
from custody_archive import Intake
from custody_deeds import chance
from custody_exports import exports_in
from custody_follower import Follower, OrdinaryFollower, Stuck
from custody_world import ONE_PIECE, SMALL_PIECES, World
from support import WINDOWS
from webdav_server import PASSWORD, Server, listening

HISTORIES = int(os.environ.get("MEDIAPREP_HISTORIES", 70))
FIRST_SEED = int(os.environ.get("MEDIAPREP_SEED", 0))
TALLY = bool(os.environ.get("MEDIAPREP_TALLY"))
SHARES = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))


class Step(NamedTuple):
    """One deed. It has a seed of its own, so that it stays the same when another is dropped."""

    deed: Callable
    seed: float
    clock_error: int = 0  # in days


# Any history


def any_history(rng):
    """Return a first build, some rounds of deeds that each end in a report, and an audit."""
    chosen = [deeds.begin]
    rounds = rng.choice([1, 2, 2, 3, 3])
    if chance(rng, 0.3):  # the rule is most easily deceived here, and chance alone seldom gets here
        chosen = [deeds.begin_with_partial_report, deeds.resubmit]
        rounds = rng.choice([1, 2])
    for _ in range(rounds):
        chosen += [deeds.pick(rng, deeds.DEEDS) for _ in range(rng.choice([0, 1, 1, 2]))]
        chosen.append(deeds.hear)
    if chance(rng, 0.3):
        chosen.append(deeds.pick(rng, deeds.DEEDS))

    errors = [0, 0, 0, 365, -365] if chance(rng, 0.25) else [0]
    steps = [Step(deed, rng.random(), rng.choice(errors)) for deed in chosen]
    steps.append(Step(judge.audit, rng.random()))
    if chance(rng, 0.5):  # the finish takes as long as all the rest
        steps.append(Step(follow_advice, rng.random()))
    return steps


def follow_advice(world, rng):
    Follower(world, rng).finish()


# An ordinary history


def ordinary_history(rng):
    return [Step(build_as_usual, rng.random()), Step(finish_unasked, rng.random())]


def build_as_usual(world, rng):
    """Build a Set, and perhaps correct a VEO and build again before anything is sent."""
    deeds.fill_set(world, rng, fewest=2)
    folder = None
    for _ in range(rng.choice([1, 1, 2, 3])):
        files = exports_in(world.sets[0])
        if folder:
            world.export_again(world.sets[0] / rng.choice(list(files)))
        has_sound_veo = any(not export.is_broken for export in files.values())
        edition = world.build(
            home=0,
            over=folder,
            media=rng.choice([ONE_PIECE, SMALL_PIECES]),
            leave_out=has_sound_veo and chance(rng, 0.6),
        )
        folder = edition.folder


def finish_unasked(world, rng):
    """Follow the advice, and require that every file is cleared with no question asked."""
    user = OrdinaryFollower(world, rng)
    user.finish()
    register = judge.register_of(world)
    questions = [step.text for step in (*user.questions, *register.caveats)]
    judge.require(world, not questions, "an ordinary user is asked a question", questions)
    kept = world.files().keys() - judge.paths_of(register.destroy)
    judge.require(world, not kept, "an ordinary job ends with a file not cleared", kept)


# Playing them


def play(server, seed, steps):
    """Play a history in a folder of its own. Return the story of each kind of fault in it."""
    rng = random.Random(f"archive {seed}")
    with tempfile.TemporaryDirectory(dir=server.folder.parent) as root, chdir(root):
        world = World(root, server, rng.choice(list(Intake)), writes_alike=chance(rng, 0.5))
        try:
            for step, following in zip_longest(steps, steps[1:]):
                take(world, step, following)
        except Stuck:
            pass
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            kind = f"{type(error).__name__} in {Path(place.filename).name}, {place.name}"
            judge.require(world, False, kind, f"{error}\n{traceback.format_exc(limit=-6)}")
    server.requests.clear()
    server.faults.clear()
    return world.faults


def take(world, step, following):
    """Do one deed. If it changed anything, and a report has been kept, judge the register."""
    length = len(world.story)
    with world.clock_wrong_by(step.clock_error) if step.clock_error else nullcontext():
        step.deed(world, random.Random(step.seed))
    is_judged_anyway = following is None or following.deed is judge.audit
    if world.filings and len(world.story) > length and not is_judged_anyway:
        judge.register_of(world)


def shortest_story(server, seed, steps, kind, story):
    """Drop each step that this kind of fault does not need, and return the story that is left."""
    for place in reversed(range(len(steps))):
        right_clock = steps[place]._replace(clock_error=0)
        simpler = [[]] if place else []  # the first step makes the first build
        if steps[place].clock_error:
            simpler.append([right_clock])
        for instead in simpler:
            fewer = [*steps[:place], *instead, *steps[place + 1 :]]
            faults = play(server, seed, fewer)
            if kind in faults:
                steps, story = fewer, faults[kind]
                break
    return story


@pytest.fixture
def inboxes():
    """Serve PROV's inboxes. The histories are played beside them, in memory where possible."""
    memory = "/dev/shm" if not WINDOWS and os.access("/dev/shm", os.W_OK) else None
    with tempfile.TemporaryDirectory(prefix="custody-", dir=memory) as root:
        folder = Path(os.path.realpath(root), "inboxes")
        folder.mkdir()
        server = Server(folder, digest=False)
        with listening(server) as address:
            server.url = f"{address}/inbox"
            yield server


@pytest.fixture
def hurry(monkeypatch):
    """Skip the work that takes most of the time and is not judged."""
    monkeypatch.setenv("MEDIAPREP_WORKERS", "1")
    monkeypatch.setenv("MEDIAPREP_PASSWORD", PASSWORD)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    monkeypatch.setattr(os.path, "realpath", lambda path, **_: os.path.abspath(path))  # no links
    blank_page = jinja2.Template("")
    monkeypatch.setattr(jinja2.Environment, "get_template", lambda *_: blank_page)


@pytest.mark.thorough
@pytest.mark.parametrize("family", [any_history, ordinary_history])
@pytest.mark.parametrize("share", range(SHARES))
def test_histories(family, share, inboxes, hurry):
    number = HISTORIES if family is any_history else math.ceil(HISTORIES / 10)
    seeds = range(FIRST_SEED + share, FIRST_SEED + number, SHARES)
    stories = defaultdict(dict)  # by kind, and then by seed
    for seed in seeds:
        for kind, story in play(inboxes, seed, family(random.Random(seed))).items():
            stories[kind][seed] = story
        if stories and not TALLY:
            break
    if not stories:
        return

    failed = {seed for by_seed in stories.values() for seed in by_seed}
    lines = [f"{len(failed)} of {len(seeds)} histories failed"] if TALLY else []
    for kind, by_seed in sorted(stories.items()):
        seed = min(by_seed, key=lambda seed: len(by_seed[seed]))
        story = shortest_story(inboxes, seed, family(random.Random(seed)), kind, by_seed[seed])
        lines += ["", f"{len(by_seed)} with: {kind}. Seeds: {list(by_seed)[:10]}"]
        lines.append(f"MEDIAPREP_SEED={seed} MEDIAPREP_HISTORIES=1")
        lines += [f"    {line}" for line in story]
    pytest.fail("\n".join(lines), pytrace=False)
