"""Send what has not arrived, confirm every VEO, and only then close the Set."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    Result,
    collecting,
    has_errors,
    raise_if_failed,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress, meter
from mediaprep.manifest.compare import compare_set
from mediaprep.manifest.read import read_manifest
from mediaprep.store import history, sending, triggers
from mediaprep.store.triggers import Trigger
from mediaprep.upload import closing
from mediaprep.upload.connection import connect, inbox_url, trust
from mediaprep.upload.filling import Filling, is_closed, listed
from mediaprep.upload.proxy import route
from mediaprep.upload.retrying import RETRY_FOR, Patience
from mediaprep.upload.sent import UploadRecord
from mediaprep.upload.webdav import Inbox, Member
from mediaprep.veo.find import Paths
from mediaprep.veo.model import Source
from mediaprep.veo.screening import LeftOut, save_list, screen


@dataclass(frozen=True)
class Uploaded(Result):
    """A run that sent a Set to an inbox."""

    sent: Sequence[str]
    already_there: Sequence[str]
    confirmed_by: str  # "content" or "size"
    closed: bool  # the inbox has taken the trigger
    rejected: Sequence[str] | None = None  # by PROV, and left out; None if nothing was checked
    left_out: Sequence[LeftOut] = ()
    checksums: Path | None = None  # of what was sent, beside a manifest that is no build's own


def upload_set(
    paths: Paths,
    manifest: StrPath,
    url: str,
    user: str,
    password: str | Callable[[], str],
    *,
    read_back: bool = True,
    check: bool = False,
    leave_out: StrPath | None = None,
    proxy: str | None = None,
    ca_file: StrPath | None = None,
    allow_http: bool = False,
    retry_for: float = RETRY_FOR,
    send_again: bool = False,
    strict: bool = False,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Uploaded:
    """Send a Set to a WebDAV inbox. A `password` function is called once the Set has passed.

    A lock or an outage is waited out for `retry_for` seconds. A Set whose trigger has gone to this
    inbox is refused, unless `send_again`.
    """
    address = inbox_url(url, allow_http)
    described, findings = read_manifest(manifest)
    if build := sending.build_of_manifest(manifest):
        history.require_not_discarded(build)
    found, rejected, left_out = screen(paths, extensions, progress, check, leave_out)
    findings += found.findings + compare_set(found, described)
    if described.pieces:
        message = "it describes a transfer on media, not an upload"
        findings.append(Finding("manifest-for-media", message, str(manifest)))
    raise_if_failed(findings, strict)
    save_list(leave_out, left_out)

    verifiers = trust(ca_file)
    way = route(address, proxy, allow_http)
    every: list[Trigger] = []
    with suppress(MediaprepError) if send_again else nullcontext():
        every = triggers.read(manifest)
    sums = None
    patience = Patience(retry_for, progress)
    record = UploadRecord(manifest, build, found.veos, str(address), findings)
    secret = password if isinstance(password, str) else password()
    with connect(user, secret, verifiers, way) as client, collecting(findings):
        inbox = Inbox(client, address)
        upload = Filling(inbox, patience, found.sources, read_back, findings)
        members: Mapping[str, Member] = {}
        with collecting(findings):  # PROV may remove an inbox, or its login, once it has the Set
            members = listed(inbox, patience, way.doubt)
        earlier = [t for t in every if t.went_to(address, inbox.url) and not send_again]
        last = _last_of(earlier, found.sources, upload.checksums)
        if last and not is_closed(members):
            raise closing.refusal_to_repeat(last)
        if last and not last.is_confirmed:  # it did arrive
            findings += closing.remember(manifest, last._replace(is_confirmed=True))
            sums = upload.checksums(found.sources)
        elif not has_errors(findings):
            upload.require_open(members)
            upload.send_all(
                members, meter(progress, "Uploading", sum(s.size for s in found.sources))
            )
        if not has_errors(findings) and not sums:
            raise_if_failed([f for f in findings if f.code == "confirmed-by-size"], strict)
            confirmed = upload.confirm_all()
            # A VEO that was there already, at the right size, may be an earlier export.
            record.arrived(confirmed, is_proved=upload.by_size.isdisjoint(upload.kept))
            trigger = triggers.new(str(inbox.url), str(address), user, confirmed)
            findings += closing.close_set(upload, manifest, trigger, {t.time for t in every})
            sums = confirmed
    if sums:
        record.closed(sums)
    how = "size" if upload.by_size or not read_back else "content"
    return Uploaded(
        findings=list(dict.fromkeys(findings)),
        sent=upload.sent,
        already_there=upload.kept,
        confirmed_by=how,
        closed=bool(sums),
        rejected=rejected,
        left_out=left_out,
        checksums=record.checksums_file,
    )


def _last_of(
    earlier: Sequence[Trigger],
    sources: Sequence[Source],
    checksums: Callable[[Sequence[Source]], Mapping[str, str]],
) -> Trigger | None:
    """The last trigger that followed these very bytes."""
    named = triggers.of_names(source.name for source in sources)
    alike = [trigger for trigger in earlier if trigger.names == named]
    content = triggers.of_content(checksums(sources)) if alike else None
    return next((trigger for trigger in reversed(alike) if trigger.content == content), None)
