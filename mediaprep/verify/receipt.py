"""How far the receiving of a Set has come, from its manifest and the files beside it."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.base.streams import sha256
from mediaprep.base.wording import count
from mediaprep.manifest.compare import by_name
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.read import read_manifest
from mediaprep.report.overview import Overview
from mediaprep.store import record
from mediaprep.store.ledger import Failed, Issue, Seen, read_rows
from mediaprep.veo.model import Identifier
from mediaprep.veo.show import Shown, show_veo
from mediaprep.verify import extract, places
from mediaprep.verify.on_piece import show_from
from mediaprep.verify.result import Verified
from mediaprep.verify.shipment import verify_volumes


@dataclass(frozen=True)
class Receipt:
    """A Set that is being received."""

    manifest: Path
    ledger: Path
    checksums: Path | None  # the agency's, if they lie beside the manifest
    to: Path  # where its VEOs are extracted
    report: Path  # a name for its custody report
    verified: Verified  # on the ledger's word
    veos: Sequence[tuple[str, str]]  # the name and title of each
    extracted: frozenset[str]  # the names of those that are in `to`, at their listed size
    issued: Sequence[Issue]  # the custody reports, the earliest first
    _listed: Manifest = field(repr=False)
    _stamp: object = field(repr=False)

    @property
    def is_whole(self) -> bool:
        """Whether the ledger shows every VEO to have passed."""
        return self.verified.ok and len(self.verified.verified) == len(self.veos) > 0

    @property
    def to_extract(self) -> list[str]:
        """Where the pieces that passed were read, for those whose VEOs are not all extracted."""
        there = set(map(names.key, self.extracted))
        pieces = (piece for piece in self.verified.earlier if not there.issuperset(piece.veos))
        return list(dict.fromkeys(piece.path for piece in pieces))

    @property
    def identifiers(self) -> dict[str, str]:
        """By name, as far as the manifest has room for them."""
        return {i.name: Identifier(None, None, i.files, i.record).brief for i in self._listed.items}

    @property
    def is_reported(self) -> bool:
        """Whether a custody report has been issued, and nothing since calls for another."""
        if not self.issued:
            return False
        left = self.issued[-1].not_acknowledged
        has_more = any(left.get(name) == "" for name in self.verified.sound)  # still to extract
        return not left or (self.issued[-1].is_latest and not has_more)

    @property
    def refused(self) -> Mapping[str, str]:
        """Why each VEO was left out of that report."""
        left = self.issued[-1].not_acknowledged if self.is_reported else {}
        return {name: why or "it was not found" for name, why in left.items()}

    @property
    def is_senders_own(self) -> bool:
        return record.is_build(self.manifest.parent)

    def is_current(self) -> bool:
        return self._stamp == places.stamp_of(self.manifest, self.ledger.parent, self.to)

    def last_report(self) -> Path | None:
        """The custody report that was issued last, if it is still where and as it was written."""
        for issue in self.issued[-1:]:
            with suppress(OSError):
                if fs.is_file(issue.path):
                    with fs.open(issue.path, "rb") as file:
                        return Path(issue.path) if sha256(file) == issue.sha256 else None
        return None

    def show(self, name: str) -> Shown | None:
        """A VEO, as it was extracted or else from its piece. None if neither is at hand."""
        if name in self.extracted:
            return show_veo(self.to / name, among=())
        pieces: list[Seen | Failed] = [*self.verified.earlier, *self.verified.failures]
        return show_from([piece.path for piece in pieces if names.key(name) in piece.veos], name)

    def related(self, name: str) -> list[str]:
        """By the manifest: the File VEO of a record, or the records of a File VEO."""
        items = self._listed.items
        return [
            other.name
            for own in (item for item in items if item.name == name)
            for other in items
            if bool(other.record) != bool(own.record) and set(other.files) & set(own.files)
        ]

    def overview(self) -> Overview:
        verified, listed = self.verified, self._listed
        events = [
            (p.time, f"Piece {p.number} verified" if p.number else "Verified")
            for p in verified.earlier
        ]
        events += (
            (p.time, f"{p.title if p.number else 'A piece'} failed") for p in verified.failures
        )
        events += ((issue.time, "Custody report issued") for issue in self.issued)
        time, event = max(reversed(events), key=lambda e: dates.instant(e[0]), default=("", ""))
        seen = f"{len(verified.sound):,} of {count(verified.listed, 'VEO')} passed"
        if self.refused:
            stage, step = (
                f"Custody accepted, but for {count(len(self.refused), 'VEO')}",
                "Reply to the agency",
            )
        elif self.is_reported:
            stage, step = "Custody report issued", ""
        elif self.is_whole:
            is_extracted = len(self.extracted) == len(self.veos)
            stage, step = (
                "Verified",
                "Issue the custody report" if is_extracted else "Extract the VEOs",
            )
        elif verified.resend and all(piece.state != "unseen" for piece in verified.pieces):
            stage, step = f"Failed: {seen}", "Reply to the agency"
        elif len(verified.sound) == verified.listed:
            stage, step = f"Receiving: {seen}", "Extract the VEOs"
        else:
            stage, step = f"Receiving: {seen}", "Verify the next piece"
        is_current = partial(
            places.has_stamp, self._stamp, self.manifest, self.ledger.parent, self.to
        )
        about = listed.job, f"VPRS {listed.series}", listed.consignment
        return Overview(
            *about,
            stage,
            time,
            event,
            step,
            frozenset([self.manifest]),
            frozenset(),
            is_current,
            bool(verified.resend),
        )


def follow_receipt(manifest: StrPath, to: StrPath | None = None) -> Receipt:
    """Say which pieces have passed and which VEOs are extracted. Reads no piece; writes nothing."""
    path = Path(os.path.abspath(manifest))
    listed, findings = read_manifest(path)
    raise_if_failed(findings)
    # A resubmission has the same job and consignment, so the manifest's time tells them apart.
    made = re.sub(r"\D", "", listed.created)
    name = re.sub(r"[^\w ]", "-", f"{listed.job} {listed.consignment} {made[:8]}-{made[8:14]}")
    home = places.home_of(path, listed, name)
    folder = Path(to) if to else home / f"{name} VEOs"
    stamp, ledger = places.stamp_of(path, home, folder), places.ledger_of(path, home, listed)
    sums = path.with_name(names.CHECKSUMS)
    items, there = by_name(listed), set()
    with suppress(OSError):
        there = extract.present(folder, items)
    return Receipt(
        path,
        ledger,
        sums if fs.is_file(sums) else None,
        folder,
        home / f"{name} custody.xml",
        _so_far(path, ledger),
        [(item.name, item.title) for item in listed.items],
        frozenset(items[key].name for key in there),
        read_rows(ledger).issued,
        listed,
        stamp,
    )


def _so_far(manifest: Path, ledger: Path) -> Verified:
    """Until the ledger has a piece, none is missed."""
    if fs.exists(ledger):
        result = verify_volumes((), manifest, ledger=ledger)
        if result.failures or any(piece.state != "unseen" for piece in result.pieces):
            return result
    return verify_volumes((), manifest)
