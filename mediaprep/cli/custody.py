"""`custody issue` and `custody reconcile`."""

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import mediaprep
from mediaprep.base import names
from mediaprep.base.wording import count
from mediaprep.cli.inputs import (
    PATH,
    checksums_option,
    config_option,
    extension_option,
    html_option,
    load,
)
from mediaprep.cli.output import Outcome, step_lines
from mediaprep.cli.running import Run, command, example

if TYPE_CHECKING:
    from mediaprep.custody.reconcile import Reconciled

_ISSUE = 'custody issue received --manifest manifest.xml --reference "TR 2026/0001" -o custody.xml'
_RECONCILE = "custody reconcile custody.xml --transfer out --resubmit again.txt"


@command(_ISSUE)
@click.argument("paths", type=PATH, metavar="DIR")
@click.option("--manifest", required=True, type=PATH, metavar="FILE", help="As it was emailed.")
@click.option("--reference", required=True, metavar="TEXT", help="PROV's transfer reference.")
@click.option(
    "--output", "-o", required=True, type=PATH, metavar="FILE", help="The report to write."
)
@checksums_option
@click.option("--check", is_flag=True, help="Leave out any VEO that `check` fails, too.")
@click.option("--date", metavar="DATE", help="The day of acceptance [today].")
@extension_option
def issue(run: Run, extension: list[str], **given: Any) -> Outcome:
    """Write a custody report for the VEOs in a folder.

    A VEO is acknowledged only if it matches the manifest and its own signatures.
    """
    result = mediaprep.issue_custody(
        **given, strict=run.strict, extensions=extension, progress=run.progress
    )
    lines = [f"{given['output']} acknowledges {count(len(result.acknowledged), 'VEO')}."]
    if result.not_acknowledged:
        lines.append(f"NOT acknowledged: {names.some(result.not_acknowledged)}.")
    return Outcome(
        result.findings,
        lines,
        lambda: {"acknowledged": result.acknowledged, "not_acknowledged": result.not_acknowledged},
    )


@command(_RECONCILE)
@click.argument("reports", nargs=-1, required=True, type=PATH, metavar="REPORT...")
@click.option(
    "--transfer", required=True, type=PATH, metavar="DIR", help="The build folder, or the Set."
)
@click.option("--manifest", type=PATH, metavar="FILE", help="With a Set: the one that was emailed.")
@click.option("--any-report", is_flag=True, help="Count a report whatever its reference and date.")
@click.option("--keep", is_flag=True, help="Copy the reports into the build folder, for `status`.")
@click.option("--resubmit", type=PATH, metavar="FILE", help="List the outstanding VEOs here.")
@extension_option
@config_option
@html_option
def reconcile(run: Run, reports: list[str], transfer: str, **given: Any) -> Outcome:
    """Show which VEOs PROV has accepted, and which must go again.

    A REPORT is PROV's XML, or its list of accepted files as CSV or TSV. Succeeds only if all
    were accepted. Deletes nothing.
    """
    settings = load(run, {**given, "paths": [transfer]})
    details = settings.for_custody()
    result = mediaprep.reconcile_custody(
        reports,
        transfer,
        details,
        manifest=given["manifest"],
        any_report=given["any_report"],
        keep=given["keep"],
        resubmit=given["resubmit"],
        extensions=settings.extensions,
        progress=run.progress,
    )
    result = run.judged(result)
    return Outcome(
        result.findings,
        _lines(result, given["resubmit"]),
        lambda: {
            "accepted": result.accepted,
            "outstanding": result.outstanding,
            "in_doubt": result.in_doubt,
            "left_out": result.left_out,
            "kept": list(map(str, result.kept)),
            "prov_identifiers": {n: i._asdict() for n, i in result.prov_identifiers.items()},
            "unmatched": [identifier._asdict() for identifier in result.unmatched],
        },
    )


def _lines(result: "Reconciled", resubmit: str | None) -> Iterator[str]:
    for name in result.accepted:
        theirs = result.prov_identifiers.get(name)
        yield f"accepted     {name}" + (f"  (PROV's identifier: {theirs})" if theirs else "")
    yield from (f"OUTSTANDING  {name}" for name in result.outstanding)
    yield ""
    yield from (f"Kept as {path}." for path in result.kept)
    if resubmit and result.outstanding and os.path.exists(resubmit):
        from mediaprep.building.steps import resending

        yield from step_lines(resending(result.transfer, result.media, resubmit))
    yield f"{result.verdict}."


@click.group(commands=[issue, reconcile], epilog=example(_ISSUE, _RECONCILE))
def custody() -> None:
    """Issue custody reports, or reconcile a transfer with them."""
