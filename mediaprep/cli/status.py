"""`status`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

import mediaprep
from mediaprep.base import names
from mediaprep.cli.inputs import PATH, html_option
from mediaprep.cli.output import Outcome, step_lines
from mediaprep.cli.plans import rejected_json
from mediaprep.cli.running import Run, command

if TYPE_CHECKING:
    from mediaprep import SetStatus, Status


@command("status out", "status out second --report custody.xml --html status.html")
@click.argument("folders", nargs=-1, required=True, type=PATH, metavar="DIR...")
@click.option(
    "--report",
    "reports",
    multiple=True,
    type=PATH,
    metavar="FILE",
    help="A custody report that was not kept in a folder. Repeatable.",
)
@click.option("--any-report", is_flag=True, help="Count a report whatever its reference and date.")
@html_option
def status(run: Run, folders: list[str], reports: list[str], any_report: bool) -> Outcome:
    """Say where each Set of a job stands, and what to do next.

    DIR is a build folder, or a folder of them. Name the first sending and its resubmissions
    together. Writes nothing, and exits 0 at any stage.
    """
    result = run.judged(mediaprep.transfer_status(folders, reports, any_report=any_report))
    return Outcome(
        result.findings,
        _lines(result),
        lambda: {"complete": result.is_complete, "sets": list(map(_json, result.sets))},
    )


def _lines(result: "Status") -> Iterator[str]:
    for one in result.sets:
        yield f"{one.folder}: {one.stage}"
        yield from (f"  {name + ':':<10}{fact}" for name, fact in one.facts.items())
        if one.settled:
            yield f"  Settled:  {names.some(list(one.settled))}"
        if one.outstanding and (one.reports or one.settled):
            yield f"  Keep:     {names.some(one.outstanding)}"
        yield from step_lines(one.next, "  Next: ")
        yield ""
    yield f"{result.verdict}."


def _json(one: "SetStatus") -> dict[str, object]:
    build = one.build
    return {
        "folder": str(one.folder),
        "stage": one.stage,
        "next": one.advice,
        "action": one.next.action,
        "command": one.next.command,
        "job": build and build.transfer.job,
        **(rejected_json(build) if build else {"rejected": None}),
        "left_out": [veo.name for veo in build.left_out] if build else [],
        "pieces": [
            {"number": v.number, "label": str(v.label), "written": v.number in one.written}
            for v in (build.volumes if build else ())
        ],
        "accepted": one.accepted,
        "settled": {name: str(folder) for name, folder in one.settled.items()},
        "outstanding": one.outstanding,
        "reports": one.reports,
    }
