"""`plan`, `build` and `manifest`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import mediaprep
from mediaprep import names
from mediaprep.cli.inputs import (
    PATH,
    Inputs,
    detail_options,
    media_options,
    schema_option,
    set_options,
)
from mediaprep.cli.output import Outcome, command_line, table
from mediaprep.cli.running import Run, command
from mediaprep.wording import count, size

if TYPE_CHECKING:
    from mediaprep.plan import Plan
    from mediaprep.record import Build

_BAR = 10


@command("plan records --media cd")
@set_options
@media_options
@detail_options
def plan(run: Run, **given: Any) -> Outcome:
    """Show how a Set splits into volumes. Writes nothing."""
    inputs = Inputs(run, given)
    transfer, media = inputs.transfer(required=False), inputs.media()
    inputs.require_sound()
    assert media
    planned = mediaprep.plan_set(
        inputs.paths, media, transfer, extensions=inputs.extensions, progress=run.progress
    )
    return Outcome(planned.findings, _volume_lines(planned), lambda: _plan_json(planned))


@command(
    'build records --out out --media dvd --job "TR 2026/0001" --agency 2876 --series 13181 '
    "--consignment P1"
)
@set_options
@click.option("--out", "-o", required=True, type=PATH, metavar="DIR", help="The folder to write.")
@detail_options
@media_options
@click.option("--check", is_flag=True, help="Run `check` first, and stop if it finds errors.")
@click.option("--no-images", is_flag=True, help="Leave the volumes for `burn` or `tape` to make.")
@click.option("--force", is_flag=True, help="Replace another transfer's files in DIR.")
@schema_option
def build(run: Run, **given: Any) -> Outcome:
    """Write a Set's volumes, labels and manifest.

    SET is a folder, searched with its subfolders, or VEO files. Settings that are not given come
    from the Set's transfer.toml. After an interruption, run the same command again.
    """
    inputs = Inputs(run, given)
    transfer, media = inputs.transfer(), inputs.media()
    inputs.require_sound()
    assert transfer and media
    built = mediaprep.build_transfer(
        inputs.paths,
        given["out"],
        transfer,
        media,
        images=not given["no_images"],
        check=given["check"],
        force=given["force"],
        strict=run.strict,
        schema=given["schema"],
        extensions=inputs.extensions,
        progress=run.progress,
    )
    return Outcome(
        built.findings,
        [*_volume_lines(built), "", *_next_steps(built)],
        lambda: {**_plan_json(built), "manifest": str(built.folder / names.MANIFEST)},
    )


@command("manifest records --electronic -o manifest.xml", "manifest discs --media cd")
@set_options
@click.option("--output", "-o", type=PATH, metavar="FILE", help="Write here, not to the screen.")
@click.option("--electronic", is_flag=True, help="Ignore the medium in transfer.toml.")
@detail_options
@media_options
@schema_option
def manifest(run: Run, **given: Any) -> Outcome:
    """Make the manifest alone.

    Without a medium, it describes an electronic transfer. With --media and a folder whose
    subfolders are the pieces, it describes that split; otherwise, the one that `build` would make.
    """
    if given["electronic"] and given["media"]:
        raise click.UsageError("--electronic and --media contradict each other")
    inputs = Inputs(run, given)
    transfer = inputs.transfer()
    on_media = "media" in inputs.values and not given["electronic"]
    if on_media and str(inputs.values["media"]).lower() == "drive":
        inputs.values.setdefault("capacity", 1)  # a drive's manifest doesn't depend on it
    media = inputs.media() if on_media else None
    inputs.require_sound()
    assert transfer
    made = mediaprep.make_manifest(
        inputs.paths,
        transfer,
        media,
        subfolders_are_pieces=bool(given["media"]),
        schema=given["schema"],
        strict=run.strict,
        extensions=inputs.extensions,
        progress=run.progress,
    )
    output = None if given["output"] == "-" else given["output"]
    if output:
        made.save(output)
    how = (
        f"on {count(made.pieces, 'piece')} of media" if made.pieces else "in an electronic transfer"
    )
    lines = [f"The manifest lists {count(len(made.veos), 'VEO')} {how}."]
    lines += [
        f"  piece {number} is the folder {name}" for number, name in enumerate(made.folders, 1)
    ]
    lines += [f"Email {output} to your transfer archivist."] if output else []

    def data() -> dict[str, object]:
        xml = None if output else "".join(made.xml())
        return {
            "manifest": output,
            "xml": xml,
            "pieces": made.pieces,
            "veos": [v.name for v in made.veos],
        }

    return Outcome(made.findings, lines, data, () if output else made.xml())


def _plan_json(planned: "Plan") -> dict[str, object]:
    return {
        "media": planned.media.name,
        "minimum_volumes": planned.minimum_volumes,
        "volumes": [
            {
                "number": volume.number,
                "label": volume.label and str(volume.label),
                "file": volume.file,
                "bytes": volume.size,
                "capacity": planned.media.capacity,
                "veos": [veo.name for veo in volume.veos],
            }
            for volume in planned.volumes
        ],
    }


def _volume_lines(planned: "Plan") -> Iterator[str]:
    volumes, media = planned.volumes, planned.media
    veos = count(sum(len(volume.veos) for volume in volumes), "VEO")
    yield f"{veos} on {count(len(volumes), 'volume')} ({media.title}, {size(media.capacity)} each)"
    if len(volumes) > planned.minimum_volumes:
        yield f"No packing could use fewer than {planned.minimum_volumes}."
    yield ""
    rows = []
    for volume in volumes:
        share = volume.size / media.capacity
        bar = ("#" * max(1, round(share * _BAR))).ljust(_BAR, ".")
        label = str(volume.label or volume.file)
        rows.append(
            (label, f"{len(volume.veos):,}", size(volume.size), f"{bar} {int(share * 100):3}%")
        )
    yield from table(
        ("Label" if volumes[0].label else "Volume", "VEOs", "Size", "Full"), rows, (1, 2)
    )


def _next_steps(built: "Build") -> Iterator[str]:
    folder = built.folder
    against = ("--manifest", folder / names.MANIFEST, "--checksums", folder / names.CHECKSUMS)
    check = command_line("verify", "D:", *against, "--ledger", "ledger.json")
    yield f"Built in {folder}. Open {folder / names.REPORT} to see it, or to print a packing list."
    yield f"  1. Email {folder / names.MANIFEST} to your transfer archivist."
    if built.media.kind == "drive":
        yield "  2. Copy the files of each volume folder to a drive of its own, and check it:"
        yield check
    elif built.media.kind == "tape":
        yield "  2. Write the tapes, on Linux:"
        yield command_line("tape", folder, "--device", "/dev/nst0")
    else:
        yield "  2. Burn the discs. On Linux:"
        yield command_line("burn", folder, "--device", "/dev/sr0")
        if built.has_images:
            yield "     On Windows, right-click each .iso, choose Burn disc image, and check it:"
            yield check
    yield "  3. Keep the originals until PROV's custody report accepts them."
