"""Keep a custody report with a transfer, without saying more of it than a person did."""

import os
from pathlib import Path

from mediaprep.base.findings import raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.standing import gather
from mediaprep.standing.acceptance import Acceptance
from mediaprep.store import folders as builds
from mediaprep.store import kept_reports as kept
from mediaprep.veo.find import Paths


def keep_report(
    report: StrPath, folders: Paths, *, any_report: bool = False, edition: int | None = None
) -> Path:
    """Keep a report in one of these build folders, and return that folder.

    Naming one folder gives the report to that build. With several, it lies with the one that it
    counts for; if that can't be told, it lies with the earliest, and leaves them in doubt.
    A report that can't be read, or is for another job, is kept nowhere.
    """
    path, facts = os.fspath(report), gather.gather(builds.named(folders))
    editions = [gather.edition_of(folder, edition) for folder in facts.named]
    alone = editions[0] if len(editions) == 1 else None
    facts.reports, facts.findings = [], []
    gather.add_reports(facts, [path], alone, any_report)
    raise_if_failed(facts.findings)
    acceptance = Acceptance(facts)
    raise_if_failed(
        [f for fs in acceptance.findings.values() for f in fs if f.code == "report-foreign"]
    )
    [received] = facts.reports
    bears = [e for e in editions if received in acceptance.reports[e.folder]]
    counts = [e for e in bears if e in acceptance.reports[e.folder][received]]
    home = next(iter(counts or bears or editions))
    rivals = [rival.id for rival in acceptance.choices.get(received, ())]
    kept.keep(path, home, any_report, None if alone else rivals)
    return home.folder
