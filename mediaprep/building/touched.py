"""Decide whether a VEO has changed during a build, where only its ctime says so.

An edit that puts the old modification time back moves the ctime. But so does mere reading, on
OneDrive for macOS and some NFS servers. So the bytes decide.
"""

from collections.abc import Mapping

from mediaprep.base.findings import Finding, has_errors, raise_if_failed
from mediaprep.veo import content
from mediaprep.veo.content import Read
from mediaprep.veo.model import Source
from mediaprep.veo.read import VeoSet, describe_all


def checksums_before_copying(found: VeoSet) -> Mapping[str, str]:
    """Return the Set's known checksums, and one for each VEO whose ctime has moved already."""
    unhashed = [source for source in found.sources if source.name not in found.checksums]
    return {**found.checksums, **content.checksums_of_touched(unhashed)}


def require_as_copied(found: VeoSet, before: Mapping[str, str], reads: Mapping[str, Read]) -> None:
    """Fail unless each VEO is still the one that was described, checked and copied."""
    moved = [source for source in content.touched(found.sources) if source.name in reads]
    changed = _read_differently(found, [s for s in moved if s.name not in found.checksums])
    for source in moved:
        # With no earlier checksum, nothing shows that the copy's faults were always there.
        if source.name not in before and has_errors(reads[source.name].faults):
            changed.add(source.name)
    message = "it has changed since it was first read"
    raise_if_failed([Finding("veo-changed", message, name) for name in sorted(changed)])

    content.require_same_bytes(moved, {source.name: reads[source.name].sha256 for source in moved})


def _read_differently(found: VeoSet, sources: list[Source]) -> set[str]:
    """Name those that now give other metadata, or a new error. They were first read unhashed."""
    if not sources:
        return set()
    again = describe_all(sources, None, found.checked_up_to)
    then = {veo.name: veo.description for veo in found.veos}
    now = {veo.name: veo.description for veo in again.veos}
    new_faults = set(again.faults).difference(found.faults, found.findings)
    newly_faulty = {fault.file for fault in new_faults if fault.severity == "error"}
    names = (source.name for source in sources)
    return {name for name in names if now.get(name) != then[name] or name in newly_faulty}
