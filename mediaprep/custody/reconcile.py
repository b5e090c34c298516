"""The agency's side: which VEOs PROV has accepted, and which must go again."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from mediaprep import files, names, outputs, record
from mediaprep.custody import document
from mediaprep.files import StrPath
from mediaprep.findings import Finding, Result, collecting, failure
from mediaprep.progress import Progress
from mediaprep.transfer import Transfer, parse_job
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Identifier, Source, Veo
from mediaprep.veo.read import VeoSet, read_set
from mediaprep.wording import count


@dataclass(frozen=True)
class Reconciled(Result):
    transfer: Transfer | None
    veos: Sequence[Veo]
    accepted: Sequence[str]
    outstanding: Sequence[str]
    prov_identifiers: Mapping[str, Identifier]  # by VEO name, where PROV changed one
    unmatched: Sequence[Identifier]

    @property
    def verdict(self) -> str:
        if self.ok:
            return f"Complete: PROV has accepted all {count(len(self.accepted), 'VEO')}"
        return (
            f"NOT COMPLETE: {len(self.accepted):,} accepted, {len(self.outstanding):,} outstanding"
        )


def reconcile_custody(
    reports: Paths,
    folder: StrPath,
    transfer: Transfer | None = None,
    *,
    resubmit: StrPath | None = None,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Reconciled:
    """Read custody reports against a build folder, or against a Set and its `transfer` details."""
    report_paths = each(reports)
    if not report_paths:
        raise failure("usage", "no custody report was given")
    if resubmit:
        outputs.guard(resubmit, report_paths)
    if (Path(folder) / names.RECORD).exists() or (Path(folder) / names.JOURNAL).exists():
        build = record.load_build(folder)
        transfer = build.transfer
        found = VeoSet(build.veos, [veo.source for veo in build.veos], [])
    else:
        found = read_set(folder, extensions, progress)

    tally = _Tally(found.veos, transfer)
    findings = list(found.findings)
    for path in report_paths:
        with collecting(findings):
            findings += tally.add(document.read(path), path)
    sources = sorted(found.sources, key=lambda source: names.natural(source.name))
    outstanding = [source for source in sources if source not in tally.accepted]
    findings += map(tally.why_outstanding, outstanding)
    if resubmit:
        with collecting(findings):
            files.write_text(resubmit, (f"{source.path}\n" for source in outstanding))
    return Reconciled(
        findings,
        transfer,
        found.veos,
        [source.name for source in sources if source in tally.accepted],
        [source.name for source in outstanding],
        {source.name: theirs for source, theirs in tally.accepted.items() if theirs},
        list(tally.unmatched),
    )


class _Tally:
    def __init__(self, veos: Sequence[Veo], transfer: Transfer | None) -> None:
        self.accepted: dict[Source, Identifier | None] = {}
        self.unmatched: dict[Identifier, None] = {}
        self._ambiguous: dict[Source, str] = {}
        self._transfer = transfer
        self._veos: dict[object, list[Veo]] = {}
        for veo in veos:
            own = veo.description.identifier.canonical()
            # A record without its own identifier would pass for its file.
            if own.record or not veo.description.is_record:
                self._veos.setdefault((own.files, own.record), []).append(veo)

    def add(self, report: document.Report, path: str) -> list[Finding]:
        """Counts are per report: the same acknowledgement in two reports is still one."""
        findings = list(report.findings)
        with suppress(ValueError):
            if self._transfer and parse_job(report.reference) != self._transfer.job:
                message = f"its reference is {report.reference}; the job is {self._transfer.job}"
                findings.append(Finding("report-foreign", message, path))
        times: Counter[tuple[Source, ...]] = Counter()
        renamed = {}
        for identifier, repeats in report.acknowledged.items():
            candidates = self._veos.get((identifier.files, identifier.record), ())
            group = tuple(veo.source for veo in candidates if self._matches(veo, identifier))
            if group:
                times[group] += repeats
                renamed[group] = report.prov_identifiers.get(identifier)
            elif identifier not in self.unmatched:
                self.unmatched[identifier] = None
                findings.append(Finding("acknowledgement-unmatched", str(identifier), path))
        for group, repeats in times.items():
            if repeats >= len(group):
                self.accepted |= {s: renamed[group] or self.accepted.get(s) for s in group}
            else:
                sharers = names.some([source.name for source in group])
                message = (
                    f"{sharers} share an identifier, and only {repeats} of them was acknowledged"
                )
                self._ambiguous |= dict.fromkeys(group, message)
        return findings

    def _matches(self, veo: Veo, acknowledged: Identifier) -> bool:
        """A VEO with no agency or series of its own, as in Version 3, has the transfer's."""
        own = veo.description.identifier.canonical()
        for part in ("agency", "series"):
            ours, theirs = getattr(own, part), getattr(acknowledged, part)
            if ours is None and self._transfer and theirs is not None:
                ours = str(getattr(self._transfer, part))
            if ours != theirs and not (ours is None and veo.description.version == 3):
                return False
        return True

    def why_outstanding(self, source: Source) -> Finding:
        if source in self._ambiguous:
            return Finding("acknowledgement-ambiguous", self._ambiguous[source], source.name)
        return Finding("veo-outstanding", "PROV has not accepted it", source.name)
