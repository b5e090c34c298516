"""Record which bytes an upload sent, before PROV can begin on them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import Finding, MediaprepError
from mediaprep.base.fs import StrPath
from mediaprep.manifest import checksums
from mediaprep.store import editions, folders, record, sending, written
from mediaprep.store.events import UploadClosed, Uploaded
from mediaprep.store.record import Build
from mediaprep.veo.model import Veo


@dataclass
class UploadRecord:
    """Where one upload is recorded: in its build's history, or else beside its manifest."""

    manifest: StrPath
    build: Build | None  # whose own manifest it is
    veos: Sequence[Veo]
    address: str
    findings: list[Finding]  # gains a warning for whatever can't be recorded
    checksums_file: Path | None = None  # that was left beside the manifest

    def arrived(self, sums: Mapping[str, str], is_proved: bool) -> None:
        """Record that VEOs with these checksums lie in the inbox."""
        if build := self._build_of(sums):
            with self._or_warn("upload-unnoted"):
                sending.preserve(build)
                event = Uploaded(how=f"uploaded to {self.address}", is_proved=is_proved)
                sending.record_sent(_edition_sent(build, self.veos, sums), event)
        else:
            with self._or_warn("checksums-unsaved"):
                self.checksums_file = _leave_checksums(self.manifest, sums, not is_proved)

    def closed(self, sums: Mapping[str, str]) -> None:
        """Record that the inbox has taken the trigger. That stands for writing a drive's pieces."""
        if not (build := self._build_of(sums)):
            return
        with self._or_warn("upload-unnoted"):
            edition = _edition_sent(build, self.veos, sums)
            instead_of = None if edition is build else build.edition
            event = UploadClosed(how=f"closed in {self.address}", instead_of=instead_of)
            sending.record_sent(edition, event)
            if edition is build and build.media.kind == "drive":
                with fs.locked(build.folder / names.LOCK, wait=10):
                    written.note(build, build.volumes, self.address, is_good=True, is_upload=True)

    def _build_of(self, sums: Mapping[str, str]) -> Build | None:
        """Return the manifest's build, if what was uploaded has just the names of its VEOs."""
        if self.build and set(map(names.key, self.build.checksums)) == set(map(names.key, sums)):
            return self.build
        return None

    @contextmanager
    def _or_warn(self, code: str) -> Iterator[None]:
        """The VEOs have gone whether or not that can be recorded, so a failure only warns."""
        try:
            yield
        except MediaprepError as error:
            self.findings.append(Finding(code, str(error), str(Path(self.manifest).parent)))


def _edition_sent(build: Build, veos: Sequence[Veo], sums: Mapping[str, str]) -> Build:
    """Return the build or, if a VEO has been exported again since, an edition kept beside it."""
    sent = {names.key(veo.name): veo for veo in veos}
    digests = {name: sums[sent[names.key(name)].name] for name in build.checksums}
    changed = {name for name, digest in digests.items() if digest != build.checksums[name]}
    if not changed:
        return build

    def as_sent(built: Veo) -> Veo:
        source, description = sent[names.key(built.name)]
        return Veo(source._replace(name=built.name), description)

    edition = replace(
        build,
        volumes=[replace(v, veos=list(map(as_sent, v.veos))) for v in build.volumes],
        checksums=digests,
        first_built=dates.exactly_now(),
        known=folders.known_now(build.folder, build.transfer.job),
        findings=[finding for finding in build.findings if finding.file not in changed],
        rejected=build.rejected and [name for name in build.rejected if name not in changed],
        unchecked=sorted({*build.unchecked, *changed}, key=names.natural),
    )
    if fs.exists(file := editions.file_of(edition)):
        return record.read_record(build.folder, file)
    editions.keep(edition)
    return edition


def _leave_checksums(manifest: StrPath, sums: Mapping[str, str], is_unproved: bool) -> Path:
    by_key = {names.key(name): digest for name, digest in sums.items()}
    for last in checksums.beside(manifest)[-1:]:
        with suppress(MediaprepError):
            if checksums.read(last) == (by_key, []):
                return last
    path = checksums.next_beside(manifest)
    fs.write_text(path, [checksums.UNPROVED * is_unproved, *checksums.render(sums)])
    return path
