"""Show a plan or a build."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mediaprep import names
from mediaprep.cli.output import command_line, table
from mediaprep.wording import count, size

if TYPE_CHECKING:
    from mediaprep.plan import Plan
    from mediaprep.record import Build

_BAR = 10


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


def next_steps(built: "Build") -> Iterator[str]:
    folder = built.folder
    against = ("--manifest", folder / names.MANIFEST, "--checksums", folder / names.CHECKSUMS)
    check = command_line("verify", "D:", *against, "--ledger", folder / "ledger.json")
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
