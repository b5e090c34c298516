"""The agency's test of a Set before it ships."""

import functools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from mediaprep import parallel
from mediaprep.findings import Finding, Result, collecting, located, os_errors
from mediaprep.progress import Advance, Progress, meter
from mediaprep.streams import Stream
from mediaprep.veo import sets
from mediaprep.veo.find import Paths
from mediaprep.veo.integrity import check_sound
from mediaprep.veo.model import Source, Veo
from mediaprep.veo.read import VeoSet, read_set
from mediaprep.wording import count

Test = Callable[[Stream, int, str], list[Finding]]

_BEYOND_TESTING = {"veo-unreadable", "veo-truncated", "set-unreadable", "limit-exceeded"}


@dataclass(frozen=True)
class Checked(Result):
    veos: Sequence[Veo]  # those that could be described
    found: int

    how = (
        "Checked each VEO's form, signatures and metadata. This is no virus scan, and a valid "
        "signature shows that a VEO is unchanged, not who signed it."
    )

    @property
    def verdict(self) -> str:
        if self.ok:
            passed = f"Passed: no error in {count(self.found, 'VEO')}"
            warnings = count(len(self.findings), "warning")
            return f"{passed}, but read the {warnings}" if self.findings else passed
        errors = sum(finding.severity == "error" for finding in self.findings)
        return f"FAILED: {count(errors, 'error')} in a Set of {count(self.found, 'VEO')}"


def check_set(
    paths: Paths,
    *,
    agency: int | None = None,
    series: int | None = None,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Checked:
    """Find what PROV would reject, and VEOs that name another `agency` or `series`."""
    found = read_set(paths, extensions, progress)
    findings = found.findings + soundness(found, progress)
    findings += sets.identity_findings(found.veos, agency, series)
    with collecting(findings):
        findings += sets.duplicate_content(found.veos)
    return Checked(findings, found.veos, len(found.sources))


def soundness(found: VeoSet, progress: Progress | None) -> list[Finding]:
    """What a full check adds to the findings of reading the Set."""
    return apply_test(check_sound, found, progress) + sets.absent_files(found.veos)


def apply_test(test: Test, found: VeoSet, progress: Progress | None) -> list[Finding]:
    # A VEO that lacks a title may have other faults too; one that can't be parsed has no more.
    unparsed = {f.file for f in found.findings if f.code in _BEYOND_TESTING}
    sources = [source for source in found.sources if source.name not in unparsed]
    advance = meter(progress, "Checking VEOs", sum(source.size for source in sources))
    work = functools.partial(_test_files, test)
    answers = parallel.run(work, sources, advance, lambda source: 4 * source.size)
    return [finding for answer in answers for finding in answer]


def _test_files(test: Test, sources: Sequence[Source], advance: Advance) -> list[list[Finding]]:
    answers = []
    for source in sources:
        findings: list[Finding] = []
        with (
            collecting(findings),
            os_errors("set-unreadable", source.name),
            open(source.path, "rb", buffering=0) as file,
        ):
            findings += test(file, source.size, source.name)
        answers.append(located(findings, source.name))
        advance(source.size)
    return answers
