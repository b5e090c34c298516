"""How far the receiving of a job has come, from a manifest and the job's ledger.

`standing/receiving.py` decides where it stands. This finds the files, and words that answer.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import MediaprepError, os_errors, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.base.streams import sha256
from mediaprep.base.wording import count
from mediaprep.manifest import checksums as checksum_file
from mediaprep.manifest.compare import by_name
from mediaprep.manifest.model import Item, Manifest
from mediaprep.manifest.read import read_manifest
from mediaprep.report.email import Draft
from mediaprep.report.overview import Overview
from mediaprep.standing import letters
from mediaprep.standing.receiving import (
    Arrival,
    ArrivalState,
    ReceiptStage,
    ReceiptStep,
    Receiving,
)
from mediaprep.store import ledger as ledger_file
from mediaprep.store import record
from mediaprep.store.ledger_rows import (
    Failed,
    Issue,
    Ledger,
    LedgerSet,
    PieceRead,
    Replied,
    ReportIssued,
)
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Identifier
from mediaprep.veo.show import Shown, show_veo
from mediaprep.verify import extract, job_page, places, sorting, timeline, whole
from mediaprep.verify.on_piece import show_from
from mediaprep.verify.result import DEPTHS, PieceState, Verified, overall_depth
from mediaprep.verify.shipment import verify_volumes

_STEPS = {
    ReceiptStep.VERIFY: "Verify the next piece",
    ReceiptStep.REPLY: "Reply to the agency",
    ReceiptStep.EXTRACT: "Extract the VEOs",
    ReceiptStep.WAIT: "Wait for the replacement",
    ReceiptStep.ISSUE: "Issue the custody report",
    ReceiptStep.NOTHING: "",
}


class ReceivedSet(NamedTuple):
    """One Set of a job that is being received."""

    number: int  # from 1, in the order in which the manifests were added
    manifest: Path | None  # None if neither it nor a copy is at hand
    made: str  # the day on which that was
    veos: int
    pieces: Sequence[PieceState]
    failures: Sequence[Failed]  # the pieces that failed, and have not passed since
    is_made_good: bool  # later Sets have brought all that those lacked


@dataclass(frozen=True)
class Receipt:
    """A job that is being received, as seen from the manifest of one of its Sets."""

    manifest: Path
    ledger: Path
    checksums: Path | None  # the agency's, if they lie beside the manifest
    to: Path  # where the job's VEOs are extracted
    report: Path  # a name for its custody report
    verified: Verified  # this manifest's Set, on the ledger's word
    veos: Sequence[tuple[str, str]]  # the name and title of each of the job's
    extracted: frozenset[str]  # the names of those that are extracted, or lie in an inbox
    issued: Sequence[Issue]  # the custody reports, the earliest first
    sets: Sequence[ReceivedSet]
    _standing: Receiving = field(repr=False)
    _manifests: Mapping[int, Manifest] = field(repr=False)  # by Set, of those that are at hand
    _watched: Sequence[Path] = field(repr=False)  # the folders that hold extracted VEOs
    _stamp: object = field(repr=False)

    # Where the job stands

    @property
    def stage(self) -> ReceiptStage:
        return self._standing.stage

    @property
    def step(self) -> ReceiptStep:
        return self._standing.step

    @property
    def verdict(self) -> str:
        return self._standing.verdict

    @property
    def arrivals(self) -> list[Arrival]:
        """The state of each of the job's VEOs."""
        return list(self._standing.arrivals.values())

    def arrival(self, name: str) -> Arrival | None:
        """Return the state of the VEO of this name, however a disc has spelt it."""
        return self._standing.arrivals.get(names.key(name))

    @property
    def how(self) -> str:
        """How deeply the job's VEOs were checked."""
        rows = (piece for one in self._standing.ledger.sets for piece in one.rows)
        return f"Checked {DEPTHS[overall_depth({d for piece in rows for d in piece.depths})]}."

    @property
    def is_whole(self) -> bool:
        """Whether every VEO has passed, on pieces that passed too or were replaced."""
        standing = self._standing
        is_all_here = standing.passed == len(standing.arrivals) and not standing.on_their_way
        has_flaw = any(one.failures and not one.is_made_good for one in self.sets)
        return is_all_here and not standing.to_come_again and not has_flaw

    @property
    def to_extract(self) -> list[str]:
        """Where the pieces were read that hold sound VEOs which are not yet extracted."""
        return list(self.pieces_to_extract())

    def pieces_to_extract(self, moved_out: bool = False) -> dict[str, Path]:
        """Return those pieces, each with its manifest; or those of VEOs that were `moved_out`."""
        if moved_out:
            wanted = [arrival for arrival in self.arrivals if arrival.is_moved_out]
        else:
            wanted = self._standing.in_state(ArrivalState.SOUND)
        manifests = {one.number: one.manifest for one in self.sets}
        return {a.source: found for a in wanted if a.source and (found := manifests[a.set])}

    @property
    def to_acknowledge(self) -> list[Arrival]:
        """The VEOs that a custody report would acknowledge now, if each still passes."""
        return self._standing.to_acknowledge

    @property
    def folders(self) -> list[Path]:
        """The folders and inboxes that those lie in."""
        reads = _extractions(self._standing.ledger)
        used = dict.fromkeys([*(Path(read.folder or "") for read in reads), self.to])
        parents = {Path(os.path.dirname(one.place or "")) for one in self.to_acknowledge}
        return [folder for folder in used if any(p.is_relative_to(folder) for p in parents)]

    @property
    def is_reported(self) -> bool:
        """Whether a custody report has been issued, and nothing since calls for another."""
        unreported = self._standing.in_state(ArrivalState.SOUND, ArrivalState.EXTRACTED)
        return bool(self.issued) and not unreported and not self.refused_since_report

    @property
    def refused_since_report(self) -> list[str]:
        """The refused VEOs that the last custody report acknowledges. It must then not be sent."""
        return [arrival.name for arrival in self._standing.refused_since_report]

    @property
    def refused(self) -> Mapping[str, str]:
        """Why each VEO was refused, or left out of a report after which nothing is to be done."""
        if self.is_reported:
            return {arrival.name: arrival.why for arrival in self._standing.to_tell(gives_up=True)}
        return {a.name: a.why for a in self._standing.in_state(ArrivalState.REFUSED)}

    @property
    def is_senders_own(self) -> bool:
        return record.is_build(self.manifest.parent)

    def is_current(self) -> bool:
        """Whether nothing has changed that could alter where the job stands."""
        return self._stamp == places.stamp_of(self.manifest, self.ledger, self._watched)

    def history(self, name: str | None = None) -> list[timeline.HistoryEntry]:
        """Return what has happened to the VEO of this `name` or, with none, to the job."""
        return list(timeline.history_of(self._standing.ledger, name))

    def overview(self) -> Overview:
        """Return the job's row for the first page."""
        listed = self._manifests[min(self._manifests)]
        last = self.history()[-1:]
        return Overview(
            job=listed.job,
            series=f"VPRS {listed.series}",
            consignment=listed.consignment,
            stage=self._stage_in_words(),
            time=last[0].time if last else "",
            event=last[0].text if last else "",
            next=_STEPS[self.step],
            paths=frozenset([self.manifest, self.ledger]),
            built_from=frozenset(),
            is_current=self.is_current,
            is_trouble=self.stage is ReceiptStage.FAILED,
        )

    def _stage_in_words(self) -> str:
        refused = self._standing.counts[ArrivalState.REFUSED]
        match self.stage:
            case ReceiptStage.RECEIVING:
                return f"Receiving: {self._standing.tally}"
            case ReceiptStage.FAILED:
                return f"Failed: {self._standing.tally}"
            case ReceiptStage.VERIFIED:
                return self._standing.tally if refused else "Verified"
            case ReceiptStage.REPORTED:
                but = f"Custody accepted, but for {count(refused, 'VEO')}"
                return but if refused else "Custody report issued"

    # Its papers

    def reply(self, gives_up: bool = False) -> Draft:
        """Draft the reply to the agency. With `gives_up`, it also asks for what has not come."""
        return letters.reply(self._standing, dict(self.veos), self.how, gives_up)

    def record_reply(self, gives_up: bool = False) -> None:
        """Record in the ledger that this reply has been sent."""
        told = [names.key(arrival.name) for arrival in self._standing.to_tell(gives_up)]
        self.begin()
        with ledger_file.changing(self.ledger) as ledger:
            ledger.history.append(Replied(time=dates.now(), names=told))

    def verification(self) -> job_page.JobVerified:
        """Return the result that `write_report` makes the job's verification report of."""
        return job_page.verified(self._standing, self._items, self._manifests, self.how)

    def last_report(self) -> Path | None:
        """Return the custody report that was issued last, if it is still as it was written."""
        for issue in self.issued[-1:]:
            with suppress(OSError):
                if fs.is_file(issue.path):
                    with fs.open(issue.path, "rb") as file:
                        return Path(issue.path) if sha256(file) == issue.sha256 else None
        return None

    def covering_email(self) -> Draft | None:
        """Draft the email that carries that report, if it is at hand and still true."""
        issues = [e for e in self._standing.ledger.history if isinstance(e, ReportIssued)]
        report = self.last_report()
        if not report or not issues or issues[-1].all_but is not None:
            return None
        if self.refused_since_report:
            return None
        arrivals = self._standing.arrivals
        accepted = {arrivals[key].name: sha or "" for key, sha in issues[-1].acknowledged.items()}
        return letters.covering_email(self._standing, report, accepted, dict(self.veos))

    # Its pieces and VEOs

    def begin(self) -> None:
        """Make sure that the ledger has this manifest's Set, and a copy of the manifest."""
        _add_to(self.ledger, self.manifest)

    def manifest_for(self, piece: str) -> Path:
        """Return the manifest of the Set that a `piece` belongs to, or else this one."""
        paths = {one.number: one.manifest for one in self.sets if one.manifest}
        if len(paths) == 1:
            return self.manifest
        number = sorting.set_of(piece, self._standing, self._manifests, paths)
        return paths[number] if number else self.manifest

    @cached_property
    def _items(self) -> dict[str, Item]:
        return _latest_items(self._manifests)

    @property
    def identifiers(self) -> dict[str, str]:
        """By name, as far as the manifests have room for them."""
        items = self._items.values()
        return {item.name: Identifier(None, None, item.files, item.record).brief for item in items}

    def show(self, name: str) -> Shown | None:
        """Show a VEO, as it was extracted or else from its piece. None if neither is at hand."""
        arrival = self.arrival(name)
        if arrival and arrival.place:
            return show_veo(arrival.place, among=())
        return show_from([arrival.source], name) if arrival and arrival.source else None

    def related(self, name: str) -> list[str]:
        """Return, by the manifests, the File VEO of a record, or the records of a File VEO."""
        if not (own := self._items.get(names.key(name))):
            return []
        return [
            other.name
            for other in self._items.values()
            if bool(other.record) != bool(own.record) and set(other.files) & set(own.files)
        ]


def follow_receipt(
    manifest: StrPath, to: StrPath | None = None, *, ledger: StrPath | None = None
) -> Receipt:
    """Say where the job of a `manifest` stands for the archivist. Reads no piece; writes nothing.

    `to` is the folder for its VEOs, by default the one last extracted into. `ledger` is the job's,
    by default the one beside the manifest. Raises `MediaprepError` if either file can't be read.
    """
    path = Path(os.path.abspath(manifest))
    listed = _read(path)
    ledger_path = Path(os.path.abspath(ledger)) if ledger else places.ledger_of(path, listed)
    stored = ledger_file.read(ledger_path)
    beside = checksum_file.of_manifest(path, by_name(listed).keys())
    ours = ledger_file.join(stored, ledger_path, listed, path, beside.checksums)

    found = {ours.number: (path, listed)} | dict(_other_manifests(stored, ledger_path, ours))
    in_order_made = sorted(found, key=stored.ranks().__getitem__)
    manifests = {number: found[number][1] for number in in_order_made}
    name = places.job_name(stored.sets[0].details or listed)
    folder = Path(to) if to else _last_folder(stored) or ledger_path.parent / f"{name} VEOs"
    watched = [folder, *_folders_used(stored)]
    stamp = places.stamp_of(path, ledger_path, watched)

    items = _latest_items(manifests)
    standing = extract.on_disk(stored, folder, items)
    arrivals = standing.arrivals
    return Receipt(
        manifest=path,
        ledger=ledger_path,
        checksums=beside.path,
        to=folder,
        report=ledger_path.parent / f"{name} custody.xml",
        verified=_so_far(path, ledger_path),
        veos=[(one.name, items[k].title if k in items else "") for k, one in arrivals.items()],
        extracted=frozenset(one.name for one in arrivals.values() if one.place and one.has_passed),
        issued=stored.issued,
        sets=[_received_set(one, found.get(one.number), standing) for one in stored.sets],
        _standing=standing,
        _manifests=manifests,
        _watched=watched,
        _stamp=stamp,
    )


def join_receipt(manifest: StrPath, near: Paths = ()) -> Path:
    """Add a `manifest`'s Set to its job, if that is already being received, and return the ledger.

    The job is sought beside the manifest, and then by the ledgers or manifests `near`. If it is a
    new one, nothing is written yet. Raises `MediaprepError` if the manifest can't be read.
    """
    path = Path(os.path.abspath(manifest))
    listed = _read(path)
    own = places.ledger_of(path, listed)
    ledger = own if fs.exists(own) else None
    for other in map(Path, each(near)):
        with suppress(MediaprepError, OSError):
            ledger = ledger or _ledger_of_the_same_job(other, path, listed)
    if ledger:
        _add_to(ledger, path)
    return ledger or own


def _ledger_of_the_same_job(other: Path, path: Path, listed: Manifest) -> Path | None:
    """Return the ledger that `other` is or belongs to, if it is the same job's. May begin it."""
    if ledger_file.is_ledger(other):
        return places.among([other], listed)
    theirs = _read(other)
    if fs.same(other, path) or (theirs.job, theirs.agency) != (listed.job, listed.agency):
        return None
    ledger = places.ledger_of(other, theirs)
    _add_to(ledger, other)
    return ledger


def _add_to(ledger_path: Path, manifest: Path) -> None:
    listed = _read(manifest)
    beside = checksum_file.of_manifest(manifest, by_name(listed).keys())
    with os_errors("write-failed", ledger_path.parent):
        fs.mkdir(ledger_path.parent, parents=True, exist_ok=True)
    with ledger_file.changing(ledger_path) as ledger:
        ours = ledger_file.join(ledger, ledger_path, listed, manifest, beside.checksums)
        ledger_file.keep_papers(
            ledger_path, ours, manifest, None if beside.findings else beside.path
        )


def _read(manifest: Path) -> Manifest:
    listed, findings = read_manifest(manifest)
    raise_if_failed(findings)
    return listed


def _other_manifests(
    ledger: Ledger, ledger_path: Path, ours: LedgerSet
) -> Iterator[tuple[int, tuple[Path, Manifest]]]:
    """Yield each other Set's manifest: the copy that was kept, or else the file that was used."""
    for one in ledger.sets:
        paths = [ledger_file.kept_manifest(ledger_path, one)]
        if one.details:
            paths.append(Path(one.details.manifest))
        for path in paths if one is not ours else []:
            with suppress(MediaprepError):
                listed = _read(path)
                if ledger_file.fingerprint(listed) == one.manifest_sha256:
                    yield one.number, (path, listed)
                    break


def _latest_items(manifests: Mapping[int, Manifest]) -> dict[str, Item]:
    items: dict[str, Item] = {}
    for listed in manifests.values():
        items |= by_name(listed)
    return items


def _extractions(ledger: Ledger) -> list[PieceRead]:
    return [event for event in ledger.history if isinstance(event, PieceRead) and event.folder]


def _last_folder(ledger: Ledger) -> Path | None:
    folders = [read.folder for read in _extractions(ledger) if read.folder and not read.is_inbox]
    return Path(folders[-1]) if folders else None


def _folders_used(ledger: Ledger) -> list[Path]:
    found: dict[str, None] = {}
    for read in _extractions(ledger):
        for subfolder in {os.path.dirname(place) for place in read.places.values()}:
            found[os.path.join(read.folder or "", subfolder)] = None
    return sorted(map(Path, found))


def _received_set(
    one: LedgerSet, found: tuple[Path, Manifest] | None, standing: Receiving
) -> ReceivedSet:
    tested = [piece for piece in one.pieces if "quick" not in piece.depths]
    passed = {key for piece in tested for key in piece.veos}
    failed = [piece for piece in one.failed if not (piece.veos and passed.issuperset(piece.veos))]
    arrivals = [standing.arrivals[names.key(name)] for name in one.names]
    is_all_here = all(arrival.has_passed for arrival in arrivals)
    is_replaced = any(arrival.latest_set != one.number for arrival in arrivals)
    lacks = any(
        a.latest_set == one.number and (a.must_come_again or a.is_on_its_way) for a in arrivals
    )
    return ReceivedSet(
        number=one.number,
        manifest=found[0] if found else None,
        made=one.details.created[:10] if one.details else "",
        veos=len(arrivals),
        pieces=whole.states(found[1], [], tested, failed, is_all_here) if found else [],
        failures=[*failed, *([] if is_all_here else one.unknown)],
        is_made_good=is_replaced and not lacks,
    )


def _so_far(manifest: Path, ledger: Path) -> Verified:
    """Verify a Set by its ledger alone. Until that has a piece of it, none is missed."""
    if fs.exists(ledger):
        result = verify_volumes((), manifest, ledger=ledger)
        if result.failures or any(piece.state != "unseen" for piece in result.pieces):
            return result
    return verify_volumes((), manifest)
