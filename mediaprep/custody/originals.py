"""List the user's own files, with their checksums, for the rule to judge."""

import os
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Literal

from mediaprep.base import dates, fs, names, parallel
from mediaprep.base.findings import Finding, MediaprepError, raise_if_failed
from mediaprep.base.progress import Advance, Progress, meter
from mediaprep.standing.facts import OTHER_BYTES, Claim, Edition, Facts, File, Folder, Originals
from mediaprep.store.record import Build
from mediaprep.veo.content import Reader, size_of
from mediaprep.veo.find import find_set
from mediaprep.veo.model import Source

# Which files are read: all; those that could be accepted; or of these, those that were touched.
Depth = Literal["all", "candidates", "touched"]


def look(
    facts: Facts, set_paths: Sequence[str], depth: Depth, progress: Progress | None = None
) -> Originals:
    """The builds' VEOs and their Sets' folders, or else the Set where the user says it is."""
    own, findings = _routes(facts, facts.named, set_paths, depth)
    others = [folder for folder in facts.folders if not folder.is_named]
    routes = _routes(facts, others, set_paths, "touched", own)[0] if others else own
    # Another build's file matters only if it might be a named one's VEO, which has moved.
    lost = [v for f in facts.named for e in f.editions for v in e.veos if v.source.path not in own]
    sizes = {veo.source.size for veo in lost}
    ours = {source.path: source for source in own.values()}
    rest = {source.path: source for source in routes.values() if source.path not in ours}
    near = [*ours.values(), *(source for source in rest.values() if source.size in sizes)]
    far = [source for source in rest.values() if source.size not in sizes]
    files = with_checksums(near, facts, depth, progress)
    files |= with_checksums(far, facts, "touched", progress) if far else {}
    found = {path: files[source.path] for path, source in routes.items()}
    return Originals(found, findings, set_paths, rest.keys())


def _routes(
    facts: Facts,
    folders: Sequence[Folder],
    set_paths: Sequence[str],
    depth: Depth,
    known: Mapping[str, Source] = {},
) -> tuple[dict[str, Source], list[Finding]]:
    """Each file by its path, and by any other that a VEO was built from. Adds to `known`."""
    claims = [claim for folder in folders for claim in folder.claims]
    editions = {*(claim.edition for claim in claims), *(folder.current for folder in folders)}
    homes_of = {e: set_folders(e.build) if e.build else () for e in editions if e}
    homes = sorted({home for its_homes in homes_of.values() for home in its_homes})
    endings = {os.path.splitext(claim.name)[1] for claim in claims if not names.is_veo(claim.name)}
    places = set_paths or [place for home in homes for place in homes_now(facts, home)]
    sources, findings = find_set(places, endings) if places else ([], [])
    sources = _without_spare_copies(facts, sources)
    raise_if_failed([finding for finding in findings if finding.code == "path-unreadable"])
    hiding = ("set-unreadable", *(["files-ignored"] if depth == "all" else []))
    binned = [f for f in findings if f.code == "veos-in-bin" and depth == "all"]
    findings = [Finding("files-unlisted", f.message, f.file) for f in findings if f.code in hiding]
    findings += binned
    real = cache(fs.real)

    def place(path: str) -> tuple[str, str]:
        folder, name = os.path.split(path)
        return real(folder), name

    by_place = {place(source.path): source for source in (*reversed(sources), *known.values())}
    routes = {**known, **{source.path: source for source in by_place.values()}}
    given = {source.name for source in sources}

    def seek(claim: Claim) -> Source | None:
        own_homes = homes_of[claim.edition]
        is_of_the_set = _lies_in(claim.path, own_homes) if own_homes else claim.name in given
        has_moved = set_paths and is_of_the_set
        if (source := by_place.get(place(claim.path))) or has_moved:
            return source
        for path in (claim.path, *facts.later_places(claim.path)):
            found = fs.status(path)
            if found and stat.S_ISREG(found.st_mode):
                return Source.of(claim.name, path, found)
        return None

    unlisted = [claim for claim in claims if claim.path not in routes]
    for claim, source in zip(unlisted, fs.each(seek, unlisted), strict=True):
        if source:
            routes[claim.path] = by_place.setdefault(place(source.path), source)
            routes.setdefault(routes[claim.path].path, routes[claim.path])
    return routes, findings


def _without_spare_copies(facts: Facts, sources: list[Source]) -> list[Source]:
    """Leave out each copy of a kept file whose original is still there, and so stands for it."""
    spare = {place for source in sources for place in facts.later_places(source.path)}
    return [source for source in sources if source.path not in spare]


def recorded_homes(facts: Facts) -> list[str]:
    """Return the Set's folders as the named builds recorded them, whether or not they are there."""
    current = (folder.current for folder in facts.named)
    builds = [edition.build for edition in current if edition and edition.build]
    return list(dict.fromkeys(home for build in builds for home in set_folders(build)))


def homes_now(facts: Facts, home: str) -> list[str]:
    """Return a Set's folder, and the last into which its kept files were copied, if they exist."""
    copied_to = [place for place in facts.later_places(home) if fs.is_dir(place)]
    return [home, *copied_to[:1]] if fs.is_dir(home) else copied_to[:1]


def set_folders(build: Build) -> Sequence[str]:
    """Return a build's Set folders. If none was recorded, the nearest transfer.toml shows it."""
    if build.set_folders is not None:
        return build.set_folders
    top = common_folder(build)
    return [str(home)] if top and (home := home_of(top)) else []


def common_folder(build: Build) -> Path | None:
    with suppress(ValueError):  # VEOs on several drives have none
        top = Path(os.path.commonpath(list({os.path.dirname(v.source.path) for v in build.veos})))
        return top if top.name else None
    return None


def home_of(folder: Path) -> Path | None:
    return next((p for p in (folder, *folder.parents) if fs.is_file(p / names.SETTINGS)), None)


def _lies_in(path: str, folders: Iterable[str]) -> bool:
    return any(path.startswith(os.path.join(folder, "")) for folder in folders)


def with_checksums(
    sources: Sequence[Source], facts: Facts, depth: Depth, progress: Progress | None
) -> dict[str, File]:
    digests: dict[str, str | None] = {}
    if depth != "all":
        builds = [edition.build for edition in facts.editions if edition.build]
        sizes = {veo.source.size for edition in facts.editions for veo in edition.veos}
        left_out = {veo.name for build in builds for veo in build.left_out}
        digests = {s.path: OTHER_BYTES for s in sources if s.size not in sizes}
        digests = {p: d for p, d in digests.items() if os.path.basename(p) not in left_out}
    if depth == "touched":
        digests |= _untouched(sources, facts.editions)
    unread = [source for source in sources if source.path not in digests]
    if unread and (facts.reports or depth == "all"):  # until a report comes, nothing hangs on them
        advance = meter(progress, "Reading your files", sum(source.size for source in unread))
        read = parallel.run(read_each, unread, advance, lambda source: source.size)
        digests.update(zip((source.path for source in unread), read, strict=True))
    return {source.path: File(source, digests.get(source.path)) for source in sources}


def _untouched(sources: Sequence[Source], editions: Sequence[Edition]) -> dict[str, str]:
    """The recorded checksum of each file that has kept its size and times, if there is but one."""
    now = {source.path: source for source in sources}
    found: dict[str, set[str]] = {}
    for path, digest in (pair for edition in editions for pair in _same(edition, now)):
        found.setdefault(path, set()).add(digest)
    return {path: digests.pop() for path, digests in found.items() if len(digests) == 1}


def _same(edition: Edition, now: dict[str, Source]) -> Iterator[tuple[str, str]]:
    built_ns = dates.instant(edition.built) * 1e9
    for was, _ in edition.veos:
        source = now.get(was.path)
        if source and (source.size, source.modified_ns) == (was.size, was.modified_ns):
            # A record may lack the time when the file last changed.
            is_older = not was.changed_ns and source.changed_ns < built_ns
            if is_older or source.changed_ns == was.changed_ns:
                yield was.path, edition.checksums[was.name]


def read_each(sources: Sequence[Source], advance: Advance) -> list[str | None]:
    """None for a file that can't be read, or that changes meanwhile."""

    def read(source: Source, advance: Advance) -> str | None:
        with suppress(MediaprepError):
            return Reader().read(source, advance).sha256
        return None

    return fs.each_file(read, sources, size_of, advance)
