"""Find the files of a Set. Whatever might hide a VEO is an error, never a smaller Set."""

import os
import stat
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from mediaprep.base import fs, limits, names, textfile
from mediaprep.base.findings import Finding, has_errors, raise_if_failed, reason
from mediaprep.base.fs import StrPath
from mediaprep.base.wording import count
from mediaprep.veo.model import Source

Paths = StrPath | Iterable[StrPath]


def each(paths: Paths) -> list[str]:
    if isinstance(paths, str | os.PathLike):
        return [os.fspath(paths)]
    return [os.fspath(path) for path in paths]


def find_set(
    paths: Paths, extensions: Iterable[str] = (), out: Path | None = None
) -> tuple[list[Source], list[Finding]]:
    """The VEOs under `paths` in natural name order, leaving out the output folder."""
    search = _Search(names.veo_extensions(extensions), out)
    for path in each(paths):
        search.add_given(path)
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
    listed = {}
    for line in textfile.read(path).split("\n"):
        entry = line.strip()
        if len(entry) > 1 and entry[0] == entry[-1] == '"':  # Explorer's "Copy as path"
            entry = entry[1:-1]
        if entry:
            beside = os.path.join(os.path.dirname(path), entry)
            use_beside = not fs.lexists(entry) and fs.lexists(beside)
            listed[entry] = beside if use_beside else entry
    return listed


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
        self._folders: set[str] = set()
        self._files: set[str] = set()

    def add_given(self, path: str) -> None:
        if not fs.lexists(path):
            self.findings.append(
                Finding("path-unreadable", "there is no such file or folder", path)
            )
        elif fs.is_dir(path):
            self._walk(os.path.abspath(path))
        elif names.is_veo(os.path.basename(path), self._extensions):
            self._add(os.path.abspath(path))
        else:
            self._pass_over(path)

    def _walk(self, top: str) -> None:
        pending = [top]
        while pending:
            folder = pending.pop()
            real = fs.real(folder)
            if real in self._folders:
                continue
            self._folders.add(real)
            if real == self._out and folder != top:
                self._note_strays(folder)
                continue
            try:
                entries = fs.entries(folder)
            except OSError as error:
                self._unreadable(folder, reason(error))
                continue
            is_build = any(entry.name in (names.RECORD, names.JOURNAL) for entry in entries)
            for entry in entries:
                if is_build and folder != top and names.VOLUME.fullmatch(entry.name):
                    continue
                if is_build and entry.name == names.EDITIONS and _holds_only_records(entry.path):
                    continue
                if names.is_litter(entry.name) or entry.name.endswith(names.PARTIAL_SUFFIX):
                    continue
                if entry.is_dir or (entry.is_link and fs.is_dir(entry.path)):
                    pending.append(entry.path)
                elif names.is_veo(entry.name, self._extensions) and not names.is_own(entry.name):
                    self._add(entry.path)
                else:
                    self._pass_over(entry.path)

    def _note_strays(self, out: str) -> None:
        for _, entries in fs.walk(out):
            ours = [e for e in entries if names.VOLUME.fullmatch(e.name) or names.is_own(e.name)]
            entries[:] = [entry for entry in entries if entry not in ours]
            for name, path, is_dir, *_ in entries:
                if names.is_veo(name, self._extensions) and not (is_dir or names.is_litter(name)):
                    message = "left out, because it lies in the output folder"
                    self.findings.append(Finding("files-ignored", message, path))

    def _pass_over(self, path: str) -> None:
        name = os.path.basename(path)
        if not fs.exists(path):
            self._unreadable(path, "it is a link that leads nowhere")
        elif not names.is_own(name) and not names.is_litter(name):
            self.others.append(name)

    def _add(self, path: str) -> None:
        if path in self._files:
            return
        self._files.add(path)
        if len(self._files) > limits.VEOS_IN_SET:
            raise limits.exceeded("the Set", limits.VEOS_IN_SET, "VEOs")
        try:
            status = fs.stat(path)
        except OSError as error:
            broken = fs.is_link(path)
            self._unreadable(path, "it is a link that leads nowhere" if broken else reason(error))
            return
        if stat.S_ISREG(status.st_mode):
            name = os.path.basename(path)
            self.sources.append(
                Source(name, path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
            )
        else:
            self._unreadable(path, "it is not an ordinary file")

    def _unreadable(self, path: str, why: str) -> None:
        self.findings.append(Finding("set-unreadable", why, path))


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
