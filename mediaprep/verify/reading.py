"""One run over a shipment: each volume, each VEO on it, and what the ledger adds."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from mediaprep.base import fs, names, parallel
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
from mediaprep.store import record, sending
from mediaprep.store.ledger import Seen
from mediaprep.store.record import Build
from mediaprep.verify import extract, own, whole
from mediaprep.verify import resend as resending
from mediaprep.verify.examine import Examiner, Job
from mediaprep.verify.inputs import Inputs
from mediaprep.verify.ledger import Ledger, is_same
from mediaprep.verify.renamed import Renamed
from mediaprep.verify.result import SeenVolume, Verified, overall_depth
from mediaprep.verify.volume import ReadVolume
from mediaprep.volumes.audit import has_structure
from mediaprep.volumes.contents import Entry

Mode = Literal["quick", "normal", "deep"]
_ABSENCES = ("volume-missing", "veo-missing")
_NOT_THE_VEOS_FAULT = ("extract-conflict", "write-failed", "name-refused")


class Run:
    def __init__(
        self,
        inputs: Inputs,
        mode: Mode,
        to: Path | None,
        schema: StrPath | None,
        progress: Progress | None,
    ) -> None:
        if not inputs.manifest:
            if inputs.wants_volumes and not inputs.volumes:
                raise failure("nothing-to-check", "there is no volume and no manifest")
            raise failure("usage", "no manifest was found; name it with --manifest")
        self.inputs, self.mode, self.to, self.progress = inputs, mode, to, progress
        self.manifest, self.findings = read_manifest(inputs.manifest, schema)
        self.built: dict[str, str | None] = {}  # structure checksums, by each volume's path
        self.standing: dict[str, Any] = {}
        if inputs.build:
            self._read_record(inputs.build)
        self.items = compare.by_name(self.manifest)
        self.sizes = {key: (item.size_kb + 1) * 1024 for key, item in self.items.items()}
        self.renamed = Renamed(self.manifest, self.items)
        self.examiner = Examiner(self.manifest.from_generator, to)
        self.sums: dict[str, str] = {}
        self.tested: list[Path] = []  # the files of checksums
        if inputs.checksums and mode != "quick":
            self.tested.append(Path(inputs.checksums))
            self.sums, faults = checksum_file.read(inputs.checksums)
            self.findings += faults
        self.passed: set[str] = set()
        self.owner: Build | None = None  # of the ledger
        self.owners_sums: dict[str, str] = {}

    def _read_record(self, folder: Path) -> None:
        """The record is a bonus: the manifest is what counts."""
        try:
            build = record.read_record(folder)
        except MediaprepError:
            self.standing = {"caution": record.UNCHECKED}
            return
        self.findings += build.rejections
        self.standing = {"rejected": build.rejected_if_checked, "caution": build.caution}
        if self.mode != "quick":
            self.built = {os.path.abspath(folder / f): v for f, v in build.structures.items()}

    def _find_owner(self, ledger: Path) -> None:
        assert self.inputs.manifest
        self.owner = own.owner(ledger, self.inputs.manifest)
        if self.owner and self.mode != "quick":
            path, self.owners_sums, faults = own.checksums_of(self.owner)
            if fs.real(path) not in map(fs.real, self.tested):
                self.tested.append(path)
                self.findings += faults

    def finish(self, ledger_path: StrPath | None, resend: StrPath | None) -> Verified:
        if not self.inputs.wants_volumes and not ledger_path:
            unseen = whole.states(self.manifest, [], [], [], False)
            return Verified(
                self.findings, "manifest", [], [], [], self.manifest, pieces=unseen, **self.standing
            )
        ledger = Ledger(Path(ledger_path), self.manifest) if ledger_path else None
        if ledger_path:
            self._find_owner(Path(ledger_path))
        if self.to:
            extract.prepare(self.to, self.inputs.volumes)
        readings = self._read_volumes(self.inputs.volumes)
        seen = {key for reading in readings for key in reading.veos}
        if self.inputs.unsupported and len(seen) < len(self.items):
            readings += self._read_volumes(self.inputs.unsupported)  # the rest may be in these
        is_unread = any(reading.is_unsupported for reading in readings)
        if self.to:
            fs.sync(self.to)
        earlier = self._earlier_pieces(ledger, readings) if ledger else []
        for reading in readings:
            self.findings += located(reading.findings, reading.path, reading.number)
        if self.inputs.wants_volumes and not is_unread and not any(s.veos for s in readings):
            self.findings.append(Finding("nothing-to-check", "no VEO of the manifest was found"))
        remaining, gaps = whole.check(self.manifest, readings, earlier, ledger is not None)
        gaps = whole.less_those_seen(gaps, ledger.failed if ledger else ())
        self.findings += (gap for gap in gaps if not (is_unread and gap.code in _ABSENCES))
        depths = set[str]().union(*(s.depths for s in readings), *(p.depths for p in earlier))
        if "signatures" in depths:
            self.findings += whole.alike(i for k, i in self.items.items() if k not in self.sums)

        self.passed.update(key for piece in earlier for key in piece.veos)
        failed = [piece for reading in readings if (piece := reading.failure)]
        if ledger:
            failed += (
                piece
                for piece in ledger.failed
                if piece not in failed and not (piece.veos and self.passed.issuperset(piece.veos))
            )
        pieces = whole.states(self.manifest, readings, earlier, failed, not remaining)
        waiting = ledger is not None and any(piece.state == "unseen" for piece in pieces)
        wanted = resending.wanted(self.items, self.passed, failed, waiting or is_unread)
        sound = {key for piece in failed for key in piece.sound}
        sound.update(key for piece in earlier for key in piece.veos)
        sound.update(key for reading in readings if not reading.is_foreign for key in reading.sound)
        sound -= set(map(names.key, wanted))
        unknown = ledger.unknown if ledger and len(self.passed) < len(self.items) else []
        if resend:
            with collecting(self.findings):
                resending.write(resend, wanted)
        return Verified(
            self.findings,
            overall_depth(depths or {depth for piece in failed for depth in piece.depths}),
            list(map(_seen_volume, readings)),
            [item.name for key, item in self.items.items() if key in self.passed],
            remaining,
            self.manifest,
            earlier,
            pieces=pieces,
            resend=wanted,
            implied=whole.implied(readings, pieces),
            checksums=self.tested if readings else [],
            failures=[*{(p.number, p.path, *p.depths): p for p in failed}.values(), *unknown],
            sound=[item.name for key, item in self.items.items() if key in sound],
            **self.standing,
        )

    def _read_volumes(self, paths: list[str]) -> list[ReadVolume]:
        readings = [ReadVolume(path) for path in paths]
        later: list[tuple[ReadVolume, Job]] = []
        for reading in readings:
            with collecting(reading.findings):
                later += ((reading, job) for job in self._read_volume(reading))
        jobs = [job for _, job in later]
        advance = meter(self.progress, "Verifying", sum(job.entry.size for job in jobs))
        effort = {"quick": 0, "checksums": 1, "signatures": 2, "deep": 3}
        answers = parallel.run(
            self.examiner.batch, jobs, advance, lambda job: job.entry.size * effort[job.depth]
        )
        for (reading, job), findings in zip(later, answers, strict=True):
            self._note(reading, job, findings)
        return readings

    def _read_volume(self, reading: ReadVolume) -> list[Job]:
        """Returns the VEOs that are better left to be read in parallel."""
        with open_volume(reading.path, self.sizes) as contents:
            listed = reading.listed_entries(contents, self.manifest, self.items, self.renamed)
            jobs = (self._job(reading, entry, key) for entry, key in listed)
            if not contents.one_reader:
                left = list(jobs)
                self._compare_with_build(reading, [job.entry for job in left])
                return left
            at_hand = jobs if contents.tape else list(jobs)
            total = contents.size or 1000 * sum(item.size_kb for item in self.manifest.items)
            advance = meter(self.progress, f"Verifying {reading.path}", total)
            for job in at_hand:
                self._note(reading, job, self.examiner.one(job, advance, contents.tape))
            return []

    def _job(self, reading: ReadVolume, entry: Entry, key: str) -> Job:
        checksum, built = self.sums.get(key), self.owners_sums.get(key)
        if (self.sums and not checksum) or (self.owners_sums and not built):
            reading.findings.append(checksum_file.absent(self.items[key].name))
        signatures = self.mode == "deep" or (self.mode == "normal" and not checksum)
        return Job(reading.path, entry, self.items[key], checksum, signatures, built)

    def _note(self, reading: ReadVolume, job: Job, findings: list[Finding]) -> None:
        reading.findings += findings
        reading.depths.add(job.depth)
        if not has_errors(findings):
            self.passed.add(names.key(job.item.name))
            reading.sound.append(names.key(job.item.name))
        elif has_errors(f for f in findings if f.code not in _NOT_THE_VEOS_FAULT):
            reading.damaged.append(names.key(job.item.name))

    def _compare_with_build(self, reading: ReadVolume, veos: list[Entry]) -> None:
        structure = self.built.get(os.path.abspath(reading.path))
        if structure and not has_errors(reading.findings):
            with suppress(OSError):
                if has_structure(Path(reading.path), veos, structure):
                    return
            reading.findings.append(Finding("volume-altered", "it has changed since it was built"))

    def _earlier_pieces(self, ledger: Ledger, readings: list[ReadVolume]) -> list[Seen]:
        """Update the ledger, and return its pieces that count and were not read again now."""
        if self.owner:
            for reading in readings:
                own.judge(self.owner, reading, self.owners_sums)
        with collecting(self.findings):
            if self.owner:
                sending.preserve(self.owner)
            ledger.update(readings)
            if self.owner:
                own.note_sent(self.owner, readings)
        extracted = extract.present(self.to, self.items) if self.to else None
        return [
            piece
            for piece in ledger.pieces
            if not any(is_same(piece, reading) for reading in readings)
            and self._is_deep_enough(piece.depths)
            and (extracted is None or extracted.issuperset(piece.veos))
        ]

    def _is_deep_enough(self, depths: list[str]) -> bool:
        """Whether an earlier run tested all that this one would."""
        if self.mode == "quick":
            return True
        if "quick" in depths:
            return False
        if self.mode == "deep" and "deep" not in depths:
            return not self.sums and "checksums" not in depths
        return True


def _seen_volume(reading: ReadVolume) -> SeenVolume:
    ok = not has_errors(reading.findings)
    uncounted = reading.uncounted if ok and not reading.is_target else None
    about = (reading.is_piece, uncounted, not reading.is_unsupported)
    return SeenVolume(reading.path, reading.label, reading.size, reading.veos, ok, *about)
