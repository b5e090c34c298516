"""`plan`, `build` and `manifest`."""

from collections.abc import Sequence
from typing import Any

import click

import mediaprep
from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.base.wording import count
from mediaprep.cli.inputs import (
    PATH,
    check_option,
    contact_option,
    detail_options,
    leave_out_option,
    load,
    media_options,
    schema_option,
    set_options,
)
from mediaprep.cli.output import Outcome
from mediaprep.cli.plans import (
    NOT_CHECKED,
    after_build,
    caution_lines,
    kept_lines,
    plan_json,
    screening_json,
    screening_lines,
    volume_lines,
)
from mediaprep.cli.running import Run, command

_REPLACED = (
    "This replaces the earlier build: send the new manifest, and discard any discs or tapes "
    "written from the old one."
)


@command("plan records --media cd")
@set_options
@media_options
@detail_options
def plan(run: Run, **given: Any) -> Outcome:
    """Show how a Set splits into volumes. Writes nothing."""
    settings = load(run, given)
    transfer, media = settings.for_plan()
    planned = mediaprep.plan_set(
        settings.paths, media, transfer, extensions=settings.extensions, progress=run.progress
    )
    return Outcome(planned.findings, volume_lines(planned), lambda: plan_json(planned))


@command(
    'build records --out out --media dvd --job "TR 2026/0001" --agency 2876 --series 13181 '
    "--consignment P1"
)
@set_options
@click.option("--out", "-o", required=True, type=PATH, metavar="DIR", help="The folder to write.")
@detail_options
@contact_option
@media_options
@check_option
@click.option("--no-check", is_flag=True, help="Don't look for what PROV would reject.")
@leave_out_option
@click.option(
    "--no-images", is_flag=True, help="Leave the volumes for `burn`, `tape` or `copy` to make."
)
@click.option("--force", is_flag=True, help="Replace another transfer's files in DIR.")
@schema_option
def build(run: Run, **given: Any) -> Outcome:
    """Write a Set's volumes, labels and manifest.

    SET is a folder, searched with its subfolders, or VEO files. Settings that are not given come
    from the Set's transfer.toml. After an interruption, run the same command again.

    Each VEO is checked as it is read, and one that PROV would reject draws a warning.
    """
    if given["check"] and given["no_check"]:
        raise click.UsageError("--check and --no-check contradict each other")
    settings = load(run, given)
    transfer, media = settings.for_build()
    try:
        built = mediaprep.build_transfer(
            settings.paths,
            given["out"],
            transfer,
            media,
            images=not given["no_images"],
            check=False if given["no_check"] else given["check"] or None,
            leave_out=given["leave_out"],
            force=given["force"],
            strict=run.strict,
            schema=given["schema"],
            contact=settings.contact,
            extensions=settings.extensions,
            progress=run.progress,
        )
    except mediaprep.MediaprepError as error:
        return _stopped(error.findings, checked=given["check"])
    return Outcome(
        built.findings,
        [
            *caution_lines(built),
            *volume_lines(built),
            "",
            *([_REPLACED] if built.replaced else []),
            *kept_lines(built),
            *screening_lines(built, given["leave_out"]),
            *after_build(built),
        ],
        lambda: {
            **plan_json(built),
            **screening_json(built),
            "manifest": str(built.folder / names.MANIFEST),
            "replaced": built.replaced,
            "kept_edition": built.kept_edition,
            "unchecked": built.unchecked,
        },
    )


def _stopped(findings: Sequence[Finding], checked: bool) -> Outcome:
    from mediaprep.veo.screening import rejected_in

    faulty = rejected_in(findings)
    lines = [f"Nothing was built. To go on without the {count(len(faulty), 'faulty VEO')}, add:"]
    lines.append("     --leave-out rejected.txt")
    return Outcome(
        findings, lines if faulty else [], lambda: {"rejected": faulty} if checked else {}
    )


@command("manifest records --electronic -o manifest.xml", "manifest discs --media cd")
@set_options
@click.option("--output", "-o", type=PATH, metavar="FILE", help="Write here, not to the screen.")
@click.option("--electronic", is_flag=True, help="Ignore the medium in transfer.toml.")
@detail_options
@media_options
@check_option
@leave_out_option
@schema_option
def manifest(run: Run, **given: Any) -> Outcome:
    """Make the manifest alone.

    Without a medium, it describes an electronic transfer. With --media and a folder whose
    subfolders are the pieces, it describes that split; otherwise, the one that `build` would make.
    """
    if given["electronic"] and given["media"]:
        raise click.UsageError("--electronic and --media contradict each other")
    settings = load(run, given)
    output = None if given["output"] == "-" else given["output"]
    if output:
        from mediaprep.base import outputs

        outputs.guard(output, outputs.Kind.MANIFEST, [settings.config])
    transfer, media = settings.for_manifest(given["electronic"])
    made = mediaprep.make_manifest(
        settings.paths,
        transfer,
        media,
        subfolders_are_pieces=bool(given["media"]),
        check=given["check"],
        leave_out=given["leave_out"],
        schema=given["schema"],
        strict=run.strict,
        extensions=settings.extensions,
        progress=run.progress,
    )
    if output:
        run.keep(made.save(output))
    how = (
        f"on {count(made.pieces, 'piece')} of media" if made.pieces else "in an electronic transfer"
    )
    lines = [f"The manifest lists {count(len(made.veos), 'VEO')} {how}."]
    lines += [
        f"  piece {number} is the folder {name}" for number, name in enumerate(made.folders, 1)
    ]
    lines += [NOT_CHECKED] if made.rejected is None else []
    lines += screening_lines(made, given["leave_out"])
    lines += [f"Email {output} to your transfer archivist."] if output else []

    def data() -> dict[str, object]:
        xml = None if output else "".join(made.xml())
        return {
            "manifest": output,
            "xml": xml,
            "pieces": made.pieces,
            "veos": [v.name for v in made.veos],
            **screening_json(made),
        }

    return Outcome(made.findings, lines, data, () if output else made.xml())
