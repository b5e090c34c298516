"""Match the acknowledgements in custody reports to VEOs."""

from collections import Counter
from collections.abc import Sequence

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.custody import document
from mediaprep.transfer import Transfer
from mediaprep.veo.model import Identifier, Source, Veo


class Tally:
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
