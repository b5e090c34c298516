"""Close a Set with its trigger, once. PROV may take the trigger, and the Set, as it arrives."""

from collections.abc import Container, Mapping
from contextlib import suppress

from mediaprep.base.findings import Finding, MediaprepError, failure
from mediaprep.base.fs import StrPath
from mediaprep.base.names import TRIGGER
from mediaprep.store import triggers
from mediaprep.store.triggers import Trigger
from mediaprep.upload.filling import Filling, is_closed
from mediaprep.upload.retrying import Fault
from mediaprep.upload.webdav import Member

_SHOWS_WITHIN = 8  # seconds


def close_set(
    upload: Filling, manifest: StrPath, trigger: Trigger, known: Container[str]
) -> list[Finding]:
    """Returns warnings. `known` has the times of the triggers that were there when the run began.

    A trigger is sent again only if it was refused, and the Set is seen to lie there untaken.
    """
    inbox, patience = upload.inbox, upload.patience
    findings = remember(manifest, trigger, known=known)

    def attempt() -> Fault | None:
        try:
            inbox.put(TRIGGER, b"", 0)
        except Fault as fault:
            if fault.is_refusal and upload.lies_untaken():
                raise
            return fault
        return None

    try:
        lost = patience.retrying(attempt)
    except (Fault, MediaprepError) as refusal:
        remember(manifest, trigger, is_kept=False)
        if isinstance(refusal, MediaprepError):
            raise
        message = f"every VEO arrived, but not the trigger that closes the Set: {refusal}"
        raise failure("upload-failed", message, TRIGGER) from None
    if not lost:
        remember(manifest, trigger._replace(is_confirmed=True))
    members = _listing_after_trigger(upload, is_needed=bool(lost))
    if members and is_closed(members):
        return findings + remember(manifest, trigger._replace(is_confirmed=True))
    if lost:
        message = f"every VEO arrived, but no clear answer to the trigger did: {lost}"
        raise failure("trigger-uncertain", message, inbox.url)
    if members:
        message = "it took the trigger, but doesn't show it, and still holds the VEOs"
        findings.append(Finding("trigger-unseen", message, str(inbox.url)))
    return findings


def _listing_after_trigger(upload: Filling, is_needed: bool) -> Mapping[str, Member]:
    """List the inbox until it shows the trigger or is empty, or it is time to stop looking.

    An outage is waited out only if the listing `is_needed` to tell whether the trigger arrived.
    """
    inbox, patience = upload.inbox, upload.patience
    members: Mapping[str, Member] = {}
    with suppress(Fault, MediaprepError):
        for _ in patience.looks("the inbox does not yet show the trigger", _SHOWS_WITHIN):
            members = patience.retrying(inbox.members) if is_needed else inbox.members()
            if not members or is_closed(members):
                break
    return members


def remember(
    manifest: StrPath, trigger: Trigger, is_kept: bool = True, known: Container[str] | None = None
) -> list[Finding]:
    try:
        rival = triggers.keep(manifest, trigger, is_kept, known)
    except (MediaprepError, OSError) as error:
        return [Finding("trigger-unnoted", str(error))]
    if rival:
        raise refusal_to_repeat(rival)
    return []


def refusal_to_repeat(earlier: Trigger) -> MediaprepError:
    day = earlier.time[:10]
    if earlier.is_confirmed:
        return failure(
            "already-uploaded", f"this Set was uploaded to it, and closed, on {day}", earlier.url
        )
    message = f"this Set was uploaded to it on {day}, but no answer to its trigger came"
    return failure("trigger-uncertain", message, earlier.url)
