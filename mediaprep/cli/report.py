"""`report`."""

import click

import mediaprep
from mediaprep.cli.inputs import PATH
from mediaprep.cli.output import Outcome
from mediaprep.cli.plans import caution_lines, rejected_json
from mediaprep.cli.running import Run, command


@command("report out -o transfer.html")
@click.argument("subject", type=PATH, metavar="DIR_OR_MANIFEST")
@click.option("--output", "-o", required=True, type=PATH, metavar="FILE", help="The page to write.")
def report(run: Run, subject: str, output: str) -> Outcome:
    """Write a page about a build or a manifest, to email or print."""
    result = mediaprep.write_report(subject, output)
    built = result.build
    return Outcome(
        result.findings,
        [*(caution_lines(built) if built else ()), f"Wrote {output}."],
        lambda: {"report": output, **(rejected_json(built) if built else {})},
    )
