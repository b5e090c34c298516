"""Show a plan or a build."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import mediaprep
from mediaprep.base import names
from mediaprep.base.wording import count, quoted, size
from mediaprep.cli.output import step_lines, table

if TYPE_CHECKING:
    from mediaprep.manifest.make import MadeManifest
    from mediaprep.plan import Plan
    from mediaprep.store.record import Build
    from mediaprep.upload.send import Uploaded

    Screening = Build | MadeManifest | Uploaded

_BAR = 10
NOT_CHECKED = "The VEOs were not checked for what PROV would reject: add --check to do that."


def plan_json(planned: "Plan") -> dict[str, object]:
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


def volume_lines(planned: "Plan") -> Iterator[str]:
    volumes, media = planned.volumes, planned.media
    veos = count(sum(len(volume.veos) for volume in volumes), "VEO")
    if media.is_upload:
        yield f"{veos} ({size(sum(volume.size for volume in volumes))}), to be uploaded"
        return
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


def after_build(built: "Build") -> Iterator[str]:
    report = built.folder / names.REPORT
    yield f"Built in {built.folder}. Open {report} to see it, or to print a packing list."
    for number, step in enumerate(mediaprep.next_steps(built), 1):
        yield from step_lines(step, f"  {number}. ")


def kept_lines(built: "Build") -> Iterator[str]:
    if number := built.kept_edition:
        yield f"The record of the earlier build is kept, as edition {number}."
        if built.kept_unsent:
            command = ("mediaprep", "mark", str(built.folder), "sent", "--edition", str(number))
            yield f"It is not recorded as sent. If it did go to PROV, say so:  {quoted(*command)}"


def caution_lines(built: "Build") -> list[str]:
    if built.rejected is None:
        return [f"{built.caution}. `mediaprep check` does that."]
    return [f"{built.caution}."] if built.caution else []


def screening_lines(result: "Screening", listed_in: str | None) -> Iterator[str]:
    if result.left_out:
        yield f"Left out {count(len(result.left_out), 'VEO')}, listed in {listed_in}:"
        yield f"  {names.some([veo.name for veo in result.left_out], 200)}"
        yield "Keep them. Once they are mended, send them with --files-from and that list."


def screening_json(result: "Screening") -> dict[str, object]:
    return {"rejected": result.rejected, "left_out": [veo.name for veo in result.left_out]}


def rejected_json(built: "Build") -> dict[str, object]:
    """For a job on a build's volumes, which what was left out does not concern."""
    return {"rejected": built.rejected_if_checked}
