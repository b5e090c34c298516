"""Test one VEO on a volume against the manifest, its checksum and its own signatures."""

import functools
import hashlib
import threading
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from io import BytesIO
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
from mediaprep.veo.describe import describe
from mediaprep.veo.model import completed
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
        """A volume is opened once in each thread: every opening is slow on a network share."""
        opened: dict[int, tuple[str, Stream]] = {}

        def examine(job: Job, advance: Advance) -> list[Finding]:
            path, volume = opened.get(thread := threading.get_ident(), ("", None))
            if job.entry.extents and path != job.volume_path:
                volume = None
                with suppress(OSError):  # each VEO will then fail for itself
                    volume = stack.enter_context(fs.open(job.volume_path, "rb", buffering=0))
                    opened[thread] = job.volume_path, volume
            return self.one(job, advance, volume if job.entry.extents else None)

        answers = []
        for _, its_jobs in groupby(jobs, lambda job: job.volume_path):
            with ExitStack() as stack:
                answers += fs.each_file(examine, [*its_jobs], lambda job: job.entry.size, advance)
            opened.clear()
        return answers

    def one(self, job: Job, advance: Advance, volume: Stream | None = None) -> list[Finding]:
        findings = compare_size(job.item, job.entry.size)
        try:
            with collecting(findings), open_entry(job.volume_path, job.entry, volume) as stream:
                if job.entry.size < fs.SMALL and job.depth != "quick":  # in one request
                    stream = BytesIO(read_at(stream, 0, job.entry.size))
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
        findings += compare_metadata(
            job.item, completed(described, job.item.name), self.from_generator
        )
        if document:
            findings += document.check_unchanged(vouched=bool(job.checksum))

    def _extract(
        self, job: Job, stream: Stream, folder: Path, findings: list[Finding], advance: Advance
    ) -> None:
        """It is the copy that is tested, and only a sound one gets the VEO's name."""
        with fs.partial(folder) as temporary:
            extract.copy(stream, temporary, advance)
            with fs.open(temporary, "rb", buffering=0) as copy:
                is_small = job.entry.size < fs.SMALL
                self._test(job, BytesIO(copy.read()) if is_small else copy, findings, unmetered)
            if not has_errors(findings):
                # Reading a manifest trims its names, so a leading space comes from the volume.
                found = job.entry.name
                is_spaced = found[0].isspace() and names.key(found) == names.key(job.item.name)
                extract.publish(temporary, found if is_spaced else job.item.name)
