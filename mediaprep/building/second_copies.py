"""Warn of a VEO that PROV may ignore, because the job has sent its name or identifier before.

PROV's tracker knows an item by its file name across a whole job. It ignores any copy that comes
after one was accepted, and goes on listing the name as accepted.
"""

from collections.abc import Sequence
from dataclasses import replace

from mediaprep.base import names
from mediaprep.base.findings import Finding, raise_if_failed
from mediaprep.standing import gather
from mediaprep.standing.acceptance import Acceptance, what_prov_accepted
from mediaprep.standing.facts import Copy, Edition
from mediaprep.standing.matching import Matcher
from mediaprep.store.record import Build
from mediaprep.veo.model import Veo


def noted(built: Build, strict: bool) -> Build:
    """Return a build with a warning for each such VEO, and with its rivals recorded.

    With `strict`, a warning stops the build.
    """
    facts = gather.gather_job(built.folder, built.transfer.job)
    ours = [edition for edition in facts.editions if edition.job == built.transfer.job]
    if any(edition.key == built.key and edition.sendings for edition in ours):
        return built  # this very build has gone already, so it is too late to warn
    others = [edition for edition in ours if edition.key != built.key and not edition.is_discarded]
    sent = [edition for edition in others if edition.sendings]
    if not sent:
        return built

    acceptance = what_prov_accepted(facts)
    matcher = Matcher()
    warnings = []
    rivals = dict(built.rivals)
    for veo in built.veos:
        checksum = built.checksums[veo.name]
        accepted = acceptance.accepted.get(checksum)
        if accepted and accepted.copy.edition in sent:
            message = f"PROV has accepted these very bytes, from {accepted.copy.edition}"
            warnings.append(Finding("accepted-already", message, veo.name))
        elif rival := _rival_of(veo, checksum, sent, matcher, acceptance):
            what = "name" if names.key(rival.name) == names.key(veo.name) else "identifier"
            message = f"other bytes were sent under its {what} in {rival.edition}"
            warnings.append(Finding("sent-with-other-bytes", message, veo.name))
            rivals[veo.name] = rival.edition.id

    raise_if_failed(warnings, strict)
    return replace(built, findings=[*built.findings, *warnings], rivals=rivals)


def _rival_of(
    veo: Veo, checksum: str, sent: Sequence[Edition], matcher: Matcher, acceptance: Acceptance
) -> Copy | None:
    """Return other bytes that went under this VEO's name or identifier, and may be accepted."""
    turned_down = acceptance.turned_down
    for key in (names.key(veo.name), veo.description.identifier.canonical()):
        copies = matcher.copies(key, sent)
        with_these_bytes = {copy.edition for copy in copies if copy.sha256 == checksum}
        for copy in copies:
            if copy.edition in with_these_bytes:
                continue
            if not (turned_down.is_returned(copy) or turned_down.is_passed_over(copy)):
                return copy
    return None
