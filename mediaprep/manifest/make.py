"""Make the manifest alone, without volumes."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mediaprep.base import dates, fs, names, outputs
from mediaprep.base.findings import (
    Finding,
    Result,
    collecting,
    has_errors,
    os_errors,
    raise_if_failed,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress
from mediaprep.base.wording import size
from mediaprep.manifest import model
from mediaprep.manifest import schema as schemas
from mediaprep.manifest.write import render
from mediaprep.media.table import Media
from mediaprep.plan import split, volume_format
from mediaprep.transfer import Transfer
from mediaprep.veo import sets
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Source, Veo
from mediaprep.veo.read import VeoSet
from mediaprep.veo.screening import LeftOut, save_list, screen


@dataclass(frozen=True)
class MadeManifest(Result):
    """A manifest that is ready to save."""

    veos: Sequence[Veo]
    pieces: int  # none in an electronic transfer
    folders: Sequence[str]  # the subfolders that are the pieces, where the Set was already split
    _manifest: model.Manifest = field(repr=False)
    rejected: Sequence[str] | None = None  # by PROV, and left out; None if nothing was checked
    left_out: Sequence[LeftOut] = ()

    def xml(self) -> Iterator[str]:
        """The validated manifest, in parts, to be saved as UTF-8."""
        return render(self._manifest)

    def save(self, path: StrPath) -> Path | None:
        """Another Set's manifest at `path` is kept under a new name, which is returned."""
        outputs.guard(path, outputs.Kind.MANIFEST)
        return outputs.write(path, outputs.Kind.MANIFEST, self.xml())


def make_manifest(
    paths: Paths,
    transfer: Transfer,
    media: Media | None = None,
    *,
    subfolders_are_pieces: bool = False,
    check: bool = False,
    leave_out: StrPath | None = None,
    schema: StrPath | None = None,
    strict: bool = False,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> MadeManifest:
    """Describe an electronic transfer or, with `media`, the volumes that a build would write.

    With `subfolders_are_pieces`, a folder that has its VEOs in subfolders is taken as split.
    """
    given = each(paths)
    found, rejected, left_out = screen(given, extensions, progress, check, leave_out)
    findings = found.findings + sets.identity_findings(found.veos, transfer.agency, transfer.series)
    with collecting(findings):
        findings += sets.duplicate_content(found.veos)

    pieces: dict[str, list[Source]] = {}
    total = 0
    if media and media.manifest_type:
        if subfolders_are_pieces and len(given) == 1 and fs.is_dir(given[0]):
            pieces = _existing_pieces(Path(os.path.abspath(given[0])), found, findings)
        if pieces:
            message = "it can't be left out while it lies in a piece's subfolder: move it away"
            findings += (Finding("split-unclear", message, veo.path) for veo in left_out)
            findings += [*media.findings(), *_oversized(pieces, media)]
            total = len(pieces)
        else:
            plan = split(found.veos, media, transfer)
            findings += plan.findings
            total = len(plan.volumes)
    elif media:
        findings += media.findings()

    media_type = media.manifest_type if media else None
    manifest = model.derive(found.veos, transfer, media_type, total, dates.now())
    findings += model.losses(found.veos, manifest.items)
    with collecting(findings):
        rules = schemas.load(schema)
        findings += [] if has_errors(findings) else schemas.check(render(manifest), rules)
    raise_if_failed(findings, strict)
    save_list(leave_out, left_out)
    return MadeManifest(findings, found.veos, total, list(pieces), manifest, rejected, left_out)


def _existing_pieces(top: Path, found: VeoSet, findings: list[Finding]) -> dict[str, list[Source]]:
    """The VEOs by subfolder; nothing if the folder is flat."""
    pieces: dict[str, list[Source]] = {}
    loose: list[Source] = []
    for source in found.sources:
        subfolder, *rest = Path(source.path).relative_to(top).parts
        (pieces.setdefault(subfolder, []) if rest else loose).append(source)
    if not pieces:
        return {}
    findings += [Finding("split-unclear", "it is in no piece's subfolder", s.name) for s in loose]
    with os_errors("set-unreadable", top):
        findings += [
            Finding("split-unclear", "this piece has no VEO", str(path))
            for path in fs.children(top)
            if fs.is_dir(path) and path.name not in pieces
            if not names.is_litter(path.name) and not path.name.startswith(".")
        ]
    return {name: pieces[name] for name in sorted(pieces, key=names.natural)}


def _oversized(pieces: dict[str, list[Source]], media: Media) -> Iterator[Finding]:
    for number, (folder, sources) in enumerate(pieces.items(), 1):
        needed = volume_format(media, sources).size(sources)
        if needed > media.capacity:
            message = f"it needs {size(needed)}, but a piece holds {size(media.capacity)}"
            yield Finding("volume-too-big", message, folder, number)
