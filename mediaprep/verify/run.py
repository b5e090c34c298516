"""One run over a shipment, as a list of steps. `Run.finish` is that list."""

import os
from contextlib import ExitStack
from pathlib import Path
from typing import Literal

from mediaprep.base import fs, names, own_trouble, parallel
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    collecting,
    failure,
    has_errors,
    located,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress, meter
from mediaprep.devices.opening import open_volume
from mediaprep.manifest import checksums as checksum_file
from mediaprep.manifest import compare
from mediaprep.manifest.read import read_manifest
from mediaprep.standing.receiving import Receiving, where_receipt_stands
from mediaprep.store import ledger as ledger_file
from mediaprep.store import record, sending
from mediaprep.store.ledger_rows import Failed, Ledger, LedgerSet, Seen
from mediaprep.store.record import Build
from mediaprep.verify import extract, own, recording, strays, whole
from mediaprep.verify import resend as resending
from mediaprep.verify.examine import Examined, Examiner, Job
from mediaprep.verify.extract import Placing
from mediaprep.verify.inputs import Inputs
from mediaprep.verify.renamed import Renamed
from mediaprep.verify.result import PieceState, SeenVolume, Verified, overall_depth
from mediaprep.verify.volume import ReadVolume
from mediaprep.volumes.audit import has_structure
from mediaprep.volumes.contents import Entry

Mode = Literal["quick", "normal", "deep"]
_ABSENCES = ("volume-missing", "veo-missing")
_EFFORT = {"quick": 0, "checksums": 1, "signatures": 2, "deep": 3}  # for each byte


class Run:
    """Verifies volumes against one manifest, and extracts their VEOs if it is given `to`."""

    def __init__(
        self,
        inputs: Inputs,
        *,
        mode: Mode,
        ledger: StrPath | None,
        schema: StrPath | None,
        progress: Progress | None,
        to: Path | None = None,
        put_back: bool = True,
    ) -> None:
        if not inputs.manifest:
            if inputs.wants_volumes and not inputs.volumes:
                raise failure("nothing-to-check", "there is no volume and no manifest")
            raise failure("usage", "no manifest was found; name it with --manifest")
        self._inputs = inputs
        self._manifest_file = inputs.manifest
        self._mode = mode
        self._to = to
        self._put_back = put_back
        self._progress = progress
        self._ledger_path = Path(ledger) if ledger else None

        self._manifest, self._findings = read_manifest(inputs.manifest, schema)
        self._items = compare.by_name(self._manifest)
        self._renamed = Renamed(self._manifest, self._items)
        self._examiner = Examiner(self._manifest.from_generator, to, hashes=bool(ledger))

        self._rejected: list[str] | None = None  # by a build's record, if one is at hand
        self._caution: str | None = None
        self._structures: dict[str, str | None] = {}  # their checksums, by each volume's path
        self._named_sums: dict[str, str] = {}  # these stand in for the signatures
        self._extra_sums: dict[str, str] = {}  # and these excuse no other test
        self._tested: list[Path] = []  # the files of checksums
        self._owner: Build | None = None  # of the ledger, if it is a build's own
        self._ledger = Ledger()
        self._ours: LedgerSet | None = None  # this manifest's Set in the ledger
        self._placing = Placing()

    def finish(self, resend: StrPath | None, email: StrPath | None) -> Verified:
        """Do the run. `resend` is a file to list what must come again, and `email` the reply."""
        self._read_build_record()
        self._read_checksums()
        if not self._inputs.wants_volumes and not self._ledger_path:
            result = self._result_of_the_manifest_alone()
            with own_trouble.undone_on_failure(resend, email):
                _write_papers(result, resend, email)
            return result

        self._open_ledger()
        readings = self._read_everything()
        is_troubled = any(reading.met_our_trouble for reading in readings)
        if not is_troubled and not own_trouble.is_among(self._findings):
            with collecting(self._findings):
                return self._conclude(readings, resend, email)
        return self._judge_the_set(readings, is_stopped=True)

    # What the volumes are tested against

    def _read_build_record(self) -> None:
        """Take what a build's record adds, if there is one. The manifest is what counts."""
        if not (folder := self._inputs.build):
            return
        try:
            build = record.read_record(folder)
        except MediaprepError:
            self._caution = record.UNCHECKED
            return
        self._findings += build.rejections
        self._rejected = build.rejected_if_checked
        self._caution = build.caution
        if self._mode != "quick":
            for file, checksum in build.structures.items():
                self._structures[os.path.abspath(folder / file)] = checksum

    def _read_checksums(self) -> None:
        """Read those that were named, and a build's own or else those beside the manifest."""
        if self._ledger_path:
            self._owner = own.owner(self._ledger_path, self._manifest_file)
        if self._mode == "quick":
            return
        if named := self._inputs.checksums:
            self._named_sums, faults = checksum_file.read(named)
            self._take_checksums(Path(named), faults)

        if self._owner:
            path, self._extra_sums, faults = own.checksums_of(self._owner)
            self._take_checksums(path, faults)
        elif not named and self._inputs.wants_volumes:
            beside = checksum_file.of_manifest(self._manifest_file, self._items.keys())
            self._extra_sums = beside.checksums
            self._take_checksums(beside.path, beside.findings)

    def _take_checksums(self, path: Path | None, faults: list[Finding]) -> None:
        if path and fs.real(path) in map(fs.real, self._tested):
            return
        self._findings += faults
        if path and (self._named_sums or self._extra_sums):
            self._tested.append(path)

    def _open_ledger(self) -> None:
        if not self._ledger_path:
            return
        self._ledger = ledger_file.read(self._ledger_path)
        self._ours = self._join(self._ledger)
        if self._to:
            self._placing = extract.placing(self._ledger, self._ours, self._to, self._put_back)

    def _join(self, ledger: Ledger) -> LedgerSet:
        assert self._ledger_path
        checksums = self._named_sums or self._extra_sums
        return ledger_file.join(
            ledger, self._ledger_path, self._manifest, self._manifest_file, checksums
        )

    # Reading the volumes

    def _read_everything(self) -> list[ReadVolume]:
        if self._to:
            extract.prepare(self._to, self._inputs.volumes)
        readings = self._read_volumes(self._inputs.volumes)
        seen = {key for reading in readings for key in reading.veos}
        if self._inputs.unsupported and len(seen) < len(self._items):
            readings += self._read_volumes(self._inputs.unsupported)  # the rest may be in these
        if self._to:
            fs.sync(self._to)
        return readings

    def _read_volumes(self, paths: list[str]) -> list[ReadVolume]:
        readings = [ReadVolume(path) for path in paths]
        later: list[tuple[ReadVolume, Job]] = []
        for reading in readings:
            with collecting(reading.findings):
                later += ((reading, job) for job in self._read_volume(reading))

        jobs = [job for _, job in later]
        advance = meter(self._progress, "Verifying", sum(job.entry.size for job in jobs))
        answers = parallel.run(
            self._examiner.batch, jobs, advance, lambda job: job.entry.size * _EFFORT[job.depth]
        )
        for (reading, job), examined in zip(later, answers, strict=True):
            _note(reading, job, examined)
        return readings

    def _read_volume(self, reading: ReadVolume) -> list[Job]:
        """List a volume, and return the VEOs that are better left to be read in parallel."""
        sizes = {key: (item.size_kb + 1) * 1024 for key, item in self._items.items()}
        with open_volume(reading.path, sizes) as contents:
            listed = reading.listed_entries(contents, self._manifest, self._items, self._renamed)
            jobs = (self._job(reading, entry, key) for entry, key in listed)
            is_streamed = contents.one_reader and contents.tape
            at_hand = jobs if is_streamed else self._unless_stray(reading, list(jobs))
            if not contents.one_reader:
                left = list(at_hand)
                self._compare_with_build(reading, [job.entry for job in left])
                return left

            total = contents.size or 1000 * sum(item.size_kb for item in self._manifest.items)
            advance = meter(self._progress, f"Verifying {reading.path}", total)
            for job in at_hand:
                _note(reading, job, self._examiner.one(job, advance, contents.tape))
            if is_streamed:
                self._unless_stray(reading, [])  # a tape is known only once it has been read
            return []

    def _unless_stray(self, reading: ReadVolume, jobs: list[Job]) -> list[Job]:
        """Return a volume's VEOs, or none if the ledger shows it to be a piece of another Set."""
        if self._ours and strays.is_stray(reading, self._manifest, self._ours, self._ledger):
            reading.set_aside()
            return []
        return jobs

    def _job(self, reading: ReadVolume, entry: Entry, key: str) -> Job:
        checksum = self._named_sums.get(key)
        extra = self._extra_sums.get(key)
        if (self._named_sums and not checksum) or (self._extra_sums and not extra):
            reading.findings.append(checksum_file.absent(self._items[key].name))
        return Job(
            volume_path=reading.path,
            entry=entry,
            item=self._items[key],
            checksum=checksum,
            signatures=self._mode == "deep" or (self._mode == "normal" and not checksum),
            extra_checksum=extra,
            is_copied=key not in self._placing.not_copied,
            subfolder=self._placing.subfolder if key in self._placing.replacing else None,
            refused_bytes=self._placing.refused_bytes.get(key, frozenset()),
        )

    def _compare_with_build(self, reading: ReadVolume, veos: list[Entry]) -> None:
        structure = self._structures.get(os.path.abspath(reading.path))
        if structure and not has_errors(reading.findings):
            try:
                if has_structure(Path(reading.path), veos, structure):
                    return
            except OSError as error:
                own_trouble.raise_if_ours(error, reading.path, was_open=True)
            reading.findings.append(Finding("volume-altered", "it has changed since it was built"))

    # Recording them

    def _conclude(
        self, readings: list[ReadVolume], resend: StrPath | None, email: StrPath | None
    ) -> Verified:
        """Judge the Set, and write the list, the reply and the ledger: all of them, or none.

        The ledger is stored last, since another run may be waiting to add to it.
        """
        counted = [reading for reading in readings if not reading.is_stray]
        if self._owner and counted:
            for reading in counted:
                own.judge(self._owner, reading, self._extra_sums)
            sending.preserve(self._owner)

        before = self._ledger, self._ours, list(self._findings)
        try:
            with own_trouble.undone_on_failure(resend, email), ExitStack() as stack:
                if self._ledger_path and counted:
                    self._ledger = stack.enter_context(ledger_file.changing(self._ledger_path))
                    self._ours = self._join(self._ledger)
                    recording.record(counted, self._manifest, self._ours, self._ledger, self._to)
                result = self._judge_the_set(readings)
                _write_papers(result, resend, email)
        except MediaprepError:
            self._ledger, self._ours, findings = before
            self._findings[:] = findings
            raise

        if self._owner:
            with collecting(self._findings):
                own.note_sent(self._owner, counted)
        return result

    # What they show of the whole Set

    def _judge_the_set(self, everything: list[ReadVolume], is_stopped: bool = False) -> Verified:
        """Say what the readings show. A run that `is_stopped` calls nothing missing."""
        for reading in everything:
            self._findings += located(reading.findings, reading.path, reading.number)
        readings = [reading for reading in everything if not reading.met_our_trouble]
        is_unread = is_stopped or any(reading.is_unsupported for reading in readings)
        holds_nothing = not any(reading.veos or reading.is_stray for reading in readings)
        if self._inputs.wants_volumes and holds_nothing and not is_unread:
            self._findings.append(Finding("nothing-to-check", "no VEO of the manifest was found"))

        so_far = where_receipt_stands(self._ledger) if self._ours else None
        earlier = self._earlier_pieces(readings)
        passed = {key for reading in readings for key in reading.sound}
        passed.update(key for piece in earlier for key in piece.veos)
        failed = self._failed_pieces(readings, passed)
        replaced = self._replaced(so_far)
        sound = self._sound(readings, earlier, failed) | replaced

        remaining: list[int] = []
        if replaced and len(sound) == len(self._items):
            passed = sound  # later Sets have made good all that this one lacked
        else:
            remaining = self._note_gaps(readings, earlier, is_unread)
        pieces = whole.states(self._manifest, readings, earlier, failed, not remaining)
        wanted = self._wanted(passed, failed, pieces, replaced | _in_hand(so_far), is_unread)
        sound -= set(map(names.key, wanted))
        unknown = self._ours.unknown if self._ours and len(passed) < len(self._items) else []

        return Verified(
            findings=self._findings,
            depth=self._depth(everything, earlier, failed),
            volumes=[_seen_volume(reading) for reading in everything],
            verified=[item.name for key, item in self._items.items() if key in passed],
            remaining=remaining,
            _manifest=self._manifest,
            earlier=earlier,
            rejected=self._rejected,
            caution=self._caution,
            pieces=pieces,
            resend=[] if is_stopped else wanted,
            implied=whole.implied(readings, pieces),
            checksums=self._tested if everything else [],
            failures=[*{(p.number, p.path, *p.depths): p for p in failed}.values(), *unknown],
            sound=[item.name for key, item in self._items.items() if key in sound],
            replaced=[item.name for key, item in self._items.items() if key in replaced],
            copied=len({key for reading in everything for key in reading.places}),
            is_stopped=is_stopped,
            _so_far=None if self._owner else so_far,
        )

    def _earlier_pieces(self, readings: list[ReadVolume]) -> list[Seen]:
        """Return the ledger's pieces that count for this run, and were not read again in it."""
        if not self._ours:
            return []
        pieces = [
            piece
            for piece in self._ours.pieces
            if not any(recording.is_same(piece, reading) for reading in readings)
            and self._is_deep_enough(piece.depths)
        ]
        if not self._to:
            return pieces
        dealt_with = extract.present(self._to, self._items) | self._placing.accounted_for
        return [piece for piece in pieces if dealt_with.issuperset(piece.veos)]

    def _is_deep_enough(self, depths: list[str]) -> bool:
        """Whether an earlier run tested all that this one was asked to."""
        if self._mode == "quick":
            return True
        if "quick" in depths:
            return False
        if self._mode == "deep" and "deep" not in depths:
            return not self._named_sums and "checksums" not in depths
        return True

    def _failed_pieces(self, readings: list[ReadVolume], passed: set[str]) -> list[Failed]:
        """Return those of this run, and the ledger's whose VEOs have not all passed since."""
        failed = [piece for reading in readings if (piece := reading.failure)]
        for piece in self._ours.failed if self._ours else []:
            is_made_good = piece.veos and passed.issuperset(piece.veos)
            if piece not in failed and not is_made_good:
                failed.append(piece)
        return failed

    def _replaced(self, so_far: Receiving | None) -> set[str]:
        """Return this Set's VEOs of which a later Set has brought a sound copy."""
        if not so_far or not self._ours:
            return set()
        ranks = self._ledger.ranks()
        ours = ranks[self._ours.number]
        arrivals = ((key, so_far.arrivals[key]) for key in self._items)
        return {key for key, one in arrivals if one.has_passed and ranks[one.set] > ours}

    def _sound(
        self, readings: list[ReadVolume], earlier: list[Seen], failed: list[Failed]
    ) -> set[str]:
        """Return the VEOs that passed on any piece of this Set, even on one that failed."""
        sound = {key for piece in failed for key in piece.sound}
        sound.update(key for piece in earlier for key in piece.veos)
        sound.update(key for reading in readings if not reading.is_foreign for key in reading.sound)
        return sound

    def _note_gaps(
        self, readings: list[ReadVolume], earlier: list[Seen], is_unread: bool
    ) -> list[int]:
        """Add findings on what is missing or doubled, and return the pieces that remain."""
        ours = [reading for reading in readings if not reading.is_stray]
        remaining, gaps = whole.check(self._manifest, ours, earlier, self._ours is not None)
        gaps = whole.less_those_seen(gaps, self._ours.failed if self._ours else ())
        self._findings += (gap for gap in gaps if not (is_unread and gap.code in _ABSENCES))
        return remaining

    def _wanted(
        self,
        passed: set[str],
        failed: list[Failed],
        pieces: list[PieceState],
        not_needed: set[str],
        is_unread: bool,
    ) -> list[str]:
        """Return the names of the VEOs that must be sent again."""
        is_waiting = self._ours is not None and any(piece.state == "unseen" for piece in pieces)
        wanted = resending.wanted(self._items, passed, failed, is_waiting or is_unread)
        return [name for name in wanted if names.key(name) not in not_needed]

    def _depth(self, readings: list[ReadVolume], earlier: list[Seen], failed: list[Failed]) -> str:
        """Return how deeply the Set was tested, and warn where signatures alone can't tell."""
        depths = {depth for reading in readings for depth in reading.depths}
        depths.update(depth for piece in earlier for depth in piece.depths)
        if "signatures" in depths:
            unsummed = (item for key, item in self._items.items() if key not in self._named_sums)
            self._findings += whole.alike(unsummed)
        return overall_depth(depths or {depth for piece in failed for depth in piece.depths})

    def _result_of_the_manifest_alone(self) -> Verified:
        return Verified(
            findings=self._findings,
            depth="manifest",
            volumes=[],
            verified=[],
            remaining=[],
            _manifest=self._manifest,
            rejected=self._rejected,
            caution=self._caution,
            pieces=whole.states(self._manifest, [], [], [], False),
        )


def _write_papers(result: Verified, resend: StrPath | None, email: StrPath | None) -> None:
    if resend:
        resending.write(resend, result.resend)
    if email:
        result.reply().save(email)


def _in_hand(so_far: Receiving | None) -> set[str]:
    """Return the VEOs that are extracted, and so none the worse if their piece fails later."""
    in_place = so_far.to_acknowledge if so_far else []
    return {names.key(one.name) for one in in_place}


def _note(reading: ReadVolume, job: Job, examined: Examined) -> None:
    """Add what was found of one VEO to the reading of its volume."""
    key = names.key(job.item.name)
    reading.findings += examined.findings
    reading.depths.add(job.depth)
    if own_trouble.is_among(examined.findings):
        return
    if has_errors(f for f in examined.findings if f.code != "name-refused"):
        reading.damaged.append(key)
    elif not has_errors(examined.findings):
        reading.sound.append(key)
        reading.paths[key] = job.entry.path
        if examined.sha256:
            reading.checksums[key] = examined.sha256
        if examined.place:
            reading.places[key] = examined.place


def _seen_volume(reading: ReadVolume) -> SeenVolume:
    ok = not has_errors(reading.findings)
    return SeenVolume(
        path=reading.path,
        label=reading.label,
        size=reading.size,
        veos=reading.veos,
        ok=ok,
        is_piece=reading.is_piece,
        uncounted=reading.uncounted if ok and not reading.is_target else None,
        is_read=not reading.is_unsupported and not reading.met_our_trouble,
        is_stray=reading.is_stray,
    )
