"""A build that checks nothing keeps what the folder's earlier builds found of the same bytes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from mediaprep.base import dates, names
from mediaprep.base.findings import Finding
from mediaprep.store.record import Build
from mediaprep.veo.screening import LEFT_OUT, REJECTED


def recalled(built: Build, earlier: Iterable[Build]) -> Build:
    verdicts: dict[str, dict[str, list[str]]] = defaultdict(dict)  # by checksum, then name
    for edition in sorted(earlier, key=lambda edition: dates.instant(edition.first_built)):
        for name, digest, reasons in _verdicts(edition):
            verdicts[digest][name] = reasons
    rejected, unchecked, findings = [], [], list(built.findings)
    for name in sorted(built.checksums, key=names.natural):
        reasons_now = _reasons(name, verdicts.get(built.checksums[name], {}))
        if reasons_now is None:
            unchecked.append(name)
        elif reasons_now:
            rejected.append(name)
            findings += (Finding("veo-rejected", reason, name) for reason in reasons_now)
    if unchecked and not rejected:
        return built
    return replace(built, rejected=rejected, unchecked=unchecked, findings=findings)


def _reasons(name: str, known: dict[str, list[str]]) -> list[str] | None:
    """From the verdicts on the same bytes, by the names that they had. None if none applies."""
    if name in known or not known:
        return known.get(name)
    reasons = max(known.values(), key=len)
    if not name.lower().endswith(".zip"):
        return reasons
    # A version 3 VEO's name is part of the check, so a new one may mend it or spoil it.
    return [reason for reason in reasons if f"must be named {name}," not in reason] or None


def _verdicts(build: Build) -> Iterator[tuple[str, str, list[str]]]:
    """The name and checksum of each VEO that was checked, and why PROV would reject it."""
    if build.rejected is None:
        return
    reasons = defaultdict(list)
    for finding in build.findings:
        if finding.code == "veo-rejected":
            reasons[finding.file].append(finding.message)
        elif finding.code == "veo-left-out":
            reasons[finding.file].append(REJECTED + finding.message.removeprefix(LEFT_OUT))
    rejected, unchecked = set(build.rejected), set(build.unchecked)
    for name, digest in {**build.left_out_checksums, **build.checksums}.items():
        if name in rejected:
            yield name, digest, reasons[name] or [f"{REJECTED}an earlier build found a fault"]
        elif name in build.checksums and name not in unchecked:
            yield name, digest, []
