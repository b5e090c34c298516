"""The representative VEOs and sample manifest that PROV asks for first (sections 2 and 3)."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from mediaprep.base import fs, names, outputs, parallel
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    Result,
    failure,
    os_errors,
    raise_if_failed,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Advance, Progress, meter, unmetered
from mediaprep.base.wording import count, size
from mediaprep.check import Checked, as_it_is_now, check_set
from mediaprep.manifest.make import make_manifest
from mediaprep.manifest.read import read_manifest
from mediaprep.report.email import LARGEST_ATTACHED, Draft, letter
from mediaprep.transfer import Transfer
from mediaprep.veo import content, sets
from mediaprep.veo.describe import particulars
from mediaprep.veo.find import Paths
from mediaprep.veo.model import Source, Veo

Trait = tuple[str, str]  # such as ("Formats", "pdf")

_MOST = 25
# The access statuses that plainly let anyone read a record. Any other, or none, may not.
_OPEN = {"open", "open access", "open to the public", "public", "published", "may be published"}


@dataclass(frozen=True)
class Sample(Result):
    """Copies for PROV to test. Nothing records them as sent."""

    folder: Path
    veos: Sequence[Veo]
    covers: Mapping[str, Sequence[str]]  # the kinds, signers and formats among them
    passed_over: int  # VEOs that PROV would reject
    draft: Draft

    @property
    def not_open(self) -> list[Veo]:
        """Those whose metadata does not say that they are open to the public."""
        return [veo for veo in self.veos if not _is_open(veo)]

    @property
    def caution(self) -> str | None:
        """What the sender must know before emailing it, if any VEO of it is not open."""
        if not self.not_open:
            return None
        return (
            f"The sample holds {_not_open_in_words(self.not_open)}. No open one could stand in. "
            "Ask your transfer archivist how to send it before you use email."
        )


def _is_open(veo: Veo) -> bool:
    return veo.description.access.strip().casefold() in _OPEN


def _not_open_in_words(veos: Sequence[Veo]) -> str:
    which = names.some([f"{veo.name} ({veo.description.access})" for veo in veos], _MOST)
    return f"{count(len(veos), 'VEO')} not marked as open to the public: {which}"


def make_sample(
    paths: Paths | Checked,
    out: StrPath,
    transfer: Transfer,
    *,
    contact: str = "",
    strict: bool = False,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Sample:
    """Copy a few sound VEOs that between them are like all the Set's, and write their manifest."""
    if not isinstance(paths, Checked):
        paths = check_set(paths, extensions=extensions, progress=progress)
    if not paths.found:
        raise_if_failed(paths.findings)
    folder, faulty = Path(out), set(paths.faulty)
    found, named, endings = as_it_is_now(paths, folder)
    if fs.lexists(folder) and not fs.is_dir(folder):
        raise failure("output-refused", "it is a file; a sample needs an empty folder", folder)
    homes = {os.path.dirname(source.path) for source in found.sources}
    if any(fs.same(folder, home) for home in homes) or any(
        fs.is_dir(path) and outputs.lies_in(folder, path) for path in named
    ):
        raise failure("output-refused", "it lies in the Set, which would then have copies", folder)
    faulty.update(os.path.basename(f.file or "") for f in paths.obstacles)
    twins = sets.sharing(found.veos, lambda veo: names.key(veo.name).casefold())
    faulty.update(veo.name for group in twins for veo in group)
    sound = [veo for veo in found.veos if veo.name not in faulty]
    if not sound:
        raise failure("sample-impossible", "no VEO of the Set passed the check")
    advance = meter(progress, "Looking at the VEOs", sum(veo.source.size for veo in sound))
    sources = [veo.source for veo in sound]
    traits = dict(zip(sound, parallel.run(_traits, sources, advance, content.size_of), strict=True))
    chosen = _choose(traits)
    covered = {trait for veo in chosen for trait in traits[veo]}
    findings = _shortfalls(chosen, set[Trait]().union(*traits.values()) - covered)
    findings += sets.identity_findings(chosen, transfer.agency, transfer.series)
    raise_if_failed(findings, strict)

    manifest = make_manifest([veo.source.path for veo in chosen], transfer, extensions=endings)
    _copy([veo.source for veo in chosen], found.checksums, folder)
    manifest.save(folder / names.MANIFEST)
    covers: dict[str, list[str]] = {}
    for aspect, value in sorted(covered):
        covers.setdefault(aspect, []).append(value)
    draft = _draft(chosen, folder, transfer, contact)
    return Sample(findings, folder, chosen, covers, paths.found - len(sound), draft)


def _traits(sources: Sequence[Source], advance: Advance) -> list[frozenset[Trait]]:
    def of(source: Source, advance: Advance) -> frozenset[Trait]:
        with os_errors("read-failed", source.name), fs.open(source.path, "rb", buffering=0) as file:
            found = particulars(file, source.size)
        advance(source.size)
        about, traits = found.description, set[Trait]()
        if about:
            kind = "modified " * found.is_modified + ("record" if about.is_record else "File VEO")
            traits.add(("Kinds", f"Version {about.version} {kind}"))
        traits.update(("Signers", f"{s.certificate} ({s.algorithm})") for s in found.signatures)
        traits.update(("Formats", each.format or "not stated") for each in found.documents)
        return frozenset(traits)

    return fs.each_file(of, sources, content.size_of, advance)


def _choose(traits: Mapping[Veo, frozenset[Trait]]) -> list[Veo]:
    """Each time the VEO that adds most, kinds first; of equals, the smallest.

    A sample goes by email, so a VEO that is not open is chosen only for what no open one has.
    Records come first, so that a File VEO can be the one that a chosen record belongs to.
    """
    chosen: list[Veo] = []
    covered: set[Trait] = set()
    twins = sets.sharing(traits, lambda veo: veo.description.identifier.canonical())
    doubled = {veo.name for group in twins for veo in group}  # chosen only for want of another
    for are_records, most in ((True, _MOST - 4), (False, _MOST)):
        wanted = {key for veo in chosen for key in sets.file_keys(veo)}
        filed = {key for v in traits if not v.description.is_record for key in sets.file_keys(v)}
        best: dict[frozenset[Trait], Veo] = {}
        group = (veo for veo in traits if veo.description.is_record == are_records)
        mates = filed if are_records else wanted
        ranks = {
            veo: (
                not _is_open(veo),
                veo.name in doubled,
                mates.isdisjoint(sets.file_keys(veo)),
                veo.source.size,
            )
            for veo in group
        }
        for veo in sorted(ranks, key=ranks.__getitem__):
            best.setdefault(traits[veo], veo)
        while len(chosen) < most and (new := [its for its in best if its - covered]):
            new = [its for its in new if _is_open(best[its])] or new
            top = max(new, key=lambda its: sum(9 if a == "Kinds" else 1 for a, _ in its - covered))
            chosen.append(best[top])
            covered |= top
    return sorted(chosen, key=lambda veo: names.natural(veo.name))


def _shortfalls(chosen: Sequence[Veo], uncovered: set[Trait]) -> list[Finding]:
    kinds = {veo.description.is_record for veo in chosen}
    lacks = {"File VEO": False, "record": True}
    said = [f"the Set has no sound {name}" for name, kind in lacks.items() if kind not in kinds]
    if uncovered:
        left = names.some([value for _, value in sorted(uncovered)])
        said.append(f"{_MOST} VEOs are too few to cover {left}")
    return [Finding("sample-incomplete", message) for message in said]


def _copy(sources: Sequence[Source], checksums: Mapping[str, str], folder: Path) -> None:
    """Into an empty folder, or one that holds nothing but this very sample or part of it."""
    with os_errors("write-failed", folder):
        fs.mkdir(folder, parents=True, exist_ok=True)
        there = [path for path in fs.children(folder) if not names.is_litter(path.name)]
        ours = {source.name: checksums[source.name] for source in sources}
        others = [path.name for path in there if not _is_ours(path, ours)]
        if others:
            message = f"it holds {names.some(others, 3)}; a sample needs an empty folder"
            raise failure("output-refused", message, folder)
        for source in (source for source in sources if not fs.exists(folder / source.name)):
            with fs.partial(folder) as temporary:
                with fs.open(temporary, "xb") as file:
                    file.writelines(copied := content.Content(source, unmetered))
                if copied.sha256 != ours[source.name]:
                    raise failure("veo-changed", "it has changed since the check", source.name)
                fs.publish(temporary, folder / source.name)


def _is_ours(path: Path, checksums: Mapping[str, str]) -> bool:
    with suppress(OSError, MediaprepError):
        if path.name == names.MANIFEST:
            listed = read_manifest(path)[0]
            return not listed.pieces and {item.name for item in listed.items} == checksums.keys()
        if path.name in checksums:
            source = Source.of(path.name, str(path), fs.stat(path))
            return content.checksums([source], unmetered) == [checksums[path.name]]
    return path.name.endswith(names.PARTIAL_SUFFIX)


def _draft(veos: Sequence[Veo], folder: Path, transfer: Transfer, contact: str) -> Draft:
    total = sum(veo.source.size for veo in veos)
    attached = [veo.name for veo in veos if total <= LARGEST_ATTACHED]
    lines = [
        f"Before we send {transfer}, here is a sample for PROV to test.",
        "It is not the transfer itself, and we ask for no custody of it.",
        "",
        f"The sample manifest is attached. It lists {count(len(veos), 'VEO')} ({size(total)}):",
        *(f"  {veo.name}" for veo in veos),
        "",
        "They are attached too."
        if attached
        else "They are too large to attach. How shall we send them?",
        "Please tell us whether they pass.",
    ]
    if not_open := [veo for veo in veos if not _is_open(veo)]:
        lines += ["", f"Please note that it holds {_not_open_in_words(not_open)}."]
    files = {name: folder / name for name in (names.MANIFEST, *attached)}
    return Draft(f"Sample VEOs and manifest for {transfer.job}", letter(lines, contact), files)
