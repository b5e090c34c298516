"""Match the acknowledgements in custody reports to VEOs."""

from collections import Counter
from collections.abc import Sequence

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.custody import document, listing
from mediaprep.transfer import Transfer
from mediaprep.veo.model import Identifier, Source, Veo


class Tally:
    def __init__(self, veos: Sequence[Veo], transfer: Transfer | None) -> None:
        self.accepted: dict[Source, Identifier | None] = {}
        self.unmatched: dict[document.Key, None] = {}
        self._ambiguous: dict[Source, str] = {}
        self._refused: dict[Source, str] = {}  # the status that a list gives instead
        self._misread: dict[str, list[Source]] = {}
        self._transfer = transfer
        self._veos: dict[object, list[tuple[Veo, Identifier]]] = {}
        for veo in veos:
            own = veo.description.identifier.canonical()
            self._veos.setdefault(names.key(veo.name), []).append((veo, own))
            for name in () if veo.name.isascii() else listing.misreadings(veo.name):
                self._misread.setdefault(name, []).append(veo.source)
            # A record without its own identifier would pass for its file.
            if own.record or not veo.description.is_record:
                self._veos.setdefault((own.files, own.record), []).append((veo, own))

    def named(self, key: document.Key) -> tuple[Source, ...]:
        """The VEOs that an acknowledgement could mean."""
        if isinstance(key, str):
            exact = [veo.source for veo, _ in self._veos.get(key, ())]
            return tuple(exact or self._misread.get(key, ()))
        candidates = self._veos.get((key.files, key.record), ())
        return tuple(
            [v.source for v, own in candidates if own == key or self._matches(v, own, key)]
        )

    def add(self, report: document.Report, path: str) -> list[Finding]:
        """Counts are per report: the same acknowledgement in two reports is still one."""
        findings = list(report.findings)
        times: Counter[tuple[Source, ...]] = Counter()
        renamed = {}
        for name, status in report.refused.items():
            for source in self.named(name):
                if not listing.is_final(self._refused.get(source, "")):
                    self._refused[source] = status
        for key, repeats in report.acknowledged.items():
            if group := self.named(key):
                times[group] += repeats
                if key in report.prov_identifiers:
                    renamed[group] = report.prov_identifiers[key]
            elif key not in self.unmatched:
                self.unmatched[key] = None
                findings.append(Finding("acknowledgement-unmatched", str(key), path))
        for group, repeats in times.items():
            if repeats >= len(group):
                for source in group:
                    self.accepted[source] = renamed.get(group) or self.accepted.get(source)
            else:
                sharers = names.some([source.name for source in group])
                message = (
                    f"{sharers} share an identifier, and only {repeats} of them was acknowledged"
                )
                self._ambiguous |= dict.fromkeys(group, message)
        # A later list may accept what an earlier had in progress, but not what one has refused.
        for source, status in self._refused.items():
            if listing.is_final(status):
                self.accepted.pop(source, None)
        return findings

    def _matches(self, veo: Veo, own: Identifier, acknowledged: Identifier) -> bool:
        """A VEO with no agency or series of its own, as in Version 3, has the transfer's."""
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
        status = self._refused.get(source)
        why = "" if status is None else f": its list says '{status}'"
        return Finding("veo-outstanding", f"PROV has not accepted it{why}", source.name)
