"""Keep a custody report with the Set that it is for, or take one out of the count."""

import os
from pathlib import Path

from mediaprep import record
from mediaprep.base import names
from mediaprep.base.files import StrPath
from mediaprep.base.findings import failure, os_errors
from mediaprep.custody import kept, reports
from mediaprep.custody.acceptance import Account, ranked
from mediaprep.veo.find import Paths, each

_ASIDE = "set-aside"


def keep_report(report: StrPath, folders: Paths, *, any_report: bool = False) -> Path:
    """Keep a report in whichever build folder it fits best. Give the earliest first.

    Returns that folder. A report that can't be read, or is for another job, is kept nowhere.
    """
    path = os.fspath(report)
    read = reports.read(path)
    builds = [record.load_build(folder) for folder in each(folders)]
    if not builds:
        raise failure("usage", "name at least one build folder")
    accounts = list(map(Account, builds)) if len(builds) > 1 else []
    for account in accounts:
        account.read_kept(any_report)
    build = next((a.build for a in ranked(read, path, accounts, any_report)), builds[-1])
    if not any_report:
        reports.doubts(read, path, build.transfer, build.created)  # fails for another job's
    kept.keep(build, path, any_report)
    return build.folder


def set_aside_report(report: StrPath) -> Path:
    """Move a kept report to a subfolder, where it no longer counts. Returns its new path."""
    path = Path(report)
    with os_errors("write-failed", path):
        if path.parent.name != names.CUSTODY or not record.is_build(path.parent.parent):
            raise failure("usage", "it is not a report that is kept with a build", path)
        aside = path.parent / _ASIDE / path.name
        aside.parent.mkdir(exist_ok=True)
        while os.path.lexists(aside):
            aside = aside.with_stem(f"{aside.stem}-again")
        return path.rename(aside)
