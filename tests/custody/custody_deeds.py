"""What may happen in a random history, before the user turns to the advice.

A deed is a function of the world and of a `random.Random`, from which it takes all its choices.
One that can't be done, such as filing a report before there is any, does nothing.
"""

import shutil

import custody_judge as judge
from custody_archive import Intake, Outcome
from custody_exports import Export, export_at, exports_in
from custody_world import ONE_PIECE, SMALL_PIECES, Filing

import mediaprep

NAMES = ("a.veo", "b.veo", "c.veo", "d.veo")
REFUSALS = (Outcome.ABANDONED, Outcome.ABANDONED, Outcome.STALLED, Outcome.NOT_A_RECORD)


def chance(rng, probability):
    return rng.random() < probability


def pick(rng, weights):
    """Return one of a dictionary's keys, each as often as its value says."""
    return rng.choices(list(weights), list(weights.values()))[0]


def recent(rng, things):
    """Return one of these, most often the last."""
    things = list(things)
    return things[-1] if chance(rng, 0.5) else rng.choice(things)


def some(rng, things):
    """Return at least one of these, in their order."""
    things = list(things)
    chosen = rng.sample(things, rng.randint(1, len(things)))
    return [thing for thing in things if thing in chosen]


# The agency's files


def fill_set(world, rng, home=0, fewest=1):
    """Export new records, named from the start, as an exporter that numbers from 1 does."""
    for name in NAMES[: rng.randint(fewest, 3)]:
        export = world.new_export(world.new_record(), is_broken=chance(rng, 0.1))
        world.export(world.sets[home] / name, export)


def export(world, rng):
    """Export one file: a record again, an earlier export of it, a new record, or a namesake's."""
    files = world.files()
    if not files or chance(rng, 0.15):
        path = rng.choice(world.sets) / rng.choice(NAMES)
        is_namesake = files and chance(rng, 0.3)
        record = rng.choice(list(files.values())).record if is_namesake else world.new_record()
    else:
        path = rng.choice(list(files))
        record = files[path].record

    made = world.new_export(record, is_broken=chance(rng, 0.15))
    if made.version and chance(rng, 0.15):
        made = Export(record, rng.randrange(made.version))
    world.export(path, made, keeping_time=chance(rng, 0.2))
    return path


def rename(world, rng):
    if files := world.files():
        path = rng.choice(list(files))
        world.rename(path, rng.choice([name for name in NAMES if name != path.name]))


def move_set(world, rng):
    world.move_set(rng.randrange(len(world.sets)), says_where=chance(rng, 0.5))


def destroy(world, rng):
    """Destroy what one build's register clears, and say so."""
    edition = recent(rng, world.current.values())
    cleared = judge.paths_of(judge.register_of(world, [edition.folder]).destroy)
    cleared &= world.files().keys()
    if cleared:
        world.destroy(sorted(cleared))
        _try_to_mark(world, edition, "destroyed")


# Building


def build(world, rng, home=None, names=None):
    """Build a Set or some of it, in a new folder or over an old build. Then perhaps send it."""
    if home is None:
        home = rng.randrange(len(world.sets))
    files = exports_in(world.sets[home])
    if not files:
        return
    if names is None:
        names = some(rng, files) if chance(rng, 0.3) else []
    folders = [folder for folder, edition in world.current.items() if edition.home == home]
    has_sound_veo = any(not files[name].is_broken for name in names or files)
    edition = world.build(
        home,
        names,
        over=recent(rng, folders) if folders and chance(rng, 0.35) else None,
        media=SMALL_PIECES if chance(rng, 0.25) else ONE_PIECE,
        leave_out=has_sound_veo and chance(rng, 0.5),
    )
    if chance(rng, 0.85):
        _send(world, rng, edition)


def begin(world, rng):
    fill_set(world, rng, fewest=rng.choice([1, 2]))
    build(world, rng)


def correct(world, rng):
    """Export a VEO again, and build it alone or with the rest."""
    path = export(world, rng)
    names = [path.name] if chance(rng, 0.5) else []
    build(world, rng, world.sets.index(path.parent), names)


def resubmit(world, rng):
    """Export again and build what PROV has not taken, without asking whether it still might."""
    home = rng.randrange(len(world.sets))
    files = exports_in(world.sets[home])
    names = [name for name in files if files[name] not in world.archive.held]
    for name in names:
        world.export_again(world.sets[home] / name)
    if names:
        build(world, rng, home, names)


def reuse_names(world, rng):
    """Export other records under the same names, in the same folder or a second, and build them."""
    if len(world.sets) == 1 and chance(rng, 0.6):
        world.add_set()
    home = len(world.sets) - 1
    fill_set(world, rng, home)
    build(world, rng, home, names=[])


def discard_and_rebuild(world, rng):
    """Discard a build that never reached PROV, and make it again in the same folder."""
    unsent = [each for each in world.current.values() if not world.deliveries_from([each])]
    if not unsent:
        return
    edition = recent(rng, unsent)
    _try_to_mark(world, edition, "discarded")
    names = [name for name in edition.veos if (world.sets[edition.home] / name).exists()]
    if names:
        rebuilt = world.build(edition.home, names, over=edition.folder)
        if chance(rng, 0.5):
            _send(world, rng, rebuilt)


def copy_folder(world, rng):
    world.copy_folder(recent(rng, world.folders))


def copy_job(world, rng):
    world.copy_job(with_sets=chance(rng, 0.5))


# Sending

WAYS_TO_SEND = {"write": 10, "write one piece": 1, "upload": 3, "marked": 2, "unmarked": 2}


def send(world, rng):
    _send(world, rng, recent(rng, world.current.values()))


def _send(world, rng, edition):
    """Send an edition in any way. The post may lose pieces, and PROV may refuse VEOs."""
    way = pick(rng, WAYS_TO_SEND)
    if edition.is_discarded and way != "marked":
        _require_refusal_to_write(world, edition)
        return

    if way == "upload" and world.can_upload(edition):
        edition, pieces = _upload(world, rng, edition)
    elif way in ("marked", "unmarked"):
        pieces = world.hand_over(edition)
        if way == "marked":
            world.mark(edition, "sent")
    else:
        last = 1 if way == "write one piece" else len(edition.pieces)
        pieces = world.write(edition, range(1, last + 1))

    arriving = [piece for piece in pieces if chance(rng, 0.88)]
    refusals = {name: rng.choice(REFUSALS) for name in edition.veos if chance(rng, 0.2)}
    world.deliver(edition, arriving, refusals)


def _upload(world, rng, edition):
    path = world.sets[edition.home] / rng.choice(list(edition.veos))
    if chance(rng, 0.35) and not export_at(path).is_broken:
        world.export_again(path)
    return world.upload(edition, trigger_is_refused=chance(rng, 0.25))


def _require_refusal_to_write(world, edition):
    try:
        world.write(edition, [1])
    except mediaprep.MediaprepError:
        world.tell("  refused, as it is discarded")
    else:
        judge.require(world, False, "a discarded build was written", edition)


# The user's words


def _try_to_mark(world, edition, word, names=()):
    """Mark it. mediaprep may refuse a word that it has reason to think false."""
    try:
        world.mark(edition, word, names)
    except mediaprep.MediaprepError as error:
        world.tell(f"  refused: {error}")


def say_something_true(world, rng):
    edition = recent(rng, world.editions)
    name = rng.choice(list(edition.veos))
    word = pick(rng, {"sent or discarded": 2, "held or returned": 3, "withdrawn": 1})
    if word == "withdrawn":
        _try_to_mark(world, edition, "withdrawn", [name])
    elif not world.has_left(edition):
        _try_to_mark(world, edition, "discarded")
    elif word == "sent or discarded":
        _try_to_mark(world, edition, "sent")
    else:
        answers = {n: world.archive.holds(edition.veos[n]) for n in some(rng, edition.veos)}
        is_held = rng.choice(list(answers.values()))
        names = [name for name in answers if answers[name] == is_held]
        is_all = len(names) == len(edition.veos)
        _try_to_mark(world, edition, "held" if is_held else "returned", [] if is_all else names)


def say_anything(world, rng):
    """Say a word without finding out whether it is true."""
    edition = recent(rng, world.editions)
    word = rng.choice(["sent", "discarded", "held", "returned"])
    names = some(rng, edition.veos) if word in ("held", "returned") else []
    world.tell("carelessly:")
    _try_to_mark(world, edition, word, names)


# PROV's reports

WAYS_TO_FILE = {
    "its folder": 12,
    "the app": 4,
    "its edition": 2,
    "another folder": 2,
    "a drawer": 2,
    "status --report": 1,
    "reconcile without --keep": 1,
    "reconcile of the Set": 1,
}


def hear(world, rng):
    """PROV examines some or all of a delivery, and reports on it or on the whole job."""
    archive = world.archive
    if not archive.deliveries:
        send(world, rng)
    if not archive.deliveries:
        return
    delivery = recent(rng, archive.deliveries)
    for earlier in archive.deliveries[: archive.deliveries.index(delivery)]:
        if chance(rng, 0.6):  # it deals with that first, and has yet to report on it
            archive.examine(earlier, earlier.veos)

    names = some(rng, delivery.veos) if chance(rng, 0.3) else list(delivery.veos)
    archive.examine(delivery, names)
    report = archive.report(
        delivery,
        as_list=chance(rng, 0.6 if archive.intake is Intake.BY_NAME else 0.15),
        on_whole_job=chance(rng, 0.3),
        only=names if chance(rng, 0.5) else None,
    )
    _file(world, rng, report)


def begin_with_partial_report(world, rng):
    """Send a Set, and keep a report on one VEO of it. The rest look refused, but only wait."""
    fill_set(world, rng, fewest=2)
    edition = world.build(home=0)
    delivery = world.deliver(edition, world.write(edition, [1]))
    world.archive.examine(delivery, [rng.choice(list(delivery.veos))])
    report = world.archive.report(delivery)
    world.keep(report, edition.folder, any_report=bool(report.statuses))


def file_again(world, rng):
    """A report comes twice, or out of the drawer."""
    if world.archive.reports:
        _file(world, rng, recent(rng, world.archive.reports))


def _file(world, rng, report):
    way = pick(rng, WAYS_TO_FILE)
    edition = report.delivery.edition
    folder = rng.choice(world.folders) if way == "another folder" else edition.folder
    any_report = chance(rng, 0.85 if report.statuses else 0.15)  # true, as there is only one job

    if way == "a drawer":
        return
    if way == "the app":
        world.keep_anywhere(report, any_report)
    elif way == "status --report":
        _show_to_status(world, report, any_report)
    elif way == "reconcile of the Set":
        _show_with_the_set(world, rng, report)
    elif world.stands_for(folder).is_discarded:
        world.tell(f"{report.path} is not filed, as {folder} is discarded")
    elif way == "reconcile without --keep":
        _show_to_reconcile(world, report, folder, any_report)
    else:
        may_be_named = _means_its_bytes(world, report) and not edition.is_discarded
        named = edition if way == "its edition" and may_be_named else None
        result = world.keep(report, folder, any_report=any_report, edition=named)
        judge.judge_reconciled(world, folder, result)


def _means_its_bytes(world, report):
    """Say whether PROV holds the very bytes of each VEO that a report acknowledges in its Set."""
    veos = report.delivery.edition.veos
    return {x for name, x in veos.items() if report.acknowledges(name, x)} <= world.archive.held


def _show_to_status(world, report, any_report):
    world.tell(f"status --report {report.path}" + (" --any-report" if any_report else ""))
    status = mediaprep.transfer_status(
        world.folders, [report.path], any_report=any_report, set_paths=world.set_paths
    )
    shown = [Filing(report, report.delivery.edition.folder, is_given=False)]
    judge.judge_status(world, status, shown)


def _show_to_reconcile(world, report, folder, any_report):
    options = " --any-report" if any_report else ""
    world.tell(f"reconcile {report.path} --transfer {folder}{options}")
    result = mediaprep.reconcile_custody(
        report.path, folder, any_report=any_report, set_paths=world.set_paths
    )
    judge.judge_reconciled(world, folder, result, [Filing(report, folder, is_given=True)])


def _show_with_the_set(world, rng, report):
    """Reconcile the Set's folder with a manifest that lies far from its build.

    Nothing there tells of the job's other copies, so only a report that means these very bytes
    is fair to try.
    """
    edition = report.delivery.edition
    source = world.sets[edition.home]
    is_fair = _means_its_bytes(world, report) and world.current[edition.folder] is edition
    if not (is_fair and exports_in(source)):
        return
    has_checksums = chance(rng, 0.7)
    papers = ["manifest.xml", "SHA256SUMS"] if has_checksums else ["manifest.xml"]
    mail = world.new_folder("mail")
    for name in papers:
        shutil.copy(edition.folder / name, mail)

    world.tell(f"reconcile {report.path} --transfer {source}, with a copy of {edition}'s {papers}")
    result = mediaprep.reconcile_custody(report.path, source, manifest=mail / "manifest.xml")
    if result.accepted and not result.in_doubt:
        judge.judge_cleared(world, "reconcile of a Set", [source / n for n in result.accepted])
        judge.require(world, has_checksums, "reconcile of a Set is sure without checksums")


# How often each deed comes between two reports.
DEEDS = {
    correct: 8,
    resubmit: 5,
    reuse_names: 4,
    export: 3,
    build: 2,
    send: 3,
    discard_and_rebuild: 2,
    say_something_true: 5,
    say_anything: 1,
    file_again: 2,
    copy_folder: 2,
    copy_job: 1,
    rename: 1,
    move_set: 1,
    destroy: 1,
}
