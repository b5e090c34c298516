"""Which of a build's volumes are on media that read back whole."""

import os
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from mediaprep import record
from mediaprep.base import dates, names
from mediaprep.base.findings import Finding, collecting
from mediaprep.devices.pieces import written_times
from mediaprep.manifest import model
from mediaprep.record import Build
from mediaprep.verify.ledger import read_ledger
from mediaprep.verify.result import Failed, Seen


def written(build: Build, findings: list[Finding]) -> list[int]:
    """By written.json and, for pieces that another program wrote, by the folder's ledger."""
    times: dict[int, str] = {}
    passed: list[Seen] = []
    failed: list[Failed] = []
    ledger, faults = build.folder / names.LEDGER, list[Finding]()
    with collecting(faults):
        times = written_times(build)
    with collecting(faults):
        passed, failed = read_ledger(ledger, _manifest(build)) if ledger.exists() else ([], [])
    findings += (Finding("pieces-unknown", fault.message, fault.file) for fault in faults)
    passed = [p for p in passed if "quick" not in p.depths and not _is_image(p.path, build)]
    failed = [piece for piece in failed if not _is_image(piece.path, build)]
    numbers = []
    for volume in build.volumes:
        number = volume.number
        held = {names.key(veo.name) for veo in volume.veos} if passed or failed else set()
        failures = [p.time for p in failed if p.number == number or not held.isdisjoint(p.veos)]
        if any(piece.label == volume.label and set(piece.veos) == held for piece in passed):
            numbers.append(number)
        elif number in times:
            if all(dates.instant(time) < dates.instant(times[number]) for time in failures):
                numbers.append(number)
            else:
                message = "it read back when it was written, but has failed a verification since"
                findings.append(Finding("piece-failed", message, str(ledger), number))
    return numbers


def _manifest(build: Build) -> model.Manifest:
    """As reading the build's manifest would give it, which takes several times as long."""
    veos = sorted(build.veos, key=lambda veo: names.natural(veo.name))
    kind, total = build.media.manifest_type, len(build.volumes)
    manifest = model.derive(veos, build.transfer, kind, total, build.created)
    return replace(manifest, items=list(map(_as_read, manifest.items)))


def _as_read(item: model.Item) -> model.Item:
    """Cutting a value may leave a space at its end, which reading drops."""
    name, files, own, *texts, start, end, size = item
    title, classification, access, disposal = map(str.strip, texts)
    files, own = tuple(map(str.strip, files)), own and own.strip()
    return model.Item(
        name.strip(), files, own, title, classification, access, disposal, start, end, size
    )


def _is_image(typed: str, build: Build) -> bool:
    """Verifying the volume in the build folder shows nothing of any disc.

    The ledger has the path as it was typed, from a folder that it doesn't name.
    """
    path = PureWindowsPath(typed)  # takes either kind of slash
    if not names.VOLUME.fullmatch(path.name):
        return False
    here = ("", "..", os.path.basename(os.path.abspath(build.folder)))
    is_near = not path.anchor and path.parent.name in here
    return is_near or path.parent.name == here[2] or record.is_build(Path(typed).parent)
