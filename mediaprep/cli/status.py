"""`status` and `mark`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import mediaprep
from mediaprep.base import names
from mediaprep.cli.inputs import (
    PATH,
    edition_option,
    html_option,
    moved_set_option,
    question_option,
)
from mediaprep.cli.output import Outcome, save_question, step_lines
from mediaprep.cli.plans import rejected_json
from mediaprep.cli.running import Run, command

if TYPE_CHECKING:
    from mediaprep import SetStatus, Status

_WORDS = ("sent", "discarded", "returned", "held", "withdrawn", "destroyed")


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
@moved_set_option
@question_option
@html_option
def status(run: Run, email: str | None, **given: Any) -> Outcome:
    """Say where each Set of a job stands, and what to do next.

    DIR is a build folder, or a folder of them. It goes by the VEOs' sizes and times: destroy only
    what `custody register` says to. Changes nothing, and exits 0 at any stage.
    """
    result = run.judged(mediaprep.transfer_status(**given, progress=run.progress))
    findings = list(result.findings)
    drafted = save_question(result.question, email, findings)
    return Outcome(
        findings,
        _lines(result, drafted),
        lambda: {
            "complete": result.is_complete,
            "sets": list(map(_json, result.sets)),
            "keep": result.keep,
            "stage": result.stage,
            "step": result.step,
            "copies": [copy._asdict() | {"folder": str(copy.folder)} for copy in result.copies],
            "copies_left": [copy.as_json() for copy in result.copies_left],
        },
    )


def _lines(result: "Status", drafted: list[str]) -> Iterator[str]:
    for one in result.sets:
        yield one.heading
        yield from (f"  {name + ':':<10}{fact}" for name, fact in one.facts.items())
        if one.settled:
            yield f"  Settled:  {names.some(list(one.settled))}"
        if returned := [name for name, state in one.states.items() if state == "returned"]:
            yield f"  Returned: {names.some(returned)}"
        if one.outstanding and (one.reports or one.settled):
            yield f"  Keep:     {names.some(one.outstanding)}"
        for index, entry in enumerate(one.history):
            yield f"  {'' if index else 'History:':<10}{entry.minute}  {entry.text}"
        yield from step_lines(one.next, "  Next: ")
        yield ""
    if result.copies_left:
        yield "These copies that mediaprep made still hold records:"
        yield from (f"  {copy.path}  ({copy.text})" for copy in result.copies_left)
        yield "A build folder works without its volumes. Keep the rest of it."
        yield ""
    yield from drafted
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
        "doubted": one.doubted,
        "states": one.states,
        "reports": one.reports,
        "not_found": one.not_found,
        "withdrawn": one.withdrawn,
        "discarded": one.discarded,
        "history": [entry._asdict() for entry in one.history],
        "registers": [str(kept.path) for kept in one.registers],
    }


@command('mark out sent --why "Courier, docket 4471"', "mark out withdrawn --veo draft.veo")
@click.argument("folder", type=PATH, metavar="DIR")
@click.argument("word", type=click.Choice(_WORDS, case_sensitive=False))
@click.option(
    "--veo", "veos", multiple=True, metavar="NAME", help="A VEO that it is about. Repeatable."
)
@click.option("--files-from", type=PATH, metavar="FILE", help="A list of those VEOs, one a line.")
@click.option("--why", default="", metavar="TEXT", help="Your reason, for the Set's history.")
@edition_option
@moved_set_option
def mark(run: Run, **given: Any) -> Outcome:
    """Record what only a person knows.

    \b
    sent       The build went to PROV by means that mediaprep didn't see.
    discarded  The build is wrong, and no piece of it will reach PROV.
    returned   PROV did not take this build's copy of these VEOs.
    held       The archivist has compared checksums, and PROV has this copy.
    withdrawn  These VEOs are not to go. They must still be kept.
    destroyed  The originals that PROV accepted are destroyed.
    """
    result = mediaprep.mark_build(**given)
    lines = [f"{result.entry.text}."]
    lines += (
        f"{path} now counts. If PROV did not send it, move it away." for path in result.counted
    )
    return Outcome(result.findings, lines, lambda: {"entry": result.entry._asdict()})
