"""The agency's test of a Set before it ships."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding, Result, collecting, failed, failure, raise_if_failed
from mediaprep.base.page import Page
from mediaprep.base.progress import Progress, unmetered
from mediaprep.base.wording import count
from mediaprep.veo import content, screening, sets
from mediaprep.veo.faulty import Faulty, described
from mediaprep.veo.find import Paths, each, find_set
from mediaprep.veo.model import Veo
from mediaprep.veo.read import CHECK_ALL, CHECK_NONE, VeoSet, read_set

_OF_THE_SET = ("name-clash", "name-refused")


@dataclass(frozen=True)
class Checked(Result):
    """What `check_set` found."""

    veos: Sequence[Veo]  # those that could be described
    found: int
    _paths: Sequence[str] = field(default=(), repr=False, compare=False)
    _extensions: Sequence[str] = field(default=(), repr=False, compare=False)
    _set: VeoSet = field(default=VeoSet([], [], []), repr=False, compare=False)

    how = (
        "Checked each VEO's form, signatures and metadata by the rules of PROV's checkers; PROV "
        "has the last word. This is no virus scan, and a valid signature shows that a VEO is "
        "unchanged, not who signed it."
    )

    @property
    def rejected(self) -> list[str]:
        """The names of the VEOs that PROV would reject."""
        return screening.rejected_in(self.findings)

    @property
    def faulty(self) -> list[str]:
        """The names of the VEOs that a build's `leave_out` would leave behind."""
        endings = names.veo_extensions(self._extensions)
        unread = (f.file for f in self.findings if f.file and f.code == "set-unreadable")
        lost = (os.path.basename(path) for path in unread if not fs.is_dir(path))
        found = {*self.rejected, *(name for name in lost if names.is_veo(name, endings))}
        return sorted(found, key=names.natural)

    def faulty_records(self) -> list[Faulty]:
        """The same VEOs, for the people who keep them."""
        return list(described(self.faulty, self.findings, self.veos, self._set.sources))

    @property
    def paths(self) -> dict[str, str]:
        """Of every file that was found, by name."""
        return {source.name: source.path for source in self._set.sources}

    @property
    def obstacles(self) -> list[Finding]:
        """The errors that would stop a build even with the faulty VEOs left out."""
        faulty = set(self.faulty)
        return [
            f
            for f in self.findings
            if f.severity == "error"
            if f.code in _OF_THE_SET or os.path.basename(f.file or "") not in faulty
        ]

    def is_current(self) -> bool:
        """Whether the Set still has the same files, with the same sizes and times."""
        sources, findings = find_set(self._paths, self._extensions)
        errors = {finding for finding in findings if finding.severity == "error"}
        return sources == self._set.sources and (not errors or errors.issubset(self.findings))

    @property
    def verdict(self) -> str:
        if self.ok:
            passed = f"Passed: no error in {count(self.found, 'VEO')}"
            warnings = count(len(self.findings), "warning")
            return f"{passed}, but read the {warnings}" if self.findings else passed
        if rejected := self.rejected:
            return f"FAILED: PROV would reject {len(rejected):,} of {count(self.found, 'VEO')}"
        errors = sum(finding.severity == "error" for finding in self.findings)
        return f"FAILED: {count(errors, 'error')} in a Set of {count(self.found, 'VEO')}"

    def page(self) -> Page:
        return Page(
            title="Check of a Set",
            tone="good" if self.ok else "bad",
            verdict=self.verdict,
            explanation=self.how,
            details={"VEOs": f"{self.found:,}"},
            findings=self.findings,
            files=sets.listing(self.veos),
            status_of={veo.name: "Passed" for veo in self.veos} | failed(self.findings),
        )


def check_set(
    paths: Paths,
    *,
    agency: int | None = None,
    series: int | None = None,
    extensions: Iterable[str] = (),
    checksums: bool = True,
    progress: Progress | None = None,
) -> Checked:
    """Find what PROV would reject, and VEOs that name another `agency` or `series`.

    `build_transfer` takes the result in place of the Set, unless it was made without `checksums`.
    """
    paths, extensions = each(paths), tuple(extensions)
    hash_up_to = CHECK_ALL if checksums else CHECK_NONE
    found = read_set(paths, extensions, progress, None, CHECK_ALL, hash_up_to, survive_memory=True)
    findings = screening.verdicts(found) + sets.absent_files(found.veos)
    findings += sets.identity_findings(found.veos, agency, series)
    with collecting(findings):
        findings += sets.duplicate_content(found.veos)
    return Checked(findings, found.veos, len(found.sources), paths, extensions, found)


def as_it_is_now(checked: Checked, out: Path) -> tuple[VeoSet, Sequence[str], Sequence[str]]:
    """What was read, with the files' present times; and the Set's paths and extensions.

    Fails if the Set has other files than those checked, or one that was touched has other bytes.
    """
    found = checked._set
    if any(veo.name not in found.checksums for veo in found.veos) or not checked._paths:
        raise failure("usage", "the Set was checked without checksums, so name it by its paths")
    sources, findings = find_set(checked._paths, checked._extensions, out)
    then, now = ({source.path: source for source in each} for each in (found.sources, sources))
    touched = [source for path, source in now.items() if then.get(path, source) != source]
    digests = zip(touched, content.checksums(touched, unmetered), strict=True)
    changed = [source.name for source, sha in digests if sha != found.checksums.get(source.name)]
    changed += ((now.get(path) or then[path]).name for path in sorted(then.keys() ^ now.keys()))
    message = "it has changed, come or gone since the Set was checked"
    errors = [f for f in findings if f.severity == "error" and f not in found.findings]
    raise_if_failed(errors + [Finding("veo-changed", message, name) for name in changed])
    veos = (
        [veo._replace(source=now[veo.source.path]) for veo in found.veos] if touched else found.veos
    )
    return found._replace(veos=veos, sources=sources), checked._paths, checked._extensions
