"""The archivist's `custody` commands."""

from typing import Any

import click

import mediaprep
from mediaprep.base import names
from mediaprep.base.wording import count
from mediaprep.cli.inputs import PATH, checksums_option, extension_option
from mediaprep.cli.output import Outcome
from mediaprep.cli.running import Run, command

ISSUE = 'custody issue received --manifest manifest.xml --reference "TR 2026/0001" -o custody.xml'


@command(ISSUE)
@click.argument("paths", type=PATH, metavar="DIR")
@click.option("--manifest", required=True, type=PATH, metavar="FILE", help="As it was emailed.")
@click.option("--reference", required=True, metavar="TEXT", help="PROV's transfer reference.")
@click.option(
    "--output", "-o", required=True, type=PATH, metavar="FILE", help="The report to write."
)
@checksums_option
@click.option("--check", is_flag=True, help="Leave out any VEO that `check` fails, too.")
@click.option("--date", metavar="DATE", help="The day of acceptance [today].")
@click.option("--ledger", type=PATH, metavar="FILE", help="Note the issue in `verify`'s ledger.")
@extension_option
def issue(run: Run, extension: list[str], **given: Any) -> Outcome:
    """Write a custody report for the VEOs in a folder.

    A VEO is acknowledged only if it matches the manifest and its own signatures.
    """
    result = mediaprep.issue_custody(
        **given, strict=run.strict, extensions=extension, progress=run.progress
    )
    run.keep(result.kept_earlier)
    lines = [f"Each VEO was also tested against {path}." for path in result.checksums]
    lines += [f"{given['output']} acknowledges {count(len(result.acknowledged), 'VEO')}."]
    if result.not_acknowledged:
        lines.append(f"NOT acknowledged: {names.some(result.not_acknowledged)}.")
    return Outcome(
        result.findings,
        lines,
        lambda: {
            "acknowledged": result.acknowledged,
            "not_acknowledged": result.not_acknowledged,
            "checksums": list(map(str, result.checksums)),
        },
    )


COMMANDS = [issue]
