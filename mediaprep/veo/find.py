"""Find the files of a Set. Whatever might hide a VEO is an error, never a smaller Set."""

import os
import stat
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from mediaprep.base import bins, fs, limits, names, textfile
from mediaprep.base.findings import Finding, failure, has_errors, raise_if_failed, reason
from mediaprep.base.fs import StrPath
from mediaprep.base.wording import count
from mediaprep.veo.model import Source

Paths = StrPath | Iterable[StrPath]
_BROKEN = "it is a link that leads nowhere"


def each(paths: Paths) -> list[str]:
    if isinstance(paths, str | os.PathLike):
        return [os.fspath(paths)]
    return [os.fspath(path) for path in paths]


def find_set(
    paths: Paths, extensions: Iterable[str] = (), out: Path | None = None
) -> tuple[list[Source], list[Finding]]:
    """The VEOs under `paths` in natural name order, leaving out the output folder."""
    search = _Search(names.veo_extensions(extensions), out)
    search.run(each(paths))
    sources = sorted(search.sources, key=lambda source: names.natural(source.name))
    findings = search.findings + _name_findings(sources)
    if search.others:
        message = f"left out {count(len(search.others), 'file')} not named like a VEO"
        findings.append(Finding("files-ignored", f"{message}: {names.some(search.others, 50)}"))
    if not sources and not has_errors(findings):
        findings.append(Finding("set-empty", "no VEO was found", names.some(each(paths)) or None))
    return sources, findings


def read_list(path: StrPath) -> dict[str, str]:
    """A file list's entries and their paths. A relative one is tried here, then beside the list."""
    if sum(bool(line.strip()) for line in textfile.lines(path)) > limits.VEOS_IN_SET:
        raise limits.exceeded("the list", limits.VEOS_IN_SET, "VEOs", path)
    listed = {}
    for line in textfile.lines(path):
        entry = line.strip()
        if len(entry) > 1 and entry[0] == entry[-1] == '"':  # Explorer's "Copy as path"
            entry = entry[1:-1]
        if entry:
            beside = os.path.join(os.path.dirname(path), entry)
            use_beside = beside != entry and not fs.lexists(entry) and fs.lexists(beside)
            listed[entry] = beside if use_beside else entry
            if len(listed) == limits.FAULTS and _lead_nowhere(listed.values()):
                message = f"none of its first {limits.FAULTS:,} paths leads to a file or folder"
                raise failure("path-unreadable", message, path)
    return listed


def _lead_nowhere(paths: Collection[str]) -> bool:
    """A bare name need not, as it may choose from a Set."""
    return all(map(os.path.dirname, paths)) and not any(fs.each(fs.lexists, list(paths)))


def with_list(paths: list[str], listed: Mapping[str, str], extensions: Iterable[str]) -> list[str]:
    """A list's paths add to a Set. Its bare names choose from the Set, and leave the rest out."""
    bare = [e for e, path in listed.items() if not os.path.dirname(e) and not fs.is_dir(path)]
    if not paths or not bare:
        return [*paths, *listed.values()]
    sources, findings = find_set(paths, extensions)
    wanted = {names.key(name): name for name in bare}
    chosen = [source for source in sources if names.key(source.name) in wanted]
    if not chosen and all(fs.lexists(listed[name]) for name in bare):
        return [*paths, *listed.values()]  # files that lie here, or beside the list
    found = {names.key(source.name) for source in chosen}
    message = f"there is no VEO of this name in {names.some(paths)}"
    faults = [Finding("path-unreadable", message, n) for k, n in wanted.items() if k not in found]
    # A folder that can't be read may hold what is missing.
    hiding = ("path-unreadable", "set-unreadable") if faults else ("path-unreadable",)
    raise_if_failed([finding for finding in findings if finding.code in hiding] + faults)
    taken = set(bare)
    return [source.path for source in chosen] + [p for e, p in listed.items() if e not in taken]


class _Search:
    def __init__(self, extensions: tuple[str, ...], out: Path | None) -> None:
        self.sources: list[Source] = []
        self.others: list[str] = []
        self.findings: list[Finding] = []
        self._extensions = extensions
        self._out = fs.real(out) if out else None
        self._bins: list[str] = []
        self._folders: set[str] = set()
        self._files: dict[str, os.stat_result | None] = {}  # with what is known of each already

    def run(self, paths: list[str]) -> None:
        """Each question is put to all the files that it concerns at once."""
        swept, files = bins.swept_in(paths), list[str]()
        for path, status in zip(paths, fs.each(fs.status, paths), strict=True):
            if not status and not fs.lexists(path):
                message = "there is no such file or folder"
                self.findings.append(Finding("path-unreadable", message, path))
            elif status and path in swept:
                (self._bins if stat.S_ISDIR(status.st_mode) else files).append(path)
            elif status and stat.S_ISDIR(status.st_mode):
                self._walk(os.path.abspath(path))
            elif names.is_veo(os.path.basename(path), self._extensions):
                self._add(os.path.abspath(path), status)
            else:
                self._pass_over(path, leads_somewhere=bool(status))
        measured = fs.each(self._measure, list(self._files))
        self.sources = [one for one in measured if isinstance(one, Source)]
        self.findings += (one for one in measured if isinstance(one, Finding))
        self.findings += bins.passed_over(self._bins, self._is_untaken_veo, files)

    def _is_untaken_veo(self, path: str) -> bool:
        return names.is_veo(path, self._extensions) and path not in self._files

    def _walk(self, top: str) -> None:
        level = [(top, fs.real(top))]
        while level:
            folders = []
            for folder, real in level:
                if real in self._folders:
                    continue
                self._folders.add(real)
                if real == self._out and folder != top:
                    self._note_strays(folder)
                else:
                    folders.append((folder, real))
            listings = fs.each(_listed, [folder for folder, _ in folders])
            level = []
            for (folder, real), entries in zip(folders, listings, strict=True):
                if isinstance(entries, OSError):
                    self.findings.append(_unreadable(folder, reason(entries)))
                    continue
                for entry in self._sort_out(entries, is_top=folder == top):
                    place = fs.real(entry.path) if entry.is_link else os.path.join(real, entry.name)
                    level.append((entry.path, place))

    def _sort_out(self, entries: list[fs.Entry], is_top: bool) -> Iterator[fs.Entry]:
        """Take a folder's files, and give the subfolders that are to be searched."""
        is_build = any(entry.name in (names.RECORD, names.JOURNAL) for entry in entries)
        for entry in entries:
            if is_build and not is_top and names.VOLUME.fullmatch(entry.name):
                continue
            if is_build and entry.name == names.EDITIONS and _holds_only_records(entry.path):
                continue
            if names.is_bin(entry.name) or entry.path.endswith(bins.AT_HOME):
                self._bins.append(entry.path)
                continue
            is_litter = names.is_litter(entry.name) or entry.name.endswith(names.PARTIAL_SUFFIX)
            if is_litter and not names.kept_in_cloud(entry.name, self._extensions):
                continue
            if entry.is_dir or (entry.is_link and fs.is_dir(entry.path)):
                yield entry
            elif names.is_veo(entry.name, self._extensions) and not names.is_own(entry.name):
                self._add(entry.path)
            else:
                self._pass_over(entry.path, not entry.is_link or fs.exists(entry.path))

    def _note_strays(self, out: str) -> None:
        for _, entries in fs.walk(out):
            ours = [e for e in entries if names.VOLUME.fullmatch(e.name) or names.is_own(e.name)]
            entries[:] = [e for e in entries if not (e in ours or names.is_bin(e.name))]
            for name, path, is_dir, *_ in entries:
                if names.is_veo(name, self._extensions) and not (is_dir or names.is_litter(name)):
                    message = "left out, because it lies in the output folder"
                    self.findings.append(Finding("files-ignored", message, path))

    def _pass_over(self, path: str, leads_somewhere: bool) -> None:
        folder, name = os.path.split(path)
        absent = names.kept_in_cloud(name, self._extensions)
        if not leads_somewhere:
            self.findings.append(_unreadable(path, _BROKEN))
        elif absent and not fs.lexists(place := os.path.join(folder, absent)):
            why = f"it is only in the cloud, and {name} stands in for it; download it first"
            self.findings.append(_unreadable(place, why))
        elif not names.is_own(name) and not names.is_litter(name):
            self.others.append(name)

    def _add(self, path: str, status: os.stat_result | None = None) -> None:
        self._files.setdefault(path, status)
        if len(self._files) > limits.VEOS_IN_SET:
            raise limits.exceeded("the Set", limits.VEOS_IN_SET, "VEOs")

    def _measure(self, path: str) -> Source | Finding:
        try:
            status = self._files[path] or fs.stat(path)
        except OSError as error:
            return _unreadable(path, _BROKEN if fs.is_link(path) else reason(error))
        if not stat.S_ISREG(status.st_mode):
            return _unreadable(path, "it is not an ordinary file")
        return Source.of(os.path.basename(path), path, status)


def _listed(folder: str) -> list[fs.Entry] | OSError:
    try:
        return fs.entries(folder)
    except OSError as error:
        return error


def _unreadable(path: str, why: str) -> Finding:
    return Finding("set-unreadable", why, path)


def _holds_only_records(folder: str) -> bool:
    with suppress(OSError):
        return all(name.endswith(".json") for name in fs.listdir(folder))
    return False


def _name_findings(sources: list[Source]) -> list[Finding]:
    findings = []
    taken: dict[str, Source] = {}
    for source in sources:
        if problem := names.problem(source.name):
            findings.append(Finding("name-refused", problem, source.name))
        elif not names.suits_windows(source.name):
            message = "Windows cannot store a file under this name"
            findings.append(Finding("name-not-portable", message, source.name))
        first = taken.setdefault(names.key(names.key(source.name).casefold()), source)
        if first is not source:
            message = f"{first.path} and {source.path} would have the same name on the media"
            findings.append(Finding("name-clash", message, source.name))
    return findings
