"""What must hold of mediaprep's answers, at any moment of any history.

1. Nothing is cleared whose bytes PROV does not hold.
2. A file has one answer from every command and call, whichever of the job's builds are named.
3. "Has gone" means that it went.

A fault is noted in `world.faults`, and the history goes on, so that one kind hides no other.
"""

from pathlib import Path

from custody_excuses import is_excused
from custody_exports import export_at, export_with, exports_in
from support import WINDOWS, run

import mediaprep


def require(world, holds, kind, detail=""):
    """Note a fault of this kind unless `holds`, with the story that led to it."""
    if not holds and kind not in world.faults:
        world.faults[kind] = [*world.story, world.brief(f"FAULT: {kind}: {detail}")]


def status_of(world, folders=None):
    """Return the status of these builds, or of all, once it has been judged."""
    status = mediaprep.transfer_status(folders or world.folders, set_paths=world.set_paths)
    judge_status(world, status)
    return status


def register_of(world, folders=None):
    """Return the register of these builds, or of all, once it has been judged."""
    register = mediaprep.make_register(folders or world.folders, set_paths=world.set_paths)
    judge_register(world, register)
    return register


def paths_of(rows):
    return {Path(row.path) for row in rows}


# 1. Nothing is cleared whose bytes PROV does not hold


def may_be_cleared(world, export, shown=()):
    return export in world.archive.held or is_excused(world, export, shown)


def _unseen(world):
    """Return the exports that can deceive an answer which goes by sizes and times.

    Only on Windows, which has no time of last change that a program can't put back.
    """
    return world.disguised if WINDOWS else set()


def judge_cleared(world, who, paths, shown=()):
    """Require that PROV holds what is now in each of these files."""
    for path in sorted(paths):
        export = export_at(path)
        if export is None:
            continue
        kind = f"{who} clears bytes that PROV does not hold"
        require(world, may_be_cleared(world, export, shown), kind, f"{path} is {export}")


def judge_register(world, register):
    destroy = paths_of(register.destroy)
    judge_cleared(world, "the register", destroy)
    twice = destroy & paths_of(register.keep)
    require(world, not twice, "the register both clears and keeps a file", twice)
    for row in register.destroy:
        is_true = export_at(row.path) and export_with(row.sha256) == export_at(row.path)
        require(world, is_true, "the register's checksum is not the file's", row.path)


def _doubts_a_report(result):
    """Say whether a report might be for another job. Nothing then counts as cleared."""
    return any(finding.code == "report-doubtful" for finding in result.findings)


def accepted_files(world, one):
    """Return the files that a Set's status calls accepted, less any that could deceive it."""
    gone = {name for name in one.accepted if one.states[name] == "destroyed"} | {*one.not_found}
    paths = {Path(one.paths[name]) for name in one.accepted if name not in gone}
    return {path for path in paths if export_at(path) not in {None, *_unseen(world)}}


def judge_status(world, status, shown=()):
    for one in status.sets:
        if not _doubts_a_report(status):
            judge_cleared(world, "status", accepted_files(world, one), shown=shown)
        _judge_has_gone(world, one)
        _judge_states(world, status, one)


def judge_reconciled(world, folder, result, shown=()):
    """Judge the bytes that were built under each accepted name, and the file that has it now."""
    if _doubts_a_report(result):
        return
    editions = world.editions_in(folder)
    to_keep = set(map(Path, result.keep))
    for name in result.accepted:
        built = [edition.veos[name] for edition in editions if name in edition.veos]
        is_held = not built or any(may_be_cleared(world, export, shown) for export in built)
        require(world, is_held, "reconcile clears bytes that PROV does not hold", name)

        path = world.sets[world.current[folder].home] / name
        is_seen = world.says_where or not world.has_moved
        is_gone = name in result.not_found or not world.destroyed.isdisjoint(built)
        if is_seen and not is_gone and path not in to_keep:
            judge_cleared(world, "reconcile", [path], shown=shown)


# 2. A file has one answer


def _judge_states(world, status, one):
    """Require that a Set's lists, its `states` and its stage tell the same story."""
    for name in one.doubted:
        is_told = one.states[name] == "in-doubt" and name in one.outstanding
        is_told = is_told and one.stage == "in-doubt" and status.in_doubt
        detail = f"{name} of {one.folder} is {one.states[name]}, in a Set that is {one.stage}"
        require(world, is_told, "a doubted VEO is not in doubt everywhere", detail)
    both = set(one.accepted) & set(one.outstanding)
    require(world, not both, "status calls a VEO both accepted and outstanding", both)


def standing(one):
    """Return what must be the same of a Set, however it is asked about."""
    return {
        "stage": str(one.stage),
        "action": str(one.next.action),
        "accepted": sorted(one.accepted),
        "outstanding": sorted(one.outstanding),
        "doubted": sorted(one.doubted),
    }


def audit(world, rng):
    """Ask in every way, and require the same answers.

    `rng` chooses the builds to name on their own, and the command to compare with its call.
    """
    status = status_of(world)
    register = register_of(world)
    _compare_status_with_register(world, status, register)
    _compare_app(world, rng.choice(world.folders), status, register)

    one = rng.choice(status.sets)
    alone = status_of(world, [one.folder]) if len(world.folders) > 1 else status
    _compare_statuses(world, alone, status)
    if world.filings and not one.discarded:
        _compare_reconcile(world, alone)

    if len(world.folders) > 1:
        named = rng.sample(world.folders, rng.randrange(1, len(world.folders)))
        _compare_registers(world, named, register)
        if len(named) > 1:
            _compare_statuses(world, status_of(world, named), status)

    rng.choice([_compare_status_command, _compare_register_command])(world, status, register)


def _unexplained(world, status, paths):
    """Return those of these files on which the register had no reason to differ.

    It has one where `status` asks whether their edition was sent. Scripts and the app may call
    such a file accepted meanwhile.
    """
    explained = {None, *_unseen(world)}
    for asked in status.not_sent:
        explained.update(world.editions_in(asked.folder)[asked.edition - 1].veos.values())
    return {path for path in paths if export_at(path) not in explained}


def _compare_status_with_register(world, status, register):
    destroy = paths_of(register.destroy)
    if _doubts_a_report(status):
        require(world, not destroy, "the register clears while a report is in doubt", destroy)
        return
    if _unseen(world):
        return
    kept = destroy & set(map(Path, status.keep))
    require(world, not kept, "the register clears what status keeps", kept)
    for one in status.sets:
        kept = _unexplained(world, status, accepted_files(world, one) - destroy)
        require(world, not kept, "the register keeps what status accepts", kept)
    if any(one.doubted for one in status.sets):
        require(world, register.in_doubt, "status is in doubt, and the register is not")


def _compare_app(world, folder, status, register):
    followed = mediaprep.follow_transfer(folder, near=world.set_paths or ())
    to_keep, accepted = map(paths_of, followed.fates())
    accepted = {path for path in accepted if export_at(path) not in _unseen(world)}
    judge_cleared(world, "the app", accepted)

    kept = _unexplained(world, status, accepted & paths_of(register.keep))
    require(world, not kept, "the register keeps what the app accepts", f"{folder}: {kept}")
    kept = _unexplained(world, status, to_keep & paths_of(register.destroy))
    require(world, not kept, "the register clears what the app keeps", f"{folder}: {kept}")
    if not world.has_moved:  # the app may find a Set that has moved, or fail to
        _compare_statuses(world, followed.status, status)


def _compare_statuses(world, of_some, of_all):
    expected = {one.folder: standing(one) for one in of_all.sets}
    named = [one.folder.name for one in of_some.sets]
    for one in of_some.sets:
        detail = f"naming {named}, {one.folder} is {standing(one)}, not {expected[one.folder]}"
        kind = "a Set's status depends on the builds named"
        require(world, standing(one) == expected[one.folder], kind, detail)


def _compare_registers(world, named, of_all):
    of_some = register_of(world, named)
    differing = paths_of(of_some.destroy) - paths_of(of_all.destroy)
    differing |= paths_of(of_some.keep) & paths_of(of_all.destroy)
    detail = f"naming {[folder.name for folder in named]}: {differing}"
    require(world, not differing, "the register's answer depends on the builds named", detail)


def _set_options(world):
    return [word for path in world.set_paths or () for word in ("--set", path)]


def _compare_reconcile(world, status):
    """Compare `reconcile` with the status of the one build that it is given."""
    (one,) = status.sets
    result = mediaprep.reconcile_custody((), one.folder, set_paths=world.set_paths)
    judge_reconciled(world, one.folder, result)
    if _unseen(world):
        return

    ours = sorted(one.accepted), sorted(one.outstanding), sorted(one.doubted)
    owed = {*result.outstanding, *result.left_out}
    theirs = sorted(result.accepted), sorted(owed), sorted(result.doubted)
    require(world, ours == theirs, "status and reconcile disagree", (one.folder, ours, theirs))
    is_too_sure = result.verdict.startswith("Complete") and not status.is_complete
    detail = f"{one.folder}: {status.verdict}"
    require(world, not is_too_sure, "reconcile says Complete, and status does not", detail)


def _compare_status_command(world, status, register):
    answer = run("status", *world.folders, *_set_options(world))
    for row, one in zip(answer["sets"], status.sets, strict=True):
        said = {key: row[key] for key in ("stage", "action")}
        said |= {key: sorted(row[key]) for key in ("accepted", "outstanding", "doubted")}
        agree = said == standing(one) and answer["complete"] == status.is_complete
        require(world, agree, "the status command and its call disagree", said)


def _compare_register_command(world, status, register):
    answer = run("custody", "register", *world.folders, *_set_options(world))
    said = [{Path(row["path"]) for row in answer[action]} for action in ("destroy", "keep")]
    agree = said == [paths_of(register.destroy), paths_of(register.keep)]
    require(world, agree, "the register command and its call disagree", said)


# 3. "Has gone" means that it went


def _judge_has_gone(world, one):
    if not one.has_gone:
        return
    went = any(twin.is_said_to_be_gone for twin in world.twins(world.stands_for(one.folder)))
    require(world, went, "has_gone, though no upload was closed and nobody said so", one.folder)


# The end


def judge_finished(world, status):
    """Require that a job which is complete is silent about no file that PROV lacks.

    That is any file in a folder that was built whole. Of files named one by one, it is only those.
    """
    named = {Path(finding.file).name for finding in status.findings if finding.file}
    named |= {Path(path).name for path in status.keep}
    known = set()
    for edition in world.current.values():
        home = world.sets[edition.home]
        if not edition.is_discarded:
            names = exports_in(home) if edition.is_of_whole_folder else edition.veos
            known |= {home / name for name in names}
    forgotten = [
        path
        for path, export in world.files().items()
        if path in known and path.name not in named
        if not may_be_cleared(world, export) and export not in _unseen(world)
    ]
    require(world, not forgotten, "complete, and silent on a file that PROV lacks", forgotten)
