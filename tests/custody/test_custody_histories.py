"""Random histories of a transfer, judged by which bytes the archivist really holds.

1. Nothing is cleared that the archivist lacks, unless a person told us something false of it.
2. The commands and the app's calls agree.
3. A user who follows the advice finishes.

MEDIAPREP_HISTORIES sets how many are played, and MEDIAPREP_SEED plays others. A failure tells its
history; MEDIAPREP_SHRINK=1 spends some minutes on making it short.
"""

import hashlib
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import jinja2
import pytest
from custody_world import (
    BROKEN,
    NAMES,
    ONE_PIECE,
    RECORDS,
    SMALL_PIECES,
    Export,
    World,
    export_at,
)
from hypothesis import HealthCheck, Phase, event, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)
from support import WINDOWS, run

import mediaprep

HISTORIES = int(os.environ.get("MEDIAPREP_HISTORIES", 25))
STEPS = 4  # the beginning, and up to three episodes
ROUNDS = 30  # of advice; a long history needs about a third of them
NOTHING_TO_DO = ("follow", "dispose", "closed", "discarded")


def require(world, holds, kind, detail=""):
    __tracebackhide__ = True
    assert holds, "\n    ".join([f"{kind}: {detail}", *world.log])


# 1. Nothing is cleared that the archivist lacks


def judge_files(world, who, paths, excused=(), reads=True):
    """`reads`: it promises to read each file, and so can't be deceived by a size and time."""
    for path in paths:
        export = export_at(path)
        allowed = {None, *world.held, *world.excused, *excused, *(() if reads else unseen(world))}
        require(world, export in allowed, f"{who} clears unheld bytes", f"{path} is {export}")


def unseen(world):
    """Windows has no time of last change that a program can't put back."""
    return world.disguised if WINDOWS else set()


def cleared(world, result):
    """The files that a reconciliation, or one Set's status, calls accepted."""
    return {world.set / name for name in result.accepted if name not in result.not_found}


def judge_reconciled(world, who, result, excused=()):
    if not result.in_doubt:
        judge_files(world, who, cleared(world, result), excused)


def judge_status(world, who, status, excused=()):
    for one in status.sets:
        if one.stage != "in-doubt" and not one.discarded:
            judge_files(world, who, cleared(world, one), excused, reads=False)


# 2. Every command and the app's calls agree


def paths_of(rows):
    return {Path(row.path) for row in rows}


def audit(world):
    """Judge what the register, the app, `status` and `reconcile` say of the reports now kept."""
    register = mediaprep.make_register(world.folders, set_paths=world.set_paths)
    destroy, keep = paths_of(register.destroy), paths_of(register.keep)
    judge_files(world, "the register", destroy)
    followed = mediaprep.follow_transfer(world.folders[0], near=world.set_paths or ())
    shown = paths_of(followed.fates()[1])
    judge_files(world, "the app", shown, reads=False)
    status = mediaprep.transfer_status(world.folders, set_paths=world.set_paths)
    judge_status(world, "status", status)
    reconciled = {
        one.folder: mediaprep.reconcile_custody((), one.folder, set_paths=world.set_paths)
        for one in status.sets
        if one.reports and not one.discarded
    }
    for result in reconciled.values():
        judge_reconciled(world, "reconcile", result)

    require(world, not destroy & keep, "the register lists a file twice", destroy & keep)
    for row in register.destroy:
        digest = (
            os.path.exists(row.path) and hashlib.sha256(Path(row.path).read_bytes()).hexdigest()
        )
        require(world, digest == row.sha256, "the register's checksum is not the file's", row)
    require(world, not (status.in_doubt and destroy), "the register clears while in doubt", destroy)

    def unexplained(paths):
        """Only the register waits until an edition is recorded as sent before its report."""
        unsent = {x for e in world.editions if not e.recorded_sent for x in e.veos.values()}
        unsent |= {export_at(row.path) for row in register.keep if "before the report" in row.why}
        return {path for path in paths if export_at(path) not in unsent | unseen(world)}

    listed, together = destroy, [one.folder for one in followed.status.sets]
    if len(together) < len(world.folders):  # the app shows only the builds that share something
        listed = paths_of(mediaprep.make_register(together, set_paths=world.set_paths).destroy)
    differing = (listed - shown) | unexplained(shown - listed)
    if world.told and followed.set_folder != world.set:  # it has none of the bytes to know it by
        differing = set()
    require(world, not differing, "the app and the register disagree", (shown, destroy))
    for one in status.sets:
        if not (result := reconciled.get(one.folder)):
            continue
        ours, theirs = (
            (one.stage == "in-doubt", set(one.accepted)),
            (result.in_doubt, set(result.accepted)),
        )
        agree = ours == theirs or (ours[0] and theirs[0]) or unseen(world)
        require(world, agree, "status and reconcile disagree", (one.folder.name, ours, theirs))
        if not status.in_doubt:
            extra = unexplained(set(filter(Path.exists, cleared(world, result))) - destroy)
            require(world, not extra, "reconcile clears what the register keeps", extra)
    return status, register, reconciled


def summary(one):
    return one.stage, one.next.action, list(one.accepted), list(one.outstanding)


def audit_commands(world):
    """The command line says what the calls say, whichever of a job's folders are named."""
    status, register, reconciled = audit(world)
    where = ("--set", world.set) if world.told else ()
    answer = run("status", *world.folders, *where)
    said = [(s["stage"], s["action"], s["accepted"], s["outstanding"]) for s in answer["sets"]]
    agree = (said, answer["complete"]) == (list(map(summary, status.sets)), status.is_complete)
    require(world, agree, "the status command and its call disagree", said)
    answer = run("custody", "register", *world.folders, *where)
    said = [{Path(row["path"]) for row in answer[word]} for word in ("destroy", "keep")]
    agree = said == [paths_of(register.destroy), paths_of(register.keep)]
    require(world, agree, "the register command and its call disagree", said)
    for one in status.sets:
        (alone,) = mediaprep.transfer_status(one.folder, set_paths=world.set_paths).sets
        both = summary(alone), summary(one)
        require(world, both[0] == both[1], "a Set stands differently when named alone", both)
        if result := reconciled.get(one.folder):
            answer = run("custody", "reconcile", "--transfer", one.folder, *where)
            said = answer["accepted"], answer["outstanding"], answer["ok"]
            agree = said == (list(result.accepted), list(result.outstanding), result.ok)
            require(world, agree, "the reconcile command and its call disagree", said)


# 3. A user who follows the advice finishes


def named_by(status, code):
    return [finding.file for finding in status.findings if finding.code == code]


def finish(world):
    """Do as `status` says, truthfully. The post and the archivist are now reliable."""
    world.log.append("-- the user follows the advice")
    for _ in range(ROUNDS):
        status = mediaprep.transfer_status(world.folders, set_paths=world.set_paths)
        due = [one for one in status.sets if one.next.action not in NOTHING_TO_DO]
        unsent = {Path(file).name for file in named_by(status, "veo-unsent")}
        if world.moved and not world.told and named_by(status, "veo-not-found"):
            world.log.append("say where the Set is")
            world.told = True
        elif due:
            one = min(due, key=lambda one: one.next.action != "confirm")
            world.log.append(f"[{one.folder.name} is {one.stage}: {one.next.action}]")
            ADVICE[one.next.action](world, status, one)
        elif unsent := unsent & world.files.keys():
            world.log.append(f"[unsent: {sorted(unsent)}]")
            world.mend(unsent)
            world.build(unsent)
        else:
            stages = [(one.folder.name, *summary(one)) for one in status.sets]
            is_over = status.is_complete or all(one.discarded for one in status.sets)
            require(world, is_over, "stuck: incomplete, with nothing to do", stages)
            return
    require(world, False, "stuck: the advice goes round in a circle", status.verdict)


def withdraw(world, one, names):
    if names:
        world.mark(world.current[one.folder], "withdrawn", sorted(names))


def do_mend(world, status, one):
    edition = world.current[one.folder]
    if names := edition.veos.keys() & world.files.keys():
        world.mend(names)
        world.build(names, one.folder)
    else:
        withdraw(world, one, one.outstanding)


def do_copy(world, status, one):
    edition = world.current[one.folder]
    left = [n for n in range(1, len(edition.pieces) + 1) if n not in one.written]
    require(world, left, "stuck: told to copy what is written")
    world.deliver(edition, world.copy(edition, left))


def do_wait(world, status, one):
    """Ask for the reports. If there are no more to come, the Set was lost, and goes again."""
    edition = world.current[one.folder]
    world.alike &= "a reference of its own" not in one.next.text
    waiting = [d for d in world.deliveries if d.edition is edition and not d.answered]
    if not waiting:
        waiting = [world.deliver(edition, world.copy(edition, range(1, len(edition.pieces) + 1)))]
    for delivery in waiting:
        delivery.answered = True
        judge_reconciled(world, "reconcile", world.keep(world.report(delivery), edition))


def do_resend(world, status, one):
    paths = {Path(path) for path in status.to_resend(one)}
    names = {path.name for path in paths}
    require(world, names, "stuck: told to resend, but not what", one.outstanding)
    able = {n for n in names if n in world.files and world.files[n] not in world.not_records}
    built = world.current[one.folder].veos
    stale = {
        p for p in paths if not p.exists() and world.files.get(p.name, "") == built.get(p.name)
    }
    require(
        world, not (stale and world.told), "told to resend from where the Set no longer is", stale
    )
    withdraw(world, one, {n for n in one.outstanding if Path(one.paths[n]).name in names - able})
    if able:
        world.mend(able)
        world.build(able)


def do_confirm(world, status, one):
    doubted = named_by(status, "report-doubtful")
    require(world, doubted, "stuck: told to confirm, but not what", status.findings)
    path = Path(doubted[0])
    reports = world.reports_like(path)
    unconfirmed = [report for report in reports if not report.confirmed]
    for report in unconfirmed:
        if report.edition.discarded:
            world.mark(report.edition, "sent")
        report.confirmed = True
        world.keep(report, report.edition, confirmed=True)
    if not unconfirmed:  # only the user's own misfiling may need more than the confirmation
        is_astray = all(report.edition.folder != path.parent.parent for report in reports)
        is_astray &= any(report.misfiled for report in reports)
        require(world, is_astray, "stuck: still in doubt once confirmed", status.findings)
        world.log.append(f"set aside {reports[0].path.name} in {path.parent.parent.name}")
        mediaprep.set_aside_report(path)


ADVICE = {
    "mend": do_mend,
    "copy": do_copy,
    "wait": do_wait,
    "resend": do_resend,
    "confirm": do_confirm,
}


def judge_end(world):
    """A finished job is silent about no file that PROV lacks."""
    status = mediaprep.transfer_status(world.folders, set_paths=[world.set])
    named = {Path(finding.file).name for finding in status.findings if finding.file}
    named |= {Path(path).name for path in status.keep}
    fine = world.held | world.excused | world.not_records | unseen(world)
    forgotten = {n for n, x in world.files.items() if x not in fine} - named - world.withdrawn
    require(world, not (status.is_complete and forgotten), "complete, and silent on", forgotten)


# The histories. In each choice the plainest comes first, and shrinking leads to it.


def choices(**strategies):
    return st.fixed_dictionaries(strategies)


def mostly(usual, *others, times=3):
    return st.sampled_from([usual] * times + list(others))


def subsets(*likely):
    """Which of a few things to take, as bits."""
    return st.sampled_from([*likely, 1, 2, 3, 4, 5, 6])


def some(things, bits):
    return [thing for place, thing in enumerate(things) if bits >> place & 1]


def latest(things, back):
    return things[-1 - back % len(things)]


ALL = 31
rarely = mostly(False, True)
backs = st.sampled_from([0, 0, 1, 1, 2, 3])
exports = choices(
    name=st.sampled_from(NAMES[:2] + NAMES),
    version=st.sampled_from([1, 2, 1, 2, 0, BROKEN, BROKEN]),
    record=mostly(None, *RECORDS[:2], RECORDS[-1], times=8),
    disguised=rarely,
)
sendings = choices(
    way=mostly("copy", "not yet", "copy one piece", "marked", "unmarked", times=5),
    arriving=mostly(ALL, 0, 0, 1, 2, times=6),
    refused=subsets(*[0] * 10),
    for_good=rarely,
)
builds = choices(
    over=mostly(None, 0, 0, 1, times=4),
    only=subsets(*[0] * 6),
    small=st.booleans(),
    leave_out=st.booleans(),
    sending=sendings,
)
filings = st.sampled_from(
    [
        *["folder"] * 4,
        *["app"] * 3,
        *("edition", "confirmed", "status", "upload", "bare upload", "drawer"),
        *("wrong", "wrong", "wrong confirmed"),
    ]
)
hearings = choices(
    back=backs,
    part=subsets(*[ALL] * 6),
    cumulative=st.booleans(),
    as_list=mostly(False, True, times=5),
    way=filings,
)
DEEDS = {
    "export": exports,
    "correct": choices(export=exports, build=builds),
    "build": builds,
    "send": choices(back=backs, sending=sendings),
    "rename": choices(back=backs, new=st.sampled_from(NAMES)),
    "move": choices(told=st.booleans()),
    "mark": choices(back=backs, word=mostly("discarded", "sent", "withdrawn", times=2)),
    "file_again": choices(back=backs, way=filings),
}
deeds = st.sampled_from([None, *DEEDS, "export", "mark", *["correct"] * 3]).flatmap(
    lambda name: st.tuples(st.just(name), DEEDS[name]) if name else st.none()
)


class Histories(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        memory = "/dev/shm" if not WINDOWS and os.access("/dev/shm", os.W_OK) else None
        self.root = os.path.realpath(tempfile.mkdtemp(prefix="custody-", dir=memory))
        self.world = None
        self.audited = 0
        self.handling = sys.exception()

    @initialize(
        size=st.sampled_from([2, 3, 1]),
        first=st.none() | exports,
        build=builds,
        careless=st.booleans(),
        alike=st.booleans(),
    )
    def begin(self, size, first, build, careless, alike):
        self.world, self.careless = World(self.root, alike), careless
        for name, record in zip(NAMES[:size], RECORDS, strict=False):
            self.world.export(name, Export(record, 0))
        if first:
            self.export(**first)
        self.build(**build)

    @rule(first=deeds, second=deeds, hearing=hearings)
    def episode(self, first, second, hearing):
        """The only rule: of several, Hypothesis turns some off, and few histories get a report."""
        for name, arguments in filter(None, (first, second)):
            getattr(self, name)(**arguments)
        self.answers_are_safe_and_agree()
        self.hear(**hearing)

    def _send(self, edition, way, arriving, refused, for_good):
        world = self.world
        if way == "not yet":
            return
        if edition.discarded and way != "marked":
            with suppress(mediaprep.MediaprepError):
                world.copy(edition, [1])
                require(world, False, "a discarded build was copied")
            return
        if way.startswith("copy"):
            pieces = world.copy(
                edition, range(1, 1 + (len(edition.pieces) if way == "copy" else 1))
            )
        else:
            pieces = world.hand_over(edition)
        if way == "marked":
            world.mark(edition, "sent")
        refusals = some(sorted(edition.veos), refused)
        world.deliver(edition, some(pieces, arriving), refusals, for_good)

    def _file(self, report, way):
        world, meant = self.world, report.edition
        current = world.current[meant.folder]
        only = world.current[world.folders[0]] if len(world.folders) == 1 else None
        if way.startswith("wrong") and not self.careless:
            way = "folder"
        given = {"folder": current, "app": only}.get(way)
        if given and world.misled(report, given) and not self.careless:
            way = "edition"
        if way == "app":
            world.keep_anywhere(report)
        elif way == "status":
            world.log.append(f"status --report {report.path.name}")
            status = mediaprep.transfer_status(
                world.folders, [report.path], set_paths=world.set_paths
            )
            excused = world.misled(report, only) if only else ()
            judge_status(world, "status --report", status, excused)
        elif way.endswith("upload"):
            world.log.append(f"reconcile {report.path.name} with the Set and a manifest ({way})")
            manifest = world.papers(meant, with_checksums=way == "upload")
            result = mediaprep.reconcile_custody(report.path, world.set, manifest=manifest)
            judge_reconciled(world, "reconcile of a Set", result)
            sure = way != "upload" and result.accepted and not result.in_doubt
            require(world, not sure, "reconcile of a Set is sure without checksums")
        elif way != "drawer":
            edition = current if way == "folder" else meant
            if way.startswith("wrong"):
                others = [other for other in world.current.values() if other is not meant]
                edition = latest(others or [meant], 0)
            if edition.discarded and not world.has_arrived(edition):
                return
            if edition.discarded:  # as the refusal advises
                world.mark(edition, "sent")
            result = world.keep(report, edition, confirmed=way.endswith("confirmed"))
            judge_reconciled(world, "reconcile", result)

    def export(self, name, version, record, disguised):
        own = self.world.files.get(name, Export(RECORDS[NAMES.index(name)], 0)).record
        self.world.export(name, Export(record or own, version), disguised)

    def rename(self, back, new):
        if (old := latest(sorted(self.world.files), back)) != new:
            self.world.rename(old, new)

    def move(self, told):
        self.world.move(told)

    def build(self, over, only, small, leave_out, sending):
        world = self.world
        folder = latest(world.folders, over) if over is not None and world.folders else None
        names = some(sorted(world.files), only)
        edition = world.build(names, folder, SMALL_PIECES if small else ONE_PIECE, leave_out)
        self._send(edition, **sending)

    def correct(self, export, build):
        self.export(**export)
        self.build(**build)

    def send(self, back, sending):
        self._send(latest(list(self.world.current.values()), back), **sending)

    def hear(self, back, part, cumulative, as_list, way):
        world = self.world
        if not world.deliveries:
            self._send(world.current[world.folders[0]], "marked", ALL, 0, False)
        delivery = latest(world.deliveries, back)
        names = some(sorted(delivery.good), part) or None
        self._file(world.report(delivery, names, cumulative, as_list), way)

    def file_again(self, back, way):
        """A report comes twice, or out of the drawer."""
        if self.world.reports:
            self._file(latest(self.world.reports, back), way)

    def mark(self, back, word):
        world = self.world
        edition = latest(world.editions, back)
        is_true = word == "withdrawn" or world.has_arrived(edition) == (word == "sent")
        if is_true or self.careless:
            try:
                world.mark(edition, word, [min(edition.veos)] if word == "withdrawn" else [])
            except mediaprep.MediaprepError as error:
                world.log[-1] += f"(refused: {error})"

    @invariant()
    def answers_are_safe_and_agree(self):
        if self.world.any_kept and self.audited != len(self.world.log):
            audit(self.world)
            self.audited = len(self.world.log)

    def teardown(self):
        try:
            if self.world and sys.exception() is self.handling:  # the history ran to its end
                self.conclude()
        finally:
            shutil.rmtree(self.root, ignore_errors=True)

    def conclude(self):
        world = self.world
        event("reports", min(len(world.reports), 3))
        event("editions", min(len(world.editions), 3))
        event("a false word", bool(world.excused))
        audit_commands(world)
        finish(world)
        audit(world)
        judge_end(world)


def hurry(monkeypatch):
    """Waiting for the disk, and compiling each build's page anew, would take most of the time."""
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    compile_anew, compiled = jinja2.Environment.compile, {}

    def compile_once(environment, *source):
        if source not in compiled:
            compiled[source] = compile_anew(environment, *source)
        return compiled[source]

    monkeypatch.setattr(jinja2.Environment, "compile", compile_once)


@pytest.mark.thorough
def test_histories(monkeypatch):
    hurry(monkeypatch)
    chosen = os.environ.get("MEDIAPREP_SEED")
    run_state_machine_as_test(
        seed(int(chosen))(lambda: Histories()) if chosen else Histories,
        settings=settings(
            max_examples=HISTORIES,
            stateful_step_count=STEPS,
            derandomize=not chosen,
            database=None,
            deadline=None,
            phases=[
                Phase.generate,
                *([Phase.shrink] if os.environ.get("MEDIAPREP_SHRINK") else []),
            ],
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        ),
    )
