"""The output folder: what in it is ours, whether it may be replaced, and how a build goes on.

While a build runs, a journal lists each volume that is ours. It lets the next run keep finished
volumes, and remove nothing that mediaprep didn't write.
"""

import datetime
import errno
import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding, MediaprepError, collecting, reason
from mediaprep.base.streams import sha256
from mediaprep.building import rebuilding, room
from mediaprep.plan import Plan
from mediaprep.store import history, journal, record
from mediaprep.store.journal import Attempt, Owned
from mediaprep.store.record import Build
from mediaprep.transfer import Transfer
from mediaprep.veo.model import Source


class OutputFolder:
    """What a folder holds when it is looked at, and the changes that a build makes to it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.owned: dict[str, Owned] = {}
        self.finished: Build | None = None
        self._unfinished: str | None = None  # the transfer in the journal
        self._attempt: Attempt | None = None  # likewise
        self._present = set(fs.listdir(path)) if fs.is_dir(path) else set()
        if names.JOURNAL in self._present:
            self._unfinished, self._attempt, self.owned = journal.read(path)
        elif names.RECORD in self._present:
            with suppress(MediaprepError):
                self.finished = built = record.read_record(path)
                for volume in built.volumes if built.has_images else ():
                    self.owned[volume.file] = Owned.of(volume, built.structures[volume.file])

    def objections(
        self, transfer: Transfer, plan: Plan, sources: Sequence[Source], force: bool
    ) -> Iterator[Finding]:
        where = str(self.path)
        existing = _nearest_existing(self.path)
        if not fs.is_dir(existing):
            yield Finding("output-refused", f"{existing} is a file, not a folder", where)
        real = fs.real(self.path)
        for folder in {fs.real(f) for f in {os.path.dirname(s.path) for s in sources}}:
            first = (
                Path(folder).relative_to(real).parts[:1]
                if Path(folder).is_relative_to(real)
                else None
            )
            if first is not None and (not first or names.VOLUME.fullmatch(first[0])):
                yield Finding("output-refused", "VEOs of the Set lie in it", where)
                return
        for name in sorted(self._in_the_way(plan)):
            if strangers := self._strangers(name):
                message = f"it holds files that mediaprep didn't put there: {names.some(strangers)}"
                yield Finding("output-refused", message, str(self.path / name))
        for name in sorted(self._present.intersection(names.BUILD_DOCUMENTS)):
            try:
                fs.open(self.path / name, "r+b").close()  # fails on Windows while Excel has it
            except PermissionError as error:
                if error.errno != errno.EPERM:  # a cloud mount's answer, and it can replace a file
                    yield Finding("output-in-use", reason(error), str(self.path / name))
            except OSError:
                continue
        if not force and (occupant := self._occupant(transfer, plan)):
            yield Finding("output-occupied", f"it holds {occupant}", where)
        elif not force and self.finished:
            refusals: list[Finding] = []
            with collecting(refusals):
                history.require_not_discarded(self.finished)
            yield from refusals

    def _in_the_way(self, plan: Plan) -> set[str]:
        wanted = {*names.BUILD_DOCUMENTS, *self.owned, *(volume.file for volume in plan.volumes)}
        return wanted & self._present

    def _strangers(self, name: str) -> list[str]:
        path = self.path / name
        if fs.is_link(path) or not fs.is_dir(path):
            return []
        ours = {names.LABEL, *self.owned[name].members} if name in self.owned else set()
        return sorted(
            n for n in fs.listdir(path) if n not in ours and not _is_litter_file(path / n)
        )

    def _occupant(self, transfer: Transfer, plan: Plan) -> str | None:
        if self._unfinished is not None:
            same = self._unfinished == str(transfer)
            return None if same else f"an unfinished build of {self._unfinished}"
        if (built := self.finished) is None:
            taken = sorted(self._in_the_way(plan))
            return f"{names.some(taken)}, with no readable {names.RECORD}" if taken else None
        if str(built.transfer) != str(transfer):
            return f"the transfer {built.transfer}"
        if built.media != plan.media or _split(built) != _split(plan):
            return "a finished build of this transfer with other VEOs, file times or media settings"
        if built.transfer.date != transfer.date and names.WRITTEN in self._present:
            return f"a build dated {built.transfer.date}, from which media have been written"
        return None

    @property
    def checksums(self) -> Mapping[str, str]:
        """Those of the finished build that is here, if one is."""
        return self.finished.checksums if self.finished else {}

    @property
    def date(self) -> datetime.date | None:
        """That of the build here: running it again tomorrow must not outdate a sent manifest."""
        if self.finished:
            return self.finished.transfer.date
        return self._attempt.date if self._attempt else None

    def attempt(self, transfer: Transfer, plan: Plan, now: str) -> Attempt:
        """The very same build keeps the time when it was first made, and so its manifest."""
        earlier, built = self._attempt, self.finished
        sent = self.manifest_digest() or (earlier.sent if earlier else None)
        replaced = built.edition if built else earlier.replaced if earlier else None
        if built:
            earlier = Attempt(
                built.transfer.date, built.created, _digest(built.transfer, built), sent
            )
        digest = _digest(transfer, plan)
        created = earlier.created if earlier and earlier.plan == digest else now
        day = datetime.date.fromordinal(transfer.date.toordinal())  # a plain date can be stored
        return Attempt(day, created, digest, sent, replaced)

    def manifest_digest(self) -> str | None:
        with suppress(OSError), fs.open(self.path / names.MANIFEST, "rb") as file:
            return sha256(file)
        return None

    def fit_findings(self, plan: Plan, images: bool) -> list[Finding]:
        replaced = (self.path / name for name in self._in_the_way(plan) | self._partials())
        return room.findings(plan, images, self.path, _nearest_existing(self.path), replaced)

    def _partials(self) -> set[str]:
        return {name for name in self._present if name.endswith(names.PARTIAL_SUFFIX)}

    def begin(self, transfer: Transfer, attempt: Attempt, keep: Iterable[str]) -> None:
        """Take the folder over. The manifest goes first: where it exists, the build is whole."""
        if self.finished:
            rebuilding.set_aside(self.finished)
        fs.unlink(self.path / names.MANIFEST, missing_ok=True)
        journal.begin(self.path, str(transfer), attempt, self.owned.values())
        for name in (*names.BUILD_DOCUMENTS, *(self.owned.keys() - keep)):
            self.remove(name)
        for name in self._partials():
            fs.remove_partial(self.path / name)

    def remove(self, name: str) -> None:
        path = self.path / name
        if fs.is_link(path) or not fs.is_dir(path):
            fs.unlink(path, missing_ok=True)
        elif self._strangers(name):
            fs.rmdir(path)  # fails, as it should: something was put there while we worked
        else:
            with fs.partial(self.path) as doomed:  # no half-empty folder keeps a final name
                fs.rename(path, doomed)

    def claim(self, owned: Owned) -> None:
        """Note a volume as ours, before it gets its final name."""
        self.owned[owned.file] = owned
        journal.claim(self.path, owned)

    def end(self) -> None:
        journal.end(self.path)


def _split(plan: Plan) -> list[list[tuple[str, int, int]]]:
    return [[(s.name, s.size, s.modified_ns) for s in volume.sources] for volume in plan.volumes]


def _digest(transfer: Transfer, plan: Plan) -> str:
    return hashlib.sha256(ascii((transfer, plan.media, _split(plan))).encode()).hexdigest()


def _is_litter_file(path: Path) -> bool:
    return names.is_litter(path.name) and fs.is_file(path)


def _nearest_existing(path: Path) -> Path:
    absolute = path.absolute()
    return next((p for p in (absolute, *absolute.parents) if fs.exists(p)), absolute)
