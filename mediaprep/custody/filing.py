"""Keep a custody report with a transfer, without saying more of it than a person did."""

import os
from pathlib import Path

from mediaprep.base import dates, fs
from mediaprep.base.findings import raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.standing import gather
from mediaprep.standing.acceptance import Acceptance, what_prov_accepted
from mediaprep.standing.acknowledgements import doubts_about_the_job
from mediaprep.standing.facts import Edition, Facts, Received
from mediaprep.store import folders as build_folders
from mediaprep.store import kept_reports
from mediaprep.store.events import Known
from mediaprep.veo.find import Paths


def keep_report(
    report: StrPath, folders: Paths, *, any_report: bool = False, edition: int | None = None
) -> Path:
    """Keep a `report` in one of these build `folders`, and return that folder.

    Naming one folder says that the report is for that Set. With several, nothing is said: it lies
    with the earliest that it answers, and any VEO of which they hold different copies is in doubt.
    `any_report` is a person's word that it is for this job. `edition`, with one folder, is their
    word that PROV holds the very copies in the edition of that number.

    Raises `MediaprepError`, and keeps nothing, if the report can't be read or is for another job.
    """
    facts = gather.gather(build_folders.named(folders))
    editions = [gather.edition_of(folder, edition) for folder in facts.named]
    if len(editions) == 1:
        give(os.fspath(report), editions[0], facts, any_report, is_held=edition is not None)
        return editions[0].folder

    return keep_with_any(os.fspath(report), facts, any_report).parent.parent


def keep_with_any(path: str, facts: Facts, is_confirmed: bool) -> Path:
    """Keep a report without giving it to any Set, and return the path of the kept copy."""
    editions = [gather.edition_of(folder, None) for folder in facts.named]
    received = gather.named_report(path, None, is_confirmed)
    acceptance = _as_if_kept(received, facts)
    raise_if_failed([f for f in acceptance.reports[-1].findings if f.code == "report-foreign"])
    answered = [one for one in editions if received in acceptance.answers.get(one, ())]
    possible = [one for one in editions if one in acceptance.reports[-1].editions]
    home = next(iter(answered or possible or editions))
    return _keep(received, home, facts, _rivals(received, acceptance))


def give(path: str, edition: Edition, facts: Facts, is_confirmed: bool, is_held: bool) -> Path:
    """Keep a report as one for an edition's Set, and return the path of the kept copy.

    Naming the kept copy itself only adds to what was said of it. It stays with the edition that it
    lies with, even if the folder has been rebuilt since.
    """
    if not is_held:
        edition = edition_it_lies_with(path, edition, facts) or edition
    received = gather.named_report(path, edition, is_confirmed, is_held)
    if not is_confirmed:
        doubts = doubts_about_the_job(received, edition)
        raise_if_failed(doubts)

    rivals = []
    if len(facts.editions) > 1:
        rivals = _rivals(received, _as_if_kept(received, facts))
    return _keep(received, edition, facts, rivals)


def edition_it_lies_with(path: str, named: Edition, facts: Facts) -> Edition | None:
    """Return the edition that a report is kept with, if `path` is a kept copy in that folder."""
    for received in facts.reports:
        home = received.home
        if (
            received.keeping
            and home
            and home.folder == named.folder
            and fs.same(received.path, path)
        ):
            return home
    return None


def _as_if_kept(received: Received, facts: Facts) -> Acceptance:
    return what_prov_accepted(Facts(facts.folders, [*facts.reports, received]))


def _rivals(received: Received, acceptance: Acceptance) -> list[str]:
    """Return the digests of the editions whose copies leave a report in doubt.

    They are recorded with it, so that moving one of their folders away does not end the doubt.
    """
    digests: dict[str, None] = {}
    for copy, doubt in acceptance.doubts.items():
        if received in acceptance.acknowledged_by(copy):
            for rival in doubt.copies:
                if rival.edition.sendings or not received.is_given:
                    digests[rival.edition.id] = None
    return list(digests)


def _keep(received: Received, home: Edition, facts: Facts, rivals: list[str]) -> Path:
    assert home.job
    beside = build_folders.known_now(home.folder, home.job)
    editions = dict.fromkeys([*beside.editions, *(edition.key for edition in facts.editions)])
    keeping = kept_reports.Keeping(
        file="",
        original=Path(received.path).name,
        time=dates.exactly_now(),
        sha256=received.digest,
        build=home.id,
        any_report=received.is_confirmed,
        given=received.is_given,
        held=received.is_held,
        among=tuple(rivals),
        known=Known(tuple(editions), beside.reports),
    )
    return kept_reports.keep(Path(received.path), home.folder, keeping)
