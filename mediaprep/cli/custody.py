"""`custody issue`, `custody reconcile` and `custody register`."""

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
    moved_set_option,
    question_option,
)
from mediaprep.cli.output import Outcome, save_question, step_lines
from mediaprep.cli.running import Run, command, example

if TYPE_CHECKING:
    from mediaprep import Reconciled, Register

_ISSUE = 'custody issue received --manifest manifest.xml --reference "TR 2026/0001" -o custody.xml'
_RECONCILE = "custody reconcile custody.xml --transfer out --resubmit again.txt"
_REGISTER = "custody register out -o register.csv --html register.html"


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


@command(_RECONCILE)
@click.argument("reports", nargs=-1, type=PATH, metavar="REPORT...")
@click.option(
    "--transfer", required=True, type=PATH, metavar="DIR", help="The build folder, or the Set."
)
@click.option("--manifest", type=PATH, metavar="FILE", help="With a Set: the one that was emailed.")
@click.option("--any-report", is_flag=True, help="The archivist confirms that it is for this job.")
@click.option("--keep", is_flag=True, help="Copy the reports into the build folder, for `status`.")
@click.option("--resubmit", type=PATH, metavar="FILE", help="List the outstanding VEOs here.")
@moved_set_option
@click.option(
    "--edition", type=int, metavar="N", help="The archivist confirms that PROV holds this edition."
)
@question_option
@extension_option
@config_option
@html_option
def reconcile(run: Run, reports: list[str], transfer: str, **given: Any) -> Outcome:
    """Show which VEOs PROV has accepted, and which must go again.

    A REPORT is PROV's XML, or its list of accepted files as CSV or TSV. Those that are kept
    with the build count too. Succeeds only if PROV has accepted all that was sent. Deletes nothing.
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
        set_paths=given["set_paths"],
        edition=given["edition"],
        extensions=settings.extensions,
        progress=run.progress,
    )
    result = run.judged(result)
    findings = list(result.findings)
    drafted = save_question(result.question, given["email"], findings)
    return Outcome(
        findings,
        _lines(result, drafted),
        lambda: {
            "accepted": result.accepted,
            "outstanding": result.outstanding,
            "in_doubt": result.in_doubt,
            "doubted": result.doubted,
            "left_out": result.left_out,
            "not_found": result.not_found,
            "settled": {name: str(folder) for name, folder in result.settled.items()},
            "withdrawn": result.withdrawn,
            "keep": result.keep,
            "kept": list(map(str, result.kept)),
            "prov_identifiers": {n: i._asdict() for n, i in result.prov_identifiers.items()},
            "unmatched": [identifier._asdict() for identifier in result.unmatched],
            "next": [step._asdict() for step in result.next],
        },
    )


def _lines(result: "Reconciled", drafted: list[str]) -> Iterator[str]:
    for name in result.accepted:
        theirs = result.prov_identifiers.get(name)
        yield f"accepted     {name}" + (f"  (PROV's identifier: {theirs})" if theirs else "")
    yield from (f"settled      {name}  (by {folder})" for name, folder in result.settled.items())
    yield from (f"withdrawn    {name}" for name in result.withdrawn)
    doubted = set(result.doubted)
    for name in result.outstanding:
        yield f"{'IN DOUBT' if name in doubted else 'OUTSTANDING':<13}{name}"
    yield from (f"LEFT OUT     {name}" for name in result.left_out)
    yield ""
    yield from (f"Kept as {path}." for path in result.kept)
    yield from drafted
    for step in result.next:
        yield from step_lines(step)
    yield f"{result.verdict}."


@command(_REGISTER)
@click.argument("folders", nargs=-1, required=True, type=PATH, metavar="DIR...")
@moved_set_option
@click.option("--output", "-o", type=PATH, metavar="FILE", help="The CSV file to write.")
@click.option("--html", type=PATH, metavar="FILE", help="Also write a page to print and sign.")
def register(run: Run, **given: Any) -> Outcome:
    """Read every file, and list what may be destroyed and what must be kept.

    DIR is a build folder, or a folder of them. Only the reports that are kept there count. Exits
    0 whatever the lists hold. Deletes nothing.
    """
    result = run.judged(mediaprep.make_register(**given, progress=run.progress))
    run.keep(result.kept_earlier)
    return Outcome(
        result.findings,
        _register_lines(result, given["output"]),
        lambda: {
            "destroy": [row._asdict() for row in result.destroy],
            "keep": [row._asdict() for row in result.keep],
            "in_doubt": result.in_doubt,
        },
    )


def _register_lines(result: "Register", output: str | None) -> Iterator[str]:
    yield from (f"destroy  {row.path}" for row in result.destroy)
    yield from (f"KEEP     {row.path}  ({row.why})" for row in result.keep)
    yield ""
    for caveat in result.caveats:
        yield from step_lines(caveat)
    if output:
        yield f"The register is in {output}."
    if result.destroy:
        yield "Once you have destroyed them, say so with `mediaprep mark` and `destroyed`."
    yield f"{result.verdict}."


@click.group(commands=[issue, reconcile, register], epilog=example(_ISSUE, _RECONCILE, _REGISTER))
def custody() -> None:
    """Issue custody reports, reconcile a transfer with them, or list what may be destroyed."""
