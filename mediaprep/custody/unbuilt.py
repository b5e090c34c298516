"""The facts of a Set that went without a build: its manifest, and the checksums beside that."""

import datetime
from collections.abc import Mapping
from pathlib import Path

from mediaprep.base import names, textfile
from mediaprep.base.findings import Finding, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.manifest import checksums
from mediaprep.manifest.model import Manifest
from mediaprep.standing.acceptance import Caveat
from mediaprep.standing.facts import Edition, Facts, File, Folder
from mediaprep.store.events import MarkedSent
from mediaprep.transfer import Transfer
from mediaprep.veo.model import Identifier, Veo
from mediaprep.veo.read import VeoSet


def facts_of(
    folder: Path,
    found: VeoSet,
    files: Mapping[str, File],
    transfer: Transfer | None,
    manifest: tuple[StrPath, Manifest] | None,
    is_confirmed: bool,
) -> Facts:
    """An edition for each upload with this manifest. With none, the files stand for themselves."""
    veos, created, uploads = found.veos, "", list[dict[str, str]]()
    message = "nothing records which bytes were sent, so a VEO exported again would pass for them"
    is_known = False
    if manifest:
        path, listed = manifest
        details = listed.job, listed.agency, listed.series, listed.consignment
        transfer, created = Transfer(*details, datetime.date.today()), listed.created
        veos = _as_listed(found, listed)
        for file in checksums.beside(path):
            sums, faults = checksums.read(file)
            raise_if_failed(faults)
            if any(names.key(veo.name) in sums for veo in veos):
                uploads += [] if sums in uploads[-1:] else [sums]
                is_known = is_confirmed or next(textfile.lines(file), "") != checksums.UNPROVED
                message = f"{Caveat.UNPROVED}; if no other export was ever uploaded there, "
                message += "add --any-report"
    findings = [] if is_known else [Finding("bytes-unknown", message, str(folder))]
    uploads = uploads or [{names.key(f.source.name): f.sha256 or "" for f in files.values()}]
    editions = [
        Edition(
            id=str(number),
            key=str(number),
            folder=folder,
            number=number,
            transfer=transfer,
            built=created,
            veos=veos,
            checksums={v.name: sums.get(names.key(v.name)) or f"none for {v.name}" for v in veos},
            events=[MarkedSent()],  # to bring a report on it is to say that it went
            is_current=number == len(uploads),
        )
        for number, sums in enumerate(uploads, 1)
    ]
    return Facts([Folder(path=folder, editions=editions, sending_findings=findings)])


def _as_listed(found: VeoSet, listed: Manifest) -> list[Veo]:
    """The manifest's VEOs. It cuts identifiers short, so only the files can give them whole.

    One that has gone or changed may have shared another's identifier, and must count as if it did.
    """
    now = {names.key(veo.name): veo for veo in found.veos}
    alike: dict[object, list[Veo]] = {}
    for item in listed.items:
        if veo := now.get(names.key(item.name)):
            alike.setdefault((item.files, item.record), []).append(veo)
    veos = []
    for item in listed.items:
        own, others = now.get(names.key(item.name)), alike.get((item.files, item.record), [])
        if own and _may_be(own.description.identifier, item.record):
            veos.append(own)
        elif twin := next((other for other in others if other is not own), own):
            source = own.source if own else twin.source._replace(name=item.name, path="")
            veos.append(twin._replace(source=source))
    return veos


def _may_be(identifier: Identifier, cut: str | None) -> bool:
    return (cut or "").rstrip("*") in (identifier.record or "")
