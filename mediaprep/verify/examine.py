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
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    collecting,
    has_errors,
    located,
    os_errors,
    reason,
)
from mediaprep.base.progress import Advance, unmetered
from mediaprep.base.streams import Stream, Tee, read_at
from mediaprep.manifest import checksums
from mediaprep.manifest.compare import compare_metadata, compare_size
from mediaprep.manifest.model import Item
from mediaprep.veo.describe import describe
from mediaprep.veo.model import completed
from mediaprep.verify import extract
from mediaprep.volumes import medium
from mediaprep.volumes.contents import Entry, open_entry


class Job(NamedTuple):
    volume_path: str
    entry: Entry
    item: Item
    checksum: str | None  # to compare with, if any
    signatures: bool  # whether to check them
    extra_checksum: str | None = None  # one more test, which excuses no other
    is_copied: bool = True  # by an extraction
    subfolder: str | None = None  # where it goes if an earlier copy has its name
    refused_bytes: frozenset[str] = frozenset()  # checksums of copies that are not to be extracted

    @property
    def depth(self) -> str:
        if self.checksum or self.extra_checksum:
            return "deep" if self.signatures else "checksums"
        return "signatures" if self.signatures else "quick"


@dataclass(slots=True)
class Examined:
    """What was found of one VEO."""

    findings: list[Finding]
    sha256: str | None = None
    place: str | None = None  # of its copy, relative to the extraction folder


@dataclass(frozen=True)
class Examiner:
    from_generator: bool
    extract_to: Path | None
    hashes: bool = False  # each VEO's checksum is wanted, even where there is none to test

    def batch(self, jobs: Sequence[Job], advance: Advance) -> list[Examined]:
        """A volume is opened once in each thread: every opening is slow on a network share."""
        opened: dict[int, tuple[str, Stream]] = {}

        def examine(job: Job, advance: Advance) -> Examined:
            path, volume = opened.get(thread := threading.get_ident(), ("", None))
            if job.entry.extents and path != job.volume_path:
                volume = None
                with suppress(OSError, MediaprepError):  # each VEO will then fail for itself
                    volume = stack.enter_context(medium.open_file(job.volume_path))
                    opened[thread] = job.volume_path, volume
            return self.one(job, advance, volume if job.entry.extents else None)

        answers = []
        for _, its_jobs in groupby(jobs, lambda job: job.volume_path):
            with ExitStack() as stack:
                answers += fs.each_file(examine, [*its_jobs], lambda job: job.entry.size, advance)
            opened.clear()
        return answers

    def one(self, job: Job, advance: Advance, volume: Stream | None = None) -> Examined:
        """Test one VEO, and extract it if it is sound and that was asked for."""
        found = Examined(compare_size(job.item, job.entry.size))
        try:
            with (
                collecting(found.findings),
                open_entry(job.volume_path, job.entry, volume) as stream,
            ):
                if job.entry.size < fs.SMALL and job.depth != "quick":  # in one request
                    stream = BytesIO(read_at(stream, 0, job.entry.size))
                if self.extract_to and job.is_copied:
                    self._extract(job, stream, self.extract_to, found, advance)
                else:
                    self._test(job, stream, found, advance)
        except OSError as error:
            found.findings.append(Finding("volume-damaged", f"it cannot be read: {reason(error)}"))
        found.findings = located(found.findings, job.item.name)
        return found

    def _test(self, job: Job, stream: Stream, found: Examined, advance: Advance) -> None:
        expected = {job.checksum, job.extra_checksum} - {None}
        if not expected and not (self.hashes and job.signatures):
            self._test_veo(job, stream, found.findings)
            advance(job.entry.size)
            return
        digest = hashlib.sha256()

        def take(chunk: bytes) -> None:
            digest.update(chunk)
            advance(len(chunk))

        once = Tee(functools.partial(read_at, stream), job.entry.size, take)
        with collecting(found.findings):
            self._test_veo(job, once, found.findings)
        once.finish()
        found.sha256 = digest.hexdigest()
        if expected - {found.sha256}:
            found.findings.append(checksums.differs(job.item.name))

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
        self, job: Job, stream: Stream, folder: Path, found: Examined, advance: Advance
    ) -> None:
        """It is the copy that is tested, and only a sound one gets the VEO's name."""
        with fs.partial(folder) as temporary:
            extract.copy(stream, temporary, advance)
            with os_errors("read-failed", folder), fs.open(temporary, "rb", buffering=0) as copy:
                is_small = job.entry.size < fs.SMALL
                self._test(job, BytesIO(copy.read()) if is_small else copy, found, unmetered)
            if not has_errors(found.findings) and found.sha256 not in job.refused_bytes:
                # Reading a manifest trims its names, so a leading space comes from the volume.
                on_volume = job.entry.name
                is_same = names.key(on_volume) == names.key(job.item.name)
                name = on_volume if is_same and on_volume[0].isspace() else job.item.name
                found.place = extract.publish(temporary, name, job.subfolder)
