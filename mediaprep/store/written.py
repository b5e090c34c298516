"""Which of a build's volumes are on media that read back whole."""

import os
from pathlib import Path, PureWindowsPath

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import Finding, collecting
from mediaprep.devices.pieces import written_times
from mediaprep.devices.tape.drives import AWS_PREFIX
from mediaprep.manifest.read import read_manifest
from mediaprep.store import record
from mediaprep.store.ledger import read_ledger, read_rows
from mediaprep.store.record import Build
from mediaprep.verify.own import stamp
from mediaprep.verify.result import UNRECORDED, Failed, Seen


def written(build: Build, findings: list[Finding]) -> dict[int, str]:
    """Since when, by written.json and, for pieces that another program wrote, by the ledger."""
    times: dict[int, str] = {}
    passed: list[Seen] = []
    failed: list[Failed] = []
    ledger, faults = build.folder / names.LEDGER, list[Finding]()
    with collecting(faults):
        times = written_times(build)
    with collecting(faults):
        passed, failed = _real_pieces(build, ledger)
    findings += (Finding("pieces-unknown", fault.message, fault.file) for fault in faults)
    good = {}
    for volume in build.volumes:
        number = volume.number
        held = {names.key(veo.name) for veo in volume.veos} if passed or failed else set()
        failures = [p.time for p in failed if p.number == number or not held.isdisjoint(p.veos)]
        passes = [p.time for p in passed if p.label == volume.label and set(p.veos) == held]
        since = dates.instant(times.get(number, ""))
        if number in times and all(dates.instant(time) < since for time in failures):
            good[number] = times[number]
        elif passes:
            good[number] = passes[0]
        elif number in times:
            message = "it read back when it was written, but has failed a verification since"
            findings.append(Finding("piece-failed", message, str(ledger), number))
    return good


def _real_pieces(build: Build, ledger: Path) -> tuple[list[Seen], list[Failed]]:
    passed, failed, *_ = read_rows(ledger)
    stamps = {piece.build for piece in passed} | {piece.build for piece in failed}
    if not stamps:
        return [], []
    ours, manifest = stamp(build), build.folder / names.MANIFEST
    if UNRECORDED in stamps or (ours not in stamps and fs.exists(manifest)):
        read_ledger(ledger, read_manifest(manifest)[0])  # fails if it was begun with another

    def counts(piece: Seen | Failed) -> bool:
        if piece.build != UNRECORDED:
            return piece.build == ours
        by_checksums = isinstance(piece, Failed) or {"checksums", "deep"}.issuperset(piece.depths)
        return by_checksums and not _looks_like_image(piece.path, build)

    return list(filter(counts, passed)), list(filter(counts, failed))


def _looks_like_image(typed: str, build: Build) -> bool:
    """An old row has only the path as it was typed, from a folder that it doesn't name."""
    path = PureWindowsPath(typed)  # takes either kind of slash
    is_file = path.suffix.lower() in (".iso", ".tar", ".aws", ".img", ".zip", ".gz", ".tgz")
    if is_file or typed.startswith(AWS_PREFIX):
        return True
    if not names.VOLUME.fullmatch(path.name):
        return False
    here = ("", "..", os.path.basename(os.path.abspath(build.folder)))
    is_near = not path.anchor and path.parent.name in here
    return is_near or path.parent.name == here[2] or record.is_build(Path(typed).parent)
