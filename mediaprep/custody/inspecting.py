"""Read each received VEO once more, and decide whether a custody report may acknowledge it.

The agency destroys its own copy on that report, so nothing is taken from a ledger on trust. A
ledger can only rule a VEO out.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from mediaprep.base import fs, names, own_trouble, parallel
from mediaprep.base.findings import Finding, MediaprepError, collecting, located, os_errors
from mediaprep.base.progress import Advance, Progress, meter
from mediaprep.manifest import checksums as checksum_file
from mediaprep.manifest.compare import by_name, compare_set
from mediaprep.manifest.model import Manifest
from mediaprep.standing.receiving import MOVED_OUT, Arrival, ArrivalState, Receiving
from mediaprep.veo import content, integrity, sets
from mediaprep.veo.model import Source, Veo
from mediaprep.veo.read import VeoSet

_NOT_THERE = "it was not among the VEOs that were received"


@dataclass
class ListedSet:
    """One Set's manifest, and the checksums that its VEOs are tested against."""

    path: Path
    manifest: Manifest
    checksum_files: dict[Path, dict[str, str]] = field(default_factory=dict)
    # Those that the archivist named. A file that nobody named excuses no other test.
    vouched_for: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Inspection:
    """What a report may acknowledge, and what became of the rest. Keys are `names.key`."""

    findings: list[Finding]
    sound: list[tuple[Veo, Manifest]] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)  # of those, by key
    reasons: dict[str, str] = field(default_factory=dict)  # for each of the others, by name
    failed: dict[str, str] = field(default_factory=dict)  # those that must come again, by key
    absent: set[str] = field(default_factory=set)
    moved_out: list[str] = field(default_factory=list)  # extracted, and since taken away


def inspect(
    found: VeoSet, listed: Mapping[int, ListedSet], standing: Receiving, progress: Progress | None
) -> Inspection:
    """Test the VEOs that were `found` against the Sets that are `listed`, by their numbers."""
    inspection = Inspection([])
    present = {names.key(source.name): source.path for source in found.sources}
    set_of = _choose_sets(listed, standing, set(present), inspection)

    # A VEO that the ledger rules out, or that is another Set's business, is not looked at further.
    passed_over = standing.arrivals.keys() - set_of.keys()
    found = _without(found, passed_over)
    findings = [*found.findings, *_compare_with_manifests(found, set_of, listed)]
    veos = [veo for veo in found.veos if names.key(veo.name) in set_of]
    findings += dict.fromkeys([*found.faults, *_test_signatures(veos, set_of, progress)])
    digests = _checksums_of([veo.source for veo in veos], progress)
    findings += dict.fromkeys(_compare_checksums(veos, digests, set_of, standing))
    findings += _copied_over([v for v in veos if not _is_vouched_for(v.name, set_of)])
    findings += _without_identifiers(veos)
    inspection.findings += findings

    errors = [f for f in findings if f.file and f.severity == "error"]
    faults = {names.key(finding.file or ""): finding for finding in reversed(errors)}
    for veo in veos:
        if (key := names.key(veo.name)) not in faults:
            inspection.sound.append((veo, set_of[key].manifest))
            inspection.checksums[key] = digests[key]
    if len(inspection.checksums) < len(set_of):
        _stop_for_our_own_trouble(findings)
    for key in set_of:
        if key not in inspection.checksums:
            _leave_out(
                standing.arrivals[key], faults.get(key), present.get(key), standing, inspection
            )

    in_order = (arrival.name for arrival in standing.arrivals.values())
    inspection.reasons = {n: inspection.reasons[n] for n in in_order if n in inspection.reasons}
    return inspection


def _stop_for_our_own_trouble(findings: Sequence[Finding]) -> None:
    """Raise it, so that no VEO is asked for again because the archivist's folder can't be read."""
    unread = (replace(f, code="read-failed") if f.code == "set-unreadable" else f for f in findings)
    if ours := [finding for finding in unread if own_trouble.is_ours(finding)]:
        raise MediaprepError(list(dict.fromkeys(ours)))


def _choose_sets(
    listed: Mapping[int, ListedSet], standing: Receiving, present: set[str], into: Inspection
) -> dict[str, ListedSet]:
    """Return the Set that each VEO is tested against, having noted those that are ruled out."""
    in_scope = {key for one in listed.values() for key in by_name(one.manifest)}
    chosen = {}
    for key, arrival in standing.arrivals.items():
        is_done_with = arrival.state is ArrivalState.ACKNOWLEDGED and key not in present
        if key not in in_scope or (is_done_with and not arrival.is_superseded):
            continue
        if objection := _objection_to(arrival, listed):
            into.findings.append(objection)
            is_refusal = objection.code == "veo-refused"
            into.reasons[arrival.name] = ("refused: " if is_refusal else "") + objection.message
        else:
            chosen[key] = listed[arrival.set]
    return chosen


def _objection_to(arrival: Arrival, listed: Mapping[int, ListedSet]) -> Finding | None:
    if arrival.state is ArrivalState.REFUSED:
        return Finding("veo-refused", arrival.why, arrival.name)
    if arrival.set not in listed:
        message = f"the copy that counts is in Set {arrival.set}, whose manifest was not named"
        return Finding("veo-superseded", message, arrival.name)
    # The agency would take an acknowledgement of the earlier copy for one of the later.
    if arrival.is_superseded or (arrival.was_refused and not arrival.has_passed):
        message = f"Set {arrival.latest_set} has another copy of it, which has not been verified"
        return Finding("veo-superseded", message, arrival.name)
    return None


def _leave_out(
    arrival: Arrival, fault: Finding | None, path: str | None, standing: Receiving, into: Inspection
) -> None:
    """Note why a VEO is not acknowledged, and what that means for the job. `path` is its file."""
    key = names.key(arrival.name)
    if path:
        into.reasons[arrival.name] = fault.message if fault else _NOT_THERE
        # Another file of its name says nothing against the copy that was verified.
        is_safe = arrival.place and fs.is_file(arrival.place) and not fs.same(path, arrival.place)
        if not is_safe:
            into.failed[key] = into.reasons[arrival.name]
        return
    into.absent.add(key)
    into.reasons[arrival.name] = arrival.why if arrival.must_come_again else _NOT_THERE
    place = arrival.place
    if place and fs.is_absent(place) and fs.is_dir(os.path.dirname(place)):
        into.reasons[arrival.name] = f"refused: {MOVED_OUT}"
        into.moved_out.append(key)
    elif not any(one.rows for one in standing.ledger.sets):
        into.failed[key] = _NOT_THERE  # no piece was ever recorded, so this folder is all there is


def _without(found: VeoSet, keys: set[str]) -> VeoSet:
    def is_kept(name: str | None) -> bool:
        return names.key(name or "") not in keys

    return found._replace(
        veos=[veo for veo in found.veos if is_kept(veo.name)],
        sources=[source for source in found.sources if is_kept(source.name)],
        findings=[finding for finding in found.findings if is_kept(finding.file)],
        faults=[fault for fault in found.faults if is_kept(fault.file)],
    )


def _compare_with_manifests(
    found: VeoSet, set_of: Mapping[str, ListedSet], listed: Mapping[int, ListedSet]
) -> Iterator[Finding]:
    """Compare each VEO with its own Set's manifest. The first Set answers for any stranger."""
    first = listed[min(listed)]
    for one in listed.values():
        items = [item for item in one.manifest.items if set_of.get(names.key(item.name)) is one]
        keys = {names.key(source.name) for source in found.sources}
        others = {key for key in keys if set_of.get(key, first) is not one}
        yield from compare_set(_without(found, others), replace(one.manifest, items=items))


def _is_vouched_for(name: str, set_of: Mapping[str, ListedSet]) -> bool:
    key = names.key(name)
    return key in set_of[key].vouched_for


def _test_signatures(
    veos: Sequence[Veo], set_of: Mapping[str, ListedSet], progress: Progress | None
) -> list[Finding]:
    jobs = [(veo.source, _is_vouched_for(veo.name, set_of)) for veo in veos]
    advance = meter(progress, "Checking signatures", sum(source.size for source, _ in jobs))
    answers = parallel.run(_check_files, jobs, advance, lambda job: 3 * job[0].size)
    return [finding for answer in answers for finding in answer]


def _check_files(jobs: Sequence[tuple[Source, bool]], advance: Advance) -> list[list[Finding]]:
    def check(job: tuple[Source, bool], advance: Advance) -> list[Finding]:
        source, has_checksum = job
        findings: list[Finding] = []
        with (
            collecting(findings),
            os_errors("set-unreadable", source.name),
            fs.open(source.path, "rb", buffering=0) as file,
        ):
            findings += integrity.check_unchanged(file, source.size, has_checksum)
        advance(source.size)
        return located(findings, source.name)

    return fs.each_file(check, jobs, lambda job: job[0].size, advance)


def _checksums_of(sources: Sequence[Source], progress: Progress | None) -> dict[str, str]:
    advance = meter(progress, "Comparing checksums", sum(source.size for source in sources))
    keys = (names.key(source.name) for source in sources)
    return dict(zip(keys, content.checksums(sources, advance), strict=True))


def _compare_checksums(
    veos: Sequence[Veo],
    digests: Mapping[str, str],
    set_of: Mapping[str, ListedSet],
    standing: Receiving,
) -> Iterator[Finding]:
    """Compare each VEO with the agency's checksums, and with the copy that was verified."""
    for veo in veos:
        key = names.key(veo.name)
        for sums in set_of[key].checksum_files.values():
            if key not in sums:
                yield checksum_file.absent(veo.name)
            elif sums[key] != digests[key]:
                yield checksum_file.differs(veo.name)
        if standing.arrivals[key].sha256 not in (None, digests[key]):
            yield checksum_file.differs(veo.name)


def _copied_over(veos: Sequence[Veo]) -> Iterator[Finding]:
    """Find VEOs with the same bytes. The first of each group stands, as those bytes did arrive."""
    for first, *others in sets.same_content(veos):
        message = f"it is byte for byte the same as {first.name}"
        yield from (Finding("veo-copied", message, veo.name) for veo in others)


def _without_identifiers(veos: Sequence[Veo]) -> Iterator[Finding]:
    for veo in veos:
        if veo.description.is_record and not veo.description.identifier.record:
            yield Finding(
                "metadata-missing", "it has no record identifier to acknowledge", veo.name
            )
