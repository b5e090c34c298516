"""The archivist's `custody` commands: `issue` and `refuse`."""

from typing import Any

import click

import mediaprep
from mediaprep.base import names
from mediaprep.base.findings import collecting
from mediaprep.base.wording import count
from mediaprep.cli.inputs import PATH, checksums_option, email_option, extension_option
from mediaprep.cli.output import Outcome
from mediaprep.cli.running import Run, command

ISSUE = 'custody issue received --manifest manifest.xml --reference "TR 2026/0001" -o custody.xml'
_REFUSE = 'custody refuse minutes.veo --ledger job.json --why "It is infected"'


@command(ISSUE)
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="DIR...")
@click.option(
    "--manifest",
    required=True,
    multiple=True,
    type=PATH,
    metavar="FILE",
    help="As it was emailed. Repeat it for each Set of the job.",
)
@click.option("--reference", required=True, metavar="TEXT", help="PROV's transfer reference.")
@click.option(
    "--output", "-o", required=True, type=PATH, metavar="FILE", help="The report to write."
)
@checksums_option
@click.option("--check", is_flag=True, help="Leave out any VEO that `check` fails, too.")
@click.option("--date", metavar="DATE", help="The day of acceptance [today].")
@click.option("--ledger", type=PATH, metavar="FILE", help="The job's ledger, from `verify`.")
@email_option
@extension_option
def issue(run: Run, extension: list[str], email: str | None, **given: Any) -> Outcome:
    """Write one custody report for a job's VEOs, in one folder or in several inboxes.

    A VEO is acknowledged only if it matches the latest manifest that lists it and its own
    signatures, and the ledger doesn't have it as refused.
    """
    result = mediaprep.issue_custody(
        **given, strict=run.strict, extensions=extension, progress=run.progress
    )
    run.keep(result.kept_earlier)
    lines = [f"Each VEO was also tested against {path}." for path in result.checksums]
    lines.append(f"{given['output']} acknowledges {count(len(result.acknowledged), 'VEO')}.")
    if result.not_acknowledged:
        lines.append(f"NOT acknowledged: {names.some(result.not_acknowledged)}.")

    findings = list(result.findings)
    if email and result.draft:
        with collecting(findings):
            result.draft.save(email)
            lines.append(f"{email} is the email to the agency, with the report attached.")
    return Outcome(
        findings,
        lines,
        lambda: {
            "acknowledged": result.acknowledged,
            "not_acknowledged": result.not_acknowledged,
            "reasons": result.reasons,
            "checksums": list(map(str, result.checksums)),
        },
    )


@command(_REFUSE)
@click.argument("veos", nargs=-1, required=True, metavar="NAME...")
@click.option("--ledger", required=True, type=PATH, metavar="FILE", help="The job's ledger.")
@click.option("--why", default="", metavar="TEXT", help="The reason, which the agency is told.")
@click.option("--undo", is_flag=True, help="Take the refusal back.")
def refuse(run: Run, veos: list[str], ledger: str, why: str, undo: bool) -> Outcome:
    """Record that these VEOs are not to be accepted.

    The specification's reasons are that a VEO is malformed, a duplicate, infected, or outside the
    transfer agreement. No file is moved or changed.
    """
    result = mediaprep.refuse_veos(veos, ledger, why, undo=undo)
    lines = [f"refused  {name}  ({reason})" for name, reason in result.refused.items()]
    lines.append(f"The job has {count(len(result.refused), 'refused VEO')}.")
    if result.refused:
        lines.append("Give this ledger to `custody issue`, whose --email tells the agency why.")
    return Outcome(result.findings, lines, lambda: {"refused": result.refused})


COMMANDS = [issue, refuse]
