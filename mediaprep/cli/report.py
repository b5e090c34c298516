"""`report` and `export`."""

import click

import mediaprep
from mediaprep.base.wording import count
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
    run.keep(result.kept_earlier)
    built = result.build
    return Outcome(
        result.findings,
        [*(caution_lines(built) if built else ()), f"Wrote {output}."],
        lambda: {"report": output, **(rejected_json(built) if built else {})},
    )


@command("export out -o catalogue.rdf")
@click.argument("folder", type=PATH, metavar="DIR")
@click.option("--output", "-o", required=True, type=PATH, metavar="FILE", help="The file to write.")
def export(run: Run, folder: str, output: str) -> Outcome:
    """Write a build's records as RDF/XML, for a catalogue.

    The vocabulary is that of the UK National Archives.
    """
    result = mediaprep.export_records(folder, output, strict=run.strict)
    held = f"{count(result.folders, 'folder')} and {count(result.records, 'record')}"
    return Outcome(
        result.findings,
        [f"Wrote {output}, with {held}."],
        lambda: {"export": output, "folders": result.folders, "records": result.records},
    )
