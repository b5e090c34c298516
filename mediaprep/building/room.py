"""Whether the disk under the output folder can hold a build."""

from collections.abc import Iterable
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding
from mediaprep.plan import Plan
from mediaprep.volumes import fit
from mediaprep.volumes.filesystem import file_system
from mediaprep.volumes.folder import volume_files
from mediaprep.volumes.format import round_up

_DOCUMENT_BYTES_A_VEO = 3000
_DOCUMENT_BYTES = 100_000
_PARTIAL_NAME = "." + "0" * 12 + names.PARTIAL_SUFFIX  # as long as a volume's while it is written


def findings(
    plan: Plan, images: bool, out: Path, existing: Path, replaced: Iterable[Path]
) -> list[Finding]:
    """`existing` is `out` or the nearest folder above it; `replaced` will make way."""
    system = file_system(existing)
    if not images:
        folders = {}
    elif plan.media.kind == "drive":
        folders = {v.number: volume_files(str(v.label), v.sources) for v in plan.volumes}
    else:
        folders = {0: [(volume.file, volume.size) for volume in plan.volumes]}
    found: list[Finding] = []
    for number, files in folders.items():
        found += fit.objections(system, out / _PARTIAL_NAME if number else out, files)

    needed = _DOCUMENT_BYTES + _DOCUMENT_BYTES_A_VEO * sum(len(v.veos) for v in plan.volumes)
    needed += system.cluster * (len(names.BUILD_DOCUMENTS) + 2)  # with the journal and the folder
    needed += sum(fit.space(system, files) for files in folders.values())
    free = fs.free_space(existing)
    if free is None:
        return found
    if needed > free:
        free += sum(_disk_use(path, system.cluster) for path in replaced)
    everything = [file for files in folders.values() for file in files]
    if message := fit.shortage(system, everything, needed, free):
        found.append(Finding("disk-too-small", f"the build {message}", str(out)))
    return found


def _disk_use(path: Path, cluster: int) -> int:
    status = fs.lstat(path)  # an unfinished volume is sparse
    used = min(status.st_size, getattr(status, "st_blocks", status.st_size) * 512)
    children = fs.children(path) if fs.is_dir(path) else ()
    return round_up(used, cluster) + sum(_disk_use(child, cluster) for child in children)
