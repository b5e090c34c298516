"""Record which bytes an upload sent, before PROV can begin on them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mediaprep.base import dates, fs, names
from mediaprep.base.findings import Finding, MediaprepError
from mediaprep.base.fs import StrPath
from mediaprep.devices.pieces import note_unknown_sendings
from mediaprep.manifest import checksums
from mediaprep.store import history, record
from mediaprep.store.record import Build
from mediaprep.veo.model import Veo


def build_of(manifest: StrPath) -> Build | None:
    """The finished build whose own manifest this is."""
    for path in (Path(manifest), Path(fs.real(manifest))):
        if path.name.lower() == names.MANIFEST and record.is_build(path.parent):
            with suppress(MediaprepError):
                return record.load_build(path.parent)
    return None


def record_sent(
    manifest: StrPath,
    build: Build | None,
    veos: Sequence[Veo],
    sums: Mapping[str, str],
    how: str,
    warnings: Sequence[str],
) -> tuple[Path | None, list[Finding]]:
    """In the build's history, or else in a file beside the manifest, which is returned."""
    is_its_set = build and set(map(names.key, build.checksums)) == set(map(names.key, sums))
    try:
        if build and is_its_set:
            note_unknown_sendings(build)
            edition = _edition_sent(build, veos, sums)
            event = history.Event.now(edition, "sent", how)._replace(warnings=warnings)
            history.add(build.folder, event)
            return None, []
        return _leave_checksums(manifest, sums, bool(warnings)), []
    except MediaprepError as error:
        code = "upload-unnoted" if is_its_set else "checksums-unsaved"
        return None, [Finding(code, str(error), str(Path(manifest).parent))]


def _edition_sent(build: Build, veos: Sequence[Veo], sums: Mapping[str, str]) -> Build:
    """The build or, if a VEO has been exported again since, an edition kept beside it."""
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
        findings=[finding for finding in build.findings if finding.file not in changed],
        rejected=build.rejected and [name for name in build.rejected if name not in changed],
        unchecked=sorted({*build.unchecked, *changed}, key=names.natural),
    )
    if not fs.exists(history.edition_file(edition)):
        history.keep_edition(edition)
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
