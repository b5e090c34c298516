"""Test one VEO on a volume against the manifest, its checksum and its own signatures."""

import functools
import hashlib
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding, collecting, has_errors, located, reason
from mediaprep.base.progress import Advance, unmetered
from mediaprep.base.streams import Stream, Tee, read_at
from mediaprep.manifest import checksums
from mediaprep.manifest.compare import compare_metadata, compare_size
from mediaprep.manifest.model import Item
from mediaprep.veo.read import describe
from mediaprep.verify import extract
from mediaprep.volumes.contents import Entry, open_entry


class Job(NamedTuple):
    volume_path: str
    entry: Entry
    item: Item
    checksum: str | None  # to compare with, if any
    signatures: bool  # whether to check them
    built: str | None = None  # a build's checksum: one more test, which excuses no other

    @property
    def depth(self) -> str:
        if self.checksum or self.built:
            return "deep" if self.signatures else "checksums"
        return "signatures" if self.signatures else "quick"


@dataclass(frozen=True)
class Examiner:
    from_generator: bool
    extract_to: Path | None

    def batch(self, jobs: Sequence[Job], advance: Advance) -> list[list[Finding]]:
        """A volume is opened once for its jobs: each opening is slow on a network share."""
        answers = []
        for path, its_jobs in groupby(jobs, lambda job: job.entry.extents and job.volume_path):
            with ExitStack() as stack:
                volume = None
                with suppress(OSError):  # each VEO will then fail for itself
                    volume = stack.enter_context(fs.open(path, "rb", buffering=0)) if path else None
                answers += [self.one(job, advance, volume) for job in its_jobs]
        return answers

    def one(self, job: Job, advance: Advance, volume: Stream | None = None) -> list[Finding]:
        findings = compare_size(job.item, job.entry.size)
        try:
            with collecting(findings), open_entry(job.volume_path, job.entry, volume) as stream:
                if self.extract_to:
                    self._extract(job, stream, self.extract_to, findings, advance)
                else:
                    self._test(job, stream, findings, advance)
        except OSError as error:
            findings.append(Finding("volume-damaged", f"it cannot be read: {reason(error)}"))
        return located(findings, job.item.name)

    def _test(self, job: Job, stream: Stream, findings: list[Finding], advance: Advance) -> None:
        if not job.checksum and not job.built:
            self._test_veo(job, stream, findings)
            advance(job.entry.size)
            return
        digest = hashlib.sha256()

        def take(chunk: bytes) -> None:
            digest.update(chunk)
            advance(len(chunk))

        once = Tee(functools.partial(read_at, stream), job.entry.size, take)
        with collecting(findings):
            self._test_veo(job, once, findings)
        once.finish()
        if {job.checksum, job.built} - {None, digest.hexdigest()}:
            findings.append(checksums.differs(job.item.name))

    def _test_veo(self, job: Job, stream: Stream, findings: list[Finding]) -> None:
        document = None
        if job.signatures:
            from mediaprep.veo import integrity  # slow to load, and often not needed

            document = integrity.parse(stream, job.entry.size, bytes_only=True)
        described = document.describe() if document else describe(stream, job.entry.size)
        findings += compare_metadata(job.item, described, self.from_generator)
        if document:
            findings += document.check_unchanged(vouched=bool(job.checksum))

    def _extract(
        self, job: Job, stream: Stream, folder: Path, findings: list[Finding], advance: Advance
    ) -> None:
        """It is the copy that is tested, and only a sound one gets the VEO's name."""
        with fs.partial(folder) as temporary:
            extract.copy(stream, temporary, advance)
            with fs.open(temporary, "rb", buffering=0) as copy:
                self._test(job, copy, findings, unmetered)
            if not has_errors(findings):
                # Reading a manifest trims its names, so a leading space comes from the volume.
                found = job.entry.name
                is_spaced = found[0].isspace() and names.key(found) == names.key(job.item.name)
                extract.publish(temporary, found if is_spaced else job.item.name)
