"""`burn`, `tape` and `copy`."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import click

import mediaprep
from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.base.wording import quoted
from mediaprep.cli.inputs import PATH
from mediaprep.cli.output import Outcome, say
from mediaprep.cli.plans import caution_lines, rejected_json
from mediaprep.cli.running import Decorator, Run, command, options
from mediaprep.media.shipping import MARKING

if TYPE_CHECKING:
    from mediaprep.devices.pieces import WrittenPieces
    from mediaprep.plan import Volume


def _piece_options(target: str, metavar: str, target_help: str) -> Decorator:
    return options(
        click.argument("folder", type=PATH, metavar="DIR"),
        click.option(target, required=True, type=PATH, metavar=metavar, help=target_help),
        click.option(
            "--volume",
            "volumes",
            multiple=True,
            type=int,
            metavar="N",
            help="Write this volume, even again. Repeatable [all that remain].",
        ),
        click.option(
            "--set",
            "set_paths",
            type=PATH,
            metavar="SET",
            help="After --no-images: the Set, if moved.",
        ),
    )


@command(
    "burn out --device /dev/sr0", "burn out --device stdio:/tmp/disc.iso --volume 2", prompts=True
)
@_piece_options("--device", "DEV", "The burner, or stdio:/full/path for a file that stands in.")
@click.option("--dry-run", is_flag=True, help="Print the commands, and burn nothing.")
def burn(run: Run, **given: Any) -> Outcome:
    """Burn a build's discs, and read each one back.

    Needs xorriso. On a terminal it asks for each next disc; from a script it burns one a run.
    """
    return _write(mediaprep.burn_discs, "Put in a blank disc", run, given)


@command("tape out --device /dev/nst0", "tape out --device aws:tape.aws --volume 1", prompts=True)
@_piece_options("--device", "DEV", "The tape drive, or aws:FILE for a virtual tape.")
@click.option("--no-labels", "labels", flag_value=False, default=True, help="Omit ISO 1001 labels.")
@click.option("--dry-run", is_flag=True, help="Check the device, and write nothing.")
@click.option("--overwrite", is_flag=True, help="Erase a tape that holds data.")
@click.option("--block-size", metavar="SIZE", help="Bytes in a block [as built].")
def tape(run: Run, **given: Any) -> Outcome:
    """Write a build's tapes, and read each one back.

    On a terminal it asks for each next tape; from a script it writes one a run.
    """
    return _write(mediaprep.write_tapes, "Put in a blank tape", run, given)


@command("copy out --to E:", "copy out --to /media/me/USB --volume 2", prompts=True)
@_piece_options("--to", "FOLDER", "The USB disk, or a folder on it.")
@click.option("--dry-run", is_flag=True, help="Check the disk, and copy nothing.")
def copy(run: Run, **given: Any) -> Outcome:
    """Copy a build's volumes to USB disks, and read each one back.

    For a build with --media drive. On a terminal it asks for each next disk; from a script it
    copies one a run. If it is stopped, the same command goes on where it left off.
    """
    return _write(mediaprep.copy_volumes, "Eject this disk, and plug in an empty one", run, given)


def _write(
    job: Callable[..., "WrittenPieces"], request: str, run: Run, given: dict[str, Any]
) -> Outcome:
    announced = set()

    def change_media(done: "Volume", coming: "Volume") -> bool:
        run.clear_progress()
        announced.add(done.number)
        say(_marking([done], mediaprep.load_build(given["folder"]).media.manifest_type), err=True)
        question = f"{request} for volume {coming.number}. Ready?"
        return click.confirm(question, default=True, err=True)

    asker = change_media if run.can_prompt else None
    try:
        result = job(**given, strict=run.strict, change_media=asker, progress=run.progress)
    except KeyboardInterrupt as error:
        if not (notes := getattr(error, "__notes__", None)):
            raise
        return Outcome([Finding("interrupted", "; ".join(["stopped", *notes]))])
    result = run.judged(result)
    # A label shown again, with a later piece in the drive, would get written on that piece.
    return _outcome(result, [v for v in result.written if v.number not in announced])


def _marking(volumes: list["Volume"], media_type: str | None) -> Iterator[str]:
    for volume in volumes:
        yield f"Volume {volume.number} is written, and read back without a difference. Its label:"
        yield f"     {volume.label}"
    yield from (f"  - {rule}" for rule in MARKING[media_type] if volumes)


def _outcome(result: "WrittenPieces", to_label: list["Volume"]) -> Outcome:
    media_type = result.build.media.manifest_type
    remaining = [volume.number for volume in result.remaining]
    lines = [*caution_lines(result.build), *(quoted(*words) for words in result.commands)]
    lines += _marking(to_label, media_type)
    if remaining:
        lines.append(f"Volumes still to write: {names.some(list(map(str, remaining)), 40)}.")
    errors = [f for f in result.findings if f.severity == "error"]
    if faults := [f for f in errors if f.code != "pieces-remaining"]:
        number = next((f.volume for f in faults if f.volume), None)
        what = f"volume {number} was not written" if number else "see the error above"
        lines.append(f"This run FAILED: {what}.")
    elif errors and not remaining:  # volumes that were to be written again
        lines.append("This run stopped before it had written every volume that was named.")
    elif not remaining:
        lines.append("Every volume of this build has been written and read back.")
    return Outcome(
        result.findings,
        lines,
        lambda: {
            "written": [{"number": v.number, "label": str(v.label)} for v in result.written],
            "remaining": remaining,
            "marking": MARKING[media_type],
            "commands": result.commands,
            **rejected_json(result.build),
        },
    )
